//! Reads the files that a search found.

use std::io::Read;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::input::{decode, open, read_bytes};
use super::search::{Format, Source};
use super::{Scan, Sink, bruker, jcamp, netcdf, text, xml};
use crate::numeric::order::ascending_order;
use crate::numeric::vector::{all, gather, is_ascending};
use crate::runtime::{Error, Result, Task, ensure, invalid};

#[derive(Debug, Clone, Default, Deserialize)]
pub struct Reading {
    /// Overrides what the files say.
    pub centroided: Option<bool>,
    /// The levels to keep. A scan without one counts as level 1.
    pub ms_levels: Option<Vec<u32>>,
    /// Whether a broken file is reported, rather than ending the job.
    pub skip_broken: bool,
}

/// What became of a file.
#[derive(Debug, Serialize)]
pub struct Outcome {
    pub path: String,
    pub stem: String,
    /// Why it was skipped. Any scans that came from it before then are void.
    pub problem: Option<String>,
}

impl Reading {
    /// Reads the files in parallel. Each scan goes to `emit` with the position of its file, in the file's order.
    pub fn read_all(
        &self,
        files: &[Source],
        emit: impl Fn(usize, Scan) -> Result<()> + Sync,
        task: &Task,
    ) -> Result<Vec<Outcome>> {
        task.map(files.par_iter().enumerate(), |(index, source), task| {
            let problem = match self.read(source, |scan| emit(index, scan), task) {
                Ok(()) => None,
                Err(Error::Invalid(problem)) if self.skip_broken => Some(problem),
                Err(error) => return Err(error.within(format_args!("cannot read \"{}\"", source.path))),
            };
            Ok(Outcome { path: source.path.clone(), stem: source.stem().to_owned(), problem })
        })
    }

    /// Hands each scan of one file to `emit`, with finite points in ascending order of mass.
    pub fn read(&self, source: &Source, emit: impl FnMut(Scan) -> Result<()>, task: &Task) -> Result<()> {
        let location = source.location.as_ref().map_err(Error::clone)?;
        let sink = &mut Tidy { reading: self, path: &source.path, emit, task };
        let nothing_there = |sink: &mut Tidy<_>, reason: &str| {
            ensure!(source.is_found, "{reason}");
            task.warn_of_file(sink.path, format!("skipped, because {reason}"));
            Ok(())
        };
        let starts_with_tag = || {
            let mut start = Vec::new();
            task.part(0.0, |task| Ok(open(location, task)?.take(64).read_to_end(&mut start)?))?;
            Ok::<_, Error>(start.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'<'))
        };

        match (source.format, &source.parameters) {
            (Some(Format::Bruker), Some(parameters)) => {
                let parameters = task.part(0.0, |task| read_bytes(parameters, task))?;
                bruker::read(&read_bytes(location, task)?, &parameters, &source.path, sink)
            }
            (Some(Format::Bruker), None) => nothing_there(sink, "it has neither acqu nor acqus beside it"),
            (Some(Format::BrukerParameters), _) => {
                Err(invalid!("it holds only parameters; name its folder or its fid"))
            }
            (Some(Format::Xml), _) => xml::read_file(location, sink, task),
            (Some(Format::Netcdf), _) => netcdf::read_file(location, sink, task),
            (None, _) if starts_with_tag()? => xml::read_file(location, sink, task),
            (format, _) => {
                let contents = decode(&task.part(0.1, |task| read_bytes(location, task))?)?;
                if jcamp::is_jcamp(&contents, format == Some(Format::Jcamp)) {
                    return jcamp::read(&contents, sink, task);
                }
                if text::is_line_export(&contents) {
                    return text::read_line_export(&contents, sink, task);
                }
                match text::read(&contents, sink, task)? {
                    Some(scan) => sink.scan(scan),
                    None if format == Some(Format::Jcamp) => Err(invalid!("it holds no data, so it may be truncated")),
                    None => nothing_there(sink, "it has no row of two or more numbers"),
                }
            }
        }
    }
}

struct Tidy<'a, E> {
    reading: &'a Reading,
    path: &'a str,
    emit: E,
    task: &'a Task<'a>,
}

impl<E: FnMut(Scan) -> Result<()>> Sink for Tidy<'_, E> {
    fn wants(&self, ms_level: Option<u32>) -> bool {
        self.reading.ms_levels.as_ref().is_none_or(|levels| levels.contains(&ms_level.unwrap_or(1)))
    }

    fn scan(&mut self, mut scan: Scan) -> Result<()> {
        if !self.wants(scan.ms_level) {
            return Ok(());
        }
        if !is_ascending(&scan.mass) || !all(&scan.intensity, f64::is_finite) {
            let mut kept = ascending_order(&scan.mass);
            kept.retain(|&i| scan.mass[i].is_finite() && scan.intensity[i].is_finite());
            if kept.len() < scan.mass.len() {
                self.warn("points with a missing or infinite value were dropped");
            }
            [&mut scan.mass, &mut scan.intensity]
                .into_iter()
                .chain(&mut scan.snr)
                .for_each(|part| *part = gather(part, &kept));
        }
        scan.centroided = self.reading.centroided.unwrap_or(scan.centroided);
        (self.emit)(scan)
    }

    fn warn(&mut self, message: &str) {
        self.task.warn_of_file(self.path, message);
    }
}
