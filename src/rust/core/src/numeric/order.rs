//! Medians, quantiles and orderings. None of these functions takes NaN.

use pulp::as_arrays;

use crate::runtime::simd::vectorised;

/// Below this length, plain selection beats bracketing.
const BRACKET_FROM: usize = 4096;
const SAMPLE: usize = 512;
/// 3.2 standard deviations of the rank of the true median within the sample.
const MARGIN: usize = 36;
/// The share of all values to each side of the median that a narrowed bracket is meant to hold.
const NARROW: f64 = 0.02;

/// The median, or NaN of nothing. The values are reordered.
pub fn median_in_place(values: &mut [f64]) -> f64 {
    if values.is_empty() {
        return f64::NAN;
    }
    middle(values, values.len() / 2, values.len() % 2 == 0)
}

/// The value of the given rank, or its mean with the one before.
fn middle(values: &mut [f64], rank: usize, with_previous: bool) -> f64 {
    let (before, &mut upper, _) = values.select_nth_unstable_by(rank, f64::total_cmp);
    if !with_previous {
        return upper;
    }
    f64::midpoint(before.iter().copied().fold(f64::NEG_INFINITY, f64::max), upper)
}

pub fn median(values: &[f64], scratch: &mut Vec<f64>) -> f64 {
    median_by(values, |value| value, scratch)
}

/// The median of `key(value)`.
///
/// A sample brackets the median (Floyd and Rivest 1975), and counting the keys on each side shows where in the bracket
/// it must lie. One more pass then leaves 4% of the values to select from. Should that miss, the whole bracket
/// is used, and after it all values.
#[inline]
pub fn median_by(values: &[f64], key: impl Fn(f64) -> f64, scratch: &mut Vec<f64>) -> f64 {
    let n = values.len();
    if n >= BRACKET_FROM {
        let wide = Bracket::by_sample(values, &key);
        for bracket in [wide.narrowed(values, &key), wide] {
            let below = bracket.sift(values, &key, scratch);
            if below <= (n - 1) / 2 && n / 2 < below + scratch.len() {
                return middle(scratch, n / 2 - below, n % 2 == 0);
            }
        }
    }
    scratch.clear();
    scratch.extend(values.iter().map(|&value| key(value)));
    median_in_place(scratch)
}

/// Two keys between which the median is expected.
#[derive(Debug, Clone, Copy)]
struct Bracket {
    low: f64,
    high: f64,
}

impl Bracket {
    #[inline]
    fn by_sample(values: &[f64], key: impl Fn(f64) -> f64) -> Self {
        let n = values.len();
        let mut sample: [f64; SAMPLE] = std::array::from_fn(|i| key(values[(2 * i + 1) * n / (2 * SAMPLE)]));
        let (lower_part, &mut high, _) = sample.select_nth_unstable_by(SAMPLE / 2 + MARGIN, f64::total_cmp);
        let (_, &mut low, _) = lower_part.select_nth_unstable_by(SAMPLE / 2 - MARGIN, f64::total_cmp);
        Self { low, high }
    }

    /// Takes the keys within the bracket to be evenly spread.
    #[inline]
    fn narrowed(self, values: &[f64], key: impl Fn(f64) -> f64) -> Self {
        let count = |(below, up_to), &value| {
            (below + usize::from(key(value) < self.low), up_to + usize::from(key(value) <= self.high))
        };
        let (below, up_to) = vectorised!(values.iter().fold((0, 0), count));
        let key_at = |share: f64| {
            let within = (share * values.len() as f64 - below as f64) / (up_to - below) as f64;
            self.low + within.clamp(0.0, 1.0) * (self.high - self.low)
        };
        Self { low: key_at(0.5 - NARROW), high: key_at(0.5 + NARROW) }
    }

    /// Collects the keys within the bracket, and counts those below.
    #[inline]
    fn sift(self, values: &[f64], key: impl Fn(f64) -> f64, inside: &mut Vec<f64>) -> usize {
        let Self { low, high } = self;
        inside.clear();
        vectorised!({
            let mut below = 0;
            let (blocks, rest) = as_arrays::<64, _>(values);
            for block in blocks {
                let is_below = bit_mask(block.iter().map(|&value| key(value) < low));
                let is_up_to = bit_mask(block.iter().map(|&value| key(value) <= high));
                below += is_below.count_ones() as usize;
                inside.extend(set_bits(is_up_to & !is_below).map(|i| key(block[i])));
            }
            below += rest.iter().filter(|&&value| key(value) < low).count();
            inside.extend(rest.iter().map(|&value| key(value)).filter(|key| (low..=high).contains(key)));
            below
        })
    }
}

/// Up to 64 flags as the bits of a word, the first lowest.
#[inline(always)]
pub fn bit_mask(flags: impl Iterator<Item = bool>) -> u64 {
    flags.enumerate().fold(0, |mask, (i, flag)| mask | u64::from(flag) << i)
}

/// The positions of the set bits, from the lowest.
#[inline(always)]
pub fn set_bits(mut mask: u64) -> impl Iterator<Item = usize> {
    (0..mask.count_ones()).map(move |_| {
        let position = mask.trailing_zeros() as usize;
        mask &= mask - 1;
        position
    })
}

pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// A quantile of sorted values, by definition 7 of Hyndman and Fan (1996), which is R's default.
pub fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let position = 1.0 + (sorted.len() - 1) as f64 * probability;
    let low = sorted[position.floor() as usize - 1];
    let high = sorted[position.ceil() as usize - 1];
    let weight = position.fract();
    if low == high { low } else { (1.0 - weight) * low + weight * high }
}

/// The positions of the values from the least up; ties keep their order.
pub fn ascending_order(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    // Adding zero makes -0 and 0 a tie.
    order.sort_by(|&a, &b| (values[a] + 0.0).total_cmp(&(values[b] + 0.0)));
    order
}

/// The positions of the values from the greatest down; ties keep their order.
pub fn descending_order(values: &[f64]) -> Vec<usize> {
    ascending_order(&values.iter().map(|value| -value).collect::<Vec<_>>())
}

/// The ranks from 1 up; tied values share the mean of theirs.
pub fn mid_ranks(values: &[f64]) -> Vec<f64> {
    let mut ranks = vec![0.0; values.len()];
    let mut below = 0;
    for tied in ascending_order(values).chunk_by(|&a, &b| values[a] == values[b]) {
        tied.iter().for_each(|&i| ranks[i] = below as f64 + (tied.len() + 1) as f64 / 2.0);
        below += tied.len();
    }
    ranks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    #[test]
    fn median_equals_that_by_sorting() {
        for n in [1, 2, 7, 4096, 5001, 20_000] {
            let plain = noise(n as u64, n);
            let tied = plain.iter().map(|value| value.max(0.0).round()).collect();
            // Every sampled value is large, so that the bracket misses.
            let misleading = (0..n).map(|i| if i % 8 == 4 { 1e6 + i as f64 } else { plain[i] }).collect();
            for values in [plain, tied, misleading] {
                let all = sorted(values.iter().copied());
                assert_eq!(median(&values, &mut Vec::new()), (all[(n - 1) / 2] + all[n / 2]) / 2.0);
            }
        }
    }

    #[test]
    fn quantiles_interpolate() {
        assert_eq!([0.0, 0.25, 0.5, 1.0].map(|p| quantile(&[1.0, 2.0, 4.0, 8.0], p)), [1.0, 1.75, 3.0, 8.0]);
    }

    #[test]
    fn orders_are_stable() {
        assert_eq!(descending_order(&[0.0, 2.0, -0.0, 2.0]), [1, 3, 0, 2]);
    }
}
