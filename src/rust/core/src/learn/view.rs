//! Ways of looking at one sample. None learns from other samples.

use std::fmt::{self, Display};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::learn::layout::{LEAST_CURVE, Layout};
use crate::learn::learner::intact;
use crate::numeric::matrix::{Matrix, block};
use crate::numeric::vector::{add_scaled, divide, mean, norm, squares_about, sum_pairs};
use crate::runtime::simd::vectorised;
use crate::runtime::{Result, Task};
use crate::signal::filter::SavitzkyGolay;

/// The degree of the polynomials whose derivatives are taken.
pub const DEGREE: usize = 2;

/// The steps, in their order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct View {
    /// The order of a Savitzky-Golay derivative, or 0, and the points that it reaches to each side.
    derivative: usize,
    half_window: usize,
    /// How often the square root is taken. A negative value keeps its sign.
    roots: usize,
    size: Size,
    /// How many more neighbours each point is averaged with, before all else.
    #[serde(default)]
    merged: usize,
}

/// How samples are brought to one size.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Size {
    Own,
    UnitSum,
    UnitLength,
    /// The standard normal variate (Barnes, Dhanoa and Lister 1989).
    Snv,
    /// The same before the derivative, and not after it.
    SnvFirst,
}

/// What the values of a table are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Content {
    Amounts,
    /// The square roots of amounts, as profile mass spectra are binned.
    Roots,
    Curves,
    /// Some are negative, so they have been transformed already.
    Signed,
}

pub const fn plain(roots: usize, size: Size) -> View {
    View { derivative: 0, half_window: 0, roots, size, merged: 0 }
}

const fn differentiated(derivative: usize, half_window: usize, roots: usize) -> View {
    View { roots, ..derivative_of(derivative, half_window, Size::Snv) }
}

pub const fn derivative_of(derivative: usize, half_window: usize, size: Size) -> View {
    View { derivative, half_window, ..plain(0, size) }
}

const OF_PRESENCE: [View; 2] = [plain(0, Size::Own), plain(0, Size::UnitLength)];
const OF_AMOUNTS: [View; 5] = [
    plain(1, Size::Own),
    plain(0, Size::Own),
    plain(0, Size::UnitSum),
    plain(1, Size::UnitLength),
    plain(2, Size::UnitLength),
];
const OF_CURVES: [View; 8] = [
    plain(0, Size::Snv),
    plain(0, Size::Own),
    plain(1, Size::UnitLength),
    differentiated(1, 4, 0),
    differentiated(1, 10, 0),
    differentiated(2, 10, 0),
    differentiated(1, 4, 1),
    differentiated(2, 7, 1),
];

impl View {
    /// The views that are worth trying on samples like these, of which each is a column.
    pub fn suited_to(samples: &Matrix, layout: Layout) -> Vec<Self> {
        let present = || samples.values().iter().filter(|&&value| value != 0.0);
        let first = present().next();
        if present().all(|value| Some(value) == first) {
            return OF_PRESENCE.to_vec();
        }
        if layout.has_curves(samples) { OF_CURVES.to_vec() } else { OF_AMOUNTS.to_vec() }
    }

    /// The one to take when views cannot be compared. With one sample of each class, and without any
    /// classes, these did best on nine real studies.
    pub fn for_likeness(content: Content, columns: usize) -> Self {
        match content {
            Content::Amounts => plain(2, Size::UnitLength),
            Content::Signed => plain(0, Size::UnitLength),
            Content::Roots => plain(1, Size::UnitLength),
            Content::Curves if columns < LEAST_CURVE => plain(0, Size::Snv),
            Content::Curves => differentiated(1, 4, 0),
        }
    }

    /// The same of a curve whose `columns` are first averaged down to at most so many points.
    #[must_use]
    pub fn averaged(self, columns: usize, most_points: usize) -> Self {
        Self { merged: columns.div_ceil(most_points) - 1, ..self }
    }

