//! The steps that users ask for in a table of features. Each works on one sample at a time, with what
//! it may have learnt from the first table.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::learn::learner::intact;
use crate::learn::view::{DEGREE, Size, take_roots};
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::{all, divide, mean, squares_about, sum_pairs};
use crate::runtime::{Result, Task, ensure};
use crate::signal::asymmetric::asymmetric_baseline;
use crate::signal::filter::SavitzkyGolay;
use crate::signal::snip::subtract_snip;
use crate::signal::spikes::{find_spikes, recurring, remove_spikes, spikes_beside};

/// Tables hold these, so the names of released fields never change. A field that is `None` is still to
/// be learnt.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Step {
    Despike {
        bands: Option<Vec<usize>>,
    },
    /// Savitzky-Golay smoothing is the derivative of order 0.
    Derivative {
        order: usize,
        points: usize,
    },
    /// Its curve bends over about so many points.
    Baseline {
        points: f64,
        asymmetry: f64,
    },
    Snip {
        points: usize,
    },
    Snv {},
    /// Multiplicative scatter correction (Geladi, MacDougall and Martens 1985).
    Msc {
        reference: Option<Vec<f64>>,
    },
    Sqrt {},
    Total {},
}

/// What a step has learnt, under the names of its own fields.
#[derive(Debug, Default, Serialize)]
pub struct Learnt {
    bands: Option<Vec<usize>>,
    reference: Option<Vec<f64>>,
}

/// The finite `table` has a row for each sample. Returns it after the step, which learns from it what
/// it lacks.
pub fn apply_step(table: &Matrix, mut step: Step, task: &Task) -> Result<(Matrix<'static>, Learnt)> {
    task.reserve("the table", 3.0 * table.values().len() as f64)?;
    let mut samples = table.transposed();
    step.learn(&samples, task)?;
    step.apply(&mut samples, task)?;
    ensure!(all(samples.values(), f64::is_finite), "the values are too large for these steps");

    let learnt = match step {
        Step::Despike { bands } => Learnt { bands, ..Learnt::default() },
        Step::Msc { reference } => Learnt { reference, ..Learnt::default() },
        _ => Learnt::default(),
    };
    Ok((samples.transposed(), learnt))
}

/// The points that look like a spike in many of the `samples`, of which each is a column.
pub fn narrow_bands(samples: &Matrix, task: &Task) -> Result<Vec<usize>> {
    let found =
        task.part(0.0, |task| task.map(0..samples.columns(), |index, _| Ok(find_spikes(samples.column(index)))))?;
    Ok(recurring(&found, samples.rows()))
}

impl Step {
    fn learn(&mut self, samples: &Matrix, task: &Task) -> Result<()> {
        match self {
            Self::Despike { bands: bands @ None } => *bands = Some(narrow_bands(samples, task)?),
            Self::Msc { reference: reference @ None } => *reference = Some(samples.mean_column()),
            Self::Msc { reference: Some(reference) } => {
                intact(reference.len() == samples.rows(), "its mean spectrum does not match its columns")?;
            }
            _ => {}
        }
        Ok(())
    }

    fn apply(&self, samples: &mut Matrix, task: &Task) -> Result<()> {
        let width = samples.rows();
        let filter = match *self {
            Self::Derivative { order, points } => {
                ensure!(points <= width, "a window of {points} points is wider than the {width} columns");
                intact(points % 2 == 1 && order <= 4, "it has an unknown derivative")?;
                Some(SavitzkyGolay::new(points / 2, DEGREE.max(order), order)?)
            }
            _ => None,
        };

        let each = samples.values_mut().par_chunks_mut(width.max(1));
        task.map_with(each, Vec::new, |before, sample, _| {
            before.clear();
            before.extend_from_slice(sample);
            self.apply_to(before, filter.as_ref(), sample);
            Ok(())
        })?;
        Ok(())
    }

    /// `sample` starts as a copy of `before`.
    fn apply_to(&self, before: &[f64], filter: Option<&SavitzkyGolay>, sample: &mut [f64]) {
        match self {
            Self::Despike { bands } => remove_spikes(sample, &spikes_beside(before, bands.as_deref().unwrap_or(&[]))),
            Self::Derivative { .. } => filter.into_iter().for_each(|filter| filter.apply(before, sample)),
            &Self::Baseline { points, asymmetry } => {
                let stiffness = (points / std::f64::consts::TAU).powi(4);
                let baseline = asymmetric_baseline(before, stiffness, asymmetry);
                sample.iter_mut().zip(baseline).for_each(|(value, baseline)| *value -= baseline);
            }
            &Self::Snip { points } => subtract_snip(before, (points / 2).min(before.len()), sample, &mut Vec::new()),
            Self::Snv {} => {
                // Users know the deviation with n - 1.
                Size::Snv.apply(before, sample);
                divide(sample, (before.len() as f64 / (before.len().max(2) - 1) as f64).sqrt());
            }
            Self::Msc { reference } => reference.iter().for_each(|reference| correct_scatter(sample, reference)),
            Self::Sqrt {} => take_roots(sample),
            Self::Total {} => Size::UnitSum.apply(before, sample),
        }
    }
}

/// Takes out the offset and the factor that fit the reference to the sample. A flat one only loses
/// its offset.
fn correct_scatter(sample: &mut [f64], reference: &[f64]) {
    let (own, usual) = (mean(sample), mean(reference));
    let slope = sum_pairs(sample, reference, |a, b| (a - own) * (b - usual)) / squares_about(reference, usual);
    let slope = if slope.is_normal() && slope.abs() > 1e-12 * (own / usual).abs().min(1.0) { slope } else { 1.0 };
    sample.iter_mut().for_each(|value| *value = usual + (*value - own) / slope);
}
