//! What depends on the thing predicted: its errors, its markers, and one answer for replicates.

use extendr_api::prelude::*;
use ferrospec_core::learn::data::Labels;
use ferrospec_core::pipeline::workflow::outcome::accuracy::Calls;
use ferrospec_core::pipeline::workflow::outcome::markers::{differences, pool_replicates, significance};
use ferrospec_core::pipeline::workflow::outcome::replicates::consensus;
use ferrospec_core::stats::held_out::Roc;

use crate::convert::{from_r, matrix, reals, to_r};
use crate::runtime::respond;

#[extendr]
fn rust_accuracies(calls: Robj, parts: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&from_r::<Calls>(&calls)?.accuracies(&from_r(&parts)?)))
}

#[extendr]
fn rust_differences(x: Robj, labels: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let labels: Labels = from_r(&labels)?;
        job.answer(|task| differences(&x, &labels, task))
    })
}

#[extendr]
fn rust_significance(x: Robj, labels: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let labels: Labels = from_r(&labels)?;
        job.answer(|task| significance(&x, &labels, task))
    })
}

#[extendr]
fn rust_pool_replicates(x: Robj, labels: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let labels: Labels = from_r(&labels)?;
        job.answer(|_| Ok(pool_replicates(&x, &labels)))
    })
}

#[extendr]
fn rust_consensus(probabilities: Robj, measures: Robj, groups: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&consensus(&matrix(&probabilities)?, &matrix(&measures)?, &from_r(&groups)?)))
}

#[extendr]
fn rust_roc(scores: Robj, is_positive: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&Roc::new(reals(&scores)?, &from_r::<Vec<bool>>(&is_positive)?)))
}

extendr_module! {
    mod outcome;
    fn rust_differences;
    fn rust_significance;
    fn rust_pool_replicates;
    fn rust_consensus;
    fn rust_accuracies;
    fn rust_roc;
}