    /// How many values it makes of so many.
    pub fn width(self, columns: usize) -> usize {
        columns.div_ceil(self.merged.saturating_add(1))
    }

    /// The same with a window half as wide, and twice as wide.
    pub fn neighbours(self, columns: usize) -> impl Iterator<Item = Self> {
        let resized = [self.half_window / 2, self.half_window * 2].map(|half_window| Self { half_window, ..self });
        resized.into_iter().filter(move |view| view.derivative > 0 && view.fits(columns))
    }

    fn fits(self, columns: usize) -> bool {
        self.derivative == 0 || (self.half_window > 1 && self.half_window < columns.div_ceil(2))
    }

    pub fn validate(self, columns: usize) -> Result<()> {
        intact(
            self.merged < columns.max(1)
                && self.fits(self.width(columns))
                && self.derivative <= DEGREE
                && self.roots <= 2,
            "it has an unknown view of the data",
        )
    }

    /// Each sample is a column.
    pub fn of(self, samples: &Matrix, task: &Task) -> Result<Matrix<'static>> {
        let filter =
            (self.derivative > 0).then(|| SavitzkyGolay::new(self.half_window, DEGREE, self.derivative)).transpose()?;
        let width = self.width(samples.rows());
        let mut seen = Matrix::zeros(width, samples.columns());
        let columns = seen.values_mut().par_chunks_mut(width).enumerate();
        task.part(0.0, |task| {
            task.map_with(columns, Vec::new, |averaged, (index, out), _| {
                let mut sample = samples.column(index);
                if self.merged > 0 {
                    average_runs(sample, self.merged + 1, averaged);
                    sample = averaged;
                }
                self.apply(sample, filter.as_ref(), out);
                Ok(())
            })
        })?;
        Ok(seen)
    }

    /// For each of some sets of rows of a table, the mean of their views, as a column of unit length.
    pub fn directions(self, x: &Matrix, sets: &[Vec<usize>], task: &Task) -> Result<Matrix<'static>> {
        let seen = self.of(&x.rows_as_columns(&sets.concat()), task)?;
        let mut samples = seen.each_column();

        let mut means = Matrix::zeros(seen.rows(), sets.len());
        for (mean, rows) in means.each_column_mut().zip(sets) {
            samples.by_ref().take(rows.len()).for_each(|sample| add_scaled(mean, 1.0, sample));
            Size::UnitLength.apply(&[], mean);
        }
        Ok(means)
    }

    /// Some `rows` of a table and some `columns` of their view, as a table.
    pub fn of_rows(self, x: &Matrix, rows: &[usize], columns: &[usize], task: &Task) -> Result<Matrix<'static>> {
        const BLOCK: usize = 512;
        let mut table = Matrix::zeros(rows.len(), columns.len());
        for (index, rows) in rows.chunks(BLOCK).enumerate() {
            let seen = self.of(&x.rows_as_columns(rows), task)?;
            let span = index * BLOCK..index * BLOCK + rows.len();
            block(table.array_mut(), span, ..).assign(&seen.rows_as_columns(columns).array());
        }
        Ok(table)
    }

    fn apply(self, sample: &[f64], filter: Option<&SavitzkyGolay>, out: &mut [f64]) {
        match filter {
            Some(filter) => filter.apply(sample, out),
            None => out.copy_from_slice(sample),
        }
        (0..self.roots).for_each(|_| take_roots(out));
        self.size.apply(sample, out);
    }
}

/// A negative value keeps its sign.
pub fn take_roots(values: &mut [f64]) {
    vectorised!(values.iter_mut().for_each(|value| *value = value.abs().sqrt().copysign(*value)));
}

