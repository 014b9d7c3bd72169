//! From reduced spectra to tables of features.

use extendr_api::prelude::*;
use ferrospec_core::learn::groups::Strata;
use ferrospec_core::learn::softmax::temper;
use ferrospec_core::pipeline::workflow::features::domain::Domain;
use ferrospec_core::pipeline::workflow::features::peak_bins::{Learning, PeakBins, PeakLists};
use ferrospec_core::pipeline::workflow::features::scatter::narrow_bins;
use ferrospec_core::pipeline::workflow::features::shift::{common_shift, tallest, tallest_in_bins};
use ferrospec_core::pipeline::workflow::study::profile::Grid;
use ferrospec_core::runtime::Result;
use ferrospec_core::signal::average::{Average, average_spectra};

use crate::convert::{Doubles, bytes, copied, damaged, from_r, matrix, pairs, reals, spectra, to_r};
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
            aligned.into_iter().map(|list| (copied(&list.mass), copied(&list.intensity))).unzip();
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

#[extendr]
fn rust_learn_domain(known: Robj, strata: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let known = matrix(&known).map_err(damaged)?;
        let strata: Strata = from_r(&strata).map_err(damaged)?;
        job.answer(|task| Domain::learn(&known, &strata, task))
    })
}

#[extendr]
fn rust_place_in_domain(domain: Robj, known: Robj, new: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let domain: Domain = from_r(&domain).map_err(damaged)?;
        let known = matrix(&known).map_err(damaged)?;
        let new = matrix(&new)?;
        job.answer(|task| domain.place(&known, &new, task))
    })
}

#[extendr]
fn rust_temper(probabilities: Robj, trust: Robj, job: Robj) -> Robj {
    respond(&job, |_| {
        let mut probabilities = matrix(&probabilities)?;
        temper(&mut probabilities, reals(&trust)?);
        to_r(&probabilities)
    })
}

/// `samples` are a batch of peaks, or the rows of a matrix of profiles in `bins`.
fn tallest_peaks(samples: &Robj, bins: &[f64]) -> Result<Vec<Vec<f64>>> {
    if samples.is_matrix() {
        return Ok(matrix(samples)?.transposed().each_column().map(|heights| tallest_in_bins(bins, heights)).collect());
    }
    Ok(pairs(samples)?.into_iter().map(tallest).collect())
}

#[extendr]
fn rust_mass_shift(known: Robj, new: Robj, bins: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let bins = reals(&bins).map_err(damaged)?;
        let (known, new) = (tallest_peaks(&known, bins).map_err(damaged)?, tallest_peaks(&new, bins)?);
        job.answer(|_| Ok(common_shift(&known, &new)))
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
    fn rust_learn_domain;
    fn rust_place_in_domain;
    fn rust_temper;
    fn rust_mass_shift;
}
