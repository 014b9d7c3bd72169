//! From the spectra of `train_classifier()` and of its predictions to tables of features.

use std::path::PathBuf;

use extendr_api::prelude::*;
use ferrospec_core::formats::search::{Listed, Sources};
use ferrospec_core::learn::data::Labels;
use ferrospec_core::pipeline::workflow::library::{Learning, Library, PeakLists};
use ferrospec_core::pipeline::workflow::profile::Grid;
use ferrospec_core::pipeline::workflow::reduce::{Buffers, Form, Reduction};
use ferrospec_core::pipeline::workflow::scatter::narrow_bins;
use ferrospec_core::runtime::Result;
use ferrospec_core::signal::average::{Average, average_spectra};

use crate::convert::{Doubles, bytes, damaged, from_r, pairs, reals, spectra, to_r};
use crate::curves::units;
use crate::runtime::respond;

/// Archives stay unpacked in `scratch`, for R to remove.
#[extendr]
fn rust_list_files(paths: Robj, except: Robj, scratch: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let paths: Vec<String> = from_r(&paths)?;
        let except: Vec<String> = from_r(&except)?;
        let scratch: PathBuf = from_r(&scratch)?;
        job.answer(|task| Ok(Sources::find(&paths, &scratch, task)?.except(&except).into_listed()))
    })
}

#[extendr]
fn rust_reduce_files(files: Robj, keep: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let files: Vec<Listed> = from_r(&files)?;
        let keep: Vec<Vec<usize>> = from_r(&keep)?;
        let reduction: Reduction = from_r(&options).map_err(damaged)?;
        job.answer(|task| {
            task.map_with(0..files.len(), Buffers::default, |buffers, i, task| {
                reduction.of_file(&files[i].source()?, &keep[i], buffers, task)
            })
        })
    })
}

#[extendr]
fn rust_reduce_spectra(batch: Robj, centroided: Robj, unit_names: Robj, keep: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let raw = spectra(&batch)?;
        let centroided: Vec<bool> = from_r(&centroided)?;
        let units = units(&unit_names)?;
        let keep: Vec<bool> = from_r(&keep)?;
        let reduction: Reduction = from_r(&options).map_err(damaged)?;
        job.answer(|task| {
            task.map_with(0..raw.len(), Buffers::default, |buffers, i, task| {
                let form = Form { centroided: centroided[i], units: units[i] };
                Ok(reduction.of_spectrum(raw[i], form, keep[i], buffers, task))
            })
        })
    })
}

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
fn rust_learn_library(peaks: Robj, landmarks: Robj, quotients: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let lists = peak_lists(&peaks, &landmarks, &quotients)?;
        let learning: Learning = from_r(&options)?;
        job.answer(|task| learning.learn(&lists, task))
    })
}

#[extendr]
fn rust_narrow_bins(peaks: Robj, labels: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let lists = pairs(&peaks)?;
        let labels: Labels = from_r(&labels)?;
        job.answer(|task| narrow_bins(&lists, &labels, task))
    })
}

fn stored_library(library: &Robj) -> Result<Library> {
    let library: Library = from_r(library).map_err(damaged)?;
    library.validate().map(|()| library)
}

#[extendr]
fn rust_align_peaks(peaks: Robj, landmarks: Robj, quotients: Robj, library: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let lists = peak_lists(&peaks, &landmarks, &quotients)?;
        let library = stored_library(&library)?;
        let aligned = job.run(|task| library.align(&lists, task))?;
        let (mass, intensity): (Vec<Robj>, Vec<Robj>) =
            aligned.into_iter().map(|list| (list.mass.into(), list.intensity.into())).unzip();
        Ok(list!(mass = List::from_values(mass), intensity = List::from_values(intensity)).into())
    })
}

#[extendr]
fn rust_library_table(aligned: Robj, library: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let lists = pairs(&aligned).map_err(damaged)?;
        let library = stored_library(&library)?;
        Doubles::from_rows(lists.len(), library.bins.len(), job, |index| library.row(lists[index]))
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
    mod represent;
    fn rust_list_files;
    fn rust_reduce_files;
    fn rust_reduce_spectra;
    fn rust_median_spectrum;
    fn rust_learn_library;
    fn rust_narrow_bins;
    fn rust_align_peaks;
    fn rust_library_table;
    fn rust_learn_grid;
    fn rust_profile_table;
}
