//! Spectra as the columns of data frames.

use extendr_api::prelude::*;
use ferrospec_core::pipeline::gridded::columns::{Combination, maxima, occupied_rows, subtract};
use ferrospec_core::pipeline::gridded::grid::{Grid, Mapping};
use ferrospec_core::pipeline::gridded::normalise::{Normalisation, Spectra};
use ferrospec_core::pipeline::gridded::outline::{outline, prominent};
use ferrospec_core::pipeline::gridded::process::{Baseline, Picking, Smoothing};
use ferrospec_core::pipeline::gridded::simulate::Simulation;
use ferrospec_core::runtime::Error;
use rayon::prelude::*;

use crate::convert::{Doubles, SpectrumBuffers, columns, from_r, make_room, pairs, reals, to_r};
use crate::runtime::respond;

/// A grid is about to get its columns, so room is made for this many, up to this many doubles.
const USUAL_COLUMNS: f64 = 6.0;
const MOST_ROOM: f64 = 7e7;

#[extendr]
fn rust_grid(grid: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let grid: Grid = from_r(&grid)?;
        let what = format!("a grid of {:.3e} rows", grid.rows());
        job.reserve(&what, 2.0 * grid.rows())?;
        if grid.rows() > f64::from(i32::MAX) {
            return Err(Error::Invalid(format!("{what} is more than a data frame can hold")));
        }
        make_room((USUAL_COLUMNS * grid.rows()).min(MOST_ROOM));
        let mut values = Doubles::new(grid.rows() as usize);
        values.fill(job, |out, task| grid.write(out, task))?;
        let mut zeros = Doubles::new(grid.rows() as usize);
        zeros.write(job, |_| ())?;
        Ok(list!(full_mz = values, Sample = zeros).into())
    })
}

#[extendr]
fn rust_map_onto_axis(axis: Robj, column: Robj, mass: Robj, intensity: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let axis = reals(&axis)?;
        let mass = reals(&mass)?;
        let intensity = reals(&intensity)?;
        let mapping: Mapping = from_r(&options)?;
        let before = reals(&column)?;
        let mut after = Doubles::new(column.len());
        let dropped = after.fill(job, |out, task| {
            out.par_iter_mut().zip(before).for_each(|(out, &value)| *out = value);
            mapping.onto_axis(axis, mass, intensity, out, task)
        })?;
        Ok(list!(column = after, dropped = dropped as f64).into())
    })
}

#[extendr]
fn rust_map_onto_grid(grid: Robj, batch: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let grid: Grid = from_r(&grid)?;
        let mapping: Mapping = from_r(&options)?;
        let spectra = pairs(&batch)?;
        job.answer(|task| mapping.onto_grid(&grid, &spectra, task))
    })
}

#[extendr]
fn rust_occupied_rows(spectra: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let spectra = columns(&spectra)?;
        job.answer(|_| Ok(occupied_rows(&spectra)))
    })
}

#[extendr]
fn rust_combine_columns(spectra: Robj, method: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let spectra = columns(&spectra)?;
        let method: Combination = from_r(&method)?;
        let mut combined = Doubles::new(spectra[0].len());
        combined.fill(job, |out, _| {
            method.write(&spectra, out);
            Ok(())
        })?;
        Ok(combined.into())
    })
}

#[extendr]
fn rust_subtract(sample: Robj, blank: Robj, floor: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let mut difference = Doubles::new(sample.len());
        let (sample, blank, floor) = (reals(&sample)?, reals(&blank)?, from_r(&floor)?);
        difference.write(job, |out| subtract(sample, blank, floor, out))?;
        Ok(difference.into())
    })
}

#[extendr]
fn rust_maxima(spectra: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&maxima(&columns(&spectra)?)))
}

#[extendr]
fn rust_normalise_columns(mz: Robj, spectra: Robj, names: Robj, method: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let spectra = Spectra { mz: reals(&mz)?, names: from_r(&names)?, columns: columns(&spectra)? };
        let method: Normalisation = from_r(&method)?;
        job.answer(|task| method.apply(&spectra, task))
    })
}

#[extendr]
fn rust_smooth(y: Robj, method: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let y = reals(&y)?;
        let method: Smoothing = from_r(&method)?;
        job.answer(|task| method.apply(y, task))
    })
}

#[extendr]
fn rust_remove_baseline(x: Robj, y: Robj, method: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = reals(&x)?;
        let y = reals(&y)?;
        let method: Baseline = from_r(&method)?;
        job.answer(|task| method.remove(x, y, task))
    })
}

#[extendr]
fn rust_pick_peaks(x: Robj, y: Robj, method: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = reals(&x)?;
        let y = reals(&y)?;
        let method: Picking = from_r(&method)?;
        job.answer(|task| method.apply(x, y, task))
    })
}

#[extendr]
fn rust_outline(x: Robj, y: Robj, strips: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&outline(reals(&x)?, reals(&y)?, from_r(&strips)?)))
}

#[extendr]
fn rust_prominent(y: Robj, span: Robj, share: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&prominent(reals(&y)?, from_r(&span)?, from_r(&share)?)))
}

#[extendr]
fn rust_simulate_irregular(count: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let simulation: Simulation = from_r(&options)?;
        let buffers = SpectrumBuffers::new(std::iter::repeat_n(simulation.points, from_r(&count)?), job)?;
        let (spectra, truth) = buffers.fill(job, |out, task| simulation.run(out, task))?;
        Ok(list!(spectra = spectra, truth = to_r(&truth)?).into())
    })
}

extendr_module! {
    mod gridded;
    fn rust_grid;
    fn rust_map_onto_axis;
    fn rust_map_onto_grid;
    fn rust_occupied_rows;
    fn rust_combine_columns;
    fn rust_subtract;
    fn rust_maxima;
    fn rust_normalise_columns;
    fn rust_smooth;
    fn rust_remove_baseline;
    fn rust_pick_peaks;
    fn rust_outline;
    fn rust_prominent;
    fn rust_simulate_irregular;
}
