//! One file of any format, read from memory. Of several, the first two are a `fid` and its `acqu` under that name, and
//! otherwise they are the parts of a workbook.

#![no_main]

use ferrospec_core::formats::Input;
use ferrospec_core::formats::read::Reading;
use ferrospec_core::formats::search::Source;
use ferrospec_core::formats::text::{Layout, PeakLists};
use ferrospec_core::runtime::Error;
use ferrospec_fuzz::{File, check_scan, prepare, small_task, zipped};

const LAYOUTS: [Layout; 4] = [Layout::Pairs, Layout::Columns, Layout::Rows, Layout::Long];

/// Marks in a name stand for the arguments of `read_spectra()`.
fn reading(name: &str) -> Reading {
    let layout = name.strip_prefix('=').and_then(|rest| rest.bytes().next());
    Reading {
        layout: layout.map(|byte| LAYOUTS[usize::from(byte) % LAYOUTS.len()]),
        ms_levels: name.contains('^').then(|| vec![1]),
        peak_lists: if name.contains('!') { PeakLists::Expected } else { PeakLists::Judged },
        ..Reading::default()
    }
}

fn read(name: &str, contents: &[u8], parameters: Option<&[u8]>) {
    let source = Source {
        path: format!("/{name}"),
        location: Err(Error::Interrupted),
        parameters: None,
        analyte: None,
        is_found: name.contains('?'),
    };
    let parameters = parameters.map(Input::Memory);
    drop(reading(name).read_from(&source, Input::Memory(contents), parameters, check_scan, &small_task()));
}

libfuzzer_sys::fuzz_target!(init: prepare(), |input: &[u8]| {
    let Some(file) = File::parse(input) else { return };
    match file.parts().as_deref() {
        None => read(file.name, file.contents, None),
        Some([fid, acqu, ..]) if file.name.ends_with("fid") => read(file.name, fid.contents, Some(acqu.contents)),
        Some(parts) => read(file.name, &zipped(parts), None),
    }
});
