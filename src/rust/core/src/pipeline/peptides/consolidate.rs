//! Merges the features that are repeated sightings of one compound.
//!
//! A bin grows by the first unused feature, in order of m/z, that is near both of its running means. A range-minimum
//! tree over the features in order of time finds that one in logarithmic time, however many share an m/z.

use std::collections::BinaryHeap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::numeric::matrix::Matrix;
use crate::numeric::order::ascending_order;
use crate::numeric::range_minimum::RangeMinimum;
use crate::runtime::{Result, Task};

/// The mass that each charge adds, in daltons.
pub const HYDROGEN: f64 = 1.007825;

pub struct Features<'a> {
    pub mz: &'a [f64],
    pub charge: &'a [f64],
    pub time: &'a [f64],
    /// By default it follows from the m/z and the charge.
    pub mass: Option<&'a [f64]>,
    /// The intensities in each fraction.
    pub fractions: Vec<&'a [f64]>,
}

#[derive(Debug, Deserialize)]
pub struct Consolidation {
    pub time_range: [f64; 2],
    pub mass_range: [f64; 2],
    pub charge_range: [f64; 2],
    pub mtoz_diff: f64,
    pub time_diff: f64,
}

#[derive(Debug, Serialize)]
pub struct Compounds {
    pub mz: Vec<f64>,
    pub charge: Vec<f64>,
    pub intensity: Matrix<'static>,
    /// How many features are inside the range of time, of mass, of charge, and all three.
    pub in_range: Vec<usize>,
}

/// A feature, or the mean of those in a bin.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Position {
    mz: f64,
    time: f64,
    charge: f64,
}

impl Position {
    fn order(&self, other: &Self) -> std::cmp::Ordering {
        self.mz.total_cmp(&other.mz).then(self.time.total_cmp(&other.time)).then(self.charge.total_cmp(&other.charge))
    }
}

/// A feature, and its row in the table.
#[derive(Debug, Clone, Copy)]
struct Sighting {
    position: Position,
    row: usize,
}

#[derive(Debug, PartialEq)]
struct Bin {
    mean: Position,
    /// In the order in which they joined, which fixes the rounding of the sums.
    rows: Vec<usize>,
}

impl Consolidation {
    pub fn run(&self, features: &Features, task: &Task) -> Result<Compounds> {
        let (mut kept, in_range) = self.inside_ranges(features);
        let by_charge = |a: &Position, b: &Position| a.charge.total_cmp(&b.charge).then_with(|| a.order(b));
        kept.par_sort_by(|a, b| by_charge(&a.position, &b.position));
        // No mean reaches across a gap this wide, with room to spare for rounding.
        let may_meet = |a: &Position, b: &Position| a.charge == b.charge && b.mz - a.mz < 1.5 * self.mtoz_diff;
        let blocks: Vec<_> = kept.chunk_by(|a, b| may_meet(&a.position, &b.position)).collect();
        let bins = task.part(0.7, |task| task.map(blocks, |block, task| self.bins(block, task)))?;
        let mut bins: Vec<Bin> = bins.into_iter().flatten().collect();
        bins.par_sort_by(|a, b| a.mean.order(&b.mean));

        let members: Vec<(usize, usize)> =
            bins.iter().enumerate().flat_map(|(index, bin)| bin.rows.iter().map(move |&row| (index, row))).collect();
        let mut intensity = Matrix::zeros(bins.len(), features.fractions.len());
        let columns = intensity.values_mut().par_chunks_mut(bins.len().max(1)).zip(&features.fractions);
        columns.for_each(|(sums, values)| members.iter().for_each(|&(bin, row)| sums[bin] += values[row]));
        let (mz, charge) = bins.iter().map(|bin| (bin.mean.mz, bin.mean.charge)).unzip();
        Ok(Compounds { mz, charge, intensity, in_range })
    }

    fn inside_ranges(&self, features: &Features) -> (Vec<Sighting>, Vec<usize>) {
        let mut kept = Vec::new();
        let mut counts = vec![0; 3];
        for row in 0..features.mz.len() {
            let mz = features.mz[row];
            let time = features.time[row];
            let charge = features.charge[row];
            let mass = features.mass.map_or(charge * (mz - HYDROGEN), |mass| mass[row]);
            let is_within = |value: f64, [low, high]: [f64; 2]| low <= value && value <= high;
            let inside = [
                is_within(time, self.time_range),
                is_within(mass, self.mass_range),
                is_within(charge, self.charge_range),
            ];
            counts.iter_mut().zip(inside).for_each(|(count, inside)| *count += usize::from(inside));
            if inside == [true; 3] {
                kept.push(Sighting { position: Position { mz, time, charge }, row });
            }
        }
        counts.push(kept.len());
        (kept, counts)
    }

