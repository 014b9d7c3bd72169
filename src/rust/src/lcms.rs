//! LC-MS runs, their traces and their features.

use extendr_api::prelude::*;
use ferrospec_core::formats::search::Source;
use ferrospec_core::pipeline::lcms::align::Alignment;
use ferrospec_core::pipeline::lcms::features::{FeatureFinding, curves};
use ferrospec_core::pipeline::lcms::simulate::Simulation;
use ferrospec_core::pipeline::lcms::traces::{Extraction, Run, write_profile};

use crate::convert::{Doubles, from_r, matrices, matrix, reals, to_r};
use crate::runtime::respond;

#[extendr]
fn rust_extract_traces(path: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let (path, extraction): (String, Extraction) = (from_r(&path)?, from_r(&options)?);
        let mut slot = None;
        let traces = job.run(|task| {
            let read = task.part(0.4, |task| Run::read(&Source::named(&path), task));
            let run = slot.insert(read.map_err(|error| error.within(format_args!("cannot read \"{path}\"")))?);
            task.part(0.6, |task| extraction.run(run, task))
        })?;
        let mut profile = Doubles::for_matrix(traces.iter().map(|trace| trace.len()).sum(), 4, job)?;
        profile.fill(job, |out, _| {
            write_profile(&traces, out);
            Ok(())
        })?;
        Ok(profile.into())
    })
}

#[extendr]
fn rust_find_features(profile: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let (profile, finding) = (matrix(&profile)?, from_r::<FeatureFinding>(&options)?);
        job.answer(|task| finding.run(&profile, task))
    })
}

#[extendr]
fn rust_feature_curves(features: Robj, time: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&curves(&matrix(&features)?, reals(&time)?)))
}

#[extendr]
fn rust_align_features(tables: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let (tables, alignment) = (matrices(&tables)?, from_r::<Alignment>(&options)?);
        job.answer(|task| alignment.run(&tables, task))
    })
}

#[extendr]
fn rust_simulate_lcms(options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let simulation: Simulation = from_r(&options)?;
        job.answer(|task| simulation.run(task))
    })
}

extendr_module! {
    mod lcms;
    fn rust_extract_traces;
    fn rust_find_features;
    fn rust_feature_curves;
    fn rust_align_features;
    fn rust_simulate_lcms;
}
