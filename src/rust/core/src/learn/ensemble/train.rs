//! Chooses the members of an ensemble, fits them on all rows and weighs them.

use serde::Serialize;

use super::gaps::Gaps;
use super::likeness::{Likeness, usual_nearness, usual_score};
use super::loss::{Blend, HeldOut, Loss, Share, Target};
use super::model::{Ensemble, Member, Ridge};
use super::ridge::{OnLandmarks, Solution, leave_groups_out};
use super::search::{Search, Trial};
use super::space::{Kernel, Shape, Space};
use super::training_set::TrainingSet;
use super::trees::Trees;
use crate::learn::folds::{Resampling, Split};
use crate::learn::layout::Layout;
use crate::learn::standard::Standard;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::{ascending_order, descending_order};
use crate::numeric::product::Precision;
use crate::numeric::vector::gather;
use crate::runtime::{Result, Seed, Task, ensure, invalid};

/// The folds of the trees. One of them also judges ridges on landmarks.
const FOLDS: usize = 4;
/// Trees are grown if a class has this many groups on average, or four times the number of classes, and if no ridge
/// errs as rarely as this.
const GROUPS_FOR_TREES: usize = 25;
const ERROR_FOR_TREES: f64 = 0.01;

/// The numbers of rows at which the method changes.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// The search sees at most this many.
    pub searched: usize,
    /// Up to this many are all compared with each other. More are compared with the landmarks.
    pub exact: usize,
    pub landmarks: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { searched: 1000, exact: 3000, landmarks: 1500 }
    }
}

#[derive(Debug, Serialize)]
pub struct Trained {
    pub ensemble: Ensemble,
    /// The rows that new samples are compared with. They are not in the ensemble, and its caller keeps them.
    pub kept: Vec<usize>,
}

/// How all rows are fitted and judged.
struct Plan<'a> {
    x: &'a Matrix<'a>,
    set: TrainingSet,
    /// Positions in the training set, as are those of the splits.
    kept: Vec<usize>,
    judged: Vec<usize>,
    /// Empty if there is one group.
    splits: Vec<Split>,
    loss: Loss,
}

/// `x` is finite, with a row for each sample.
pub fn train(x: &Matrix, target: &Target, layout: Layout, limits: Limits, seed: Seed, task: &Task) -> Result<Trained> {
    let set = TrainingSet::new(target);
    ensure!(x.rows() == set.rows.len(), "there are {} rows but {} labels", x.rows(), set.rows.len());
    let is_sampled = x.rows() > limits.searched;
    let sample = set.sample(limits.searched, seed.named("search"));
    let gaps = Search::best_gaps(x, &sample, layout, is_sampled, task)?;
    let x = &Gaps::filled(gaps.as_ref(), x);

    let plan = Plan::new(x, set, limits, seed, task)?;
    let search = Search::new(x, &sample, is_sampled);
    let mut trials = task.part(if is_sampled { 0.2 } else { 0.7 }, |task| search.run(layout, task))?;
    let best_view = trials[0].space.view;
    if is_sampled {
        trials = task.part(0.5, |task| plan.refit(&shortlist(&trials, &search.loss, task)?, task))?;
    }

    let mut members: Vec<&HeldOut> = trials.iter().map(|trial| &trial.held_out).collect();
    let judge = |scores: &Matrix| plan.loss.judge(scores.select_rows(&plan.judged), 1.0);
    let grow = |task: &Task| Trees::grow(x, &plan.set, best_view, &plan.splits, judge, seed, task);
    let trees = plan.has_use_for_trees(&members).then(|| task.part(0.3, grow)).transpose()?;
    members.extend(trees.as_ref().map(|(_, held_out)| held_out));
    let Blend { shares, luck } = plan.loss.blend(&members, task)?;

    let trees = trees.map(|(trees, _)| (trees, shares[trials.len()])).filter(|(_, share)| share.weight > 0.0);
    let (ridges, likeness) = plan.assemble(&trials, &shares);
    let kept = gather(&plan.set.rows, &plan.kept);
    let (classes, scale) = match target {
        Target::Labels(labels) => (labels.classes, None),
        Target::Values(values) => (1, Some(Standard::new(&values.of_row))),
    };
    let is_blind = plan.loss.is_blind();
    let ensemble =
        Ensemble { classes, present: plan.set.present, ridges, trees, likeness, scale, luck, gaps, is_blind };
    Ok(Trained { ensemble, kept })
}

