//! LC-MS runs, their traces and their features.

use extendr_api::prelude::*;
use ferrospec_core::formats::Polarity;
use ferrospec_core::pipeline::lcms::align::Alignment;
use ferrospec_core::pipeline::lcms::clock::Clock;
use ferrospec_core::pipeline::lcms::features::{FeatureFinding, curves};
use ferrospec_core::pipeline::lcms::groups::Grouping;
use ferrospec_core::pipeline::lcms::recover::{Gaps, Recovery};
use ferrospec_core::pipeline::lcms::run::Run;
use ferrospec_core::pipeline::lcms::simulate::Simulation;
use ferrospec_core::pipeline::lcms::traces::{Extraction, write_profile};
use ferrospec_core::pipeline::lcms::{consensus, drift};
use ferrospec_core::runtime::{Result, Task};
use serde::Deserialize;

use crate::convert::{Doubles, from_r, matrices, matrix, reals, to_r};
use crate::runtime::respond;

#[derive(Deserialize)]
struct Runs {
    paths: Vec<String>,
    polarity: Option<Polarity>,
}

impl Runs {
    /// Each thread holds one run at a time.
    fn map<T: Send>(&self, task: &Task, work: impl Fn(usize, Run, &Task) -> Result<T> + Sync) -> Result<Vec<T>> {
        task.map_one_per_thread(self.paths.len(), |index, task| {
            let run = task.part(0.4, |task| Run::read(&self.paths[index], self.polarity, task))?;
            task.part(0.6, |task| work(index, run, task))
        })
    }
}

#[extendr]
fn rust_extract_traces(runs: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let Runs { paths, polarity } = from_r(&runs)?;
        let extraction: Extraction = from_r(&options)?;
        let mut slot = None;
        let traces = job.run(|task| {
            let run = slot.insert(task.part(0.6, |task| Run::read(&paths[0], polarity, task))?);
            task.part(0.4, |task| extraction.run(run, task))
        })?;
        let mut profile = Doubles::for_matrix(traces.iter().map(|trace| trace.len()).sum(), 4, job)?;
        profile.write(job, |out| write_profile(&traces, out))?;
        Ok(profile.into())
    })
}

#[extendr]
fn rust_find_features(profile: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let profile = matrix(&profile)?;
        let finding: FeatureFinding = from_r(&options)?;
        job.answer(|task| finding.of_profile(&profile, task))
    })
}

#[extendr]
fn rust_features_of_runs(runs: Robj, extraction: Robj, finding: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let runs: Runs = from_r(&runs)?;
        let extraction: Extraction = from_r(&extraction)?;
        let finding: FeatureFinding = from_r(&finding)?;
        job.answer(|task| {
            runs.map(task, |_, mut run, task| {
                let traces = task.part(0.3, |task| extraction.run(&mut run, task))?;
                task.part(0.7, |task| finding.of_traces(&traces, task))
            })
        })
    })
}

#[extendr]
fn rust_adjust_times(tables: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let tables = matrices(&tables)?;
        let grouping: Grouping = from_r(&options)?;
        job.answer(|task| drift::adjust(&tables, &grouping, task))
    })
}

#[extendr]
fn rust_tabulate_study(tables: Robj, options: Robj, min_runs: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let tables = matrices(&tables)?;
        let grouping: Grouping = from_r(&options)?;
        let min_runs: usize = from_r(&min_runs)?;
        job.answer(|task| consensus::tabulate(&tables, &grouping, min_runs, task))
    })
}

#[extendr]
fn rust_recover(runs: Robj, gaps: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let runs: Runs = from_r(&runs)?;
        let gaps: Vec<Gaps> = from_r(&gaps)?;
        let recovery: Recovery = from_r(&options)?;
        job.answer(|task| runs.map(task, |index, run, task| recovery.run(&run, &gaps[index], task)))
    })
}

/// Each run's chromatogram over a range of m/z, on the corrected clock.
#[extendr]
fn rust_chromatograms(runs: Robj, clocks: Robj, range: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let runs: Runs = from_r(&runs)?;
        let clocks: Vec<[Vec<f64>; 2]> = from_r(&clocks)?;
        let range: [f64; 2] = from_r(&range)?;
        job.answer(|task| {
            runs.map(task, |index, run, _| {
                let [own, corrected] = &clocks[index];
                let clock = Clock::new(own, corrected);
                let [times, intensities] = run.chromatogram(range);
                Ok([times.into_iter().map(|time| clock.convert(time)).collect(), intensities])
            })
        })
    })
}

#[extendr]
fn rust_feature_curves(features: Robj, time: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&curves(&matrix(&features)?, reals(&time)?)))
}

#[extendr]
fn rust_align_features(tables: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let tables = matrices(&tables)?;
        let alignment: Alignment = from_r(&options)?;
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
    fn rust_features_of_runs;
    fn rust_adjust_times;
    fn rust_tabulate_study;
    fn rust_recover;
    fn rust_chromatograms;
    fn rust_feature_curves;
    fn rust_align_features;
    fn rust_simulate_lcms;
}
