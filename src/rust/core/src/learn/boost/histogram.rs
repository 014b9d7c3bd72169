//! Finds the best split of a boosted tree's node from histograms of its gradients, sixteen columns at a time.

use crate::learn::data::Subset;
use crate::learn::tree::cut_between;
use crate::numeric::order::sorted;
use crate::runtime::simd::vectorised;
use crate::runtime::{Result, Task};

const LANES: usize = 16;
const MAX_BINS: usize = 256;
/// The L2 penalty on the values of leaves.
pub const LEAF_PENALTY: f32 = 1.0;

/// A column cut at its quantiles. With few enough distinct values, each has a bin of its own.
pub struct BinnedColumn {
    /// The bin of each of the sample's rows.
    pub bins: Vec<u8>,
    /// The least and the greatest value in each bin.
    ranges: Vec<(f64, f64)>,
}

pub fn bin_columns(x: Subset, task: &Task) -> Result<Vec<BinnedColumn>> {
    task.map(0..x.columns.len(), |position, _| {
        let values = || x.rows.iter().map(|&row| x.column(position)[row]);
        let mut distinct = sorted(values());
        distinct.dedup();
        let (count, bins) = (distinct.len(), distinct.len().min(MAX_BINS));
        let ranges: Vec<_> =
            (0..bins).map(|bin| (distinct[bin * count / bins], distinct[(bin + 1) * count / bins - 1])).collect();
        Ok(BinnedColumn {
            bins: values().map(|value| ranges.partition_point(|range| range.1 < value) as u8).collect(),
            ranges,
        })
    })
}

/// A row of a node: its position in the sample, and the first and second derivative of its loss.
#[derive(Debug, Clone, Copy)]
pub struct Point {
    pub position: usize,
    pub derivatives: [f32; 2],
}

#[derive(Debug, Clone, Copy)]
pub struct Split {
    pub column: usize,
    /// The last bin on the left.
    pub bin: u8,
    pub threshold: f64,
}

pub struct Histograms(Box<[[[f32; 2]; LANES]; MAX_BINS]>);

impl Default for Histograms {
    fn default() -> Self {
        Self(Box::new([[[0.0; 2]; LANES]; MAX_BINS]))
    }
}

impl Histograms {
    /// The split that lowers the loss most and leaves each side `least_hessian`, if any lowers it.
    /// `totals` is the sum of the points' derivatives.
    pub fn best_split(
        &mut self,
        binned: &[BinnedColumn],
        columns: &[usize],
        points: &[Point],
        totals: [f32; 2],
        least_hessian: f32,
    ) -> Option<Split> {
        let mut best_score = totals[0] * totals[0] / (totals[1] + LEAF_PENALTY) * (1.0 + 1e-5) + 1e-6;
        let mut best = None;
        for group in columns.chunks(LANES) {
            let used = group.iter().map(|&column| binned[column].ranges.len()).max()?;
            self.0[..used].fill([[0.0; 2]; LANES]);
            let count = binned[0].bins.len();
            let bins: [&[u8]; LANES] =
                std::array::from_fn(|lane| &binned[group[lane.min(group.len() - 1)]].bins[..count]);
            for &Point { position, derivatives: [gradient, hessian] } in points {
                for (lane, bins) in bins.iter().enumerate() {
                    let cell = &mut self.0[usize::from(bins[position])][lane];
                    *cell = [cell[0] + gradient, cell[1] + hessian];
                }
            }
            let (scores, cuts) = scan(&self.0[..used], totals, least_hessian);
            for (lane, &column) in group.iter().enumerate() {
                let (bin, ranges) = (cuts[lane] as usize, &binned[column].ranges);
                if scores[lane] <= best_score {
                    continue;
                }
                if let Some(next) = (bin + 1..ranges.len()).find(|&next| self.0[next][lane][1] > 0.0) {
                    best_score = scores[lane];
                    best =
                        Some(Split { column, bin: bin as u8, threshold: cut_between(ranges[bin].1, ranges[next].0) });
                }
            }
        }
        best
    }
}

/// For each lane, the best score and the last bin to the left of that cut.
fn scan(
    histograms: &[[[f32; 2]; LANES]],
    [gradient, hessian]: [f32; 2],
    least_hessian: f32,
) -> ([f32; LANES], [u32; LANES]) {
    vectorised!({
        let (mut left_g, mut left_h, mut best, mut best_at) =
            ([0.0_f32; LANES], [0.0_f32; LANES], [0.0_f32; LANES], [0; LANES]);
        for (bin, cells) in (0..).zip(histograms) {
            for lane in 0..LANES {
                left_g[lane] += cells[lane][0];
                left_h[lane] += cells[lane][1];
                let (right_g, right_h) = (gradient - left_g[lane], hessian - left_h[lane]);
                let score = left_g[lane] * left_g[lane] / (left_h[lane] + LEAF_PENALTY)
                    + right_g * right_g / (right_h + LEAF_PENALTY);
                let is_better = (left_h[lane] >= least_hessian) & (right_h >= least_hessian) & (score > best[lane]);
                best[lane] = if is_better { score } else { best[lane] };
                best_at[lane] = if is_better { bin } else { best_at[lane] };
            }
        }
        (best, best_at)
    })
}
