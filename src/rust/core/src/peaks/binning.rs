//! Gives the same peak the same mass in every spectrum.

use serde::Deserialize;

use super::Peaks;
use super::pool::{Pooled, is_within, pool, split, tallest_of_each_list};
use crate::numeric::order::ascending_order;
use crate::numeric::vector::gather;
use crate::runtime::{Result, Task};
use crate::signal::spectrum::Spectrum;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum BinMethod {
    /// A bin holds at most one peak of each spectrum.
    Strict,
    /// A bin takes each spectrum's most intense peak, and the others keep their masses.
    Relaxed,
}

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Binning {
    pub method: BinMethod,
    /// The greatest distance of a peak from the mean of its bin, relative to that mean.
    pub tolerance: f64,
}

impl Binning {
    /// Moves the peaks of each bin to their mean mass. No peak is dropped or merged.
    pub fn apply(&self, lists: &mut [Peaks], task: &Task) -> Result<()> {
        let pooled = pool(lists.iter().map(|list| &list.mass[..]))?;
        let mut totals = vec![0.0; pooled.len() + 1];
        pooled.iter().enumerate().for_each(|(i, peak)| totals[i + 1] = totals[i] + peak.mass);
        let repeats = first_repeats(&pooled, lists.len());
        let accept = |run: std::ops::Range<usize>| {
            let mean = (totals[run.end] - totals[run.start]) / run.len() as f64;
            let mean = mean.clamp(pooled[run.start].mass, pooled[run.end - 1].mass);
            (self.method == BinMethod::Relaxed || repeats[run.start] as usize >= run.end)
                && is_within(&pooled[run], mean, self.tolerance)
        };

        for run in split(&pooled, accept, task)? {
            if repeats[run.start] as usize >= run.end {
                move_to_mean(&pooled[run], lists);
            } else {
                let intensity = |peak: &Pooled| lists[peak.list as usize].intensity[peak.position as usize];
                move_to_mean(&tallest_of_each_list(&pooled[run], intensity), lists);
            }
        }
        lists.iter_mut().filter(|list| !list.mass.is_sorted()).for_each(sort_by_mass);
        Ok(())
    }
}

/// For each start, the first position at which a run from there would hold some list's second peak.
fn first_repeats(pooled: &[Pooled], lists: usize) -> Vec<u32> {
    let mut first = pooled.len() as u32;
    let mut next_of_list = vec![first; lists];
    let mut repeats = vec![first; pooled.len()];
    for (i, peak) in pooled.iter().enumerate().rev() {
        first = first.min(std::mem::replace(&mut next_of_list[peak.list as usize], i as u32));
        repeats[i] = first;
    }
    repeats
}

fn move_to_mean(bin: &[Pooled], lists: &mut [Peaks]) {
    let origin = bin[0].mass;
    let mean = origin + bin.iter().map(|peak| peak.mass - origin).sum::<f64>() / bin.len() as f64;
    for peak in bin {
        lists[peak.list as usize].mass[peak.position as usize] = mean;
    }
}

fn sort_by_mass(list: &mut Peaks) {
    let order = ascending_order(&list.mass);
    for values in [&mut list.mass, &mut list.intensity, &mut list.snr] {
        *values = gather(values, &order);
    }
}

/// The masses that at least `min_frequency` of the binned lists have, with that share as their intensity.
pub fn common_peaks(binned: &[Peaks], min_frequency: f64) -> Result<Spectrum> {
    let mut common = Spectrum::default();
    for bin in pool(binned.iter().map(|list| &list.mass[..]))?.chunk_by(|a, b| a.mass == b.mass) {
        let frequency = bin.chunk_by(|a, b| a.list == b.list).count() as f64 / binned.len() as f64;
        if frequency >= min_frequency {
            common.mass.push(bin[0].mass);
            common.intensity.push(frequency);
        }
    }
    Ok(common)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn binned(method: BinMethod) -> Vec<Peaks> {
        let mut lists =
            [&[(1000.0, 1.0), (1001.0, 5.0), (2000.0, 1.0)][..], &[(1001.5, 2.0)], &[]].map(Peaks::from_pairs);
        Binning { method, tolerance: 0.002 }.apply(&mut lists, &Task::default()).unwrap();
        lists.to_vec()
    }

    #[test]
    fn a_bin_takes_one_peak_of_each_spectrum() {
        for method in [BinMethod::Strict, BinMethod::Relaxed] {
            let lists = binned(method);
            assert_eq!(lists[0].mass, [1000.0, 1001.25, 2000.0]);
            assert_eq!(lists[1].mass, [1001.25]);
        }
    }

    #[test]
    fn relaxed_binning_keeps_each_list_sorted() {
        let mut lists = [&[(1000.0, 9.0), (1000.2, 1.0)][..], &[(1001.0, 2.0)]].map(Peaks::from_pairs);
        Binning { method: BinMethod::Relaxed, tolerance: 0.002 }.apply(&mut lists, &Task::default()).unwrap();
        assert_eq!(lists[0], Peaks::from_pairs(&[(1000.2, 1.0), (1000.5, 9.0)]));
    }

    #[test]
    fn common_peaks_carry_their_frequency() {
        let common = common_peaks(&binned(BinMethod::Strict), 0.5).unwrap();
        assert_eq!(common, Spectrum { mass: vec![1001.25], intensity: vec![2.0 / 3.0] });
    }
}
