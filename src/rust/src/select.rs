//! Feature selection.

use extendr_api::prelude::*;
use ferrospec_core::learn::data::{Dataset, Labels, Response, Sample};
use ferrospec_core::runtime::{Result, Task};
use ferrospec_core::select::{
    boruta::Boruta, elimination::Elimination, filter::Filters, importance::ByImportance, significance::ByTest,
    splsda::Splsda, vsurf::Vsurf,
};
use serde::{Serialize, de::DeserializeOwned};

use crate::convert::{field, from_r, matrix, reals};
use crate::runtime::respond;

/// Runs a selector on the columns that pass the filters among its options.
fn run_selector<S: DeserializeOwned + Sync, T: Serialize + Send>(
    [x, labels, options, job]: [Robj; 4],
    run: fn(&S, Sample, &Task) -> Result<T>,
) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let labels: Labels = from_r(&labels)?;
        let selector: S = from_r(&options)?;
        let filters: Filters = from_r(&field(&options, "filters")?)?;
        job.answer(|task| {
            let data = Dataset::new(x);
            let columns = task.part(0.05, |task| filters.apply(data.all(), task))?;
            task.part(0.95, |task| run(&selector, Sample::new(&data, &labels)?.with_columns(&columns), task))
        })
    })
}

#[extendr]
fn rust_eliminate(x: Robj, labels: Robj, options: Robj, job: Robj) -> Robj {
    run_selector([x, labels, options, job], Elimination::run)
}

#[extendr]
fn rust_vsurf(x: Robj, labels: Robj, options: Robj, job: Robj) -> Robj {
    run_selector([x, labels, options, job], Vsurf::run)
}

#[extendr]
fn rust_splsda(x: Robj, labels: Robj, options: Robj, job: Robj) -> Robj {
    run_selector([x, labels, options, job], Splsda::run)
}

#[extendr]
fn rust_boruta(x: Robj, labels: Robj, options: Robj, job: Robj) -> Robj {
    run_selector([x, labels, options, job], Boruta::run)
}

/// `y` is either labels or a vector of doubles.
#[extendr]
fn rust_select_by_importance(x: Robj, y: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let selector: ByImportance = from_r(&options)?;
        let labels: Option<Labels> = y.is_list().then(|| from_r(&y)).transpose()?;
        let response = match &labels {
            Some(labels) => Response::Classes(labels),
            None => Response::Values(reals(&y)?),
        };
        job.answer(|task| selector.select(Dataset::new(x).all(), response, task))
    })
}

#[extendr]
fn rust_select_by_test(x: Robj, labels: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let labels: Labels = from_r(&labels)?;
        let selector: ByTest = from_r(&options)?;
        job.answer(|task| selector.select(&x, &labels, task))
    })
}

extendr_module! {
    mod select;
    fn rust_eliminate;
    fn rust_vsurf;
    fn rust_splsda;
    fn rust_boruta;
    fn rust_select_by_importance;
    fn rust_select_by_test;
}
