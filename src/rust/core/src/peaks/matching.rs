//! Reads the intensities at given masses off peak lists.

use serde::Deserialize;

use crate::numeric::matrix::Matrix;
use crate::runtime::{Result, Task};
use crate::signal::normalise::scale_to_base_peak;
use crate::signal::spectrum::SpectrumView;

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Matching {
    /// In the units of the masses.
    pub tolerance: f64,
    /// A list that matches nothing is tried again up to `retries` times, each with `step` more tolerance.
    pub step: f64,
    pub retries: usize,
    /// Whether each row is divided by its largest matched intensity.
    pub normalise: bool,
    /// Stands for a target without a peak, and is never scaled.
    pub fill: f64,
    /// How many lists came before this chunk of them, so that errors can give a list's number in the whole.
    #[serde(default)]
    pub first: usize,
}

/// The position of the value nearest to `target`, the lower in a tie. `sorted` is not empty.
pub fn nearest(sorted: &[f64], target: f64) -> usize {
    let above = sorted.partition_point(|&value| value < target);
    let lower_wins = above > 0 && sorted.get(above).is_none_or(|&upper| target - sorted[above - 1] <= upper - target);
    above - usize::from(lower_wins)
}

/// Whether each mass is within `tolerance` of one of the ascending targets.
pub fn within_reach(masses: &[f64], targets: &[f64], tolerance: f64) -> Vec<bool> {
    masses
        .iter()
        .map(|&mass| !targets.is_empty() && (targets[nearest(targets, mass)] - mass).abs() <= tolerance)
        .collect()
}

impl Matching {
    /// For each target, the intensity of the nearest peak that is within the tolerance.
    pub fn row(&self, mass: &[f64], intensity: &[f64], targets: &[f64]) -> Vec<f64> {
        if mass.is_empty() {
            return vec![self.fill; targets.len()];
        }
        let distance_and_height = |&target: &f64| {
            let peak = nearest(mass, target);
            ((mass[peak] - target).abs(), intensity[peak])
        };
        let found: Vec<(f64, f64)> = targets.iter().map(distance_and_height).collect();
        let tolerance = self.widened_to(found.iter().fold(f64::INFINITY, |least, peak| least.min(peak.0)));
        let mut row: Vec<f64> = found.iter().map(|peak| if peak.0 <= tolerance { peak.1 } else { f64::NAN }).collect();
        if self.normalise {
            scale_to_base_peak(&mut row);
        }
        row.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = self.fill);
        row
    }

    /// The tolerance of the first try that reaches `distance`, or else of the last.
    fn widened_to(&self, distance: f64) -> f64 {
        let at_try = |retry: usize| self.tolerance + retry as f64 * self.step;
        let mut low = 0;
        let mut high = self.retries;
        while low < high {
            let middle = low.midpoint(high);
            if at_try(middle) >= distance { high = middle } else { low = middle + 1 }
        }
        at_try(low)
    }

    /// A row for each list, and a column for each target.
    pub fn matrix(&self, lists: &[SpectrumView], targets: &[f64], task: &Task) -> Result<Matrix<'static>> {
        task.reserve("the matrix of intensities", 3.0 * lists.len() as f64 * targets.len() as f64)?;
        let rows = task.map_with(0..lists.len(), Vec::new, |buffer, i, _| {
            let intensity =
                lists[i].checked(buffer).map_err(|error| error.within(format!("peak list {}", self.first + i + 1)))?;
            Ok(self.row(lists[i].mass, intensity, targets))
        })?;
        Ok(Matrix::from_columns(targets.len(), &rows).transposed())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MATCHING: Matching =
        Matching { tolerance: 2.0, step: 2.0, retries: 2, normalise: true, fill: -1.0, first: 0 };

    #[test]
    fn the_lower_peak_wins_a_tie_and_the_fill_is_not_scaled() {
        assert_eq!(
            MATCHING.row(&[9.0, 11.0, 20.0, 50.0], &[2.0, 3.0, 8.0, 99.0], &[10.0, 21.0, 30.0]),
            [0.25, 1.0, -1.0]
        );
    }

    #[test]
    fn retries_stop_at_the_first_match() {
        assert_eq!(MATCHING.row(&[13.0, 25.0], &[2.0, 8.0], &[10.0, 20.0]), [1.0, -1.0]);
        assert_eq!(MATCHING.row(&[16.5], &[2.0], &[10.0]), [-1.0]);
    }
}
