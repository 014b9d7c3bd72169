//! A view whose columns are centred and scaled, and the kernels that compare samples in it.

use std::fmt::{self, Display};
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::learn::learner::intact;
use crate::learn::view::View;
use crate::numeric::exponential::exp;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::median_in_place;
use crate::numeric::product::{Precision, gram, product_in_parallel, rough_gram};
use crate::numeric::vector::{all, dot, is_constant, range};
use crate::runtime::simd::{greater, vectorised};
use crate::runtime::{Result, Task};

/// This share of the typical spread is added to each column's, so that a nearly constant one is not blown up.
const SPREAD_FLOOR: f64 = 0.05;
/// Less spread than this, beside a column's mean, is rounding.
const ROUNDING: f64 = 1e-11;
/// In typical distances.
const MATERN_WIDTH: f64 = 5.0;

/// How far the spreads of the columns are evened out (van den Berg et al. 2006).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum ColumnScaling {
    None,
    Pareto,
    Full,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Space {
    pub view: View,
    #[serde(rename = "evening")]
    pub scaling: ColumnScaling,
    centre: Vec<f64>,
    /// With these the training samples have a mean squared length of 1.
    factors: Vec<f64>,
    /// The weights of even runs of the columns, which are part of the factors. Without any, all count alike.
    #[serde(default)]
    pub bands: Vec<f64>,
}

/// Samples in a space.
pub struct Points {
    /// A column for each.
    pub coordinates: Matrix<'static>,
    squared_lengths: Vec<f64>,
}

/// The inner products of known points, down the rows, with other points.
pub struct Products {
    values: Matrix<'static>,
    /// The squared lengths of the known points, and of the others.
    lengths: [Vec<f64>; 2],
}

impl Space {
    /// The space of some samples, each a column, and their places in it.
    pub fn learn(view: View, scaling: ColumnScaling, samples: &Matrix, task: &Task) -> Result<(Self, Points)> {
        let seen = view.of(samples, task)?;
        let count = seen.columns() as f64;
        let centre = seen.mean_column();
        let mut spreads = vec![0.0; seen.rows()];
        for sample in seen.each_column() {
            let deviations = sample.iter().zip(&centre).map(|(value, centre)| value - centre);
            vectorised!(spreads.iter_mut().zip(deviations).for_each(|(sum, deviation)| *sum += deviation * deviation));
        }
        for (spread, centre) in spreads.iter_mut().zip(&centre) {
            let deviation = (*spread / count).sqrt();
            *spread = if deviation <= ROUNDING * centre.abs() { 0.0 } else { deviation };
        }
        let space = Self { view, scaling, centre, factors: scaling.factors(&spreads), bands: Vec::new() };
        let points = space.place_seen(seen);
        Ok((space, points))
    }

    /// The same with a weight for each band, by which its inner products are multiplied.
    #[must_use]
    pub fn with_bands(&self, weights: &[f64]) -> Self {
        let mut factors = self.factors.clone();
        for (span, weight) in band_spans(factors.len(), weights.len()).zip(weights) {
            factors[span].iter_mut().for_each(|factor| *factor *= weight.sqrt());
        }
        Self { factors, bands: weights.to_vec(), centre: self.centre.clone(), ..*self }
    }

    pub fn place(&self, samples: &Matrix, task: &Task) -> Result<Points> {
        Ok(self.place_seen(self.view.of(samples, task)?))
    }

    fn place_seen(&self, mut coordinates: Matrix<'static>) -> Points {
        for sample in coordinates.each_column_mut() {
            let columns = sample.iter_mut().zip(&self.centre).zip(&self.factors);
            vectorised!(columns.for_each(|((value, centre), factor)| *value = (*value - centre) * factor));
        }
        Points { squared_lengths: coordinates.each_column().map(|point| dot(point, point)).collect(), coordinates }
    }

    pub fn validate(&self, columns: usize) -> Result<()> {
        self.view.validate(columns)?;
        let is_whole = |values: &Vec<f64>| values.len() == self.view.width(columns) && all(values, f64::is_finite);
        intact(is_whole(&self.centre) && is_whole(&self.factors), "its scaling does not match its features")
    }
}

pub fn band_spans(columns: usize, bands: usize) -> impl Iterator<Item = Range<usize>> {
    (0..bands).map(move |band| band * columns / bands..(band + 1) * columns / bands)
}

impl ColumnScaling {
    fn factors(self, spreads: &[f64]) -> Vec<f64> {
        let mut varying: Vec<f64> = spreads.iter().copied().filter(|&spread| spread > 0.0).collect();
        let floor = SPREAD_FLOOR * median_in_place(&mut varying);
        let factor = |&spread: &f64| match self {
            _ if spread == 0.0 => 0.0,
            Self::None => 1.0,
            Self::Pareto => (spread + floor).sqrt().recip(),
            Self::Full => (spread + floor).recip(),
        };
        let factors: Vec<f64> = spreads.iter().map(factor).collect();
        let length = factors.iter().zip(spreads).map(|(factor, spread)| (factor * spread).powi(2)).sum::<f64>().sqrt();
        if length == 0.0 { factors } else { factors.iter().map(|factor| factor / length).collect() }
    }
}

