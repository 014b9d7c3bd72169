//! From reduced spectra to tables of features.

use extendr_api::prelude::*;
use ferrospec_core::learn::groups::Strata;
use ferrospec_core::pipeline::workflow::features::peak_bins::{Learning, PeakBins, PeakLists};
use ferrospec_core::pipeline::workflow::features::scatter::narrow_bins;
use ferrospec_core::pipeline::workflow::study::profile::Grid;
use ferrospec_core::runtime::Result;
use ferrospec_core::signal::average::{Average, average_spectra};

use crate::convert::{Doubles, bytes, damaged, from_r, pairs, reals, spectra, to_r};
use crate::runtime::respond;

#[extendr]
fn rust_median_spectrum(batch: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let members = pairs(&batch)?;
        job.answer(|task| average_spectra(&members, Average::Median, task))
    })
}

fn peak_lists<'a>(peaks: &'a Robj, landmarks: &'a Robj, quotients: &'a Robj) -> Result<PeakLists<'a>> {
    Ok(PeakLists { peaks: spectra(peaks)?, landmarks: spectra(landmarks)?, quotients: reals(quotients)? })
}

#[extendr]
fn rust_learn_peak_bins(peaks: Robj, landmarks: Robj, quotients: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let lists = peak_lists(&peaks, &landmarks, &quotients)?;
        let learning: Learning = from_r(&options)?;
        job.answer(|task| learning.learn(&lists, task))
    })
}

#[extendr]
fn rust_narrow_bins(peaks: Robj, strata: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let lists = pairs(&peaks)?;
        let strata: Strata = from_r(&strata)?;
        job.answer(|task| narrow_bins(&lists, &strata, task))
    })
}

fn stored_bins(blueprint: &Robj) -> Result<PeakBins> {
    let blueprint: PeakBins = from_r(blueprint).map_err(damaged)?;
    blueprint.validate().map(|()| blueprint)
}

#[extendr]
fn rust_align_peaks(peaks: Robj, landmarks: Robj, quotients: Robj, blueprint: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let lists = peak_lists(&peaks, &landmarks, &quotients)?;
        let blueprint = stored_bins(&blueprint)?;
        let aligned = job.run(|task| blueprint.align(&lists, task))?;
        let (mass, intensity): (Vec<Robj>, Vec<Robj>) =
            aligned.into_iter().map(|list| (list.mass.into(), list.intensity.into())).unzip();
        Ok(list!(mass = List::from_values(mass), intensity = List::from_values(intensity)).into())
    })
}

#[extendr]
fn rust_binned_peaks(aligned: Robj, blueprint: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let lists = pairs(&aligned).map_err(damaged)?;
        let blueprint = stored_bins(&blueprint)?;
        Doubles::from_rows(lists.len(), blueprint.bins.len(), job, |index| blueprint.row(lists[index]))
    })
}

#[extendr]
fn rust_learn_grid(spans: Robj, job: Robj) -> Robj {
    respond(&job, |_| {
        let grid = Grid::learn(&from_r::<Vec<Grid>>(&spans)?)?;
        Ok(list!(grid = to_r(&grid)?, bins = grid.centres()).into())
    })
}

#[extendr]
fn rust_profile_table(spans: Robj, heights: Robj, grid: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let spans: Vec<Grid> = from_r(&spans)?;
        let heights = bytes(&heights)?;
        let grid: Grid = from_r(&grid).map_err(damaged)?;
        grid.validate()?;
        Doubles::from_rows(spans.len(), grid.count(), job, |index| grid.row(spans[index], heights[index]))
    })
}

extendr_module! {
    mod features;
    fn rust_median_spectrum;
    fn rust_learn_peak_bins;
    fn rust_narrow_bins;
    fn rust_align_peaks;
    fn rust_binned_peaks;
    fn rust_learn_grid;
    fn rust_profile_table;
}
