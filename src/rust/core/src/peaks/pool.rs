//! The peaks of many spectra in one sorted list, cut into runs at the widest gaps (Gibb and Strimmer 2012).

use std::ops::Range;

use rayon::prelude::*;

use crate::runtime::{Result, Task, ensure};

const NONE: u32 = u32::MAX;

#[derive(Debug, Clone, Copy)]
pub struct Pooled {
    pub mass: f64,
    pub list: u32,
    /// The position within its list.
    pub position: u32,
}

/// Every mass of every list, ascending; equal masses are in the order of their lists.
pub fn pool<'a>(lists: impl IntoIterator<Item = &'a [f64]>) -> Result<Vec<Pooled>> {
    let mut pooled = Vec::new();
    for (masses, list) in lists.into_iter().zip(0..) {
        pooled.extend(masses.iter().zip(0..).map(|(&mass, position)| Pooled { mass, list, position }));
    }
    ensure!(pooled.len() < NONE as usize, "there are {} peaks, and at most {NONE} can be pooled", pooled.len());
    pooled.par_sort_by(|a, b| a.mass.total_cmp(&b.mass));
    Ok(pooled)
}

/// The accepted runs, in order. A run that is not accepted is cut at its widest gap, the first of equal ones. A
/// single peak is always accepted.
///
/// The cuts are those of the Cartesian tree of the gaps, so the time is linear if `accept` takes constant time.
pub fn split(pooled: &[Pooled], accept: impl Fn(Range<usize>) -> bool, task: &Task) -> Result<Vec<Range<usize>>> {
    if pooled.is_empty() {
        return Ok(Vec::new());
    }
    let width = |gap: u32| pooled[gap as usize + 1].mass - pooled[gap as usize].mass;
    let mut children = vec![[NONE; 2]; pooled.len() - 1];
    let mut spine: Vec<u32> = Vec::new();
    for gap in 0..children.len() as u32 {
        while let Some(&narrower) = spine.last().filter(|&&earlier| width(earlier) < width(gap)) {
            children[gap as usize][0] = narrower;
            spine.pop();
        }
        if let Some(&parent) = spine.last() {
            children[parent as usize][1] = gap;
        }
        spine.push(gap);
    }

    let mut runs = Vec::new();
    let mut pending = vec![(0..pooled.len(), spine.first().copied().unwrap_or(NONE))];
    while let Some((run, widest)) = pending.pop() {
        task.check()?;
        if widest == NONE || accept(run.clone()) {
            runs.push(run);
        } else {
            let cut = widest as usize + 1;
            let [left, right] = children[widest as usize];
            pending.extend([(cut..run.end, right), (run.start..cut, left)]);
        }
    }
    Ok(runs)
}

/// Whether every mass of a run is within a relative `tolerance` of `centre`.
pub fn is_within(run: &[Pooled], centre: f64, tolerance: f64) -> bool {
    [run[0], run[run.len() - 1]]
        .iter()
        .all(|peak| peak.mass == centre || (peak.mass - centre).abs() / centre.abs() <= tolerance)
}

/// The most intense peak that each list has in a run, the lightest in a tie.
pub fn tallest_of_each_list(run: &[Pooled], intensity: impl Fn(&Pooled) -> f64) -> Vec<Pooled> {
    let mut tallest = run.to_vec();
    tallest.sort_by(|a, b| a.list.cmp(&b.list).then_with(|| intensity(b).total_cmp(&intensity(a))));
    tallest.dedup_by_key(|peak| peak.list);
    tallest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cuts_fall_at_the_first_widest_gap() {
        let pooled = pool([&[1.0, 3.0, 20.0][..], &[2.0, 21.0]]).unwrap();
        assert_eq!(split(&pooled, |run| run.len() <= 2, &Task::default()).unwrap(), [0..1, 1..3, 3..5]);
    }

    #[test]
    fn a_long_chain_of_cuts_needs_no_deep_stack() {
        let masses: Vec<f64> = (0..200_000).map(f64::from).collect();
        assert_eq!(split(&pool([&masses[..]]).unwrap(), |_| false, &Task::default()).unwrap().len(), 200_000);
    }
}
