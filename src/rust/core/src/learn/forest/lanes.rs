//! Sorts sixteen columns at once.
//!
//! A sorting network makes the same comparisons whatever the data, so each column can take one lane of a vector
//! register. The network is Batcher's merge exchange (Knuth, The Art of Computer Programming, 5.2.2 M).

use std::sync::LazyLock;

use crate::runtime::simd::vectorised;

pub const LANES: usize = 16;
/// Up to this length the comparisons are read from a list, which spares a short sort its many loops.
const LISTED: usize = 128;

/// One key of each of sixteen columns.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub struct Lanes(pub [u32; LANES]);

static NETWORKS: LazyLock<Vec<Vec<[u8; 2]>>> = LazyLock::new(|| {
    let list = |length| {
        let mut pairs = Vec::new();
        for_each_comparison(length, |low, high| pairs.push([low as u8, high as u8]));
        pairs
    };
    (0..=LISTED).map(list).collect()
});

#[inline(always)]
fn for_each_comparison(length: usize, mut compare: impl FnMut(usize, usize)) {
    let top = length.next_power_of_two() / 2;
    let mut bit = top;
    while bit > 0 {
        let mut span = top;
        let mut distance = bit;
        let mut low = 0;
        loop {
            // Visits the positions that agree with the first one in `bit`.
            while low + distance < length {
                compare(low, low + distance);
                low += 1 + (((low + 1) ^ low) & bit);
            }
            if span == bit {
                break;
            }
            distance = span - bit;
            span /= 2;
            low = bit;
        }
        bit /= 2;
    }
}

#[inline(always)]
fn exchange(keys: &mut [Lanes], low: usize, high: usize) {
    let a = keys[low].0;
    let b = keys[high].0;
    let mut lesser = a;
    let mut greater = b;
    for lane in 0..LANES {
        lesser[lane] = a[lane].min(b[lane]);
        greater[lane] = a[lane].max(b[lane]);
    }
    keys[low].0 = lesser;
    keys[high].0 = greater;
}

/// Sorts each lane on its own.
pub fn sort(keys: &mut [Lanes]) {
    let listed = NETWORKS.get(keys.len());
    vectorised!(match listed {
        Some(pairs) => {
            for &[low, high] in pairs {
                exchange(keys, low.into(), high.into());
            }
        }
        None => for_each_comparison(
            keys.len(),
            #[inline(always)]
            |low, high| exchange(keys, low, high)
        ),
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{Seed, random::below};

    #[test]
    fn every_lane_is_sorted_at_every_length() {
        let mut rng = Seed::new(1).rng();
        for length in (0..140).chain([255, 256, 257, 1000]) {
            let before: Vec<Lanes> =
                (0..length).map(|_| Lanes([0; LANES].map(|_| below(&mut rng, 500) as u32))).collect();
            let mut after = before.clone();
            sort(&mut after);
            for lane in 0..LANES {
                let mut expected: Vec<u32> = before.iter().map(|keys| keys.0[lane]).collect();
                expected.sort_unstable();
                assert!(after.iter().map(|keys| keys.0[lane]).eq(expected), "length {length}");
            }
        }
    }
}