    /// `features` are sorted and have one charge.
    fn bins(&self, features: &[Sighting], task: &Task) -> Result<Vec<Bin>> {
        if let [Sighting { position: mean, row }] = *features {
            return Ok(vec![Bin { mean, rows: vec![row] }]);
        }
        let mut unused = Unused::new(features);
        let mut bins = Vec::new();
        while let Some(first) = unused.tree.least(0..features.len()) {
            task.check()?;
            bins.push(self.grow(first, features, &mut unused));
        }
        Ok(bins)
    }

    fn grow(&self, first: u32, features: &[Sighting], unused: &mut Unused) -> Bin {
        let mut bin = Bin { mean: features[first as usize].position, rows: Vec::new() };
        let mut mz_sum = 0.0;
        let mut time_sum = 0.0;
        // Features that the mean m/z has left behind, hidden from the search until it comes back.
        let mut behind = BinaryHeap::new();
        let mut next = Some(first);
        while let Some(index) = next {
            let Sighting { position: feature, row } = features[index as usize];
            if !bin.rows.is_empty() && feature.mz - bin.mean.mz >= self.mtoz_diff {
                break;
            }
            unused.mark(index, false);
            if !bin.rows.is_empty() && bin.mean.mz - feature.mz >= self.mtoz_diff {
                behind.push(index);
            } else {
                bin.rows.push(row);
                mz_sum += feature.mz;
                time_sum += feature.time;
                bin.mean.mz = mz_sum / bin.rows.len() as f64;
                bin.mean.time = time_sum / bin.rows.len() as f64;
                let is_in_reach = |other: &u32| bin.mean.mz - features[*other as usize].position.mz < self.mtoz_diff;
                while let Some(nearest) = behind.peek().copied().filter(is_in_reach) {
                    behind.pop();
                    unused.mark(nearest, true);
                }
            }
            next = unused.first_near(bin.mean.time, self.time_diff);
        }
        behind.into_iter().for_each(|index| unused.mark(index, true));
        bin
    }
}

/// The indices of the features that are in no bin yet, arranged by time.
struct Unused {
    times: Vec<f64>,
    place_of_index: Vec<usize>,
    tree: RangeMinimum,
}

impl Unused {
    fn new(features: &[Sighting]) -> Self {
        let times: Vec<f64> = features.iter().map(|feature| feature.position.time).collect();
        let order = ascending_order(&times);
        let mut place_of_index = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &index)| place_of_index[index] = place);
        let tree = RangeMinimum::new(&order.iter().map(|&index| index as u32).collect::<Vec<_>>());
        Self { times: order.iter().map(|&index| times[index]).collect(), place_of_index, tree }
    }

    fn mark(&mut self, index: u32, is_unused: bool) {
        self.tree.set(self.place_of_index[index as usize], is_unused.then_some(index));
    }

    fn first_near(&self, time: f64, reach: f64) -> Option<u32> {
        let start = self.times.partition_point(|other| time - other >= reach);
        self.tree.least(start..self.times.partition_point(|other| other - time < reach))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{Seed, random::below};

    /// The definition, at quadratic cost.
    fn bins_by_search(settings: &Consolidation, features: &[Sighting]) -> Vec<Vec<usize>> {
        let mut unused = features.to_vec();
        let mut bins = Vec::new();
        while !unused.is_empty() {
            let mut members = vec![unused.remove(0)];
            loop {
                let mean = |of: fn(&Position) -> f64| {
                    members.iter().map(|m| of(&m.position)).sum::<f64>() / members.len() as f64
                };
                let mz = mean(|p| p.mz);
                let time = mean(|p| p.time);
                let fits =
                    |p: &Position| (p.mz - mz).abs() < settings.mtoz_diff && (p.time - time).abs() < settings.time_diff;
                let Some(found) = unused.iter().position(|other| fits(&other.position)) else { break };
                members.push(unused.remove(found));
            }
            bins.push(members.iter().map(|member| member.row).collect());
        }
        bins
    }

    #[test]
    fn the_tree_finds_what_a_search_from_the_start_finds() {
        let all = [f64::NEG_INFINITY, f64::INFINITY];
        for seed in 0..300 {
            let mut rng = Seed::new(seed).rng();
            let mut draw = |steps| below(&mut rng, steps) as f64 / 8.0;
            let settings = Consolidation {
                time_range: all,
                mass_range: all,
                charge_range: all,
                mtoz_diff: draw(12),
                time_diff: draw(20),
            };
            let sighting = |row| {
                let position = Position { mz: draw(24).sqrt() * 2.0, time: draw(40), charge: 2.0 };
                Sighting { position, row }
            };
            let mut features: Vec<Sighting> = (0..80).map(sighting).collect();
            features.sort_by(|a, b| a.position.order(&b.position));
            let bins = settings.bins(&features, &Task::default()).unwrap();
            assert_eq!(bins.into_iter().map(|bin| bin.rows).collect::<Vec<_>>(), bins_by_search(&settings, &features));
        }
    }
}
