//! The fits of `train_classifier()`, and their validation.

use extendr_api::prelude::*;
use ferrospec_core::learn::data::{Dataset, Labels, Sample};
use ferrospec_core::learn::ensemble::{Ensemble, Limits, train};
use ferrospec_core::learn::folds::Resampling;
use ferrospec_core::learn::kinds::Kind;
use ferrospec_core::learn::tune::Tuning;
use ferrospec_core::learn::typicality::Typical;
use ferrospec_core::pipeline::workflow::batches::{confounding, deal};
use ferrospec_core::pipeline::workflow::markers::{differences, pool_replicates, significance};
use ferrospec_core::pipeline::workflow::novelty::Comparison;
use ferrospec_core::pipeline::workflow::replicates::consensus;
use ferrospec_core::stats::ensemble::Verdict;
use ferrospec_core::stats::held_out::{Roc, accuracy_interval};

use crate::convert::{damaged, field, from_r, matrix, pairs, reals, to_r};
use crate::runtime::respond;

/// `known` and `new` are both matrices, or both batches of peaks.
#[extendr]
fn rust_similarity(known: Robj, new: Robj, classes: Robj, tolerance: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let labels: Labels = from_r(&field(&classes, "known")?)?;
        let predicted: Vec<usize> = from_r(&field(&classes, "new")?)?;
        let comparison = Comparison { known: &labels, predicted: &predicted };
        if new.is_matrix() {
            let known = matrix(&known).map_err(damaged)?;
            let new = matrix(&new)?;
            return job.answer(|task| comparison.of_rows(&known, &new, task));
        }
        let known = pairs(&known).map_err(damaged)?;
        let new = pairs(&new)?;
        let tolerance = from_r(&tolerance)?;
        job.answer(|task| comparison.of_peaks(&known, &new, tolerance, task))
    })
}

/// The held-out rows of each split.
#[extendr]
fn rust_folds(labels: Robj, resampling: Robj, seed: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let labels: Labels = from_r(&labels)?;
        let resampling: Resampling = from_r(&resampling)?;
        let seed = from_r(&seed)?;
        job.answer(|task| {
            let splits = resampling.splits(&labels.all_rows(), &labels, seed, task)?;
            Ok(splits.into_iter().map(|split| split.test).collect::<Vec<_>>())
        })
    })
}

#[extendr]
fn rust_deal_batches(sizes: Robj, most_sets: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&deal(reals(&sizes)?, from_r(&most_sets)?)))
}

#[extendr]
fn rust_confounding(classes: Robj, batches: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&confounding(&from_r(&classes)?, &from_r(&batches)?)))
}

#[extendr]
fn rust_consensus(probabilities: Robj, measures: Robj, groups: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&consensus(&matrix(&probabilities)?, &matrix(&measures)?, &from_r(&groups)?)))
}

#[extendr]
fn rust_fit(x: Robj, labels: Robj, kind: Robj, tuning: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let labels: Labels = from_r(&labels)?;
        let kind: Kind = from_r(&kind)?;
        let tuning: Tuning = from_r(&tuning)?;
        job.answer(|task| kind.fit(Sample::new(&Dataset::new(x), &labels)?, &tuning, task))
    })
}

#[extendr]
fn rust_fit_ensemble(x: Robj, labels: Robj, seed: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let labels: Labels = from_r(&labels)?;
        let seed = from_r(&seed)?;
        let trained = job.run(|task| train(&x.finite_or_zero(), &labels, Limits::default(), seed, task))?;
        let recipe = to_r(&trained.ensemble.recipe())?;
        Ok(list!(ensemble = to_r(&trained.ensemble)?, kept = to_r(&trained.kept)?, recipe = recipe).into())
    })
}

#[extendr]
fn rust_predict_ensemble(ensemble: Robj, known: Robj, x: Robj, classes: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let ensemble: Ensemble = from_r(&ensemble).map_err(damaged)?;
        let known = matrix(&known).map_err(damaged)?;
        let x = matrix(&x)?;
        let classes = from_r(&classes)?;
        let opinion = job.run(|task| ensemble.predict(&known, &x.finite_or_zero(), classes, task))?;
        let Verdict { scores, class } = Verdict::new(opinion.probabilities);
        Ok(list!(scores = to_r(&scores)?, class = to_r(&class)?, likeness = to_r(&opinion.likeness)?).into())
    })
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
fn rust_learn_typical(likeness: Robj, given: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&Typical::learn(&matrix(&likeness)?, &from_r(&given)?)))
}

#[extendr]
fn rust_typicality(typical: Robj, likeness: Robj, given: Robj, job: Robj) -> Robj {
    respond(&job, |_| {
        let typical: Typical = from_r(&typical).map_err(damaged)?;
        to_r(&typical.shares(&matrix(&likeness)?, &from_r(&given)?)?)
    })
}

#[extendr]
fn rust_accuracy_interval(right: Robj, all: Robj, trial: Robj, job: Robj) -> Robj {
    respond(&job, |_| {
        let groups: Vec<(f64, f64)> = reals(&right)?.iter().copied().zip(reals(&all)?.iter().copied()).collect();
        let (lower, upper) = accuracy_interval(&groups, from_r(&trial)?);
        to_r(&vec![lower, upper])
    })
}

#[extendr]
fn rust_roc(scores: Robj, is_positive: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&Roc::new(reals(&scores)?, &from_r::<Vec<bool>>(&is_positive)?)))
}

extendr_module! {
    mod workflow;
    fn rust_similarity;
    fn rust_folds;
    fn rust_deal_batches;
    fn rust_confounding;
    fn rust_consensus;
    fn rust_fit;
    fn rust_fit_ensemble;
    fn rust_predict_ensemble;
    fn rust_differences;
    fn rust_significance;
    fn rust_pool_replicates;
    fn rust_learn_typical;
    fn rust_typicality;
    fn rust_accuracy_interval;
    fn rust_roc;
}
