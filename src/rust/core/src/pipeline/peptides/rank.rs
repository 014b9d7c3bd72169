//! Ranks compounds by when they enter the elastic-net path from their profiles to the activity.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::learn::lars::{Action, Path};
use crate::numeric::matrix::Matrix;
use crate::numeric::product::times;
use crate::numeric::vector::{divide, is_constant, mean, norm, squares_about, sum_pairs, variance};
use crate::runtime::{Result, Task, ensure};

#[derive(Debug, Deserialize)]
pub struct Ranking {
    pub lambda: f64,
    /// Whether only compounds that correlate positively with the activity get a rank.
    pub pos_only: bool,
    pub max_steps: Option<usize>,
}

/// The compounds that vary over the fractions, standardised. Every later index counts these only.
#[derive(Debug, Serialize)]
pub struct Profiles {
    /// Their rows in the table.
    pub rows: Vec<usize>,
    pub mean: Vec<f64>,
    /// The Euclidean length after centring.
    pub length: Vec<f64>,
    #[serde(skip)]
    z: Matrix<'static>,
}

impl Profiles {
    /// `intensity` has a row for each compound.
    pub fn new(intensity: &Matrix) -> Result<Self> {
        let by_compound = intensity.transposed();
        let varies = |&row: &usize| variance(by_compound.column(row)) >= f64::EPSILON;
        let rows: Vec<usize> = (0..intensity.rows()).filter(varies).collect();
        ensure!(!rows.is_empty(), "no compound of `msObj` varies over `region_ms`, so there is nothing to rank");
        let mean: Vec<f64> = rows.iter().map(|&row| mean(by_compound.column(row))).collect();
        let length: Vec<f64> =
            rows.iter().zip(&mean).map(|(&row, &mean)| squares_about(by_compound.column(row), mean).sqrt()).collect();
        ensure!(length.iter().all(|length| length.is_finite()), "the intensities of `msObj` are too large to square");
        let z =
            Matrix::from_fn(rows.len(), intensity.columns(), |i, j| (intensity.at(rows[i], j) - mean[i]) / length[i]);
        Ok(Self { rows, mean, length, z })
    }
}

/// The mean of the replicates in each fraction.
#[derive(Debug, Serialize)]
pub struct Activity {
    pub mean: f64,
    pub centred: Vec<f64>,
}

impl Activity {
    /// `replicates` has a column for each fraction.
    pub fn new(replicates: &Matrix) -> Result<Self> {
        let means: Vec<f64> = replicates.each_column().map(mean).collect();
        ensure!(
            !is_constant(&means),
            "`bioact` is the same in every fraction of the region, so it singles out nothing"
        );
        let mean = mean(&means);
        let centred: Vec<f64> = means.iter().map(|value| value - mean).collect();
        ensure!(norm(&centred).is_normal(), "the values of `bioact` are too large or too small to square");
        Ok(Self { mean, centred })
    }
}

#[derive(Debug, Serialize)]
pub struct Order {
    /// Every compound that was ever active, by first entry.
    pub entered: Vec<usize>,
    /// Those of them that get a rank, and their correlations with the activity.
    pub ranked: Vec<usize>,
    pub correlation: Vec<f64>,
}

/// What is known of each point of the path, the first of which is the empty model.
#[derive(Debug, Default, Serialize)]
pub struct Trace {
    /// For each step the compounds that joined, and negated those that left, counted from 1.
    pub actions: Vec<Vec<i32>>,
    pub l1_norm: Vec<f64>,
    pub penalty: Vec<f64>,
    pub freedom: Vec<f64>,
    pub mallows_cp: Vec<f64>,
    pub error_variance: f64,
    /// The coefficients of the compounds that have entered so far, in the order of their entry.
    #[serde(skip)]
    coefficients: Vec<Vec<f64>>,
}

impl Ranking {
    pub fn order(&self, profiles: &Profiles, activity: &Activity, task: &Task) -> Result<Order> {
        self.walk(profiles, activity, task, |_, _, _| Ok(()))
    }

