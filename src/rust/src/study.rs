//! From files and objects to reduced spectra.

use std::path::PathBuf;

use extendr_api::prelude::*;
use ferrospec_core::formats::search::{Listed, Sources};
use ferrospec_core::numeric::matrix::Matrix;
use ferrospec_core::pipeline::workflow::study::copies::{LENGTH, first_copies, joined_groups, signature};
use ferrospec_core::pipeline::workflow::study::ranges::{Ranges, overlap};
use ferrospec_core::pipeline::workflow::study::reduce::{Buffers, Form, Reduction};
use ferrospec_core::pipeline::workflow::study::table::{judge_column, judge_rows};

use crate::convert::{damaged, from_r, matrix, spectra, to_r};
use crate::curves::units;
use crate::runtime::respond;

/// Archives stay unpacked in `scratch`, for R to remove.
#[extendr]
fn rust_list_files(paths: Robj, except: Robj, scratch: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let paths: Vec<String> = from_r(&paths)?;
        let except: Vec<String> = from_r(&except)?;
        let scratch: PathBuf = from_r(&scratch)?;
        job.answer(|task| Ok(Sources::find(&paths, &scratch, task)?.except(&except).into_listed()))
    })
}

#[extendr]
fn rust_reduce_files(files: Robj, keep: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let files: Vec<Listed> = from_r(&files)?;
        let keep: Vec<Vec<usize>> = from_r(&keep)?;
        let reduction: Reduction = from_r(&options).map_err(damaged)?;
        job.answer(|task| {
            task.map_with(0..files.len(), Buffers::default, |buffers, i, task| {
                reduction.of_file(&files[i].source()?, &keep[i], buffers, task)
            })
        })
    })
}

#[extendr]
fn rust_reduce_spectra(batch: Robj, centroided: Robj, unit_names: Robj, keep: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let raw = spectra(&batch)?;
        let centroided: Vec<bool> = from_r(&centroided)?;
        let units = units(&unit_names)?;
        let keep: Vec<bool> = from_r(&keep)?;
        let reduction: Reduction = from_r(&options).map_err(damaged)?;
        job.answer(|task| {
            task.map_with(0..raw.len(), Buffers::default, |buffers, i, task| {
                let form = Form { centroided: centroided[i], units: units[i] };
                Ok(reduction.of_spectrum(raw[i], form, keep[i], buffers, task))
            })
        })
    })
}

#[extendr]
fn rust_ranges(ends: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&Ranges::of(&matrix(&ends)?)))
}

#[extendr]
fn rust_overlap(ends: Robj, wanted: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&overlap(&matrix(&ends)?, from_r(&wanted).map_err(damaged)?)))
}

#[extendr]
fn rust_judge_rows(table: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&judge_rows(&matrix(&table)?)))
}

#[extendr]
fn rust_judge_columns(table: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&matrix(&table)?.each_column().map(judge_column).collect::<Vec<_>>()))
}

/// A column for each row of the table.
#[extendr]
fn rust_row_signatures(table: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let table = matrix(&table)?;
        job.answer(|task| {
            let signatures = task.map(0..table.rows(), |row, _| Ok(signature(&table.row(row).collect::<Vec<_>>())))?;
            Ok(Matrix::from_columns(LENGTH, &signatures))
        })
    })
}

#[extendr]
fn rust_first_copies(signatures: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&first_copies(&matrix(&signatures).map_err(damaged)?)))
}

#[extendr]
fn rust_joined_groups(groups: Robj, copies: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&joined_groups(&from_r(&groups)?, &from_r::<Vec<usize>>(&copies)?)))
}

extendr_module! {
    mod study;
    fn rust_list_files;
    fn rust_reduce_files;
    fn rust_reduce_spectra;
    fn rust_ranges;
    fn rust_overlap;
    fn rust_judge_rows;
    fn rust_judge_columns;
    fn rust_row_signatures;
    fn rust_first_copies;
    fn rust_joined_groups;
}
