//! Matches the features of several runs.
//!
//! Each run's times are first moved onto those of the run with the most features, along a robust curve through the
//! pairs of features that can only be each other. Then the largest unmatched feature gathers the nearest from every
//! run, until none is left.

use serde::{Deserialize, Serialize};

use super::study::{Feature, by_mz, centre, features_of_runs, template};
use crate::numeric::lowess::USUAL_SPAN;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::{descending_order, median_in_place};
use crate::numeric::vector::range;
use crate::peaks::anchors::Anchors;
use crate::peaks::warping::Warp;
use crate::runtime::{Result, Task};

/// With fewer anchors than this, the drift is taken to be constant.
const ANCHORS_FOR_CURVE: usize = 10;
/// Each local fit of the curve takes this many anchors, but at least this share of them.
const ANCHORS_PER_FIT: f64 = 20.0;
const LEAST_SPAN: f64 = 0.1;

#[derive(Debug, Deserialize)]
pub struct Alignment {
    /// Relative to the m/z.
    pub mz_tolerance: f64,
    /// After the drift has been corrected.
    pub time_tolerance: f64,
    /// By default a fifth of the time over which the reference has features.
    pub max_drift: Option<f64>,
    pub min_runs: usize,
}

/// By rising m/z.
#[derive(Debug, Serialize)]
pub struct Aligned {
    /// A row for each run, with zero where it lacks the feature.
    pub areas: Matrix<'static>,
    pub mz: Vec<f64>,
    pub time: Vec<f64>,
    pub runs: Vec<usize>,
}

impl Alignment {
    /// Each table has the columns m/z, time and area.
    pub fn run(&self, tables: &[Matrix], task: &Task) -> Result<Aligned> {
        let runs = features_of_runs(tables);
        let reference = template(&runs);
        let corrected = task.part(0.3, |task| {
            task.map(0..runs.len(), |run, task| {
                if run == reference { Ok(runs[run].clone()) } else { self.correct(&runs[run], &runs[reference], task) }
            })
        })?;
        let mut groups = task.part(0.7, |task| self.group(&by_mz(corrected.concat()), task))?;
        groups.retain(|group| group.len() >= self.min_runs);
        groups.sort_by(|a, b| centre(a).partial_cmp(&centre(b)).unwrap_or(std::cmp::Ordering::Equal));

        task.reserve("the matrix of areas", 3.0 * runs.len() as f64 * groups.len() as f64)?;
        let mut areas = Matrix::zeros(runs.len(), groups.len());
        for (column, group) in groups.iter().enumerate() {
            group.iter().for_each(|feature| areas.column_mut(column)[feature.run] = feature.area);
        }
        let (mz, time) = groups.iter().map(|group| centre(group)).unzip();
        Ok(Aligned { areas, mz, time, runs: groups.iter().map(Vec::len).collect() })
    }

    /// The positions of the features, sorted by m/z, that are within the tolerance of an m/z and in `reach` of a time.
    fn near(&self, features: &[Feature], (mz, time): (f64, f64), reach: f64) -> impl Iterator<Item = usize> {
        let margin = self.mz_tolerance * mz.abs();
        let start = features.partition_point(|feature| feature.mz < mz - margin);
        let close = (start..features.len()).take_while(move |&i| features[i].mz <= mz + margin);
        close.filter(move |&i| (features[i].time - time).abs() <= reach)
    }

    fn correct(&self, run: &[Feature], reference: &[Feature], task: &Task) -> Result<Vec<Feature>> {
        let (first, last) = range(reference.iter().map(|feature| feature.time));
        let reach = self.max_drift.unwrap_or(((last - first) / 5.0).max(self.time_tolerance));
        let only = |among: &[Feature], of: &Feature| {
            let mut near = self.near(among, (of.mz, of.time), reach);
            near.next().filter(|_| near.next().is_none()).map(|position| among[position])
        };
        let mut pairs = Vec::new();
        for feature in run {
            task.check()?;
            let partner = only(reference, feature).filter(|partner| only(run, partner).is_some());
            pairs.extend(partner.map(|partner| (feature.time, partner.time - feature.time)));
        }
        pairs.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let (time, mut shift): (Vec<f64>, Vec<f64>) = pairs.into_iter().unzip();
        if shift.is_empty() {
            if let Some(feature) = run.first() {
                let number = feature.run + 1;
                task.warn(format!(
                    "run {number} shares no clear feature with the others, so its drift was not corrected"
                ));
            }
            return Ok(run.to_vec());
        }
        if shift.len() < ANCHORS_FOR_CURVE {
            let shift = median_in_place(&mut shift);
            return Ok(run.iter().map(|&feature| Feature { time: feature.time + shift, ..feature }).collect());
        }
        let span = (ANCHORS_PER_FIT / shift.len() as f64).clamp(LEAST_SPAN, USUAL_SPAN);
        let warp = Warp::smooth(&Anchors { mass: time, shift }, span);
        let mut run = run.to_vec();
        run.sort_by(|a, b| a.time.total_cmp(&b.time));
        let mut times = vec![0.0; run.len()];
        warp.apply(&run.iter().map(|feature| feature.time).collect::<Vec<_>>(), &mut times);
        Ok(run.into_iter().zip(times).map(|(feature, time)| Feature { time, ..feature }).collect())
    }

    fn group(&self, features: &[Feature], task: &Task) -> Result<Vec<Vec<Feature>>> {
        let mut is_taken = vec![false; features.len()];
        let mut groups = Vec::new();
        let members = |positions: &[usize]| positions.iter().map(|&i| features[i]).collect::<Vec<_>>();
        for seed in descending_order(&features.iter().map(|feature| feature.area).collect::<Vec<_>>()) {
            task.advance(1.0 / features.len() as f64)?;
            while !is_taken[seed] {
                // The seed may lie at the edge of its group, so a second search starts from the middle of the first.
                let first = self.nearest_of_each_run(features, &is_taken, centre(&[features[seed]]));
                let second = self.nearest_of_each_run(features, &is_taken, centre(&members(&first)));
                let group = if second.len() >= first.len() { second } else { first };
                group.iter().for_each(|&i| is_taken[i] = true);
                groups.push(members(&group));
            }
        }
        Ok(groups)
    }

    fn nearest_of_each_run(&self, features: &[Feature], is_taken: &[bool], (mz, time): (f64, f64)) -> Vec<usize> {
        let distance = |i: usize| {
            ((features[i].mz / mz - 1.0) / self.mz_tolerance).hypot((features[i].time - time) / self.time_tolerance)
        };
        let mut found: Vec<usize> =
            self.near(features, (mz, time), self.time_tolerance).filter(|&i| !is_taken[i]).collect();
        found.sort_by(|&a, &b| features[a].run.cmp(&features[b].run).then_with(|| distance(a).total_cmp(&distance(b))));
        found.dedup_by_key(|i| features[*i].run);
        found
    }
}
