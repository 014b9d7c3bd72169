//! The features of all runs of a study, as the steps that compare runs see them.

use crate::numeric::matrix::Matrix;

/// A peak of one run of a study.
#[derive(Debug, Clone, Copy)]
pub struct Feature {
    pub mz: f64,
    pub time: f64,
    pub area: f64,
    pub run: usize,
    /// In its run's table.
    pub row: usize,
}

/// The features of each run, by m/z and time. Each table has the columns m/z, time and area.
pub fn features_of_runs(tables: &[Matrix]) -> Vec<Vec<Feature>> {
    let features_of = |(run, table): (usize, &Matrix)| {
        let feature = |row| Feature { mz: table.at(row, 0), time: table.at(row, 1), area: table.at(row, 2), run, row };
        let mut features: Vec<Feature> = (0..table.rows()).map(feature).collect();
        features.sort_by(|a, b| a.mz.total_cmp(&b.mz).then(a.time.total_cmp(&b.time)));
        features
    };
    tables.iter().enumerate().map(features_of).collect()
}

/// Features of one m/z keep their order.
pub fn by_mz(mut features: Vec<Feature>) -> Vec<Feature> {
    features.sort_by(|a, b| a.mz.total_cmp(&b.mz));
    features
}

/// The mean m/z and time.
pub fn centre(group: &[Feature]) -> (f64, f64) {
    let mean = |part: fn(&Feature) -> f64| group.iter().map(part).sum::<f64>() / group.len() as f64;
    (mean(|feature| feature.mz), mean(|feature| feature.time))
}

/// The first of the runs that have the most features. Its clock becomes the study's.
pub fn template(runs: &[Vec<Feature>]) -> usize {
    (0..runs.len()).rev().max_by_key(|&run| runs[run].len()).unwrap_or(0)
}
