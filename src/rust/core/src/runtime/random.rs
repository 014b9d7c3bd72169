//! Random streams that do not depend on the threads: each tree, fold and split derives its own from one seed.

use rand::{RngExt, SeedableRng};
use serde::Deserialize;

/// A generator whose output is the same on every platform.
pub type Rng = rand::rngs::Xoshiro256PlusPlus;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(from = "i64")]
pub struct Seed(u64);

impl From<i64> for Seed {
    fn from(value: i64) -> Self {
        Self::new(value as u64)
    }
}

impl Seed {
    pub const fn new(value: u64) -> Self {
        Self(mix(value))
    }

    /// The seed of the `index`th of many like things.
    #[must_use]
    pub const fn child(self, index: usize) -> Self {
        Self(mix(self.0 ^ mix(index as u64).rotate_left(17)))
    }

    /// The seed of a named step, unrelated to those of the other steps.
    #[must_use]
    pub fn named(self, step: &str) -> Self {
        step.bytes().fold(self.child(usize::from(u16::MAX) << 15), |seed, byte| seed.child(byte.into()))
    }

    pub fn rng(self) -> Rng {
        Rng::seed_from_u64(self.0)
    }
}

/// One step of SplitMix64 (Steele, Lea and Flood 2014).
const fn mix(value: u64) -> u64 {
    let z = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// Uniform on `0..bound`, with a bias below `bound / 2^64`.
#[inline]
pub fn below(rng: &mut Rng, bound: usize) -> usize {
    ((u128::from(rng.random::<u64>()) * bound as u128) >> 64) as usize
}

#[inline]
pub fn uniform(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.random::<f64>()
}

#[inline]
pub fn normal(rng: &mut Rng) -> f64 {
    rng.sample(rand_distr::StandardNormal)
}

/// Moves a random `count` of the items to the front, in random order, and returns them.
pub fn choose<'a, T>(rng: &mut Rng, items: &'a mut [T], count: usize) -> &'a mut [T] {
    for i in 0..count {
        items.swap(i, i + below(rng, items.len() - i));
    }
    &mut items[..count]
}

pub fn shuffle<T>(rng: &mut Rng, items: &mut [T]) {
    choose(rng, items, items.len());
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn derived_seeds_are_distinct() {
        let root = Seed::new(1);
        let grandchildren = (0..100).flat_map(|i| (0..100).map(move |j| root.child(i).child(j)));
        let seeds: HashSet<u64> = grandchildren.chain([root.named("ab"), root.named("ba")]).map(|s| s.0).collect();
        assert_eq!(seeds.len(), 10_002);
    }

    #[test]
    fn every_item_is_chosen_equally_often() {
        let mut rng = Seed::new(2).rng();
        let mut counts = [0; 5];
        for _ in 0..10_000 {
            choose(&mut rng, &mut [0, 1, 2, 3, 4], 2).iter().for_each(|&i| counts[i] += 1);
        }
        assert!(counts.iter().all(|count| (3800..4200).contains(count)), "{counts:?}");
    }
}