/// The few trials that carry most weight, with those of one space together.
fn shortlist(trials: &[Trial], loss: &Loss, task: &Task) -> Result<Vec<Vec<Trial>>> {
    let Blend { shares, .. } = loss.blend(&trials.iter().map(|trial| &trial.held_out).collect::<Vec<_>>(), task)?;
    let weights: Vec<f64> = shares.iter().map(|share| share.weight).collect();
    let chosen = descending_order(&weights).into_iter().take(loss.most_refits()).filter(|&index| weights[index] > 0.0);
    let clones = |indices: Vec<usize>| indices.into_iter().map(|index| trials[index].clone()).collect();
    Ok(by_space(trials, chosen).into_iter().map(clones).collect())
}

/// The distinct positions among `chosen`, gathered by the space of their trials, in the order in which those first
/// come.
fn by_space(trials: &[Trial], chosen: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
    let mut spaces: Vec<Vec<usize>> = Vec::new();
    for index in chosen {
        match spaces.iter_mut().find(|others| trials[others[0]].space == trials[index].space) {
            Some(others) if others.contains(&index) => {}
            Some(others) => others.push(index),
            None => spaces.push(vec![index]),
        }
    }
    spaces
}

impl<'a> Plan<'a> {
    fn new(x: &'a Matrix<'a>, set: TrainingSet, limits: Limits, seed: Seed, task: &Task) -> Result<Self> {
        let all = set.strata.all_rows();
        let folds = Resampling::once(FOLDS);
        let has_groups = set.groups().len() > 1;
        let splits = if has_groups { folds.splits(&all, &set.strata, seed.named("folds"), task)? } else { Vec::new() };
        let (kept, judged) = if all.len() <= limits.exact {
            (all.clone(), all)
        } else {
            let classes = set.strata.count;
            let count = limits.landmarks.max(3 * classes).min(limits.exact).max(classes);
            let judged = splits.first().map_or(Vec::new(), |split| split.test.clone());
            (set.landmarks(count, seed.named("landmarks")), judged)
        };
        let width = 4 * kept.len() + 3 * x.columns();
        let loss = Loss::new(&set, &judged);
        let at_once = rayon::current_num_threads().min(loss.most_refits());
        task.reserve("the kernels", (kept.len() * width * at_once + 8 * x.rows() * set.strata.count) as f64)?;
        Ok(Self { x, loss, set, kept, judged, splits })
    }

    /// Trees find the few columns that matter among many that do not, but need many examples of each class, and take a
    /// tree for each class in every round.
    fn has_use_for_trees(&self, ridges: &[&HeldOut]) -> bool {
        let Loss::Log(loss) = &self.loss else { return false };
        let classes = self.set.strata.count;
        let groups: usize = self.set.strata.units().iter().map(Vec::len).sum();
        let has_examples = groups >= classes * GROUPS_FOR_TREES.min(4 * classes);
        has_examples && !loss.is_blind() && ridges.iter().all(|ridge| loss.error_rate(&ridge.scores) > ERROR_FOR_TREES)
    }

