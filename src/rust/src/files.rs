//! Reading and writing files.

use std::path::PathBuf;

use extendr_api::prelude::*;
use ferrospec_core::formats::read::Reading;
use ferrospec_core::formats::recognise::may_be_table;
use ferrospec_core::formats::search::Sources;
use ferrospec_core::formats::table::frame::{Frame, Sought};
use ferrospec_core::formats::text::line_export::read_single_line;
use ferrospec_core::formats::write::{Description, file_as_base64, write_spectra};
use ferrospec_core::formats::{Scan, with_text};

use crate::convert::{from_r, spectra, to_r};
use crate::runtime::respond;

/// Scans become R objects as they are read, so a large file is never held twice.
#[extendr]
fn rust_read_spectra(paths: Robj, except: Robj, scratch: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let paths: Vec<String> = from_r(&paths)?;
        let except: Vec<String> = from_r(&except)?;
        let scratch: PathBuf = from_r(&scratch)?;
        let reading: Reading = from_r(&options)?;
        let mut scans = Vec::new();
        let mut file_of_scan = Vec::new();
        let mut size = 0.0;
        let files = job.stream(
            |emit, task| {
                let sources = task.part(0.1, |task| Sources::find(&paths, &scratch, task))?.except(&except);
                task.part(0.9, |task| reading.read_all(&sources.files, |file, scan| emit((file, scan)), task))
            },
            |(file, scan): (usize, Scan)| {
                size += 3.0 * scan.mass.len() as f64 + 200.0;
                job.reserve("the spectra read so far", size)?;
                file_of_scan.push(file);
                to_r(&scan).map(|scan| scans.push(scan))
            },
        )?;
        Ok(list!(files = to_r(&files)?, scans = List::from_values(scans), file_of_scan = to_r(&file_of_scan)?).into())
    })
}

#[extendr]
fn rust_write_spectra(batch: Robj, about: Robj, paths: Robj, format: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let spectra = spectra(&batch)?;
        let format = from_r(&format)?;
        let about: Vec<Description> = from_r(&about)?;
        let paths: Vec<String> = from_r(&paths)?;
        job.answer(|task| write_spectra(&spectra, &about, &paths, format, task))
    })
}

#[extendr]
fn rust_may_be_table(path: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let path: String = from_r(&path)?;
        job.answer(|task| Ok(may_be_table(&path, task)))
    })
}

#[extendr]
fn rust_read_frame(path: Robj, sought: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let path: String = from_r(&path)?;
        let sought: Sought = from_r(&sought)?;
        job.answer(|task| Frame::read(&path, &sought, task))
    })
}

#[extendr]
fn rust_read_single_line(path: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let path: String = from_r(&path)?;
        job.answer(|task| read_single_line(&path, task))
    })
}

#[extendr]
fn rust_read_text(path: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let path: String = from_r(&path)?;
        job.answer(|task| with_text(&path, task, Ok))
    })
}

#[extendr]
fn rust_file_as_base64(path: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&file_as_base64(&from_r::<String>(&path)?)?))
}

extendr_module! {
    mod files;
    fn rust_read_spectra;
    fn rust_write_spectra;
    fn rust_may_be_table;
    fn rust_read_frame;
    fn rust_file_as_base64;
    fn rust_read_text;
    fn rust_read_single_line;
}
