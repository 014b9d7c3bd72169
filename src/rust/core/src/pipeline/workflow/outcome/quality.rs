//! The quality of the rows of a table: of each curve on its own, and of any row beside its replicates.

use serde::Serialize;

use crate::learn::groups::Groups;
use crate::learn::view::{Content, Size, View, plain};
use crate::numeric::matrix::Matrix;
use crate::numeric::order::median_in_place;
use crate::numeric::vector::{dot, mean, position_of_max, range};
use crate::pipeline::workflow::features::steps::narrow_bands;
use crate::runtime::{Result, Task};
use crate::signal::spikes::{point_noise, remove_spikes, spikes_beside};
use crate::stats::outliers::limit;

/// The points over which noise is averaged before a curve's range is taken.
const AVERAGED: usize = 5;
/// A band rises and falls by at least so many times the noise, and this share of the range.
const BAND_OVER_NOISE: f64 = 10.0;
const BAND_OF_RANGE: f64 = 0.01;
/// A top that is cut off has at least so many equal points.
const PLATEAU: usize = 4;
/// A row is compared with at most so many of its replicates.
const MOST_REPLICATES: usize = 24;
/// It disagrees with them if what its correlation lacks of 1 is an outlier by so many deviations. That
/// limit stays within these.
const FAR_SHORT: f64 = 3.0;
const SHORTFALL: [f64; 2] = [0.1, 0.8];

/// An element for each curve.
#[derive(Debug, Default, Serialize)]
pub struct CurveQuality {
    /// The range over the noise.
    pub signal: Vec<f64>,
    pub peaks: Vec<usize>,
    pub spikes: Vec<usize>,
    pub is_saturated: Vec<bool>,
}

pub fn judge_curves(table: &Matrix, task: &Task) -> Result<CurveQuality> {
    let samples = table.transposed();
    let bands = narrow_bands(&samples, task)?;
    let judged = task.map(0..samples.columns(), |index, _| {
        let mut curve = samples.column(index).to_vec();
        let spikes = spikes_beside(&curve, &bands);
        remove_spikes(&mut curve, &spikes);

        let (low, high) = range(curve.windows(AVERAGED.min(curve.len())).map(mean));
        let noise = noise_of(&curve);
        let peaks = count_bands(&curve, (BAND_OVER_NOISE * noise).max(BAND_OF_RANGE * (high - low)));
        Ok(((high - low) / noise, peaks, spikes.len(), is_saturated(&curve)))
    })?;

    let mut quality = CurveQuality::default();
    for (signal, peaks, spikes, is_saturated) in judged {
        quality.signal.push(signal);
        quality.peaks.push(peaks);
        quality.spikes.push(spikes);
        quality.is_saturated.push(is_saturated);
    }
    Ok(quality)
}

/// Stretches that were set to one value have no noise, and say nothing of it.
fn noise_of(curve: &[f64]) -> f64 {
    let mut measured = curve.to_vec();
    measured.dedup();
    let (low, high) = range(curve.iter().copied());
    point_noise(if measured.len() >= 30 { &measured } else { curve }).max(1e-6 * (high - low))
}

/// How often the curve rises and then falls by `least`.
fn count_bands(curve: &[f64], least: f64) -> usize {
    let (mut count, mut sign, mut extreme) = (0, -1.0, curve[0]);
    for &value in curve {
        let onward = sign * (value - extreme);
        if onward < -least {
            count += usize::from(sign > 0.0);
            sign = -sign;
        }
        if !(-least..=0.0).contains(&onward) {
            extreme = value;
        }
    }
    count
}

/// Rounding levels a round top too, but that falls away by only a few of its steps.
fn is_saturated(curve: &[f64]) -> bool {
    let start = position_of_max(curve.iter().copied());
    let length = curve[start..].iter().take_while(|&&value| value == curve[start]).count();
    let least_step = range(curve.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|&step| step > 0.0)).0;

    let beside = &curve[start.saturating_sub(length)..curve.len().min(start + 2 * length)];
    length >= PLATEAU && curve[start] - range(beside.iter().copied()).0 > 20.0 * least_step
}

/// An element for each row.
#[derive(Debug, Serialize)]
pub struct Agreement {
    /// The median correlation with the others of its group. NaN for one that is alone.
    pub correlation: Vec<f64>,
    pub is_low: Vec<bool>,
}

/// Amounts are compared as square roots, and curves as their slopes.
pub fn agreement(table: &Matrix, groups: &Groups, content: Content, task: &Task) -> Result<Agreement> {
    let view = match content {
        Content::Amounts => plain(1, Size::Snv),
        Content::Roots | Content::Signed => plain(0, Size::Snv),
        Content::Curves => View::for_likeness(content, table.columns()),
    };
    let units = groups.units((0..table.rows()).collect());
    let by_group = task.map(&units, |rows, task| {
        let seen = view.of(&table.rows_as_columns(rows), task)?;
        let of_row = |own: usize| {
            let others = (1..rows.len()).take(MOST_REPLICATES).map(|offset| seen.column((own + offset) % rows.len()));
            let mut found: Vec<f64> = others.map(|other| dot(seen.column(own), other) / seen.rows() as f64).collect();
            if found.is_empty() { f64::NAN } else { median_in_place(&mut found).min(1.0) }
        };
        Ok((0..rows.len()).map(of_row).collect::<Vec<_>>())
    })?;

    let mut found = vec![f64::NAN; table.rows()];
    units.concat().into_iter().zip(by_group.concat()).for_each(|(row, agreement)| found[row] = agreement);

    let shortfalls: Vec<f64> = found.iter().filter(|own| !own.is_nan()).map(|own| 1.0 - own).collect();
    let [least, most] = SHORTFALL;
    let allowed = if shortfalls.is_empty() { most } else { limit(&shortfalls, FAR_SHORT, 1e-12).clamp(least, most) };
    Ok(Agreement { is_low: found.iter().map(|own| 1.0 - own > allowed).collect(), correlation: found })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    #[test]
    fn a_curve_has_its_signal_and_its_bands_and_a_cut_top_is_no_rounded_one() {
        let errors = noise(1, 2000);
        let wave = |point: usize| (point as f64 * std::f64::consts::TAU / 400.0).sin();
        let table = Matrix::from_fn(3, 2000, |row, point| match row {
            0 => wave(point) + 0.01 * errors[point],
            1 => (wave(point) + 0.01 * errors[point]).min(0.8),
            _ => (200.0 * wave(point)).round(),
        });

        let found = judge_curves(&table, &Task::default()).unwrap();
        assert_close(&[found.signal[0] / 200.0], &[1.0], 0.1);
        assert_eq!((found.peaks, found.is_saturated), (vec![5; 3], vec![false, true, false]));
    }
}
