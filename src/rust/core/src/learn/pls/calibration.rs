//! A calibration by partial least squares, whose view and number of components are chosen by cross-validation.

use serde::{Deserialize, Serialize};

use super::path::{Path, Samples};
use crate::learn::data::Values;
use crate::learn::folds::{Resampling, Split};
use crate::learn::layout::Layout;
use crate::learn::learner::intact;
use crate::learn::view::{Size, View, derivative_of, plain};
use crate::numeric::matrix::Matrix;
use crate::numeric::product::{times, transposed_times};
use crate::numeric::vector::{add_scaled, all, dot, mean, range};
use crate::runtime::{Result, Seed, Task, ensure, invalid};

const FOLDS: usize = 10;
const MOST_COMPONENTS: usize = 25;
/// The fewest components are taken whose squared error is within this factor of the least.
const PARSIMONY: f64 = 1.02;
/// The rows that are viewed at once.
const BLOCK: usize = 1024;

const OF_CURVES: [View; 6] = [
    plain(0, Size::Own),
    plain(0, Size::Snv),
    derivative_of(1, 7, Size::Own),
    derivative_of(1, 7, Size::SnvFirst),
    derivative_of(2, 10, Size::Own),
    derivative_of(2, 10, Size::SnvFirst),
];
const OF_AMOUNTS: [View; 4] =
    [plain(0, Size::Own), plain(0, Size::UnitSum), plain(1, Size::Own), plain(1, Size::UnitLength)];

/// Users store these, so the names of released fields never change.
#[derive(Debug, Serialize, Deserialize)]
pub struct Calibration {
    pub view: View,
    pub components: usize,
    /// Of the values in that view.
    pub coefficients: Vec<f64>,
    pub intercept: f64,
}

impl Calibration {
    /// `x` is finite, with a row for each sample.
    pub fn train(x: &Matrix, values: &Values, layout: Layout, seed: Seed, task: &Task) -> Result<Self> {
        ensure!(x.rows() == values.of_row.len(), "there are {} rows but {} values", x.rows(), values.of_row.len());
        let rows: Vec<usize> = (0..x.rows()).collect();
        let splits = if values.units().len() > 1 {
            Resampling::once(FOLDS).splits(&rows, &values.strata(FOLDS), seed, task)?
        } else {
            Vec::new()
        };

        let samples = x.transposed();
        let views = if layout.has_curves(&samples) { &OF_CURVES[..] } else { &OF_AMOUNTS[..] };
        task.reserve("the views", (x.values().len() * (1 + rayon::current_num_threads().min(views.len()))) as f64)?;
        let tried = task
            .map_one_per_thread(views.len(), |index, task| Self::tune(&samples, views[index], values, &splits, task))?;

        let usable = tried.into_iter().flatten().filter(|(found, _)| found.validate(x.columns()).is_ok());
        let best = usable.min_by(|(_, a), (_, b)| a.total_cmp(b));
        best.map(|(found, _)| found).ok_or_else(|| invalid!("the values are too large to be multiplied"))
    }

    /// The best on one view, and its held-out squared error. Each of the `samples` is a column.
    fn tune(
        samples: &Matrix,
        view: View,
        values: &Values,
        splits: &[Split],
        task: &Task,
    ) -> Result<Option<(Self, f64)>> {
        let mut points = view.of(samples, task)?;
        let centre = points.mean_column();
        points.each_column_mut().for_each(|point| add_scaled(point, -1.0, &centre));
        let samples = Samples::new(points, task)?;

        let truth = &values.of_row;
        let weights = values.groups.weights(&(0..truth.len()).collect::<Vec<_>>());
        let left_out = splits.iter().map(|split| &split.test[..]).chain([&[][..]]);
        let mut paths: Vec<Path> = left_out.map(|rows| Path::new(truth, rows)).collect();

        let mut steps: Vec<(Vec<f64>, f64)> = Vec::new();
        for _ in 0..MOST_COMPONENTS.min(centre.len()).min(truth.len().saturating_sub(2)).max(1) {
            task.check()?;
            samples.extend(&mut paths, truth);
            let held_out = splits.iter().zip(&paths).flat_map(|(split, path)| {
                split.test.iter().map(|&row| weights[row] * (path.fitted[row] - truth[row]).powi(2))
            });
            steps.push((paths[splits.len()].dual.clone(), held_out.sum()));
        }

        let (least, _) = range(steps.iter().map(|(_, error)| *error));
        let chosen = (1..).zip(steps).find(|(_, (_, error))| *error <= PARSIMONY * least);
        Ok(chosen.map(|(components, (dual, error))| {
            let coefficients = times(&samples.points, &dual);
            let intercept = mean(truth) - dot(&coefficients, &centre);
            (Self { view, components, coefficients, intercept }, error)
        }))
    }

    fn validate(&self, columns: usize) -> Result<()> {
        self.view.validate(columns)?;
        let is_finite = all(&self.coefficients, f64::is_finite) && self.intercept.is_finite();
        let fits = columns > 0 && self.coefficients.len() == self.view.width(columns);
        intact(is_finite && fits, "its coefficients do not match its features")
    }

    /// The model may have been stored and damaged.
    pub fn predict(&self, x: &Matrix, task: &Task) -> Result<Vec<f64>> {
        self.validate(x.columns())?;
        let rows: Vec<usize> = (0..x.rows()).collect();
        let mut values = Vec::new();
        for rows in rows.chunks(BLOCK) {
            let seen = self.view.of(&x.rows_as_columns(rows), task)?;
            values.extend(transposed_times(&seen, &self.coefficients).iter().map(|value| value + self.intercept));
        }
        ensure!(all(&values, f64::is_finite), "the scores overflow: the values are too large, or the model is damaged");
        Ok(values)
    }
}
