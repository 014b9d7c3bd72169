//! Tries views, scalings, kernels and penalties, each by its loss on groups that are left out.

use std::ops::Range;

use super::gaps::Gaps;
use super::likeness::usual_nearness;
use super::loss::{HeldOut, Loss, Penalties};
use super::ridge::leave_groups_out;
use super::space::{ColumnScaling, Kernel, Products, Shape, Space};
use super::training_set::TrainingSet;
use crate::learn::groups::Strata;
use crate::learn::layout::Layout;
use crate::learn::standard::Standard;
use crate::learn::view::{Content, Size, View, plain};
use crate::numeric::matrix::Matrix;
use crate::numeric::product::Precision;
use crate::numeric::vector::position_of_max;
use crate::runtime::{Result, Task, ensure};

/// So many of the best views are also tried with other scalings, and of the best spaces with a discriminant.
const LEADING: usize = 2;
/// A discriminant helps where a class has at most this many groups on average.
const SMALL_CLASS: usize = 5;
const RIDGES: [Shape; 2] = [Shape::Linear, Shape::Gaussian];
/// About where the sharpness of a ridge's scores ends up.
const USUAL_SHARPNESS: f64 = 5.0;

/// A ridge that has been fitted and judged.
#[derive(Debug, Clone)]
pub struct Trial {
    pub space: Space,
    pub kernel: Kernel,
    pub penalty: f64,
    pub coefficients: Matrix<'static>,
    pub held_out: HeldOut,
    /// Of the known samples to their class, in this space. It is not measured in a part of one.
    pub nearness: Option<Standard>,
}

/// Where the search for a penalty starts, and the loss there above which it goes no further.
#[derive(Debug, Clone, Copy)]
pub(super) struct Start {
    pub penalty: f64,
    pub give_up: f64,
}

impl Start {
    pub fn at(penalty: f64) -> Self {
        Self { penalty, give_up: f64::INFINITY }
    }
}

pub struct Search {
    /// A column for each row of the training set.
    pub(super) samples: Matrix<'static>,
    pub(super) targets: Matrix<'static>,
    pub(super) groups: Vec<Range<usize>>,
    pub(super) strata: Strata,
    precision: Precision,
    pub loss: Loss,
}

impl Search {
    pub fn new(x: &Matrix, set: &TrainingSet, is_sample: bool) -> Self {
        let positions = set.strata.all_rows();
        // A search on a sample only chooses what is then fitted on all rows. Quantities take penalties that are too
        // small even for that.
        let precision = if is_sample && set.values.is_none() { Precision::Single } else { Precision::Double };
        Self {
            samples: x.rows_as_columns(&set.rows),
            targets: set.targets(&positions),
            groups: set.groups(),
            strata: set.strata.clone(),
            precision,
            loss: Loss::new(set, &positions),
        }
    }

    /// The best trial is first.
    pub fn run(&self, layout: Layout, task: &Task) -> Result<Vec<Trial>> {
        let mut trials = match self.loss {
            Loss::Log(_) => self.try_views(layout, task)?,
            Loss::Squared(_) => self.try_bands(layout, task)?,
        };
        ensure!(!trials.is_empty(), "the values are too large to be multiplied");
        trials.sort_by(|a, b| a.held_out.loss.total_cmp(&b.held_out.loss));
        Ok(trials)
    }

    /// The filling under which the plain values do best. Without evidence it is the first. The zeros of a curve
    /// are measured.
    pub fn best_gaps(
        x: &Matrix,
        set: &TrainingSet,
        layout: Layout,
        is_sample: bool,
        task: &Task,
    ) -> Result<Option<Gaps>> {
        let mut candidates = Gaps::candidates(x);
        if !candidates.is_empty() && layout.has_curves(&x.rows_as_columns(&set.rows)) {
            return Ok(None);
        }

        let mut gains = Vec::new();
        for gaps in &candidates {
            let search = Self::new(&Gaps::filled(Some(gaps), x), set, is_sample);
            if search.loss.is_blind() {
                break;
            }
            let space = [(plain(0, Size::Own), ColumnScaling::Pareto)];
            let trials = task.part(0.0, |task| search.try_spaces(&space, &RIDGES, &[], task))?;
            gains.push(trials.first().map_or(f64::NEG_INFINITY, |best| -best.held_out.loss));
        }
        Ok((!candidates.is_empty()).then(|| candidates.swap_remove(position_of_max(gains))))
    }

