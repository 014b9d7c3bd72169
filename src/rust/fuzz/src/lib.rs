//! What the fuzz targets share: their limits, and the form of their inputs.
//!
//! A file is its name, a line feed and its contents. Contents that start with [`PART`] are several such files. The
//! target packs those itself, since hardly any change to a packed file would get past its checksums.

use std::io::{Cursor, Write};

use ferrospec_core::formats::Scan;
use ferrospec_core::runtime::{Control, Result, Task};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// Stands before each file of several. `tools/fuzz-seeds.R` writes it too.
const PART: &[u8] = b"\n=part=\n";
/// In bytes. It is small, so that a file which declares much is refused and does not slow the run.
const MEMORY_LIMIT: f64 = 4e6;

/// Keeps all work on this thread, and lets panics unwind, since the core catches those of the workbook library. One
/// that reaches the target still ends the run.
pub fn prepare() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    std::panic::set_hook(Box::new(|panic| {
        if !panic.location().is_some_and(|place| place.file().contains("calamine")) {
            eprintln!("{panic}");
        }
    }));
}

pub fn small_task() -> Task<'static> {
    Task::new(Control::new(MEMORY_LIMIT))
}

/// What every reader promises.
pub fn check_scan(scan: Scan) -> Result<()> {
    assert_eq!(scan.mass.len(), scan.intensity.len());
    assert!(scan.snr.is_none_or(|ratios| ratios.len() == scan.mass.len()));
    assert!(scan.mass.is_sorted());
    assert!(scan.mass.iter().chain(&scan.intensity).all(|value| value.is_finite()));
    Ok(())
}

#[derive(Debug, Clone, Copy)]
pub struct File<'a> {
    pub name: &'a str,
    pub contents: &'a [u8],
}

impl<'a> File<'a> {
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let end = memchr::memchr(b'\n', bytes)?;
        Some(Self { name: std::str::from_utf8(&bytes[..end]).ok()?, contents: &bytes[end + 1..] })
    }

    /// The files that it consists of, if it is several.
    pub fn parts(self) -> Option<Vec<Self>> {
        let mut rest = self.contents.strip_prefix(PART)?;
        let mut parts = Vec::new();
        while let Some(end) = memchr::memmem::find(rest, PART) {
            parts.extend(Self::parse(&rest[..end]));
            rest = &rest[end + PART.len()..];
        }
        parts.extend(Self::parse(rest));
        Some(parts)
    }
}

/// Without compression, and without the files whose names the library refuses.
pub fn zipped(files: &[File]) -> Vec<u8> {
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for file in files {
        if zip.start_file(file.name, options).is_ok() {
            zip.write_all(file.contents).unwrap();
        }
    }
    zip.finish().unwrap().into_inner()
}