impl Size {
    /// `values` were made from `sample`.
    pub fn apply(self, sample: &[f64], values: &mut [f64]) {
        let size = match self {
            Self::Own => return,
            Self::UnitSum => vectorised!(sum_pairs(values, values, |value, _| value.abs())),
            Self::UnitLength => norm(values),
            // A derivative has already lost the mean.
            Self::SnvFirst => (squares_about(sample, mean(sample)) / sample.len() as f64).sqrt(),
            Self::Snv => {
                let centre = mean(values);
                values.iter_mut().for_each(|value| *value -= centre);
                norm(values) / (values.len() as f64).sqrt()
            }
        };
        if size > 0.0 {
            divide(values, size);
        }
    }
}

/// The mean of each run of `run` values. The last may be shorter.
fn average_runs(values: &[f64], run: usize, out: &mut Vec<f64>) {
    out.clear();
    out.extend(values.chunks(run).map(mean));
}

impl Display for View {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let roots = ["", "square roots", "fourth roots"][self.roots];
        let order = ["", "first", "second"][self.derivative];
        let derivative = format!("{order} derivative over {} points", 2 * self.half_window + 1);
        let values = match (self.derivative, self.roots) {
            (0, 0) => "values".to_owned(),
            (0, _) => roots.to_owned(),
            (_, 0) => derivative,
            _ => format!("{roots} of the {derivative}"),
        };
        let size = match self.size {
            Size::Own => " as they are",
            Size::UnitSum => " divided by their sum",
            Size::UnitLength => " at unit length",
            Size::Snv => " after SNV",
            Size::SnvFirst => " of the SNV",
        };
        write!(formatter, "{values}{size}")?;
        if self.merged > 0 { write!(formatter, ", on means of {} points", self.merged + 1) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    fn seen(view: View, values: &[f64]) -> Vec<f64> {
        view.of(&Matrix::new(values.len(), 1, values), &Task::default()).unwrap().values().to_vec()
    }

    #[test]
    fn roots_keep_their_sign_and_zeros_stay_zeros() {
        assert_close(&seen(plain(1, Size::UnitLength), &[-9.0, 0.0, 16.0]), &[-0.6, 0.0, 0.8], 1e-15);
        assert_close(&seen(plain(2, Size::UnitSum), &[1.0, -81.0]), &[0.25, -0.75], 1e-15);
        assert_eq!(seen(plain(0, Size::Snv), &[0.0; 3]), [0.0; 3]);
    }

    #[test]
    fn a_second_derivative_sees_through_scale_and_slope() {
        let curve = noise(1, 50);
        let tilted: Vec<f64> = curve.iter().zip(0..).map(|(value, i)| 3.0 * value + 0.2 * f64::from(i) + 7.0).collect();
        assert_close(&seen(differentiated(2, 7, 0), &tilted), &seen(differentiated(2, 7, 0), &curve), 1e-9);
    }

    #[test]
    fn a_derivative_of_the_snv_is_that_of_the_standardised_curve() {
        let curve = noise(1, 50);
        let expected = seen(derivative_of(1, 4, Size::Own), &seen(plain(0, Size::Snv), &curve));
        assert_close(&seen(derivative_of(1, 4, Size::SnvFirst), &curve), &expected, 1e-12);
    }

    #[test]
    fn neighbours_are_averaged_and_none_is_lost() {
        assert_eq!(seen(plain(0, Size::Own).averaged(5, 3), &[1.0, 3.0, 5.0, 9.0, 4.0]), [2.0, 7.0, 4.0]);
    }

    #[test]
    fn the_views_follow_the_kind_of_data() {
        assert_eq!(
            View::suited_to(&Matrix::from_fn(90, 5, |i, j| ((i + j) as f64 / 5.0).sin()), Layout::Axis),
            OF_CURVES
        );
        assert_eq!(View::suited_to(&Matrix::new(90, 5, noise(1, 450)), Layout::Axis), OF_AMOUNTS);
        assert_eq!(View::suited_to(&Matrix::from_fn(90, 5, |i, j| f64::from(i > 10 * j)), Layout::Axis), OF_PRESENCE);
    }
}
