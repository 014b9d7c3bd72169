//! Profile mass spectra as sums in bins, after DRIAMS (Weis et al. 2022), so that no peak has to be picked or aligned.
//!
//! A peak's width grows with its mass, so the bins are even in the logarithm of the mass. At level k they are 2^-k
//! wide, which nests each level in the one before. A spectrum can thus be reduced before the study's level is known.

use serde::{Deserialize, Serialize, Serializer};

use crate::learn::learner::intact;
use crate::numeric::exponential::{exp, ln};
use crate::numeric::interpolate::between;
use crate::numeric::nearest::nearest;
use crate::numeric::order::median_in_place;
use crate::numeric::vector::{divide, range, sum};
use crate::peaks::detection::local_maxima;
use crate::runtime::{Result, ensure};
use crate::signal::snip::subtract_snip;
use crate::signal::spectrum::Spectrum;

/// The tallest peaks, whose median width counts.
const MEASURED_PEAKS: usize = 15;
/// In points: a peak is the highest this far to each side, and stands on the line between those a little further off.
const PEAK_REACH: usize = 11;
const FOOT_REACH: usize = 25;
const BINS_PER_PEAK: f64 = 3.0;
/// Masses below this share of the greatest are left out, since they would take most of the bins.
const LEAST_MASS: f64 = 0.01;
const MOST_BINS: f64 = 16384.0;
/// In bins: the baseline passes under anything much narrower than this.
const BASELINE_REACH: usize = 25;
const LEVELS: [i32; 2] = [0, 24];

/// The mean square root of the intensity in each bin, one level finer than the spectrum needs.
#[derive(Debug, Serialize)]
pub struct Profile {
    pub span: Grid,
    /// Two bytes for each bin, the lower first, scaled to the tallest. That is far finer than any spectrum's noise.
    #[serde(serialize_with = "as_bytes")]
    pub heights: Vec<u8>,
}

fn as_bytes<S: Serializer>(bytes: &[u8], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytes)
}

/// A run of bins. Stored models hold this, so the names of released fields never change.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    level: i32,
    /// Bin 0 starts at a mass of 1.
    first: i32,
    count: usize,
}

impl Profile {
    /// `peak_width` is relative to the mass. Without one it is measured on the spectrum as it is.
    pub fn new(mass: &[f64], intensity: &[f64], peak_width: Option<f64>) -> Result<Self> {
        let least = LEAST_MASS * mass[mass.len() - 1];
        let usable = mass.iter().zip(intensity).filter(|&(&mass, &height)| mass >= least && height >= 0.0);
        let (mass, roots): (Vec<f64>, Vec<f64>) = usable.map(|(mass, height)| (mass, height.sqrt())).unzip();
        ensure!(least.is_normal() && least > 0.0 && mass.len() > 1, "it has too few points of a positive mass");

        let peak_width = peak_width.map_or_else(|| raw_peak_width(&mass, &roots), Ok)?;
        let ends = [ln(mass[0]), ln(mass[mass.len() - 1])];
        let extent = ends[1] - ends[0];
        let spacing = extent / (mass.len() - 1) as f64;
        let width = (peak_width / BINS_PER_PEAK).max(spacing).max(extent / MOST_BINS);
        let span = Grid::within((-ln(width) / ln(2.0)).round() as i32 + 1, ends);
        ensure!(span.count > 1, "its mass range is too narrow");

        let means = bin_means(&mass, &roots, span);
        let scale = f64::from(u16::MAX) / range(means.iter().copied()).1;
        Ok(Self { span, heights: means.iter().flat_map(|mean| ((mean * scale + 0.5) as u16).to_le_bytes()).collect() })
    }
}

/// The top of a peak, and how far it rises above its foot.
struct Apex {
    point: usize,
    rise: f64,
}