    /// The ridges that vote, or measure how like its class a sample is.
    fn assemble(&self, trials: &[Trial], shares: &[Share]) -> (Vec<Ridge>, Likeness) {
        let mut best_first = ascending_order(&trials.iter().map(|trial| trial.held_out.loss).collect::<Vec<_>>());
        best_first.sort_by_key(|&index| {
            (trials[index].nearness.is_none(), trials[index].kernel.shape == Shape::Discriminant)
        });
        let best = [false, true].map(|is_linear| {
            let mut alike = best_first.iter().filter(|&&i| (trials[i].kernel.shape == Shape::Linear) == is_linear);
            *alike.next().unwrap_or(&best_first[0])
        });
        let voting = (0..trials.len()).filter(|&index| shares[index].weight > 0.0);
        let spaces = by_space(trials, best.into_iter().chain(voting));

        let likeness = Likeness {
            members: best.map(|trial| spaces.iter().flatten().take_while(|&&other| other != trial).count()),
            scores: best.map(|trial| usual_score(&trials[trial].held_out.scores)),
            nearness: trials[best[0]].nearness.unwrap_or(Standard::new(&[])),
            known_classes: gather(&self.set.strata.of_row, &self.kept),
        };
        let member = |&index: &usize| {
            let Trial { kernel, coefficients, .. } = &trials[index];
            Member { kernel: *kernel, coefficients: coefficients.clone(), share: shares[index] }
        };
        let ridge =
            |own: &Vec<usize>| Ridge { space: trials[own[0]].space.clone(), members: own.iter().map(member).collect() };
        (spaces.iter().map(ridge).collect(), likeness)
    }

    /// The trials of each space, fitted and judged on all rows.
    fn refit(&self, spaces: &[Vec<Trial>], task: &Task) -> Result<Vec<Trial>> {
        let known = self.x.rows_as_columns(&gather(&self.set.rows, &self.kept));
        let refit = |index: usize, task: &Task| self.refit_space(&spaces[index], &known, task);
        Ok(task.map_range(spaces.len(), self.is_exact(), refit)?.concat())
    }

    fn is_exact(&self) -> bool {
        self.kept.len() == self.set.rows.len()
    }

    /// `known` has a column for each row that is kept.
    fn refit_space(&self, trials: &[Trial], known: &Matrix, task: &Task) -> Result<Vec<Trial>> {
        let chosen = &trials[0].space;
        let (mut space, mut points) = Space::learn(chosen.view, chosen.scaling, known, task)?;
        if !chosen.bands.is_empty() {
            space = space.with_bands(&chosen.bands);
            points = space.place(known, task)?;
        }

        let share = if self.is_exact() { 0.5 } else { 0.05 };
        let products = task.part(share, |task| points.with_themselves(Precision::Double, task))?;
        let nearness = Some(usual_nearness(&products, &self.set.strata.select(&self.kept)));
        let kernels: Vec<Kernel> = trials.iter().map(|trial| Kernel::learn(trial.kernel.shape, &products)).collect();
        let penalised = kernels.iter().copied().zip(trials.iter().map(|trial| trial.penalty));

        let solutions = if self.is_exact() {
            let solve = |(kernel, penalty): (Kernel, f64)| {
                self.solve_exactly((kernel.shape, kernel.of(&products)), penalty, task)
            };
            penalised.map(solve).collect::<Result<_>>()?
        } else {
            let all = Split { train: self.set.strata.all_rows(), test: Vec::new(), repeat: 0, fold: 0 };
            let split = self.splits.first().unwrap_or(&all);
            let large = OnLandmarks { x: self.x, set: &self.set, split, space: &space, landmarks: &points };
            large.fit(&penalised.collect::<Vec<_>>(), &products, task)?
        };
        let judge = |((trial, kernel), solution): ((&Trial, Kernel), Solution)| Trial {
            space: space.clone(),
            kernel,
            penalty: trial.penalty,
            coefficients: solution.coefficients,
            held_out: self.loss.judge(solution.held_out, trial.held_out.sharpness),
            nearness,
        };
        Ok(trials.iter().zip(kernels).zip(solutions).map(judge).collect())
    }

    fn solve_exactly(&self, kernel: (Shape, Matrix<'static>), penalty: f64, task: &Task) -> Result<Solution> {
        let targets = self.set.targets(&self.kept);
        leave_groups_out(kernel, penalty, &targets, &self.set.groups(), Precision::Double, task)?
            .ok_or_else(|| invalid!("the values are too large to be multiplied"))
    }
}