    /// Every suitable view is tried with one scaling, and then the best with their variations.
    fn try_views(&self, layout: Layout, task: &Task) -> Result<Vec<Trial>> {
        if self.loss.is_blind() {
            let content = if layout.has_curves(&self.samples) { Content::Curves } else { Content::Amounts };
            let view = View::for_likeness(content, self.samples.rows());
            return self.try_spaces(&[(view, ColumnScaling::None)], &[Shape::Linear], &[], task);
        }

        let views = View::suited_to(&self.samples, layout);
        let first: Vec<_> = views.iter().map(|&view| (view, ColumnScaling::Pareto)).collect();
        let mut trials = task.part(0.6, |task| self.try_spaces(&first, &RIDGES, &[], task))?;

        let leading = first_distinct(trials.iter().map(|trial| trial.space.view));
        let rescaled = leading.iter().flat_map(|&view| [(view, ColumnScaling::None), (view, ColumnScaling::Full)]);
        let resized = leading
            .iter()
            .take(1)
            .flat_map(|view| view.neighbours(self.samples.rows()))
            .filter(|view| !views.contains(view));
        let second: Vec<_> = rescaled.chain(resized.map(|view| (view, ColumnScaling::Pareto))).collect();
        let more = task.part(0.3, |task| self.try_spaces(&second, &RIDGES, &trials, task))?;
        trials.extend(more);

        // With two classes a discriminant is all but its ridge.
        if self.strata.count > 2 && self.groups.len() <= SMALL_CLASS * self.strata.count {
            trials.sort_by(|a, b| a.held_out.loss.total_cmp(&b.held_out.loss));
            let best = first_distinct(trials.iter().map(|trial| (trial.space.view, trial.space.scaling)));
            let more = task.part(0.1, |task| self.try_spaces(&best, &[Shape::Discriminant], &trials, task))?;
            trials.extend(more);
        }
        Ok(trials)
    }

    /// A kernel's search for its penalty starts where the best of the `earlier` trials of its shape ended.
    fn try_spaces(
        &self,
        spaces: &[(View, ColumnScaling)],
        shapes: &[Shape],
        earlier: &[Trial],
        task: &Task,
    ) -> Result<Vec<Trial>> {
        let by_space = task.map(spaces, |&(view, scaling), task| {
            let (space, points) = Space::learn(view, scaling, &self.samples, task)?;
            // Its spreads overflowed. A view that takes roots may still do.
            if space.validate(self.samples.rows()).is_err() {
                return Ok(Vec::new());
            }
            let products = task.part(0.3, |task| points.with_themselves(self.precision, task))?;
            drop(points);
            let nearness = Some(usual_nearness(&products, &self.strata));
            task.map(shapes, |&shape, task| {
                let usual = if shape == Shape::Linear && !self.loss.is_blind() { 0.5 } else { 0.1 };
                let start =
                    earlier.iter().find(|trial| trial.kernel.shape == shape).map_or(usual, |trial| trial.penalty);
                // A discriminant costs twice what a ridge does, and hardly depends on its penalty.
                let give_up = if shape == Shape::Discriminant { f64::NEG_INFINITY } else { f64::INFINITY };
                let trial = self.try_penalties(&space, &products, shape, Start { penalty: start, give_up }, task)?;
                Ok(trial.map(|trial| Trial { nearness, ..trial }))
            })
        })?;
        let mut trials: Vec<Trial> = by_space.into_iter().flatten().flatten().collect();
        trials.sort_by(|a, b| a.held_out.loss.total_cmp(&b.held_out.loss));
        Ok(trials)
    }

    /// The ridge with the best penalty near `start`. `products` are those of the samples in the space.
    pub(super) fn try_penalties(
        &self,
        space: &Space,
        products: &Products,
        shape: Shape,
        start: Start,
        task: &Task,
    ) -> Result<Option<Trial>> {
        let kernel = Kernel::learn(shape, products);
        let values = kernel.of(products);
        let attempt = |penalty: f64, sharpness: f64| -> Result<Option<Trial>> {
            let solution =
                leave_groups_out((shape, values.clone()), penalty, &self.targets, &self.groups, self.precision, task)?;
            let trial = solution.map(|solution| Trial {
                space: space.clone(),
                kernel,
                penalty,
                coefficients: solution.coefficients,
                held_out: self.loss.judge(solution.held_out, sharpness),
                nearness: None,
            });
            Ok(trial.filter(|trial| trial.held_out.loss.is_finite()))
        };
        let Some(mut best) = attempt(start.penalty, USUAL_SHARPNESS)? else { return Ok(None) };
        if best.held_out.loss > start.give_up || self.loss.is_blind() {
            return Ok(Some(best));
        }

        let Penalties { step, limits: [least, greatest], least_gain } = self.loss.penalties();
        for step in [step, 1.0 / step] {
            while (least..=greatest).contains(&(best.penalty * step)) {
                let next = attempt(best.penalty * step, best.held_out.sharpness)?;
                match next.filter(|next| next.held_out.loss < (1.0 - least_gain) * best.held_out.loss) {
                    Some(next) => best = next,
                    None => break,
                }
            }
            if best.penalty != start.penalty {
                break;
            }
        }
        Ok(Some(best))
    }
}

fn first_distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut distinct = Vec::new();
    for item in items {
        if distinct.len() < LEADING && !distinct.contains(&item) {
            distinct.push(item);
        }
    }
    distinct
}