/// The tallest peaks stand so far above the noise that neither smoothing nor a baseline is needed to measure them. One
/// that is far wider than the reach of its foot is taken for narrower, which costs bins and loses nothing.
fn raw_peak_width(mass: &[f64], heights: &[f64]) -> Result<f64> {
    let last = heights.len() - 1;
    let tops = if last > 1 { local_maxima(heights, PEAK_REACH, 0.0) } else { Vec::new() };
    let apexes = tops.into_iter().filter(|point| (1..last).contains(point)).map(|point| {
        let foot = (heights[point.saturating_sub(FOOT_REACH)] + heights[last.min(point + FOOT_REACH)]) / 2.0;
        Apex { point, rise: heights[point] - foot }
    });

    let apexes: Vec<Apex> = apexes.filter(|apex| apex.rise > 0.0).collect();
    ensure!(!apexes.is_empty(), "it has no peak above the noise");
    Ok(median_width(mass, heights, &apexes))
}

/// The width of the tallest `peaks` that were found in a `conditioned` spectrum.
pub fn conditioned_peak_width(Spectrum { mass, intensity }: &Spectrum, peaks: &Spectrum) -> f64 {
    let points = peaks.mass.iter().map(|peak| mass.partition_point(|other| other < peak).min(mass.len() - 1));
    median_width(mass, intensity, &points.map(|point| Apex { point, rise: intensity[point] }).collect::<Vec<_>>())
}

fn median_width(mass: &[f64], heights: &[f64], apexes: &[Apex]) -> f64 {
    let tallest = nearest(MEASURED_PEAKS, apexes.iter().map(|apex| -apex.rise).enumerate());
    let widths = tallest.iter().filter_map(|tall| relative_width(mass, heights, &apexes[tall.index]));
    median_in_place(&mut widths.collect::<Vec<_>>())
}

/// The full width at half height, relative to the mass.
fn relative_width(mass: &[f64], heights: &[f64], &Apex { point, rise }: &Apex) -> Option<f64> {
    let half = heights[point] - rise / 2.0;
    let left = (0..point).rfind(|&i| heights[i] < half)?;
    let right = (point + 1..mass.len()).find(|&i| heights[i] < half)?;

    let [start, end] = [(left, left + 1), (right, right - 1)]
        .map(|(outer, inner)| between((heights[outer], mass[outer]), (heights[inner], mass[inner]), half));
    Some((end - start) / mass[point])
}

/// The mean in each bin of the straight lines that join the points.
fn bin_means(mass: &[f64], heights: &[f64], grid: Grid) -> Vec<f64> {
    let mut point = 0;
    let mut area_before = 0.0;
    let mut area_up_to = |edge: f64| {
        while point + 2 < mass.len() && mass[point + 1] <= edge {
            area_before += (mass[point + 1] - mass[point]) * (heights[point] + heights[point + 1]) / 2.0;
            point += 1;
        }
        let [start, end] = [point, point + 1].map(|i| (mass[i], heights[i]));
        let height = if start.0 < end.0 { between(start, end, edge) } else { start.1 };
        area_before + (edge - start.0) * (start.1 + height) / 2.0
    };
    let edges: Vec<f64> = (0..=grid.count).map(|bin| grid.mass_at(bin as f64)).collect();
    let areas: Vec<f64> = edges.iter().map(|&edge| area_up_to(edge)).collect();
    edges.windows(2).zip(areas.windows(2)).map(|(edges, areas)| (areas[1] - areas[0]) / (edges[1] - edges[0])).collect()
}

impl Grid {
    /// The whole bins between two logarithms.
    fn within(level: i32, [low, high]: [f64; 2]) -> Self {
        let level = level.clamp(LEVELS[0], LEVELS[1]);
        let per_unit = f64::from(1 << level);
        let first = (low * per_unit).ceil() as i32;
        let end = (high * per_unit).floor() as i32;
        Self { level, first, count: end.saturating_sub(first).max(0) as usize }
    }

