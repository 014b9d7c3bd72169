//! The five criteria that a compound meets if it elutes where the activity is.

use rayon::prelude::*;
use serde::Deserialize;

use crate::numeric::matrix::Matrix;

#[derive(Debug, Deserialize)]
pub struct Filter {
    /// The columns of the active fractions, and those beside them. Any others play no part.
    pub region: Vec<usize>,
    pub border: Vec<usize>,
    pub bord_ratio: f64,
    pub min_inten: f64,
    pub max_chg: f64,
}

impl Filter {
    /// For each criterion, whether each compound meets it. `intensity` has a row for each compound.
    pub fn run(&self, intensity: &Matrix, charge: &[f64]) -> Vec<Vec<bool>> {
        let mut columns: Vec<(usize, bool)> = self.region.iter().map(|&column| (column, true)).collect();
        columns.extend(self.border.iter().map(|&column| (column, false)));
        columns.sort_unstable();
        let judge = |(row, &charge)| self.judge(|column| intensity.at(row, column), charge, &columns);
        let verdicts: Vec<[bool; 5]> = charge.par_iter().enumerate().map(judge).collect();
        (0..5).map(|criterion| verdicts.iter().map(|verdict| verdict[criterion]).collect()).collect()
    }

    /// `columns` are ascending, and say whether they are in the region.
    fn judge(&self, value: impl Fn(usize) -> f64, charge: f64, columns: &[(usize, bool)]) -> [bool; 5] {
        let mut peak = 0;
        let mut height = f64::NEG_INFINITY;
        for (position, &(column, _)) in columns.iter().enumerate() {
            if value(column) >= height {
                peak = position;
                height = value(column);
            }
        }
        let (_, peaks_in_region) = columns[peak];
        let (after_peak, _) = columns[(peak + 1).min(columns.len() - 1)];
        [
            peaks_in_region,
            self.border.iter().all(|&column| value(column) < self.bord_ratio * height),
            value(after_peak) > 0.0,
            self.region.iter().any(|&column| value(column) > self.min_inten),
            charge <= self.max_chg,
        ]
    }
}