    /// Like [`Ranking::order`], and keeps the whole path.
    pub fn trace(&self, profiles: &Profiles, activity: &Activity, task: &Task) -> Result<(Order, Trace)> {
        let y = &activity.centred;
        let stretch = 1.0 + self.lambda;
        let reserve = |points: usize, compounds: usize| {
            let what = "the coefficients along the path, which `max_steps` shortens,";
            task.reserve(what, 1.5 * points as f64 * compounds as f64)
        };
        let least_steps = self.expected_steps(&Path::new(&profiles.z, y, self.lambda));
        reserve(least_steps, least_steps)?;

        let mut trace = Trace::default();
        let mut residual_squares = Vec::new();
        let order = self.walk(profiles, activity, task, |path, actions, entries| {
            reserve(trace.coefficients.len(), entries.order.len())?;
            let mut coefficients = vec![0.0; entries.order.len()];
            path.coefficients().for_each(|(compound, value)| coefficients[entries.place[compound]] = stretch * value);
            let signed = |action: &Action| match *action {
                Action::Join(compound) => compound as i32 + 1,
                Action::Leave(compound) => -(compound as i32) - 1,
            };
            trace.actions.extend(actions.map(|actions| actions.iter().map(signed).collect()));
            trace.l1_norm.push(sum_pairs(&coefficients, &coefficients, |value, _| value.abs()));
            trace.penalty.push(path.penalty());
            trace.freedom.push(1.0 + coefficients.iter().filter(|&&value| value != 0.0).count() as f64);
            trace.coefficients.push(coefficients);
            residual_squares.push(sum_pairs(y, path.fitted(), |y, fitted| (y - stretch * fitted).powi(2)));
            Ok(())
        })?;

        let fractions = y.len() as f64;
        trace.error_variance = residual_squares[trace.actions.len()] / (fractions - profiles.rows.len() as f64 - 1.0);
        let cp = |(squares, freedom): (&f64, &f64)| squares / trace.error_variance - fractions + 2.0 * freedom;
        trace.mallows_cp = residual_squares.iter().zip(&trace.freedom).map(cp).collect();
        Ok((order, trace))
    }

    fn expected_steps(&self, path: &Path) -> usize {
        path.capacity().min(self.max_steps.unwrap_or(usize::MAX))
    }

    /// Shows `visit` each point, with the actions of the step that led to it.
    fn walk(
        &self,
        profiles: &Profiles,
        activity: &Activity,
        task: &Task,
        mut visit: impl FnMut(&Path, Option<&[Action]>, &Entries) -> Result<()>,
    ) -> Result<Order> {
        let mut path = Path::new(&profiles.z, &activity.centred, self.lambda);
        let mut entries = Entries { order: Vec::new(), place: vec![usize::MAX; profiles.rows.len()] };
        let share = 1.0 / self.expected_steps(&path) as f64;
        visit(&path, None, &entries)?;
        for _ in 0..self.max_steps.unwrap_or(usize::MAX) {
            if path.is_finished() {
                break;
            }
            let actions = path.step()?;
            actions.iter().for_each(|&action| entries.note(action));
            visit(&path, Some(&actions), &entries)?;
            task.advance(share)?;
        }

        let mut correlations = times(&profiles.z, &activity.centred);
        divide(&mut correlations, norm(&activity.centred));
        let candidates = entries.order.iter().map(|&compound| (compound, correlations[compound].clamp(-1.0, 1.0)));
        let (ranked, correlation) = candidates.filter(|&(_, correlation)| !self.pos_only || correlation > 0.0).unzip();
        Ok(Order { entered: entries.order, ranked, correlation })
    }
}

/// The compounds in order of first entry, and the place of each in that order.
struct Entries {
    order: Vec<usize>,
    place: Vec<usize>,
}

impl Entries {
    fn note(&mut self, action: Action) {
        let Action::Join(compound) = action else { return };
        if self.place[compound] == usize::MAX {
            self.place[compound] = self.order.len();
            self.order.push(compound);
        }
    }
}

impl Trace {
    /// Writes the coefficients on the scale of the intensities: a row for each point, and a column for each compound
    /// that entered, in ascending order.
    pub fn write_coefficients(&self, order: &Order, profiles: &Profiles, out: &mut [f64]) {
        let mut places: Vec<usize> = (0..order.entered.len()).collect();
        places.sort_by_key(|&place| order.entered[place]);
        out.par_chunks_mut(self.coefficients.len()).zip(places).for_each(|(column, place)| {
            let length = profiles.length[order.entered[place]];
            for (value, point) in column.iter_mut().zip(&self.coefficients) {
                *value = point.get(place).map_or(0.0, |coefficient| coefficient / length);
            }
        });
    }
}
