//! Groups the features of all runs by m/z and time, within tolerances that the features themselves can tell.
//!
//! The features of one ion lie closer together than chance would put them. So a tolerance is the distance up to which
//! close neighbours are clearly more common than a background that is fitted to the distant ones (Yu et al. 2009).

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::study::{Feature, by_mz};
use crate::numeric::kernel::kernel_density;
use crate::numeric::least_squares::Polynomials;
use crate::numeric::order::sorted;
use crate::numeric::vector::{mean, range};
use crate::runtime::{Result, Task};

/// The density must be so many times the background, which is fitted beyond this share of the greatest distance.
const CLEARLY: f64 = 1.5;
const DISTANT: f64 = 0.25;
/// A chain with more features than this for each run holds several compounds.
const FEATURES_PER_RUN: usize = 3;
/// What one chain adds to the distances in time, and the features among which they are sought.
const DISTANCES_PER_CHAIN: usize = 100;
const FEATURES_PER_CHAIN: usize = 400;
/// For features that tell nothing.
const USUAL_MZ_TOLERANCE: f64 = 1e-5;
const USUAL_TIME_TOLERANCE: f64 = 10.0;

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Grouping {
    /// Relative to the m/z. Either is estimated if it is not given.
    pub mz_tolerance: Option<f64>,
    pub time_tolerance: Option<f64>,
    /// The greatest relative gap from which the tolerance is estimated.
    pub greatest_gap: f64,
    /// No gap in a group is wider than this, in daltons.
    pub greatest_difference: f64,
}

#[derive(Debug, Clone, Copy, Serialize)]
pub struct Tolerances {
    pub mz: f64,
    pub time: f64,
}

impl Grouping {
    /// The tolerances, and the groups by rising m/z, each in order of time.
    pub(super) fn run(&self, runs: &[Vec<Feature>], task: &Task) -> Result<(Tolerances, Vec<Vec<Feature>>)> {
        let features = by_mz(runs.concat());
        let or_usual = |found: Option<f64>, usual: f64, what: &str| {
            let warn = || task.warn(format!("the features tell no tolerance in {what}, so {usual:?} was used"));
            found.unwrap_or_else(|| {
                (runs.len() > 1).then(warn);
                usual
            })
        };
        let mz = or_usual(self.mz_tolerance.or_else(|| self.estimate_mz(&features)), USUAL_MZ_TOLERANCE, "m/z");
        let is_linked =
            |a: &Feature, b: &Feature| b.mz - a.mz <= self.greatest_difference.min(mz * a.mz.midpoint(b.mz));
        let chains = task.map(features.chunk_by(is_linked).collect::<Vec<_>>(), |chain, _| {
            let mut chain = chain.to_vec();
            chain.sort_by(|a, b| a.time.total_cmp(&b.time));
            Ok(chain)
        })?;
        let time = self.time_tolerance.or_else(|| estimate_time(&chains, runs.len()));
        let time = or_usual(time, USUAL_TIME_TOLERANCE, "time");
        let groups = chains.iter().flat_map(|chain| chain.chunk_by(|a, b| b.time - a.time <= time));
        Ok((Tolerances { mz, time }, groups.map(<[Feature]>::to_vec).collect()))
    }

    /// Against an exponential background, as the gaps between random masses have.
    fn estimate_mz(&self, features: &[Feature]) -> Option<f64> {
        let gaps = features.windows(2).map(|two| (two[1].mz - two[0].mz) / two[0].mz.midpoint(two[1].mz));
        let gaps: Vec<f64> = gaps.filter(|gap| (0.0..self.greatest_gap).contains(gap)).collect();
        let (places, density) = density(&gaps, self.greatest_gap, (gaps.len() as f64 / 4000.0).clamp(50.0, 200.0))?;
        let (_, widest) = range(gaps.iter().copied());
        let start = DISTANT * widest;
        let scale = mean(&gaps.iter().filter(|&&gap| gap > start).map(|gap| gap - start).collect::<Vec<f64>>());
        let distant = places.partition_point(|&place| place <= start);
        let shape: Vec<f64> = places.iter().map(|place| (-place / scale).exp()).collect();
        let factor = density[distant..].iter().sum::<f64>() / shape[distant..].iter().sum::<f64>();
        end_of_excess(&places, &density, |index| factor * shape[index])
    }
}

/// Against a straight background, as the distances between random times have.
fn estimate_time(chains: &[Vec<Feature>], runs: usize) -> Option<f64> {
    let inner = chains.get(1..chains.len().checked_sub(1)?)?;
    let telling = inner.par_iter().filter(|chain| chain.len() <= FEATURES_PER_RUN * runs);
    let mut distances: Vec<f64> = telling.flat_map_iter(|chain| distances_within(chain)).collect();
    distances.push(0.0);
    let (_, greatest) = range(distances.iter().copied());
    let (places, mut density) = density(&distances, greatest, (distances.len() as f64 / 200.0).clamp(50.0, 100.0))?;
    let distant = places.partition_point(|&place| place <= DISTANT * greatest);
    let line = Polynomials::new(&places[distant..], 1)?.fit(&density[distant..]);
    (1..density.len()).for_each(|index| density[index - 1] = density[index - 1].max(density[index]));
    end_of_excess(&places, &density, |index| line.at(places[index]))
}

fn distances_within(chain: &[Feature]) -> Vec<f64> {
    let times = at_even_ranks(chain.iter().map(|feature| feature.time).collect(), FEATURES_PER_CHAIN);
    let after = |first: usize| times[first + 1..].iter().map(|time| time - times[first]).collect::<Vec<f64>>();
    at_even_ranks(sorted((0..times.len()).flat_map(after)), DISTANCES_PER_CHAIN)
}

/// At most `count` of some ascending values, both ends included.
fn at_even_ranks(values: Vec<f64>, count: usize) -> Vec<f64> {
    if values.len() <= count {
        return values;
    }
    let step = (values.len() - 1) as f64 / (count - 1) as f64;
    (0..count).map(|index| values[(index as f64 * step).round() as usize]).collect()
}

/// At about `count` even places from 0 on, but for 0 itself. `None` if no distance is above 0.
fn density(distances: &[f64], limit: f64, count: f64) -> Option<(Vec<f64>, Vec<f64>)> {
    let count = count.round_ties_even();
    let deviation = 2.0 * limit / count;
    let (_, greatest) = range(distances.iter().copied());
    if !greatest.is_normal() || greatest <= 0.0 {
        return None;
    }
    let points = distances.iter().map(|&distance| (distance, 1.0));
    // The places start three deviations below the lower end.
    let (places, density) = kernel_density(points, (3.0 * deviation, greatest), deviation, count as usize);
    Some((places[1..].to_vec(), density[1..].to_vec()))
}

/// The last place of the opening stretch in which the density is clearly above the background.
fn end_of_excess(places: &[f64], density: &[f64], background: impl Fn(usize) -> f64) -> Option<f64> {
    let excess = (0..places.len()).take_while(|&index| density[index] > CLEARLY * background(index));
    excess.last().map(|index| places[index])
}