    /// The median level and range of the training spectra.
    pub fn learn(spans: &[Self]) -> Result<Self> {
        let median = |of: &dyn Fn(&Self) -> f64| median_in_place(&mut spans.iter().map(of).collect::<Vec<_>>());
        let ends = [median(&|span| span.logarithm_at(0.0)), median(&|span| span.logarithm_at(span.count as f64))];
        let finest = (MOST_BINS / (ends[1] - ends[0])).log2().round();
        let grid = Self::within((median(&|span| span.level.into()) - 1.0).min(finest) as i32, ends);
        ensure!(grid.count > 0, "the spectra have no mass range in common");
        Ok(grid)
    }

    pub fn validate(self) -> Result<()> {
        let is_sound =
            (LEVELS[0]..=LEVELS[1]).contains(&self.level) && (1.0..=4.0 * MOST_BINS).contains(&(self.count as f64));
        intact(is_sound, "its bins are out of range")
    }

    pub fn count(self) -> usize {
        self.count
    }

    fn logarithm_at(self, position: f64) -> f64 {
        (f64::from(self.first) + position) / f64::from(1 << self.level)
    }

    fn mass_at(self, position: f64) -> f64 {
        exp(self.logarithm_at(position))
    }

    pub fn centres(self) -> Vec<f64> {
        (0..self.count).map(|bin| self.mass_at(bin as f64 + 0.5)).collect()
    }

    /// The `heights` of a profile in these bins, less their baseline, with a sum of 1. Beyond its `span` they are 0.
    pub fn row(self, span: Self, heights: &[u8]) -> Vec<f64> {
        let height = |bin: i64| {
            let own = (bin - i64::from(span.first)).clamp(0, span.count as i64 - 1) as usize;
            f64::from(u16::from_le_bytes([heights[2 * own], heights[2 * own + 1]]))
        };
        let finer = span.level - self.level;
        let total = |bin: i64| match finer {
            ..0 => height(bin >> -finer),
            _ => (bin << finer..(bin + 1) << finer).step_by(1 << (finer - 8).max(0)).map(height).sum(),
        };
        let totals: Vec<f64> = (i64::from(self.first)..).take(self.count).map(total).collect();
        let mut row = vec![0.0; self.count];
        subtract_snip(&totals, BASELINE_REACH, &mut row, &mut Vec::new());
        let total = sum(&row);
        if total > 0.0 {
            divide(&mut row, total);
        }
        row
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::vector::position_of_max;
    use crate::testing::assert_close;

    /// One peak at 5000 on a sloping baseline.
    fn profile(points: usize, deviation: f64, width: Option<f64>) -> Profile {
        let mass: Vec<f64> = (0..points).map(|i| 2000.0 + 8000.0 * i as f64 / points as f64).collect();
        let peak: Vec<f64> =
            mass.iter().map(|mass| 50.0 * (-0.5 * ((mass - 5000.0) / deviation).powi(2)).exp()).collect();
        let raw: Vec<f64> = mass.iter().zip(&peak).map(|(mass, peak)| (20.0 - mass / 1000.0 + peak).powi(2)).collect();
        Profile::new(&mass, &raw, width).unwrap()
    }

    #[test]
    fn the_bins_follow_the_width_of_the_peaks() {
        let [narrow, wide] = [3.0, 12.0].map(|deviation| {
            Grid::learn(&[profile(4000 * (24.0 / deviation) as usize, deviation, None).span]).unwrap()
        });
        assert_eq!(narrow.level, wide.level + 2);
    }

    #[test]
    fn a_row_does_not_depend_on_the_sampling() {
        let [dense, sparse] = [40000, 6000].map(|points| profile(points, 12.0, Some(2.355 * 12.0 / 5000.0)));
        let grid = Grid::learn(&[dense.span]).unwrap();
        let row = grid.row(dense.span, &dense.heights);
        assert_close(&grid.row(sparse.span, &sparse.heights), &row, 0.002);
        assert_close(&[grid.centres()[position_of_max(row.iter().copied())]], &[5000.0], 6.0);
        let apex = range(row.iter().copied()).1;
        let mut baseline = row.iter().zip(grid.centres()).filter(|(_, mass)| (mass - 5000.0).abs() > 60.0);
        assert!(baseline.all(|(height, _)| *height < 0.01 * apex));
    }
}
