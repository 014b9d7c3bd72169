//! The steps of `train_classifier()` and of its predictions.

use std::path::PathBuf;

use extendr_api::prelude::*;
use ferrospec_core::formats::search::{Listed, Sources};
use ferrospec_core::learn::data::{Dataset, Labels, Sample};
use ferrospec_core::learn::folds::Resampling;
use ferrospec_core::learn::kinds::Kind;
use ferrospec_core::learn::tune::Tuning;
use ferrospec_core::pipeline::workflow::library::{Learning, Library, PeakLists};
use ferrospec_core::pipeline::workflow::novelty::Comparison;
use ferrospec_core::pipeline::workflow::reduce::{Buffers, Reduction};
use ferrospec_core::runtime::{Error, Result};
use ferrospec_core::signal::average::{Average, average_spectra};
use ferrospec_core::stats::held_out::{Roc, accuracy_interval};

use crate::convert::{Doubles, field, from_r, matrix, pairs, reals, spectra, to_r};
use crate::runtime::respond;

fn damaged(error: Error) -> Error {
    Error::DamagedModel(error.to_string())
}

/// Archives stay unpacked in `scratch`, for R to remove.
#[extendr]
fn rust_list_files(paths: Robj, except: Robj, scratch: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let paths: Vec<String> = from_r(&paths)?;
        let except: Vec<String> = from_r(&except)?;
        let scratch: PathBuf = from_r(&scratch)?;
        job.answer(|task| Ok(Sources::find(&paths, &scratch, task)?.into_listed(&except)))
    })
}

#[extendr]
fn rust_reduce_files(files: Robj, keep: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let (files, keep): (Vec<Listed>, Vec<Vec<usize>>) = (from_r(&files)?, from_r(&keep)?);
        let reduction: Reduction = from_r(&options).map_err(damaged)?;
        job.answer(|task| {
            task.map_with(0..files.len(), Buffers::default, |buffers, i, task| {
                reduction.of_file(&files[i].source()?, &keep[i], buffers, task)
            })
        })
    })
}

#[extendr]
fn rust_reduce_spectra(batch: Robj, centroided: Robj, keep: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let (raw, centroided, keep): (_, Vec<bool>, Vec<bool>) =
            (spectra(&batch)?, from_r(&centroided)?, from_r(&keep)?);
        let reduction: Reduction = from_r(&options).map_err(damaged)?;
        job.answer(|task| {
            task.map_with(0..raw.len(), Buffers::default, |buffers, i, task| {
                Ok(reduction.of_spectrum(raw[i], centroided[i], keep[i], buffers, task))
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
        let (lists, learning) = (peak_lists(&peaks, &landmarks, &quotients)?, from_r::<Learning>(&options)?);
        job.answer(|task| learning.learn(&lists, task))
    })
}

#[extendr]
fn rust_library_features(peaks: Robj, landmarks: Robj, quotients: Robj, library: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let (lists, library) =
            (peak_lists(&peaks, &landmarks, &quotients)?, from_r::<Library>(&library).map_err(damaged)?);
        library.validate()?;
        let mut features = Doubles::for_matrix(lists.peaks.len(), library.bins.len(), job)?;
        let aligned = features.fill(job, |out, task| {
            library.align(&lists, task).inspect(|aligned| library.write_features(aligned, out))
        })?;
        let (mass, intensity): (Vec<Robj>, Vec<Robj>) =
            aligned.into_iter().map(|list| (list.mass.into(), list.intensity.into())).unzip();
        Ok(list!(
            x = features,
            samples = list!(mass = List::from_values(mass), intensity = List::from_values(intensity))
        )
        .into())
    })
}

/// `known` and `new` are both matrices, or both batches of peaks.
#[extendr]
fn rust_similarity(known: Robj, new: Robj, classes: Robj, tolerance: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let (labels, predicted): (Labels, Vec<usize>) =
            (from_r(&field(&classes, "known")?)?, from_r(&field(&classes, "new")?)?);
        let comparison = Comparison { known: &labels, predicted: &predicted };
        if new.is_matrix() {
            let (known, new) = (matrix(&known).map_err(damaged)?, matrix(&new)?);
            return job.answer(|task| comparison.of_rows(&known, &new, task));
        }
        let (known, new, tolerance) = (pairs(&known).map_err(damaged)?, pairs(&new)?, from_r(&tolerance)?);
        job.answer(|task| comparison.of_peaks(&known, &new, tolerance, task))
    })
}

/// The held-out rows of each split.
#[extendr]
fn rust_folds(labels: Robj, resampling: Robj, seed: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let (labels, resampling, seed): (Labels, Resampling, _) =
            (from_r(&labels)?, from_r(&resampling)?, from_r(&seed)?);
        let rows: Vec<usize> = (0..labels.of_row.len()).collect();
        job.answer(|task| {
            Ok(resampling.splits(&rows, &labels, seed, task)?.into_iter().map(|split| split.test).collect::<Vec<_>>())
        })
    })
}

#[extendr]
fn rust_fit(x: Robj, labels: Robj, kind: Robj, tuning: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let (x, labels, kind, tuning): (_, Labels, Kind, Tuning) =
            (matrix(&x)?, from_r(&labels)?, from_r(&kind)?, from_r(&tuning)?);
        job.answer(|task| kind.fit(Sample::new(&Dataset::new(x), &labels)?, &tuning, task))
    })
}

#[extendr]
fn rust_accuracy_interval(right: Robj, all: Robj, seed: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let groups: Vec<(f64, f64)> = reals(&right)?.iter().copied().zip(reals(&all)?.iter().copied()).collect();
        let seed = from_r(&seed)?;
        job.answer(|task| accuracy_interval(&groups, seed, task))
    })
}

#[extendr]
fn rust_roc(scores: Robj, is_positive: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&Roc::new(reals(&scores)?, &from_r::<Vec<bool>>(&is_positive)?)))
}

extendr_module! {
    mod workflow;
    fn rust_list_files;
    fn rust_reduce_files;
    fn rust_reduce_spectra;
    fn rust_median_spectrum;
    fn rust_learn_library;
    fn rust_library_features;
    fn rust_similarity;
    fn rust_folds;
    fn rust_fit;
    fn rust_accuracy_interval;
    fn rust_roc;
}
