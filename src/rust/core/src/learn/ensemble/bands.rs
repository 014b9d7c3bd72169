//! Ridges on parts of a view. A quantity often shows in a few bands, and all else is interference.
//!
//! Each view is cut into bands, whose Gram matrices add up to that of any window or weighting. Weights are learnt by
//! MacKay's (1992) fixed point for the evidence of a linear Gaussian process.

use super::likeness::usual_nearness;
use super::search::{Search, Start, Trial};
use super::space::{ColumnScaling, Points, Products, Shape, Space, band_spans};
use crate::learn::layout::Layout;
use crate::learn::view::{Size, View, derivative_of, plain};
use crate::numeric::cholesky::Inverse;
use crate::numeric::matrix::{Matrix, block};
use crate::numeric::product::{gram, times};
use crate::numeric::vector::{add_scaled, divide, dot};
use crate::runtime::{Result, Task};

const BANDS: usize = 16;
/// Three halves that overlap, and four quarters.
const WINDOWS: [(usize, usize); 7] = [(0, 8), (4, 12), (8, 16), (0, 4), (4, 8), (8, 12), (12, 16)];
/// A longer curve is averaged down, so that the window of a derivative spans a like share of every spectrum.
const MOST_POINTS: usize = 1200;
const ROUNDS: usize = 8;
/// So few weights are learnt as well from this many rows as from more.
const MOST_WEIGHING_ROWS: usize = 300;
/// A window whose first loss is this many times that of the whole is not worth another penalty.
const HOPELESS: f64 = 1.4;
/// For standardised values: the variances that the signal and the intercept start with, that of the noise, and its least.
const FIRST_SIGNAL: f64 = 10.0;
const FIRST_NOISE: f64 = 0.1;
const LEAST_NOISE: f64 = 1e-6;

/// What is tried on a view beside the whole of it.
#[derive(Debug, Clone, Copy)]
struct Candidate {
    view: View,
    scaling: ColumnScaling,
    windows: bool,
    weights: bool,
}

const fn whole(view: View) -> Candidate {
    Candidate { view, scaling: ColumnScaling::Pareto, windows: false, weights: false }
}

/// The costliest come first, so that the threads end together.
const OF_CURVES: [Candidate; 8] = [
    Candidate { windows: true, weights: true, ..whole(derivative_of(2, 10, Size::Snv)) },
    Candidate { windows: true, weights: true, ..whole(derivative_of(1, 4, Size::SnvFirst)) },
    Candidate { windows: true, ..whole(derivative_of(2, 10, Size::Own)) },
    Candidate { weights: true, ..whole(derivative_of(1, 4, Size::Snv)) },
    Candidate { weights: true, ..whole(derivative_of(1, 12, Size::Own)) },
    Candidate { weights: true, ..whole(plain(0, Size::Own)) },
    whole(plain(0, Size::Snv)),
    whole(plain(1, Size::UnitSum)),
];
const OF_AMOUNTS: [Candidate; 6] = [
    Candidate { weights: true, scaling: ColumnScaling::Full, ..whole(plain(0, Size::Own)) },
    Candidate { weights: true, ..whole(plain(0, Size::Own)) },
    Candidate { weights: true, ..whole(plain(1, Size::Own)) },
    Candidate { weights: true, ..whole(plain(0, Size::UnitSum)) },
    Candidate { weights: true, ..whole(plain(1, Size::UnitLength)) },
    whole(plain(2, Size::UnitLength)),
];

impl Search {
    pub(super) fn try_bands(&self, layout: Layout, task: &Task) -> Result<Vec<Trial>> {
        let (columns, count) = (self.samples.rows(), self.samples.columns());
        let candidates = if layout.has_curves(&self.samples) {
            OF_CURVES.map(|one| Candidate { view: one.view.averaged(columns, MOST_POINTS), ..one }).to_vec()
        } else {
            OF_AMOUNTS.to_vec()
        };

        let at_once = rayon::current_num_threads().min(candidates.len());
        task.reserve("the kernels", (at_once * count * ((BANDS + 4) * count + columns)) as f64)?;
        Ok(task
            .map_one_per_thread(candidates.len(), |index, task| self.try_candidate(candidates[index], task))?
            .concat())
    }

    fn try_candidate(&self, candidate: Candidate, task: &Task) -> Result<Vec<Trial>> {
        let (space, points) = Space::learn(candidate.view, candidate.scaling, &self.samples, task)?;
        if space.validate(self.samples.rows()).is_err() {
            return Ok(Vec::new());
        }
        let count = if candidate.windows || candidate.weights { BANDS.min(points.coordinates.rows()) } else { 1 };
        let bands = task.part(0.1, |task| Bands::new(&points, count, task))?;
        drop(points);

        let products = Products::of_gram(bands.sum(&vec![1.0; count]));
        let mut trials = self.try_shapes(&space, &products, [1e-2, 1e-3], task)?;
        let nearness = Some(usual_nearness(&products, &self.strata));
        trials.iter_mut().for_each(|trial| trial.nearness = nearness);

        // A part's penalty is seldom far from that of the whole.
        let [linear, curved] = &trials[..] else { return Ok(trials) };
        let starts = [linear.penalty, curved.penalty].map(|penalty| penalty.clamp(1e-6, 1e-2));
        let window_start = Start { penalty: starts[1], give_up: HOPELESS * curved.held_out.loss };
        if candidate.windows {
            trials.extend(task.part(0.4, |task| self.try_windows(&space, &bands, window_start, task))?);
        }
        if candidate.weights {
            trials.extend(task.part(0.4, |task| self.try_weights(&space, &bands, starts, task))?);
        }
        Ok(trials)
    }

