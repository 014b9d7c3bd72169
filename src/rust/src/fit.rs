//! The fits of the workflow, and their validation.

use extendr_api::prelude::*;
use ferrospec_core::learn::data::{Dataset, Labels, Sample, Values};
use ferrospec_core::learn::ensemble::{Ensemble, Limits, Target, train};
use ferrospec_core::learn::folds::Resampling;
use ferrospec_core::learn::groups::Strata;
use ferrospec_core::learn::kinds::Kind;
use ferrospec_core::learn::pls::Calibration;
use ferrospec_core::learn::tune::Tuning;
use ferrospec_core::learn::typicality::{Typical, likeliest_strata};
use ferrospec_core::numeric::order::{quantile, sorted};
use ferrospec_core::pipeline::workflow::fit::batches::{confounding, deal, secluded, share_between};
use ferrospec_core::pipeline::workflow::fit::similarity::Comparison;
use ferrospec_core::stats::ensemble::Verdict;

use crate::convert::{damaged, field, from_r, matrix, pairs, reals, to_r};
use crate::pages::expect_batches_of;
use crate::runtime::respond;

/// `known` and `new` are both matrices, or both batches of peaks.
#[extendr]
fn rust_similarity(known: Robj, new: Robj, strata: Robj, tolerance: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let of_known: Strata = from_r(&field(&strata, "known")?)?;
        let predicted: Vec<usize> = from_r(&field(&strata, "new")?)?;
        let comparison = Comparison { known: &of_known, predicted: &predicted };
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
fn rust_folds(strata: Robj, resampling: Robj, seed: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let strata: Strata = from_r(&strata)?;
        let resampling: Resampling = from_r(&resampling)?;
        let seed = from_r(&seed)?;
        job.answer(|task| {
            let splits = resampling.splits(&strata.all_rows(), &strata, seed, task)?;
            Ok(splits.into_iter().map(|split| split.test).collect::<Vec<_>>())
        })
    })
}

#[extendr]
fn rust_deal_batches(sizes: Robj, most_sets: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&deal(reals(&sizes)?, from_r(&most_sets)?)))
}

#[extendr]
fn rust_confounding(strata: Robj, batches: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&confounding(&from_r(&strata)?, &from_r(&batches)?)))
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
fn rust_fit_ensemble(x: Robj, target: Robj, layout: Robj, seed: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let target: Target = from_r(&target)?;
        let layout = from_r(&layout)?;
        let seed = from_r(&seed)?;
        // Kernel after kernel is made and freed.
        expect_batches_of(16.0 * (x.rows() as f64).powi(2));
        let trained = job.run(|task| train(&x.finite_or_zero(), &target, layout, Limits::default(), seed, task))?;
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
        let found = job.run(|task| ensemble.predict(&known, &x.finite_or_zero(), classes, task))?;
        let (likeness, spread) = (to_r(&found.likeness)?, to_r(&found.spread)?);
        let Verdict { scores, class } = Verdict::new(found.scores);
        let is_blind = to_r(&vec![ensemble.is_blind; class.len()])?;
        Ok(list!(
            scores = to_r(&scores)?,
            best = to_r(&class)?,
            likeness = likeness,
            spread = spread,
            is_blind = is_blind
        )
        .into())
    })
}

#[extendr]
fn rust_fit_pls(x: Robj, values: Robj, layout: Robj, seed: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let values: Values = from_r(&values)?;
        let (layout, seed) = (from_r(&layout)?, from_r(&seed)?);
        let model = job.run(|task| Calibration::train(&x.finite_or_zero(), &values, layout, seed, task))?;
        Ok(list!(model = to_r(&model)?, view = model.view.to_string()).into())
    })
}

#[extendr]
fn rust_predict_pls(model: Robj, x: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let model: Calibration = from_r(&model).map_err(damaged)?;
        let x = matrix(&x)?;
        job.answer(|task| model.predict(&x.finite_or_zero(), task))
    })
}

#[extendr]
fn rust_value_strata(values: Robj, size: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&from_r::<Values>(&values)?.strata(from_r(&size)?).of_row))
}

#[extendr]
fn rust_share_between(values: Robj, batches: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&share_between(reals(&values)?, &from_r(&batches)?)))
}

#[extendr]
fn rust_quantile(values: Robj, probability: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&quantile(&sorted(reals(&values)?.iter().copied()), from_r(&probability)?)))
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
fn rust_likeliest_strata(scores: Robj, sizes: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&likeliest_strata(&matrix(&scores)?, &from_r::<Vec<f64>>(&sizes).map_err(damaged)?)?))
}

#[extendr]
fn rust_secluded(strata: Robj, batches: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&secluded(&from_r(&strata)?, &from_r(&batches)?)))
}

extendr_module! {
    mod fit;
    fn rust_similarity;
    fn rust_folds;
    fn rust_deal_batches;
    fn rust_confounding;
    fn rust_fit;
    fn rust_fit_ensemble;
    fn rust_predict_ensemble;
    fn rust_fit_pls;
    fn rust_predict_pls;
    fn rust_value_strata;
    fn rust_share_between;
    fn rust_quantile;
    fn rust_learn_typical;
    fn rust_typicality;
    fn rust_likeliest_strata;
    fn rust_secluded;
}