impl Display for Space {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let scaling = match self.scaling {
            ColumnScaling::None => "unscaled",
            ColumnScaling::Pareto => "Pareto-scaled",
            ColumnScaling::Full => "standardised",
        };
        write!(formatter, "{}, {scaling}", self.view)?;

        let count = self.bands.len();
        let used: Vec<usize> = (0..count).filter(|&band| self.bands[band] > 0.0).collect();
        match used[..] {
            [] => Ok(()),
            [first, .., last] if used.len() < count && is_constant(&self.bands[first..=last]) => {
                write!(formatter, ", from {}% to {}% of the axis", 100 * first / count, 100 * (last + 1) / count)
            }
            _ => write!(formatter, ", in {count} weighted bands"),
        }
    }
}

impl Points {
    pub fn with_themselves(&self, precision: Precision, task: &Task) -> Result<Products> {
        let values = match precision {
            Precision::Single => rough_gram(&self.coordinates, task)?,
            Precision::Double => gram(self.coordinates.array(), task)?,
        };
        Ok(Products { values, lengths: [self.squared_lengths.clone(), self.squared_lengths.clone()] })
    }

    pub fn with(&self, others: Points, task: &Task) -> Result<Products> {
        let values = product_in_parallel(self.coordinates.array().t(), others.coordinates.array(), task)?;
        Ok(Products { values, lengths: [self.squared_lengths.clone(), others.squared_lengths] })
    }
}

impl Products {
    /// Of some points with themselves.
    pub fn of_gram(values: Matrix<'static>) -> Self {
        let lengths = values.array().diag().to_vec();
        Self { values, lengths: [lengths.clone(), lengths] }
    }

    /// The squared distances from one of the other points to the known ones.
    #[inline(always)]
    pub fn distances(&self, other: usize) -> impl Iterator<Item = f64> {
        let own = self.lengths[1][other];
        let pairs = self.values.column(other).iter().zip(&self.lengths[0]);
        pairs.map(move |(product, length)| greater(own + length - 2.0 * product, 0.0))
    }

    /// The median squared distance between points that differ, from those of a few dozen.
    fn typical_distance(&self) -> f64 {
        let count = self.values.columns();
        let mut distances: Vec<f64> =
            (0..count).step_by(count.div_ceil(32)).flat_map(|other| self.distances(other)).collect();
        let farthest = range(distances.iter().copied()).1;
        distances.retain(|&distance| distance > ROUNDING * farthest);
        if distances.is_empty() { 1.0 } else { median_in_place(&mut distances) }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    Linear,
    Gaussian,
    /// Of smoothness 3/2 (Rasmussen and Williams 2006), and several times as wide as the samples lie apart.
    Matern,
    /// The linear kernel, whose ridge is then turned into a discriminant.
    Discriminant,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Kernel {
    pub shape: Shape,
    /// The squared distance at which a Gaussian kernel has fallen to 1/e: the typical one.
    reach: f64,
}

impl Kernel {
    pub fn learn(shape: Shape, among_known: &Products) -> Self {
        Self { shape, reach: among_known.typical_distance() }
    }

    /// The kernel's values, plus 1 for the intercept.
    pub fn of(self, products: &Products) -> Matrix<'static> {
        let mut values = products.values.clone();
        let rate = -1.0 / self.reach;
        for (other, column) in values.each_column_mut().enumerate() {
            let pairs = column.iter_mut().zip(products.distances(other));
            match self.shape {
                Shape::Linear | Shape::Discriminant => pairs.for_each(|(value, _)| *value += 1.0),
                Shape::Gaussian => vectorised!(pairs.for_each(|(value, distance)| *value = exp(rate * distance) + 1.0)),
                Shape::Matern => vectorised!(pairs.for_each(|(value, distance)| {
                    let r = (-3.0 * rate * distance).sqrt() / MATERN_WIDTH;
                    *value = (1.0 + r) * exp(-r) + 1.0;
                })),
            }
        }
        values
    }

    pub fn validate(self) -> Result<()> {
        intact(self.reach > 0.0, "a kernel has no width")
    }
}

impl Display for Kernel {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self.shape {
            Shape::Linear => "linear ridge",
            Shape::Gaussian => "Gaussian kernel ridge",
            Shape::Matern => "Matern kernel ridge",
            Shape::Discriminant => "shrunken linear discriminant",
        })
    }
}
