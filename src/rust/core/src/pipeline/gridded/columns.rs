//! Arithmetic across the spectra of a table, row by row. Every function takes columns of one length, and at least one.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::numeric::order::{bit_mask, set_bits};
use crate::numeric::vector::position_of_max;

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Combination {
    Mean,
    Sum,
}

impl Combination {
    /// Missing values are skipped.
    pub fn write(self, columns: &[&[f64]], out: &mut [f64]) {
        out.par_iter_mut().enumerate().for_each(|(row, out)| {
            let present = columns.iter().map(|column| column[row]).filter(|value| !value.is_nan());
            let (sum, count) = present.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
            *out = match self {
                Self::Mean => sum / count,
                Self::Sum => sum,
            };
        });
    }
}

pub fn occupied_rows(columns: &[&[f64]]) -> Vec<usize> {
    let rows = columns[0].len();
    let block = u64::BITS as usize;
    let in_block = |start: usize| {
        let mask = |column: &&[f64]| bit_mask(column[start..rows.min(start + block)].iter().map(|&value| value != 0.0));
        set_bits(columns.iter().map(mask).fold(0, |any, mask| any | mask)).map(move |bit| start + bit)
    };
    (0..rows).into_par_iter().step_by(block).flat_map_iter(in_block).collect()
}

/// Writes the differences, none below `floor`.
pub fn subtract(sample: &[f64], blank: &[f64], floor: f64, out: &mut [f64]) {
    out.iter_mut().zip(sample.iter().zip(blank)).for_each(|(out, (sample, blank))| *out = (sample - blank).max(floor));
}

#[derive(Debug, Serialize)]
pub struct Maxima {
    /// For each column, the first row with its greatest value, and that value.
    pub rows: Vec<usize>,
    pub intensity: Vec<f64>,
    /// The first column with the greatest of them.
    pub greatest: usize,
}

pub fn maxima(columns: &[&[f64]]) -> Maxima {
    let rows: Vec<usize> = columns.iter().map(|column| position_of_max(column.iter().copied())).collect();
    let intensity: Vec<f64> = columns.iter().zip(&rows).map(|(column, &row)| column[row]).collect();
    Maxima { rows, greatest: position_of_max(intensity.iter().copied()), intensity }
}
