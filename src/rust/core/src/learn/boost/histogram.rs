//! The sums of a node's derivatives in each bin, and the best cut that they show.

use pulp::as_arrays;

use super::bins::{Binned, Group, LANES};
use crate::numeric::vector::position_of_max;
use crate::runtime::simd::vectorised;

/// The L2 penalty on the values of leaves.
pub const LEAF_PENALTY: f32 = 1.0;

/// The first and the second derivative of a loss.
pub type Derivatives = [f32; 2];

/// A row of a node.
#[derive(Debug, Clone, Copy)]
pub struct Point {
    /// In the sample.
    pub position: usize,
    pub derivatives: Derivatives,
}

/// What a cut of a node must meet.
#[derive(Debug, Clone, Copy)]
pub struct Goal {
    pub totals: Derivatives,
    pub least_hessian: f32,
}

impl Goal {
    /// How far the loss falls if `outer` and the rest become leaves, or 0 if either is too light.
    #[inline(always)]
    fn score(self, outer: Derivatives) -> f32 {
        let inner = [self.totals[0] - outer[0], self.totals[1] - outer[1]];
        let weights = [outer[1] + LEAF_PENALTY, inner[1] + LEAF_PENALTY];
        let score = (outer[0] * outer[0] * weights[1] + inner[0] * inner[0] * weights[0]) / (weights[0] * weights[1]);
        if (outer[1] >= self.least_hessian) & (inner[1] >= self.least_hessian) { score } else { 0.0 }
    }
}

pub struct Histograms {
    tiers: Vec<[Derivatives; LANES]>,
}

impl Histograms {
    pub fn new(binned: &Binned) -> Self {
        Self { tiers: vec![[[0.0; 2]; LANES]; binned.tiers] }
    }

    pub fn fill(&mut self, binned: &Binned, points: &[Point]) {
        for section in &binned.sections {
            let cells = self.tiers[section.tiers.clone()].as_flattened_mut();
            cells.fill([0.0; 2]);
            for &Point { position, derivatives: [gradient, hessian] } in points {
                let mut add_to = |&cell: &u16| {
                    let cell = &mut cells[usize::from(cell)];
                    *cell = [cell[0] + gradient, cell[1] + hessian];
                };
                let (fours, rest) = as_arrays::<4, _>(section.cells_of(position));
                fours.iter().for_each(|four| four.iter().for_each(&mut add_to));
                rest.iter().for_each(add_to);
            }
        }
    }

    /// Turns a parent's histograms into those of the sibling of `child`.
    pub fn subtract(&mut self, child: &Self) {
        let own = self.tiers.as_flattened_mut().as_flattened_mut();
        let pairs = own.iter_mut().zip(child.tiers.as_flattened().as_flattened());
        vectorised!(pairs.for_each(|(own, child)| *own -= child));
    }

    /// The lane and the last outer bin of the cut that lowers the loss most, if any does. Each lane's score is
    /// multiplied by its `favour`.
    pub fn best_cut(&self, binned: &Binned, favour: &[[f32; LANES]], goal: Goal) -> Option<(usize, usize)> {
        let [gradient, hessian] = goal.totals;
        let mut best_score = gradient * gradient / (hessian + LEAF_PENALTY) * (1.0 + 1e-4) + 1e-6;
        let mut best = None;
        vectorised!(for section in &binned.sections {
            for Group { first_lane, tiers } in &section.groups {
                let scores = best_scores(&self.tiers[tiers.clone()], goal);
                let favour = &favour[first_lane / LANES];
                let scores: [f32; LANES] = std::array::from_fn(|lane| scores[lane] * favour[lane]);
                if scores.iter().fold(false, |is_better, &score| is_better | (score > best_score)) {
                    let lane = (0..LANES).fold(0, |best, lane| if scores[lane] > scores[best] { lane } else { best });
                    best_score = scores[lane];
                    best = Some((first_lane + lane, tiers.start));
                }
            }
        });

        let (lane, first_tier) = best?;
        let cells = self.tiers[first_tier..][..binned.lanes[lane].bins()].iter().map(|tier| tier[lane % LANES]);
        let scores = cells.scan([0.0; 2], |outer, cell| {
            *outer = [outer[0] + cell[0], outer[1] + cell[1]];
            Some(goal.score(*outer).into())
        });
        Some((lane, position_of_max(scores)))
    }
}

#[inline(always)]
fn best_scores(tiers: &[[Derivatives; LANES]], goal: Goal) -> [f32; LANES] {
    let mut gradients = [0.0_f32; LANES];
    let mut hessians = [0.0_f32; LANES];
    let mut best = [0.0_f32; LANES];
    for tier in tiers {
        for lane in 0..LANES {
            gradients[lane] += tier[lane][0];
            hessians[lane] += tier[lane][1];
            let score = goal.score([gradients[lane], hessians[lane]]);
            best[lane] = if score > best[lane] { score } else { best[lane] };
        }
    }
    best
}
