//! Peak lists on a grid that is even in the logarithm of the mass. Each peak is spread over the bins
//! near it, so the grid serves any later list, whatever its peaks and their small errors.

use serde::Serialize;

use super::scatter::scatter;
use crate::learn::groups::Strata;
use crate::numeric::exponential::{exp, ln};
use crate::numeric::order::{descending_order, median_in_place};
use crate::numeric::vector::range;
use crate::peaks::similarity::PeakList;
use crate::runtime::{Result, ensure};

/// From this median mass the peaks are those of proteins, measured in linear mode. Their masses then
/// err by about so much from one day to the next, however well the first lists agree.
const PROTEINS: f64 = 2500.0;
const LINEAR_ERROR: f64 = 6e-4;
/// A microbe has about so many. Further peaks are mostly noise.
const MOST_PROTEINS: usize = 100;
const MOST_BINS: f64 = 8192.0;
/// The grid reaches this factor beyond the first lists.
const MARGIN: f64 = 1.15;
/// In bins, where a peak has fallen to nothing.
const REACH: f64 = 2.5;

#[derive(Debug, Serialize)]
pub struct PeakGrid {
    pub bins: Vec<f64>,
    /// How many of its tallest peaks a list counts with, if not all, and how many a profile.
    pub most_peaks: Option<usize>,
    pub usual_peaks: usize,
}

pub fn learn_grid(lists: &[PeakList], strata: &Strata) -> Result<PeakGrid> {
    let mut masses: Vec<f64> = lists.iter().flat_map(|list| list.0).copied().filter(|&mass| mass > 0.0).collect();
    ensure!(!masses.is_empty(), "the peaks have no positive mass");
    let (low, high) = range(masses.iter().copied());
    let (start, extent) = (ln(low / MARGIN), ln(high / low * MARGIN * MARGIN));

    let are_proteins = median_in_place(&mut masses) >= PROTEINS;
    let error = if are_proteins { LINEAR_ERROR } else { scatter(lists, strata).min(LINEAR_ERROR) };
    let width = error.max(extent / MOST_BINS);
    let bins = (0..=(extent / width) as usize).map(|bin| exp(start + bin as f64 * width)).collect();

    let most_peaks = are_proteins.then_some(MOST_PROTEINS);
    let usual = median_in_place(&mut lists.iter().map(|list| list.0.len() as f64).collect::<Vec<_>>()).ceil() as usize;
    Ok(PeakGrid { bins, most_peaks, usual_peaks: usual.min(most_peaks.unwrap_or(usual)) })
}

/// The square roots of the `most` tallest peaks of a list, on the `bins` of [`learn_grid`].
pub fn spread_peaks((mass, heights): PeakList, bins: &[f64], most: usize) -> Vec<f64> {
    let mut row = vec![0.0_f64; bins.len()];
    let [first, .., last] = *bins else { return row };
    let width = ln(last / first) / (bins.len() - 1) as f64;

    for peak in descending_order(heights).into_iter().take(most).filter(|&peak| mass[peak] > 0.0) {
        let place = ln(mass[peak] / first) / width;
        let near = row.iter_mut().enumerate().skip((place - REACH).ceil() as usize).take(2 * REACH as usize + 1);
        for (bin, value) in near {
            let share = (1.0 - (bin as f64 - place).abs() / REACH).max(0.0);
            *value = value.max(heights[peak].max(0.0).sqrt() * share * share);
        }
    }
    row
}
