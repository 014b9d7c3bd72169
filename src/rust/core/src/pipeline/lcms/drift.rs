//! Moves each run's times onto those of the run with the most features, along a smooth of the shifts between features
//! that are neighbours in m/z (Yu et al. 2009).

use serde::Serialize;

use super::groups::{Grouping, Tolerances};
use super::points::span;
use super::study::{Feature, by_mz, features_of_runs, template};
use crate::numeric::kernel::kernel_smooth;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::ascending_order;
use crate::numeric::vector::gather;
use crate::peaks::matching::nearest;
use crate::runtime::{Result, Task};

const FEWEST_PAIRS: usize = 20;
/// The smoother's bandwidth, as a share of the time that the pairs span.
const BANDWIDTH: f64 = 0.2;

/// One run's features, by m/z and time.
#[derive(Debug, Serialize)]
pub struct Adjusted {
    /// In the table that they came from.
    pub rows: Vec<usize>,
    pub times: Vec<f64>,
    /// Numbered from 1 over all runs.
    pub groups: Vec<usize>,
    /// False if it has too few features in common with the template, and keeps its times.
    pub is_corrected: bool,
}

/// Each table has the columns m/z, time and area.
pub fn adjust(tables: &[Matrix], grouping: &Grouping, task: &Task) -> Result<Vec<Adjusted>> {
    let runs = features_of_runs(tables);
    let (tolerances, groups) = task.part(0.5, |task| grouping.run(&runs, task))?;
    let mut group_of: Vec<Vec<usize>> = runs.iter().map(|run| vec![0; run.len()]).collect();
    for (number, group) in (1..).zip(&groups) {
        group.iter().for_each(|feature| group_of[feature.run][feature.row] = number);
    }
    let template = template(&runs);
    let adjust_run = |index: usize, _: &Task| {
        let run = &runs[index];
        let own: Vec<f64> = run.iter().map(|feature| feature.time).collect();
        let times = if index == template {
            Some(own.clone())
        } else {
            corrected(&own, &pairs(run, &runs[template], tolerances))
        };
        let rows: Vec<usize> = run.iter().map(|feature| feature.row).collect();
        Ok(Adjusted {
            groups: gather(&group_of[index], &rows),
            rows,
            is_corrected: times.is_some(),
            times: times.unwrap_or(own),
        })
    };
    task.part(0.5, |task| task.map(0..runs.len(), adjust_run))
}

/// The run's own time of each pair, in order, and how much later the template has it.
fn pairs(run: &[Feature], template: &[Feature], tolerances: Tolerances) -> Vec<(f64, f64)> {
    let pair = |two: &[Feature]| {
        let is_close = two[1].mz - two[0].mz < 2.0 * tolerances.mz * two[0].mz
            && (two[1].time - two[0].time).abs() < tolerances.time;
        let (own, other) = if two[0].run == template[0].run { (two[1], two[0]) } else { (two[0], two[1]) };
        (own.run != other.run && is_close).then_some((own.time, other.time - own.time))
    };
    let mut pairs: Vec<(f64, f64)> = by_mz([template, run].concat()).windows(2).filter_map(pair).collect();
    pairs.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    pairs
}

fn corrected(times: &[f64], pairs: &[(f64, f64)]) -> Option<Vec<f64>> {
    let (anchors, shifts): (Vec<f64>, Vec<f64>) = pairs.iter().copied().unzip();
    if pairs.len() < FEWEST_PAIRS || !span(&anchors).is_normal() {
        return None;
    }
    let order = ascending_order(times);
    let places: Vec<f64> = order.iter().map(|&row| times[row].clamp(anchors[0], anchors[anchors.len() - 1])).collect();
    let smooth = kernel_smooth(&anchors, &shifts, BANDWIDTH * span(&anchors), &places);
    // In a long stretch without pairs the smooth is undefined, and the nearest feature that has one stands in.
    let defined = order.iter().map(|&row| times[row]).zip(smooth).filter(|(_, shift)| shift.is_finite());
    let (known_times, known_shifts): (Vec<f64>, Vec<f64>) = defined.unzip();
    let shifted = |&time: &f64| time + known_shifts[nearest(&known_times, time)];
    (!known_times.is_empty()).then(|| times.iter().map(shifted).collect())
}
