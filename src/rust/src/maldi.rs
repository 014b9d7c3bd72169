//! MALDI-TOF spectra, their peaks, and matrices of those.

use extendr_api::prelude::*;
use ferrospec_core::learn::data::{Dataset, Labels, Sample};
use ferrospec_core::learn::subspace;
use ferrospec_core::numeric::join::left_join;
use ferrospec_core::peaks::matching::{Matching, within_reach};
use ferrospec_core::peaks::table::{PeakTable, scale_rows};
use ferrospec_core::pipeline::maldi::{find_peaks::PeakFinding, process::Processing, simulate::Simulation};

use crate::convert::{Doubles, SpectrumBuffers, from_r, matrix, open, reals, spectra, to_r};
use crate::runtime::respond;

#[extendr]
fn rust_process_spectra(batch: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let raw = spectra(&batch)?;
        let processing: Processing = from_r(&options)?;
        let buffers = SpectrumBuffers::new(raw.iter().map(|spectrum| spectrum.mass.len()), job)?;
        let (processed, reference) = buffers.lend(job, |rooms, task| processing.run(&raw, rooms, open, task))?;
        Ok(list!(spectra = processed, reference = to_r(&reference)?).into())
    })
}

#[extendr]
fn rust_find_peaks(batch: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let spectra = spectra(&batch)?;
        let finding: PeakFinding = from_r(&options)?;
        job.answer(|task| finding.run(&spectra, task))
    })
}

#[extendr]
fn rust_simulate_maldi(points: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let simulation: Simulation = from_r(&options)?;
        let buffers = SpectrumBuffers::new(std::iter::repeat_n(from_r(&points)?, simulation.class.len()), job)?;
        let (spectra, truth) = buffers.fill(job, |out, task| simulation.run(out, task))?;
        Ok(list!(spectra = spectra, truth = to_r(&truth)?).into())
    })
}

#[extendr]
fn rust_peak_table(batch: Robj, normalise: Robj, sparse: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let lists = spectra(&batch)?;
        let normalise = from_r(&normalise)?;
        let table = job.run(|task| PeakTable::new(&lists, normalise, task))?;
        if from_r(&sparse)? {
            return to_r(&table);
        }
        let mut dense = Doubles::for_matrix(table.rows, table.mass.len(), job)?;
        let absent = f64::na();
        dense.write(job, |out| table.write_dense(absent, out))?;
        Ok(list!(mass = to_r(&table.mass)?, dense = dense).into())
    })
}

#[extendr]
fn rust_scale_rows(x: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let mut scaled = Doubles::for_matrix(x.rows(), x.columns(), job)?;
        scaled.write(job, |out| scale_rows(&x, out))?;
        Ok(scaled.into())
    })
}

#[extendr]
fn rust_match_peaks(batch: Robj, targets: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let lists = spectra(&batch)?;
        let targets = reals(&targets)?;
        let matching: Matching = from_r(&options)?;
        job.answer(|task| matching.matrix(&lists, targets, task))
    })
}

#[extendr]
fn rust_within_reach(masses: Robj, targets: Robj, tolerance: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&within_reach(reals(&masses)?, reals(&targets)?, from_r(&tolerance)?)))
}

#[extendr]
fn rust_classify_by_regression(train: Robj, labels: Robj, new: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let train = matrix(&train)?;
        let labels: Labels = from_r(&labels)?;
        let new = matrix(&new)?;
        job.answer(|task| subspace::classify(Sample::new(&Dataset::new(train), &labels)?, &new, task))
    })
}

#[extendr]
fn rust_left_join(left: Robj, right: Robj, metric: Robj, reach: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let left = matrix(&left)?;
        let right = matrix(&right)?;
        let metric = from_r(&metric)?;
        let reach = from_r(&reach)?;
        job.answer(|task| left_join(&left, &right, metric, reach, task))
    })
}

extendr_module! {
    mod maldi;
    fn rust_process_spectra;
    fn rust_find_peaks;
    fn rust_simulate_maldi;
    fn rust_peak_table;
    fn rust_scale_rows;
    fn rust_match_peaks;
    fn rust_within_reach;
    fn rust_classify_by_regression;
    fn rust_left_join;
}
