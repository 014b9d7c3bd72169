//! Reads the files that a search found.

use std::path::Path;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::bytes::Bytes;
use super::encoding::Guess;
use super::foreign::Foreign;
use super::input::{Input, read_bytes, read_start};
use super::kind::{Format, extension, plain_name};
use super::paths::{file_name, without_gz};
use super::recognise::{Contents, text_reader};
use super::search::Source;
use super::table::document::Document;
use super::text::{self, Layout, PeakLists};
use super::units::XUnit;
use super::{About, Scan, Sink, bruker, netcdf, xml};
use crate::numeric::order::ascending_order;
use crate::numeric::vector::{all, gather, is_ascending};
use crate::runtime::{Error, Result, Task, ensure, invalid};

/// Stored models hold this, so the names of released fields never change.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default)]
pub struct Reading {
    /// Overrides what the files say.
    pub centroided: Option<bool>,
    /// The levels to keep. A scan without one counts as level 1.
    pub ms_levels: Option<Vec<u32>>,
    /// Whether a broken file is reported, rather than ending the job.
    pub skip_broken: bool,
    /// Overrides the guess at a table's.
    pub layout: Option<Layout>,
    pub peak_lists: PeakLists,
    /// Whether a file that is blank, or has no scan that is wanted, is an error even if a search came upon it.
    #[serde(skip)]
    pub empty_is_broken: bool,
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
        let parameters = source.parameters.as_deref().map(Input::Disk);
        self.read_from(source, Input::Disk(location), parameters, emit, task)
    }

    /// The same, with the bytes of the file and of a `fid`'s parameters from wherever they are.
    pub fn read_from(
        &self,
        source: &Source,
        input: Input,
        parameters: Option<Input>,
        emit: impl FnMut(Scan) -> Result<()>,
        task: &Task,
    ) -> Result<()> {
        let mut file = Tidy { reading: self, source, encoding: None, is_table: false, is_answered: false, emit, task };
        file.read(input, parameters).map_err(|error| Foreign::blame(&source.path, error))?;
        ensure!(file.is_answered || !self.empty_is_broken, "it holds no MS1 spectrum");
        if self.layout.is_some() && !file.is_table {
            task.note_of_file(&source.path, "`layout` had no effect, since it applies to tables alone");
        }
        Ok(())
    }
}

/// Whose spectrum a file holds, as far as that is known without reading it.
pub fn identify(source: &Source) -> About {
    let is_fid = Format::of_name(&source.path) == Some(Format::Bruker);
    if is_fid { bruker::identify(&source.path, source.analyte.as_ref()) } else { About::default() }
}

/// Whether there is at most a line of headings.
fn is_blank(document: &Document) -> bool {
    let mut lines = document.pages.iter().flat_map(|page| page.text.lines()).filter(|line| !line.trim().is_empty());
    lines.next().is_none_or(|line| line.contains([',', ';', '\t'])) && lines.next().is_none()
}

/// One file that is being read. It hands the file to the right reader, and tidies what that finds.
struct Tidy<'a, E> {
    reading: &'a Reading,
    source: &'a Source,
    /// Yet to be said, once a word that depends on it is passed on.
    encoding: Option<Guess>,
    is_table: bool,
    /// Whether it has given a scan, or was skipped.
    is_answered: bool,
    emit: E,
    task: &'a Task<'a>,
}