    fn try_shapes(&self, space: &Space, products: &Products, starts: [f64; 2], task: &Task) -> Result<Vec<Trial>> {
        let shapes = [(Shape::Linear, starts[0]), (Shape::Matern, starts[1])];
        let trials = task.part(0.1, |task| {
            task.map(shapes, |(shape, start), task| self.try_penalties(space, products, shape, Start::at(start), task))
        })?;
        Ok(trials.into_iter().flatten().collect())
    }

    fn try_windows(&self, space: &Space, bands: &Bands, start: Start, task: &Task) -> Result<Vec<Trial>> {
        let trials = task.map(WINDOWS, |(first, end), task| {
            let weights = bands.normalised((0..BANDS).map(|band| f64::from((first..end).contains(&band))).collect());
            let products = Products::of_gram(bands.sum(&weights));
            self.try_penalties(&space.with_bands(&weights), &products, Shape::Matern, start, task)
        })?;
        Ok(trials.into_iter().flatten().collect())
    }

    fn try_weights(&self, space: &Space, bands: &Bands, starts: [f64; 2], task: &Task) -> Result<Vec<Trial>> {
        let count = self.targets.rows();
        let some: Vec<usize> =
            (0..count.min(MOST_WEIGHING_ROWS)).map(|i| i * count / count.min(MOST_WEIGHING_ROWS)).collect();
        let weights = bands.normalised(bands.select(&some).learn_weights(&self.targets.select_rows(&some), task)?);
        let products = Products::of_gram(bands.sum(&weights));
        let mut trials = self.try_shapes(&space.with_bands(&weights), &products, starts, task)?;

        // The weights have seen the groups that are left out. As in Akaike's criterion, each costs two groups' error.
        let optimism = 1.0 + 2.0 * weights.len() as f64 / self.groups.len() as f64;
        trials.iter_mut().for_each(|trial| trial.held_out.loss *= optimism);
        Ok(trials)
    }
}

/// The inner products of some points within each band.
struct Bands {
    grams: Vec<Matrix<'static>>,
}

impl Bands {
    fn new(points: &Points, count: usize, task: &Task) -> Result<Self> {
        let all = points.coordinates.array();
        let spans: Vec<_> = band_spans(all.nrows(), count).collect();
        Ok(Self { grams: task.map(spans, |span, task| gram(block(all, span, ..), task))? })
    }

    fn select(&self, points: &[usize]) -> Self {
        Self { grams: self.grams.iter().map(|gram| gram.select(points, points)).collect() }
    }

    fn sum(&self, weights: &[f64]) -> Matrix<'static> {
        let count = self.grams[0].rows();
        let mut total = Matrix::zeros(count, count);
        for (column, out) in total.each_column_mut().enumerate() {
            for (gram, &weight) in self.grams.iter().zip(weights).filter(|(_, weight)| **weight > 0.0) {
                add_scaled(out, weight, gram.column(column));
            }
        }
        total
    }

    /// Scaled so that the points have a mean squared length of 1, as in the whole space.
    fn normalised(&self, mut weights: Vec<f64>) -> Vec<f64> {
        let lengths: Vec<f64> = self.grams.iter().map(|gram| gram.array().diag().sum() / gram.rows() as f64).collect();
        let length = dot(&weights, &lengths);
        if !length.is_normal() {
            return vec![1.0; weights.len()];
        }
        divide(&mut weights, length);
        weights
    }

    fn learn_weights(&self, values: &Matrix, task: &Task) -> Result<Vec<f64>> {
        let mut weights = vec![FIRST_SIGNAL; self.grams.len()];
        let mut noise = FIRST_NOISE;
        for _ in 0..ROUNDS {
            let mut kernel = self.sum(&weights);
            kernel.values_mut().iter_mut().for_each(|value| *value += FIRST_SIGNAL);
            let Some(inverse) = Inverse::new(kernel, noise, task)? else { break };
            let solution = inverse.times(values);
            let solution = solution.values();
            let inverse = task.part(0.0, |task| gram(inverse.factor().array(), task))?;

            for (weight, gram) in weights.iter_mut().zip(&self.grams) {
                let explained = dot(solution, &times(gram, solution));
                let gain = explained / dot(inverse.values(), gram.values());
                *weight = if gain.is_finite() { *weight * gain.max(0.0) } else { 0.0 };
            }
            noise = (noise * dot(solution, solution) / inverse.array().diag().sum()).max(LEAST_NOISE);
        }
        Ok(weights)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::vector::{position_of_max, sum};
    use crate::testing::{assert_close, noise};

    #[test]
    fn the_band_that_holds_the_quantity_gets_the_weight_and_its_space_has_its_products() {
        let task = Task::default();
        let samples = Matrix::new(64, 50, noise(1, 64 * 50));
        let values = Matrix::from_fn(50, 1, |sample, _| samples.at(21, sample) - samples.at(22, sample));
        let (space, points) = Space::learn(plain(0, Size::Own), ColumnScaling::Pareto, &samples, &task).unwrap();
        let bands = Bands::new(&points, BANDS, &task).unwrap();

        let weights = bands.normalised(bands.learn_weights(&values, &task).unwrap());
        assert_eq!(position_of_max(weights.iter().copied()), 5);
        assert!(weights[5] > 0.99 * sum(&weights));

        let placed = space.with_bands(&weights).place(&samples, &task).unwrap();
        assert_close(gram(placed.coordinates.array(), &task).unwrap().values(), bands.sum(&weights).values(), 1e-10);
    }
}
