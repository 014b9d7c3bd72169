//! Infrared spectra, as tables with a row for each.

use extendr_api::prelude::*;
use ferrospec_core::learn::data::{Dataset, Labels, Sample};
use ferrospec_core::learn::folds::hold_out_groups;
use ferrospec_core::numeric::components::principal_components;
use ferrospec_core::pipeline::ftir::diagnose::Diagnosis;
use ferrospec_core::pipeline::ftir::preprocess::{Preprocessing, Spectra};
use ferrospec_core::pipeline::ftir::search::{Effort, Search, survivors};
use ferrospec_core::pipeline::ftir::simulate::Simulation;

use crate::convert::{from_r, matrix, reals, to_r};
use crate::runtime::respond;

#[extendr]
fn rust_preprocess_ftir(axis: Robj, table: Robj, steps: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let raw = Spectra::new(reals(&axis)?, &matrix(&table)?)?;
        let steps: Preprocessing = from_r(&steps)?;
        let done = job.run(|task| steps.run(&raw, task))?;
        Ok(list!(axis = done.axis, table = to_r(&done.values.transposed())?).into())
    })
}

#[extendr]
fn rust_hold_out(labels: Robj, share: Robj, seed: Robj, job: Robj) -> Robj {
    respond(&job, |_| {
        to_r(&hold_out_groups(&from_r::<Labels>(&labels)?.strata(), from_r(&share)?, from_r(&seed)?).train)
    })
}

/// `labels` has those of the training rows and of the test rows.
#[extendr]
fn rust_diagnose(train: Robj, test: Robj, labels: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let train = Dataset::new(matrix(&train)?);
        let test = Dataset::new(matrix(&test)?);
        let [classes, truth]: [Labels; 2] = from_r(&labels)?;
        let diagnosis: Diagnosis = from_r(&options)?;
        job.answer(|task| diagnosis.run(Sample::new(&train, &classes)?, Sample::new(&test, &truth)?, task))
    })
}

#[extendr]
fn rust_score_preprocessing(axis: Robj, table: Robj, labels: Robj, entrants: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let labels: Labels = from_r(&labels)?;
        let entrants: Vec<Preprocessing> = from_r(&entrants)?;
        let spectra = Spectra::new(reals(&axis)?, &matrix(&table)?)?;
        let effort: Effort = from_r(&options)?;
        let search = Search { spectra, labels: &labels, diagnosis: from_r(&options)?, splits: effort.splits };
        job.answer(|task| search.score(&entrants, task))
    })
}

#[extendr]
fn rust_race_rounds(effort: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&from_r::<Effort>(&effort)?.rounds()))
}

#[extendr]
fn rust_race_survivors(accuracy: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&survivors(&matrix(&accuracy)?)))
}

#[extendr]
fn rust_principal_components(x: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        job.answer(|task| principal_components(x, 2, task))
    })
}

#[extendr]
fn rust_simulate_ftir(options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let simulation: Simulation = from_r(&options)?;
        job.answer(|task| simulation.run(task))
    })
}

extendr_module! {
    mod ftir;
    fn rust_preprocess_ftir;
    fn rust_hold_out;
    fn rust_diagnose;
    fn rust_score_preprocessing;
    fn rust_race_rounds;
    fn rust_race_survivors;
    fn rust_principal_components;
    fn rust_simulate_ftir;
}