impl<E: FnMut(Scan) -> Result<()>> Tidy<'_, E> {
    fn read(&mut self, input: Input, parameters: Option<Input>) -> Result<()> {
        let task = self.task;
        let format = Format::of_name(&self.source.path);
        match format {
            Some(Format::Bruker) => return self.read_fid(input, parameters),
            Some(format) if format.is_companion() => {
                return Err(invalid!("it only describes spectra; name its folder, or a fid"));
            }
            _ => {}
        }
        let start = read_start(input, task)?;
        match Contents::of(&start, format)? {
            Contents::Xml => xml::read_file(input, self, task),
            Contents::Netcdf => netcdf::read_file(input, self, task),
            Contents::Binary(read) => {
                let name = without_gz(file_name(&self.source.path));
                read(Bytes(&read_bytes(input, task)?), name, self)
            }
            Contents::Document if format == Some(Format::Opus) && (self.source.is_found || start.contains(&0)) => {
                self.skip("its extension is a number, but it does not start as OPUS files do")
            }
            Contents::Document => {
                let document = task.part(0.1, |task| Document::read(&self.source.path, input, &start, task))?;
                self.encoding.clone_from(&document.encoding);
                self.read_document(&document, format)
            }
        }
    }

    fn read_fid(&mut self, input: Input, parameters: Option<Input>) -> Result<()> {
        let Source { path, analyte, .. } = self.source;
        let Some(parameters) = parameters else {
            let folder = Path::new(path).parent().and_then(Path::to_str).and_then(Foreign::of_folder);
            let whose = folder.map_or(String::new(), |foreign| format!(", and belongs to {foreign}"));
            return self.skip(&format!("it has neither acqu nor acqus beside it{whose}"));
        };
        let parameters = self.task.part(0.0, |task| read_bytes(parameters, task))?;
        bruker::read(&read_bytes(input, self.task)?, &parameters, path, analyte.as_ref(), self)
    }

    fn read_document(&mut self, document: &Document, format: Option<Format>) -> Result<()> {
        let task = self.task;
        let is_workbook = document.pages.iter().all(|page| page.worksheet.is_some());
        if let ([page], false) = (&document.pages[..], is_workbook) {
            if let Some(read) = text_reader(&page.text, format) {
                return read(&page.text, self, task);
            }
        }
        self.is_table = true;
        let options = text::Options {
            stem: self.source.stem(),
            layout: self.reading.layout,
            peak_lists: if self.reading.centroided.is_some() { PeakLists::ByRatios } else { self.reading.peak_lists },
            // The workbooks that lie among spectra are mostly about something else.
            needs_axis_heading: is_workbook && self.source.is_found,
        };
        match text::read(&document.pages, options, self, task)? {
            0 if format == Some(Format::Jcamp) => Err(invalid!("it holds no data, so it may be truncated")),
            0 if options.needs_axis_heading => self.skip("no worksheet is headed as a spectrum"),
            0 if self.reading.empty_is_broken && !is_workbook && is_blank(document) => Err(invalid!("it is empty")),
            0 => self.skip("it has no row of two or more numbers"),
            _ => Ok(()),
        }
    }

    /// A file without spectra is an error only if it was asked for by name.
    fn skip(&mut self, reason: &str) -> Result<()> {
        ensure!(self.source.is_found, "{reason}");
        self.is_answered = true;
        self.warn(&format!("skipped, because {reason}"));
        Ok(())
    }

    fn put_in_order(&mut self, scan: &mut Scan) {
        if scan.mass.is_sorted_by(|a, b| a > b) {
            [&mut scan.mass, &mut scan.intensity].into_iter().chain(&mut scan.snr).for_each(|part| part.reverse());
        }
        if is_ascending(&scan.mass) && all(&scan.intensity, f64::is_finite) {
            return;
        }
        let mut kept = ascending_order(&scan.mass);
        kept.retain(|&i| scan.mass[i].is_finite() && scan.intensity[i].is_finite());
        if kept.len() < scan.mass.len() {
            self.warn("points with a missing or infinite value were dropped");
        }
        for part in [&mut scan.mass, &mut scan.intensity].into_iter().chain(&mut scan.snr) {
            *part = gather(part, &kept);
        }
    }
}

impl<E: FnMut(Scan) -> Result<()>> Sink for Tidy<'_, E> {
    fn wants(&self, ms_level: Option<u32>) -> bool {
        self.reading.ms_levels.as_ref().is_none_or(|levels| levels.contains(&ms_level.unwrap_or(1)))
    }

    fn scan(&mut self, mut scan: Scan) -> Result<()> {
        if !self.wants(scan.about.ms_level) {
            return Ok(());
        }
        // OPUS exports these, and wavenumbers alone are written falling.
        let is_falling = scan.mass.first() > scan.mass.last();
        if scan.about.units.x.is_none() && is_falling && extension(&plain_name(&self.source.path)) == "dpt" {
            scan.about.units.x = Some(XUnit::PerCentimetre);
            self.note("the falling axis was taken for wavenumbers; whether the values are absorbances it does not say");
        }
        self.put_in_order(&mut scan);
        scan.centroided = self.reading.centroided.unwrap_or(scan.centroided);
        let mut words = scan.name.iter().chain(&scan.about.sample_name).chain(scan.about.fields.iter().flatten());
        if let Some(guess) = self.encoding.take_if(|_| words.any(|word| !word.is_ascii())) {
            guess.say(&self.source.path, self.task);
        }
        self.is_answered = true;
        (self.emit)(scan)
    }

    fn warn(&mut self, message: &str) {
        self.task.warn_of_file(&self.source.path, message);
    }

    fn note(&mut self, message: &str) {
        self.task.note_of_file(&self.source.path, message);
    }
}
