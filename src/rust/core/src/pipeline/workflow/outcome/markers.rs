//! What each feature tells of the classes on its own. The replicates of a group count once, by their mean.

use serde::Serialize;

use crate::learn::data::Labels;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::{mid_ranks, sorted};
use crate::numeric::vector::{is_constant, mean, position_of_max, range};
use crate::runtime::{Result, Task};
use crate::stats::fdr::benjamini_hochberg;
use crate::stats::tails::hypergeometric_upper;
use crate::stats::univariate::{Anova, kruskal_wallis};

/// A feature of a continuous spectrum stands for its neighbours up to this far away.
const NEIGHBOURS: usize = 2;
/// The count that each class should expect for a chi-squared test to hold (Cochran 1954).
const LEAST_EXPECTED: usize = 5;

#[derive(Debug, Serialize)]
pub struct Differences {
    /// The share of the variance of the square roots that lies between the classes.
    pub share: Vec<f64>,
    /// Whether the classes differ more here than at the neighbours, as they do at the top of a peak.
    pub is_summit: Vec<bool>,
    /// Whether the columns were treated as a curve, so that only summits are markers.
    pub is_curve: bool,
}

/// Taken about the first value, so that the mean of equal values is exactly that value however many there are.
pub(super) fn mean_of(values: &[f64], rows: &[usize]) -> f64 {
    let first = values[rows[0]];
    first + rows.iter().map(|&row| values[row] - first).sum::<f64>() / rows.len() as f64
}

/// For each class, the mean of each of its units.
fn unit_means(values: &[f64], units: &[Vec<Vec<usize>>]) -> Vec<Vec<f64>> {
    units.iter().map(|own| own.iter().map(|rows| mean_of(values, rows)).collect()).collect()
}

pub fn differences(x: &Matrix, labels: &Labels, task: &Task) -> Result<Differences> {
    let units = labels.strata().units();
    let of_column = |column: usize, _: &Task| {
        let means = unit_means(x.column(column), &units);
        Ok((Anova::new(signed_roots(&means)).share(), Anova::new(means).between))
    };
    let (share, sizes): (Vec<f64>, Vec<f64>) = task.map(0..x.columns(), of_column)?.into_iter().unzip();
    Ok(Differences { share, is_summit: are_summits(&sizes), is_curve: false })
}

pub(super) fn are_summits(sizes: &[f64]) -> Vec<bool> {
    let summits = (0..sizes.len()).map(|column| {
        let start = column.saturating_sub(NEIGHBOURS);
        start + position_of_max(sizes[start..sizes.len().min(column + NEIGHBOURS + 1)].iter().copied()) == column
    });
    summits.collect()
}

#[derive(Debug, Serialize)]
pub struct Significance {
    /// The false discovery rate.
    pub q_value: Vec<f64>,
    /// The class with the highest mean, unless they are all equal.
    pub higher_in: Vec<Option<usize>>,
}

fn signed_roots(by_class: &[Vec<f64>]) -> impl Iterator<Item = impl Iterator<Item = f64>> {
    by_class.iter().map(|own| own.iter().map(|value| value.abs().sqrt().copysign(*value)))
}

/// Peak heights are skewed and often zero, and each usual test finds false markers in some such data. So two must
/// agree.
///
/// They are F tests of the square roots and of the ranks, unless many values are equal. Then they are the
/// Kruskal-Wallis test and, if the other values are too few for it, an exact test of where those fall.
fn p_value(by_class: &[Vec<f64>]) -> f64 {
    let values = by_class.concat();
    let all = values.len();
    let in_order = sorted(values.iter().copied());
    let commonest = in_order.chunk_by(|a, b| a == b).max_by_key(|tied| tied.len()).unwrap_or_default();
    if commonest.len() < (all / 4).max(2) {
        let mut ranks = mid_ranks(&values).into_iter();
        let ranked: Vec<Vec<f64>> = by_class.iter().map(|own| ranks.by_ref().take(own.len()).collect()).collect();
        return Anova::new(signed_roots(by_class)).p_value().max(Anova::new(ranked).p_value());
    }

    let by_ranks = kruskal_wallis(by_class.iter().map(|own| own.iter().copied()));
    let others = all - commonest.len();
    let smallest = by_class.iter().map(Vec::len).min().unwrap_or(0);
    if 2 * others > all || others * smallest >= LEAST_EXPECTED * all {
        return by_ranks;
    }
    let hits = |own: &[f64]| own.iter().filter(|&&value| value != commonest[0]).count();
    let enriched = by_class.iter().map(|own| hypergeometric_upper(hits(own), own.len(), others, all));
    by_ranks.max((by_class.len() as f64 * range(enriched).0).min(1.0))
}

/// Every class has rows.
pub fn significance(x: &Matrix, labels: &Labels, task: &Task) -> Result<Significance> {
    let units = labels.strata().units();
    let of_column = |column: usize, _: &Task| {
        let values = x.column(column);
        let means = unit_means(values, &units);
        let of_class: Vec<f64> = means.iter().map(|own| mean(own)).collect();
        let differ = !is_constant(values) && !is_constant(&of_class);
        Ok((p_value(&means), differ.then(|| position_of_max(of_class))))
    };
    let (p_values, higher_in): (Vec<f64>, _) = task.map(0..x.columns(), of_column)?.into_iter().unzip();
    Ok(Significance { q_value: benjamini_hochberg(&p_values), higher_in })
}

#[derive(Debug, Serialize)]
pub struct Pooled {
    pub x: Matrix<'static>,
    /// For each of its rows, the first of those that it is the mean of.
    pub first_rows: Vec<usize>,
}

/// The table with one row for the replicates of each group and class.
pub fn pool_replicates(x: &Matrix, labels: &Labels) -> Pooled {
    let mut units = labels.strata().units().concat();
    units.sort_by_key(|rows| rows[0]);
    let means = Matrix::from_fn(units.len(), x.columns(), |unit, column| mean_of(x.column(column), &units[unit]));
    Pooled { x: means, first_rows: units.iter().map(|rows| rows[0]).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_rare_peak_in_a_small_class_is_as_likely_as_chance_makes_it() {
        assert_close(&[p_value(&[vec![0.0; 198], vec![0.0, 7.0]])], &[2.0 * 2.0 / 200.0], 1e-12);
        assert_close(&[p_value(&[vec![0.0; 198], vec![3.0, 7.0]])], &[2.0 / 19900.0], 1e-12);
    }
}
