//! Pairs the peaks of spectra with reference masses, for warping.

use super::Peaks;
use super::pool::{Pooled, is_within, pool, split, tallest_of_each_list};
use crate::runtime::{Result, Task};

/// Masses in a spectrum, ascending, and how far each must move to meet its reference.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Anchors {
    pub mass: Vec<f64>,
    pub shift: Vec<f64>,
}

impl Anchors {
    /// A mass that the axis repeats anchors only once.
    fn push(&mut self, mass: f64, reference: f64) {
        if self.mass.last() != Some(&mass) {
            self.mass.push(mass);
            self.shift.push(reference - mass);
        }
    }
}

/// Pools the reference with every list, and cuts the pool until each run has at most one reference mass and lies
/// within a relative `tolerance` of it. A list's most intense peak in such a run is its anchor.
pub fn pooled_anchors(reference: &[f64], lists: &[Peaks], tolerance: f64, task: &Task) -> Result<Vec<Anchors>> {
    let pooled = pool(std::iter::once(reference).chain(lists.iter().map(|list| &list.mass[..])))?;
    let is_reference = |peak: &Pooled| peak.list == 0;
    let mut seen = vec![0_u32; pooled.len() + 1];
    pooled.iter().enumerate().for_each(|(i, peak)| seen[i + 1] = seen[i] + u32::from(is_reference(peak)));
    let references_in = |run: &std::ops::Range<usize>| &reference[seen[run.start] as usize..seen[run.end] as usize];
    let accept = |run| match *references_in(&run) {
        [] => true,
        [mass] => is_within(&pooled[run], mass, tolerance),
        _ => false,
    };

    let mut anchors = vec![Anchors::default(); lists.len()];
    let intensity = |peak: &Pooled| lists[peak.list as usize - 1].intensity[peak.position as usize];
    for run in split(&pooled, accept, task)? {
        if let [target] = *references_in(&run) {
            let peaks: Vec<Pooled> = pooled[run].iter().copied().filter(|peak| !is_reference(peak)).collect();
            for peak in tallest_of_each_list(&peaks, intensity) {
                anchors[peak.list as usize - 1].push(peak.mass, target);
            }
        }
    }
    Ok(anchors)
}

/// Walks up both lists, and pairs each reference mass with the first peak within `reach(reference)` of it, unless
/// that peak is in reach of the next reference too and nearer to it.
pub fn landmark_anchors(reference: &[f64], masses: &[f64], reach: impl Fn(f64) -> f64) -> Anchors {
    let mut anchors = Anchors::default();
    let mut peak = 0;
    let mut landmark = 0;
    while let (Some(&mass), Some(&target)) = (masses.get(peak), reference.get(landmark)) {
        let prefers = |&next: &f64| mass >= next - reach(next) && (mass - next).abs() < (mass - target).abs();
        if mass < target - reach(target) {
            peak += 1;
        } else if mass > target + reach(target) || reference.get(landmark + 1).is_some_and(prefers) {
            landmark += 1;
        } else {
            anchors.push(mass, target);
            peak += 1;
            landmark += 1;
        }
    }
    anchors
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tallest_peak_near_a_reference_anchors() {
        let lists = [&[(999.0, 1.0), (1001.0, 7.0), (1500.0, 9.0)][..], &[]].map(Peaks::from_pairs);
        let anchors = pooled_anchors(&[1000.0, 2000.0], &lists, 0.002, &Task::default()).unwrap();
        assert_eq!(anchors, [Anchors { mass: vec![1001.0], shift: vec![-1.0] }, Anchors::default()]);
    }

    #[test]
    fn the_first_peak_in_a_window_is_the_landmark() {
        let anchors = landmark_anchors(&[100.0, 200.0, 203.0], &[50.0, 98.0, 100.0, 202.0], |_| 3.0);
        assert_eq!(anchors, Anchors { mass: vec![98.0, 202.0], shift: vec![2.0, 1.0] });
    }
}
