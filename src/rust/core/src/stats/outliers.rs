//! Rows that lie far from the rest, within their principal components or off them (Hubert, Rousseeuw and
//! Vanden Branden 2005).
//!
//! The components are those of the rows' directions from their median (Locantore et al. 1999), so that
//! no row weighs more than another. The limits follow the spread of the distances themselves, since a
//! collection of many kinds has long tails.

use crate::numeric::components::principal_components;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::median;
use crate::numeric::product::{product_in_parallel, times};
use crate::numeric::vector::add_scaled;
use crate::runtime::{Result, Task};
use crate::signal::noise::mad;

const ROWS_PER_COMPONENT: usize = 8;
const MOST_COMPONENTS: usize = 10;
const EXPLAINED: f64 = 0.95;
/// The components are learnt from at most so many rows.
const MOST_ROWS: usize = 1000;
/// In robust deviations of the distance's logarithm.
const FAR_WITHIN: f64 = 3.0;
const FAR_OFF: f64 = 3.5;
/// An outlier is also at least so many times as far as the usual row.
const LEAST_FACTOR: f64 = 2.5;
const MOST_OUTLIERS: f64 = 0.25;

/// `x` has a row for each sample. Among a handful none is far.
pub fn outlying_rows(mut x: Matrix, task: &Task) -> Result<Vec<bool>> {
    let count = (x.rows() / ROWS_PER_COMPONENT).min(MOST_COMPONENTS).min(x.columns());
    if count == 0 {
        return Ok(vec![false; x.rows()]);
    }
    let mut scratch = Vec::new();
    for column in x.each_column_mut() {
        let middle = median(column, &mut scratch);
        column.iter_mut().for_each(|value| *value -= middle);
    }

    let squares = squared_lengths(&x);
    let step = x.rows().div_ceil(MOST_ROWS);
    let lengths: Vec<f64> = squares.iter().step_by(step).map(|square| square.sqrt().max(f64::MIN_POSITIVE)).collect();
    let directions = Matrix::from_fn(lengths.len(), x.columns(), |row, j| x.at(row * step, j) / lengths[row]);
    let components = principal_components(directions, count, task)?;

    let explained = components.share.iter().scan(0.0, |sum, share| Some(std::mem::replace(sum, *sum + share)));
    let used = explained.take_while(|&before| before < EXPLAINED).count();
    let loadings = Matrix::new(x.columns(), used, &components.loadings.values()[..x.columns() * used]);
    let scores = task.part(0.0, |task| product_in_parallel(x.array(), loadings.array(), task))?;
    let mut found = far_from_most(&scores, &squares);

    if are_a_kind(&found) {
        let rows: Vec<usize> = (0..found.len()).filter(|&row| found[row]).collect();
        let among_them = task.part(0.0, |task| outlying_rows(x.select_rows(&rows), task))?;
        rows.into_iter().zip(among_them).for_each(|(row, is_far)| found[row] = is_far);
    }
    Ok(found)
}

/// Too many to be outliers. They are another kind of sample, which may have outliers of its own.
fn are_a_kind(are_far: &[bool]) -> bool {
    let count = are_far.iter().filter(|&&is_far| is_far).count();
    count as f64 > MOST_OUTLIERS * are_far.len() as f64 && count >= ROWS_PER_COMPONENT && count < are_far.len()
}

pub fn squared_lengths(x: &Matrix) -> Vec<f64> {
    let mut squares = vec![0.0; x.rows()];
    for column in x.each_column() {
        squares.iter_mut().zip(column).for_each(|(square, value)| *square += value * value);
    }
    squares
}

/// From the `scores` of some rows, and their `squares`: the squared lengths in the whole space.
pub fn are_far(scores: &Matrix, squares: &[f64]) -> Vec<bool> {
    let found = far_from_most(scores, squares);
    if are_a_kind(&found) { vec![false; found.len()] } else { found }
}

fn far_from_most(scores: &Matrix, squares: &[f64]) -> Vec<bool> {
    if scores.rows() < ROWS_PER_COMPONENT {
        return vec![false; scores.rows()];
    }
    let mut scratch = Vec::new();
    let rounding = 1e-10 * median(squares, &mut scratch);

    let mut off = squares.to_vec();
    add_scaled(&mut off, -1.0, &squared_lengths(scores));
    let mut within = Matrix::new(scores.rows(), scores.columns(), scores.values().to_vec());
    for column in within.each_column_mut() {
        let (middle, spread) = (median(column, &mut scratch), mad(column, &mut scratch));
        column.iter_mut().for_each(|score| *score = (*score - middle).powi(2) / (spread * spread + rounding));
    }

    let within = times(&within, &vec![1.0; scores.columns()]);
    let least_within = ((scores.columns() as f64).sqrt() + 3.0).powi(2);
    let limits = [limit(&within, FAR_WITHIN, 1e-10).max(least_within), limit(&off, FAR_OFF, rounding)];
    within.iter().zip(&off).map(|(&within, &off)| within > limits[0] || off > limits[1]).collect()
}

/// Of squared distances, below whose `floor` all is rounding.
pub fn limit(squares: &[f64], deviations: f64, floor: f64) -> f64 {
    let logarithms: Vec<f64> = squares.iter().map(|square| square.max(floor).max(f64::MIN_POSITIVE).ln()).collect();
    let mut scratch = Vec::new();
    let margin = (deviations * mad(&logarithms, &mut scratch)).max(2.0 * LEAST_FACTOR.ln());
    (median(&logarithms, &mut scratch) + margin).exp()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    #[test]
    fn outliers_do_not_hide_each_other() {
        let (causes, errors) = (noise(1, 40), Matrix::new(40, 60, noise(2, 2400)));
        let x = Matrix::from_fn(40, 60, |row, j| {
            let alike = f64::from(row < 6 && j < 10) * 5.0;
            let alone = f64::from(row == 20 && j == 50) * 3.0;
            causes[row] * (j as f64 / 9.0).sin() + 0.05 * errors.at(row, j) + alike + alone
        });

        let found = outlying_rows(x, &Task::default()).unwrap();
        assert!((0..40).filter(|&row| found[row]).eq([0, 1, 2, 3, 4, 5, 20]));
        assert!(!outlying_rows(errors, &Task::default()).unwrap().contains(&true));
    }
}
