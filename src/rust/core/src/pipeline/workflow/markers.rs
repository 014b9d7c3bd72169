//! What each feature tells of the classes on its own. The replicates of a group count once, by their mean.

use serde::Serialize;

use crate::learn::data::Labels;
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::position_of_max;
use crate::runtime::{Result, Task};
use crate::stats::univariate::Anova;

/// A feature of a continuous spectrum stands for its neighbours up to this far away.
const NEIGHBOURS: usize = 2;

#[derive(Debug, Serialize)]
pub struct Differences {
    /// The share of the variance of the square roots that lies between the classes.
    pub share: Vec<f64>,
    /// Whether the classes differ more here than at the neighbours, as they do at the top of a peak.
    pub is_summit: Vec<bool>,
}

/// For each class, the mean of each of its units.
fn unit_means(values: &[f64], units: &[Vec<Vec<usize>>]) -> Vec<Vec<f64>> {
    let mean = |rows: &Vec<usize>| rows.iter().map(|&row| values[row]).sum::<f64>() / rows.len() as f64;
    units.iter().map(|own| own.iter().map(mean).collect()).collect()
}

pub fn differences(x: &Matrix, labels: &Labels, task: &Task) -> Result<Differences> {
    let units = labels.units(&labels.all_rows());
    let of_column = |column: usize, _: &Task| {
        let means = unit_means(x.column(column), &units);
        let roots = means.iter().map(|own| own.iter().map(|mean| mean.abs().sqrt().copysign(*mean)));
        Ok((Anova::new(roots).share(), Anova::new(means).between))
    };
    let (share, sizes): (Vec<f64>, Vec<f64>) = task.map(0..x.columns(), of_column)?.into_iter().unzip();
    let is_summit = |column: usize| {
        let start = column.saturating_sub(NEIGHBOURS);
        start + position_of_max(sizes[start..sizes.len().min(column + NEIGHBOURS + 1)].iter().copied()) == column
    };
    Ok(Differences { share, is_summit: (0..sizes.len()).map(is_summit).collect() })
}
