//! Spectra without labels: their quality, their table and their clusters.

use extendr_api::prelude::*;
use ferrospec_core::learn::view::View;
use ferrospec_core::pipeline::workflow::features::steps::apply_step;
use ferrospec_core::pipeline::workflow::outcome::clusters::{Request, cluster, reserve_pairs};
use ferrospec_core::pipeline::workflow::outcome::quality::{agreement, judge_curves};
use ferrospec_core::stats::outliers::outlying_rows;

use crate::convert::{damaged, from_r, matrix, to_r};
use crate::runtime::respond;

#[extendr]
fn rust_judge_curves(table: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let table = matrix(&table)?;
        job.answer(|task| judge_curves(&table, task))
    })
}

#[extendr]
fn rust_outlying_rows(table: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let table = matrix(&table)?;
        job.answer(|task| outlying_rows(table, task))
    })
}

#[extendr]
fn rust_agreement(table: Robj, groups: Robj, content: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let table = matrix(&table)?;
        let (groups, content) = (from_r(&groups)?, from_r(&content)?);
        job.answer(|task| agreement(&table, &groups, content, task))
    })
}

#[extendr]
fn rust_apply_step(table: Robj, step: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let table = matrix(&table)?;
        let step = from_r(&step).map_err(damaged)?;
        let (table, learnt) = job.run(|task| apply_step(&table, step, task))?;
        Ok(list!(table = to_r(&table)?, learnt = to_r(&learnt)?).into())
    })
}

#[extendr]
fn rust_reserve_pairs(groups: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let groups = from_r(&groups)?;
        job.answer(|task| reserve_pairs(groups, task))
    })
}

#[extendr]
fn rust_cluster(table: Robj, values: Robj, request: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let table = matrix(&table)?;
        let view = View::for_likeness(from_r(&values)?, table.columns());
        let request: Request = from_r(&request)?;
        let clusters = job.run(|task| cluster(&table, view, &request, task))?;
        Ok(list!(clusters = to_r(&clusters)?, view = view.to_string()).into())
    })
}

extendr_module! {
    mod collections;
    fn rust_judge_curves;
    fn rust_outlying_rows;
    fn rust_agreement;
    fn rust_apply_step;
    fn rust_reserve_pairs;
    fn rust_cluster;
}
