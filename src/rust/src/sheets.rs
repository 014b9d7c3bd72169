//! Sheets of labels, and the names by which spectra are found in them.

use extendr_api::prelude::*;
use ferrospec_core::formats::table::cells::{Cells, Origin};
use ferrospec_core::formats::table::document::Document;
use ferrospec_core::pipeline::workflow::study::sheet::keys::Identities;
use ferrospec_core::pipeline::workflow::study::sheet::{
    Query, match_names, match_sheet, read_quantities, spelt_alike, untested,
};
use serde::Deserialize;

use crate::convert::{from_r, to_r};
use crate::runtime::respond;

/// A file is read where it is used, since R takes longer to hold a cell than Rust to read it again.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Sheet {
    Path(String),
    Cells(Cells),
}

/// Fails if the file cannot be a sheet.
#[extendr]
fn rust_check_sheet(path: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let path: String = from_r(&path)?;
        job.answer(|task| Document::with(&path, task, |document| Cells::of_document(document, task).map(drop)))
    })
}

#[extendr]
fn rust_match_sheet(sheet: Robj, identities: Robj, query: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let sheet: Sheet = from_r(&sheet)?;
        let identities: Identities = from_r(&identities)?;
        let query: Query = from_r(&query)?;
        job.answer(|task| {
            let pages = match sheet {
                Sheet::Path(path) => task.part(0.3, |task| Cells::read(&path, task))?,
                Sheet::Cells(cells) => vec![cells],
            };
            match_sheet(&pages, &identities, &query, task)
        })
    })
}

#[extendr]
fn rust_match_names(names: Robj, identities: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let names: Vec<String> = from_r(&names)?;
        let identities: Identities = from_r(&identities)?;
        job.answer(|_| Ok(match_names(&names, &identities)))
    })
}

#[extendr]
fn rust_in_several_folders(identities: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let identities: Identities = from_r(&identities)?;
        job.answer(|_| Ok(identities.in_several_folders()))
    })
}

#[extendr]
fn rust_spelt_alike(classes: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&spelt_alike(&from_r::<Vec<String>>(&classes)?)))
}

#[extendr]
fn rust_untested(cells: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&untested(&from_r::<Vec<String>>(&cells)?, Origin::OtherFile)))
}

#[extendr]
fn rust_read_quantities(cells: Robj, job: Robj) -> Robj {
    respond(&job, |_| {
        let found = read_quantities(&from_r::<Vec<String>>(&cells)?);
        to_r(&found.map_err(|error| error.within("among `values`"))?)
    })
}

extendr_module! {
    mod sheets;
    fn rust_check_sheet;
    fn rust_match_sheet;
    fn rust_match_names;
    fn rust_in_several_folders;
    fn rust_spelt_alike;
    fn rust_untested;
    fn rust_read_quantities;
}
