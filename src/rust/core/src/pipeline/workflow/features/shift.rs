//! Whether mass spectra that a model does not recognise would be known on a shifted axis, as after a bad calibration.

use crate::numeric::nearest::nearest;
use crate::numeric::order::{median_in_place, sorted};
use crate::numeric::vector::{gather, mean};
use crate::peaks::detection::local_maxima;
use crate::peaks::similarity::PeakList;

const TALLEST: usize = 20;
/// Relative to the mass: the greatest shift that is sought, and how closely the peaks must agree on it.
const REACH: f64 = 0.01;
const AGREEMENT: f64 = 5e-4;
/// So many of the tallest peaks must agree, and half of them.
const LEAST_PEAKS: usize = 5;

/// The masses of a list's tallest peaks.
pub fn tallest((mass, heights): PeakList) -> Vec<f64> {
    let found = nearest(TALLEST, heights.iter().take(mass.len()).map(|height| -height).enumerate());
    found.iter().map(|peak| mass[peak.index]).collect()
}

/// The same of a profile in bins. Each lies at the centre of its three highest bins.
pub fn tallest_in_bins(bins: &[f64], heights: &[f64]) -> Vec<f64> {
    let mut tops =
        if heights.len() > 2 && heights.len() == bins.len() { local_maxima(heights, 2, 0.0) } else { Vec::new() };
    tops.retain(|top| (1..heights.len() - 1).contains(top));
    let centres = tops.iter().map(|&top| {
        let near = top - 1..top + 2;
        near.clone().map(|bin| bins[bin] * heights[bin]).sum::<f64>() / heights[near].iter().sum::<f64>()
    });
    tallest((&centres.collect::<Vec<_>>(), &gather(heights, &tops)))
}

/// In ppm, if most of the `new` spectra match a `known` one best when shifted. Each is its tallest peaks.
pub fn common_shift(known: &[Vec<f64>], new: &[Vec<f64>]) -> Option<f64> {
    let best = new.iter().filter_map(|own| {
        let (count, shift) = known.iter().map(|other| best_shift(other, own)).max_by_key(|&(count, _)| count)?;
        (count >= LEAST_PEAKS.max(own.len() / 2) && shift.abs() > AGREEMENT / 2.0).then_some(shift)
    });
    let mut shifts: Vec<f64> = best.collect();
    let usual = median_in_place(&mut shifts);
    let agreeing = shifts.iter().filter(|shift| (*shift - usual).abs() <= AGREEMENT).count();
    (2 * agreeing > new.len()).then_some(1e6 * usual)
}

/// The most pairs of peaks that agree on a shift, and that shift.
fn best_shift(known: &[f64], new: &[f64]) -> (usize, f64) {
    let pairs = known.iter().flat_map(|old| new.iter().map(move |mass| mass / old - 1.0));
    let shifts = sorted(pairs.filter(|shift| shift.abs() <= REACH));
    let runs = (0..shifts.len())
        .map(|first| &shifts[first..shifts.partition_point(|&shift| shift <= shifts[first] + AGREEMENT)]);
    runs.max_by_key(|run| run.len()).map_or((0, 0.0), |run| (run.len(), mean(run)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    fn peaks(species: u64, factor: f64) -> Vec<f64> {
        noise(species, TALLEST).iter().map(|place| factor * 6000.0 * (0.4 * place).exp()).collect()
    }

    #[test]
    fn only_a_shifted_known_spectrum_has_a_shift() {
        let known: Vec<Vec<f64>> = (0..50).map(|species| peaks(species, 1.0)).collect();
        assert_close(&[common_shift(&known, &[peaks(3, 0.999), peaks(9, 0.999)]).unwrap()], &[-1000.0], 30.0);
        assert_eq!(common_shift(&known, &[peaks(3, 1.0)]), None);
        assert!((50..150).all(|stranger| common_shift(&known, &[peaks(stranger, 1.0)]).is_none()));
    }
}
