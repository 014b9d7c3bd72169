//! The applicability domain of a model: how far from its training samples a new one may lie.
//!
//! A learner's scores say little out there, and may grow without bound. So three plain measures, which no score can
//! outweigh, are each held to what the training samples show among each other: the size of a sample, its distance to
//! the nearest, and the same for its shape alone. All are logarithms.

use serde::{Deserialize, Serialize};

use crate::learn::groups::Strata;
use crate::learn::learner::intact;
use crate::numeric::matrix::Matrix;
use crate::numeric::nearest::nearest;
use crate::numeric::order::{median_in_place, quantile, sorted};
use crate::numeric::product::product_in_parallel;
use crate::numeric::vector::{add_scaled, divide, dot, gather, mean, norm, range};
use crate::runtime::random::shuffle;
use crate::runtime::{Result, Seed, Task};

/// About how many samples new ones are compared with, and how many of those show what is usual. Every stratum has a few.
const REFERENCES: usize = 1500;
const PROBES: usize = 250;
const LEAST_OF_STRATUM: usize = 4;
/// Fewer columns have no shape.
const LEAST_COLUMNS: usize = 8;
/// Beyond the 99th percentile there is a margin as wide as the way up to it from the median, within these limits.
const MARGINS: [f64; 2] = [0.25, 0.7];
/// A few groups show little of the tail. With this many, the margin is doubled.
const FEW_GROUPS: f64 = 8.0;
/// However closely samples repeat, one within this share of their whole spread is not far.
const LEAST_REACH: f64 = 0.25;
/// Three times or a third of any training sample.
const SIZE_MARGIN: f64 = 1.1;

/// Users store these, so the names of released fields never change.
#[derive(Debug, Serialize, Deserialize)]
pub struct Domain {
    /// Among the known samples.
    references: Vec<usize>,
    sizes: Vec<f64>,
    distance: f64,
    shape: f64,
}

/// For each sample.
#[derive(Debug, Serialize)]
pub struct Placement {
    /// 1 within the domain. Outside it starts at a half, and falls with the square of the distance.
    pub trust: Vec<f64>,
    /// How many times the middle of the training sizes it has, if that alone puts it outside.
    pub size_factor: Vec<Option<f64>>,
}

impl Domain {
    /// `known` is finite, and has a row for each of the `strata`.
    pub fn learn(known: &Matrix, strata: &Strata, task: &Task) -> Result<Self> {
        let references = spread_over(strata, REFERENCES);
        let strata = strata.select(&references);
        let samples = known.rows_as_columns(&references);
        let (least, greatest) = range(samples.each_column().map(size));
        let margin = SIZE_MARGIN + (greatest - least).min(4.0) / 4.0;

        let probes = spread_over(&strata, PROBES);
        let distance = Space::of_values(&samples).limit(&strata, &probes, false, task)?;
        let has_shape = samples.rows() >= LEAST_COLUMNS;
        let shape =
            if has_shape { Space::of_shapes(&samples).limit(&strata, &probes, true, task)? } else { f64::INFINITY };
        Ok(Self { references, sizes: vec![least - margin, greatest + margin], distance, shape })
    }

    /// The model may have been stored and damaged. Both matrices have a row for each sample.
    pub fn place(&self, known: &Matrix, new: &Matrix, task: &Task) -> Result<Placement> {
        let has_references = !self.references.is_empty() && self.references.iter().all(|&row| row < known.rows());
        let fits = self.sizes.len() == 2 && known.columns() == new.columns() && new.columns() > 0;
        intact(has_references && fits, "it cannot tell how far a sample is from its own")?;

        let known = known.rows_as_columns(&self.references);
        let new = new.transposed();
        let distances = Space::of_values(&known).distances_from(&new, task)?;
        let shapes = Space::of_shapes(&known).distances_from(&new, task)?;

        let judged = new.each_column().zip(distances).zip(shapes).map(|((sample, distance), shape)| {
            let size = size(sample);
            let odd_size = (self.sizes[0] - size).max(size - self.sizes[1]);
            let excess = odd_size.max(distance - self.distance).max(shape - self.shape);
            let trust = if excess > 0.0 { (0.5 * (-2.0 * excess).exp()).max(0.01) } else { 1.0 };
            (trust, (odd_size > 0.0 && shape <= self.shape).then(|| (size - mean(&self.sizes)).exp()))
        });
        let (trust, size_factor) = judged.unzip();
        Ok(Placement { trust, size_factor })
    }
}

fn size(sample: &[f64]) -> f64 {
    norm(sample).clamp(f64::MIN_POSITIVE, f64::MAX).ln()
}

/// About `count` rows, evenly from each stratum.
fn spread_over(strata: &Strata, count: usize) -> Vec<usize> {
    let step = strata.of_row.len().div_ceil(count);
    let of_each = strata.members().into_iter().flat_map(|rows| {
        let own_step = step.min(rows.len() / LEAST_OF_STRATUM).max(1);
        rows.into_iter().step_by(own_step)
    });
    of_each.collect()
}

/// The known samples, each a column, as they are compared.
struct Space {
    points: Matrix<'static>,
    /// What values are measured from, which keeps their differences precise. Shapes have none.
    centre: Option<Vec<f64>>,
}

impl Space {
    fn of_values(samples: &Matrix) -> Self {
        Self::new(samples, Some(samples.mean_column()))
    }

    fn of_shapes(samples: &Matrix) -> Self {
        Self::new(samples, None)
    }

    fn new(samples: &Matrix, centre: Option<Vec<f64>>) -> Self {
        Self { points: coordinates(samples, centre.as_deref()), centre }
    }

