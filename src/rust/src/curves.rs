//! Infrared, Raman and other continuous spectra: their units, and their values on a common axis.

use extendr_api::prelude::*;
use ferrospec_core::formats::units::{Units, YUnit};
use ferrospec_core::pipeline::ftir::absorbance::{Axis, to_absorbance};
use ferrospec_core::pipeline::workflow::features::axis::{
    self, Usual, bridge, common_axis, first_uncovered, holds_curves,
};
use ferrospec_core::runtime::{Result, Task};
use ferrospec_core::signal::spectrum::Spectrum;
use serde::{Deserialize, Serialize};

use crate::convert::{Doubles, columns, damaged, from_r, matrix, pairs, reals, spectra, to_r};
use crate::runtime::respond;

/// What the metadata of each spectrum calls its units.
#[derive(Deserialize)]
struct UnitNames {
    x: Vec<String>,
    y: Vec<String>,
}

pub fn units(names: &Robj) -> Result<Vec<Units>> {
    let UnitNames { x, y } = from_r(names)?;
    Ok(x.iter().zip(&y).map(|(x, y)| Units::named(x, y)).collect())
}

#[derive(Serialize)]
struct Converted {
    curve: Spectrum,
    quantity: Option<YUnit>,
}

#[extendr]
fn rust_to_absorbance(batch: Robj, unit_names: Robj, names: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let raw = spectra(&batch)?;
        let units = units(&unit_names)?;
        let names: Vec<String> = from_r(&names)?;
        job.reserve("the spectra", 4.0 * raw.iter().map(|spectrum| spectrum.mass.len() as f64).sum::<f64>())?;
        let convert = |buffer: &mut Vec<f64>, index: usize, task: &Task| -> Result<Converted> {
            let intensity = raw[index].checked(buffer)?;
            let mut curve = Spectrum { mass: raw[index].mass.to_vec(), intensity: intensity.to_vec() };
            let quantity = to_absorbance(&mut curve, units[index], Axis::Wavenumbers, task)?;
            Ok(Converted { curve, quantity })
        };
        job.answer(|task| {
            task.map_with(0..raw.len(), Vec::new, |buffer, index, task| {
                let converted = convert(buffer, index, task);
                converted.map_err(|error| error.within(format_args!("spectrum {}, {:?}", index + 1, names[index])))
            })
        })
    })
}

#[extendr]
fn rust_common_axis(axes: Robj, ends: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&common_axis(&columns(&axes)?, from_r(&ends)?)?))
}

#[extendr]
fn rust_first_uncovered(axes: Robj, axis: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let axes = columns(&axes)?;
        let axis = reals(&axis).map_err(damaged)?;
        job.answer(|task| task.map(0..axes.len(), |index, _| Ok(first_uncovered(axis, axes[index]))))
    })
}

#[extendr]
fn rust_curve_table(curves: Robj, axis: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let curves = pairs(&curves)?;
        let axis = reals(&axis).map_err(damaged)?;
        Doubles::from_rows(curves.len(), axis.len(), job, |index| {
            let (own_axis, values) = curves[index];
            axis::row(axis, own_axis, values)
        })
    })
}

#[extendr]
fn rust_holds_curves(table: Robj, layout: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&holds_curves(&matrix(&table).map_err(damaged)?, from_r(&layout)?)))
}

/// `curves` has a column for each, on the ascending `axis`.
#[extendr]
fn rust_bridge_gaps(curves: Robj, axis: Robj, job: Robj) -> Robj {
    respond(&job, |_| {
        let mut curves = matrix(&curves)?;
        let axis = reals(&axis)?;
        let too_long: Vec<Option<f64>> = curves.each_column_mut().map(|curve| bridge(axis, curve)).collect();
        Ok(list!(curves = to_r(&curves)?, too_long = to_r(&too_long)?).into())
    })
}

#[extendr]
fn rust_usual_values(table: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&Usual::of(&matrix(&table).map_err(damaged)?)))
}

#[extendr]
fn rust_count_unlike(usual: Robj, table: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let usual: Usual = from_r(&usual).map_err(damaged)?;
        let table = matrix(&table)?;
        job.answer(|_| usual.count_unlike(&table))
    })
}

extendr_module! {
    mod curves;
    fn rust_to_absorbance;
    fn rust_common_axis;
    fn rust_first_uncovered;
    fn rust_curve_table;
    fn rust_holds_curves;
    fn rust_bridge_gaps;
    fn rust_usual_values;
    fn rust_count_unlike;
}
