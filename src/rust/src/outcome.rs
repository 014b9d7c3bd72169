//! What depends on the thing predicted: its errors, its markers, and one answer for replicates.

use extendr_api::prelude::*;
use ferrospec_core::learn::data::Labels;
use ferrospec_core::pipeline::workflow::outcome::accuracy::Calls;
use ferrospec_core::pipeline::workflow::outcome::correlations::Means;
use ferrospec_core::pipeline::workflow::outcome::errors::Estimates;
use ferrospec_core::pipeline::workflow::outcome::intervals::Intervals;
use ferrospec_core::pipeline::workflow::outcome::markers::{differences, pool_replicates, significance};
use ferrospec_core::pipeline::workflow::outcome::replicates::{consensus, means};
use ferrospec_core::pipeline::workflow::outcome::thresholds::{Scored, groups_needed};
use ferrospec_core::stats::held_out::Roc;

use crate::convert::{damaged, from_r, matrix, reals, to_r};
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

#[extendr]
fn rust_errors(estimates: Robj, parts: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&from_r::<Estimates>(&estimates)?.errors(&from_r(&parts)?)))
}

#[extendr]
fn rust_learn_intervals(estimates: Robj, spreads: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&Intervals::learn(&from_r(&estimates)?, reals(&spreads)?)))
}

#[extendr]
fn rust_half_widths(intervals: Robj, spreads: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&from_r::<Intervals>(&intervals).map_err(damaged)?.half_widths(reals(&spreads)?)?))
}

#[extendr]
fn rust_group_means(values: Robj, groups: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&means(&matrix(&values)?, &from_r(&groups)?)))
}

#[extendr]
fn rust_correlations(x: Robj, values: Robj, layout: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let (values, layout) = (from_r(&values)?, from_r(&layout)?);
        job.answer(|_| Ok(Means::new(&x, &values, layout).differences()))
    })
}

#[extendr]
fn rust_test_correlations(x: Robj, values: Robj, layout: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let (values, layout) = (from_r(&values)?, from_r(&layout)?);
        job.answer(|task| Means::new(&x, &values, layout).significance(task))
    })
}

#[extendr]
fn rust_tail_cut(scored: Robj, errors: Robj, is_lower: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&from_r::<Scored>(&scored)?.tail_cut(from_r(&errors)?, from_r(&is_lower)?)))
}

#[extendr]
fn rust_sure_cut(scored: Robj, is_right: Robj, errors: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&from_r::<Scored>(&scored)?.sure_cut(&from_r::<Vec<bool>>(&is_right)?, from_r(&errors)?)))
}

#[extendr]
fn rust_shares_by_cut(scored: Robj, is_marked: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&from_r::<Scored>(&scored)?.shares(&from_r::<Vec<bool>>(&is_marked)?)))
}

#[extendr]
fn rust_groups_needed(errors: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&groups_needed(from_r(&errors)?)))
}

extendr_module! {
    mod outcome;
    fn rust_differences;
    fn rust_significance;
    fn rust_pool_replicates;
    fn rust_consensus;
    fn rust_accuracies;
    fn rust_roc;
    fn rust_tail_cut;
    fn rust_sure_cut;
    fn rust_shares_by_cut;
    fn rust_groups_needed;
    fn rust_errors;
    fn rust_learn_intervals;
    fn rust_half_widths;
    fn rust_group_means;
    fn rust_correlations;
    fn rust_test_correlations;
}