    /// A shape has a length of 1, even that of a sample which has none: it is then like no other.
    fn squared_length(&self, point: &[f64]) -> f64 {
        if self.centre.is_some() { dot(point, point) } else { 1.0 }
    }

    fn distances_from(&self, samples: &Matrix, task: &Task) -> Result<Vec<f64>> {
        self.distances(&coordinates(samples, self.centre.as_deref()), |_, _| true, task)
    }

    /// From each point to the nearest known one that `counts` for it. It is infinite if none does.
    fn distances(&self, points: &Matrix, counts: impl Fn(usize, usize) -> bool, task: &Task) -> Result<Vec<f64>> {
        task.reserve("the distances", self.points.columns() as f64 * points.columns() as f64)?;
        let products = task.part(0.0, |task| product_in_parallel(self.points.array().t(), points.array(), task))?;
        let lengths: Vec<f64> = self.points.each_column().map(|known| self.squared_length(known)).collect();

        let found = points.each_column().enumerate().map(|(index, point)| {
            let own = self.squared_length(point);
            let squares =
                products.column(index).iter().zip(&lengths).map(|(product, known)| own + known - 2.0 * product);
            let best = nearest(1, squares.enumerate().filter(|&(known, _)| counts(index, known)));
            best.first().map_or(f64::INFINITY, |best| best.distance.max(f64::MIN_POSITIVE).ln() / 2.0)
        });
        Ok(found.collect())
    }

    /// The distance beyond which a sample is far. With `by_chance`, so is one that is no nearer than chance makes it.
    fn limit(&self, strata: &Strata, probes: &[usize], by_chance: bool, task: &Task) -> Result<f64> {
        let mut points = Matrix::from_fn(self.points.rows(), probes.len(), |i, probe| self.points.at(i, probes[probe]));
        let is_other = |probe: usize, known: usize| strata.groups.of(probes[probe]) != strata.groups.of(known);
        let held_out = self.distances(&points, is_other, task)?;
        if held_out.contains(&f64::INFINITY) {
            return Ok(f64::INFINITY);
        }

        // A small stratum that varies much lies wholly in the tail.
        let strata_of_probes = strata.select(probes).members().into_iter().filter(|own| own.len() >= LEAST_OF_STRATUM);
        let (_, widest) = range(strata_of_probes.map(|own| median_in_place(&mut gather(&held_out, &own))));
        let in_order = sorted(held_out);
        let [middle, high, higher, top] = [0.5, 0.8, 0.96, 0.99].map(|share| quantile(&in_order, share));
        let groups = strata.groups.units(strata.all_rows()).len() as f64;
        let margin = (top - middle).clamp(MARGINS[0], MARGINS[1]) * (1.0 + FEW_GROUPS / groups);
        let mut limit = top.max(widest + MARGINS[0]) + margin;

        // Sparse tables leave little room between their loneliest samples and no likeness at all.
        if by_chance {
            let mut rng = Seed::new(0).rng();
            points.each_column_mut().for_each(|point| shuffle(&mut rng, point));
            let chance = quantile(&sorted(self.distances(&points, is_other, task)?), 0.01) - 0.02;
            if chance > high + (top - middle) * FEW_GROUPS / groups {
                limit = limit.min(chance.max(higher).max(widest));
            }
        }
        Ok(limit.max((LEAST_REACH * self.radius()).ln()))
    }

    fn radius(&self) -> f64 {
        let centre = self.points.mean_column();
        let squares = dot(self.points.values(), self.points.values()) / self.points.columns() as f64;
        (squares - dot(&centre, &centre)).max(f64::MIN_POSITIVE).sqrt()
    }
}

/// The values less a `centre`, or else the shapes: roots, so that more than the tallest peak counts, standardised.
fn coordinates(samples: &Matrix, centre: Option<&[f64]>) -> Matrix<'static> {
    let mut points = Matrix::new(samples.rows(), samples.columns(), samples.values().to_vec());
    for point in points.each_column_mut() {
        if let Some(centre) = centre {
            add_scaled(point, -1.0, centre);
            continue;
        }
        point.iter_mut().for_each(|value| *value = value.abs().sqrt().copysign(*value));
        let level = mean(point);
        point.iter_mut().for_each(|value| *value -= level);
        let length = norm(point);
        divide(point, if length > 0.0 { length } else { 1.0 });
    }
    points
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    /// Each of four kinds has its own tenth of the peaks.
    fn sparse(seed: u64, rows: usize) -> Matrix<'static> {
        let errors = Matrix::new(rows, 200, noise(seed, rows * 200));
        Matrix::from_fn(rows, 200, |row, peak| f64::from(peak % 10 == row % 4) * errors.at(row, peak).exp())
    }

    fn share_outside(new: &Matrix) -> f64 {
        let (known, task) = (sparse(1, 80), Task::default());
        let domain = Domain::learn(&known, &Strata::new((0..80).map(|row| row % 4).collect(), 4), &task).unwrap();
        mean(
            &domain
                .place(&known, new, &task)
                .unwrap()
                .trust
                .iter()
                .map(|&trust| f64::from(trust < 1.0))
                .collect::<Vec<_>>(),
        )
    }

    #[test]
    fn known_samples_are_inside_and_other_peaks_units_and_blanks_are_not() {
        let new = sparse(2, 200);
        assert!(share_outside(&new) < 0.01);
        assert_eq!(share_outside(&Matrix::from_fn(200, 200, |row, peak| new.at(row, (peak + 5) % 200))), 1.0);
        for factor in [0.0, 0.01, 100.0, 1e300] {
            assert_eq!(share_outside(&Matrix::from_fn(200, 200, |row, peak| factor * new.at(row, peak))), 1.0);
        }
    }
}
