//! Kernel ridge regression on one or more targets, such as the indicators of classes.
//!
//! With A the inverse of the penalised kernel and a = A Y, the scores of a group that is left out are Y - A⁻¹ a within
//! its own block, so they cost no refit (An, Liu and Venkatesh 2007). That takes the cube of the rows. A larger training set
//! is fitted on landmarks (Williams and Seeger 2001), in linear time, and judged on groups that are added last.

use std::ops::Range;

use super::discriminant::{Discriminant, from_ridge};
use super::space::{Kernel, Points, Products, Shape, Space};
use super::training_set::TrainingSet;
use crate::learn::folds::Split;
use crate::numeric::cholesky::Inverse;
use crate::numeric::matrix::{Matrix, block};
use crate::numeric::product::{Precision, add_lower_gram, cross_product, product, product_in_parallel};
use crate::numeric::vector::{add_scaled, gather, sum};
use crate::runtime::{Result, Task, invalid};

/// The rows that are compared with the landmarks at once.
const BLOCK: usize = 1024;
/// Landmarks may be all but equal, so the first of these shares of the trace that works is added to the diagonal.
const JITTERS: [f64; 3] = [1e-13, 1e-10, 1e-7];
/// With a smaller penalty than this share of its trace, a kernel is too ill conditioned for single precision.
const LEAST_ROUGH_PENALTY: f64 = 5e-6;

pub struct Solution {
    /// A row for each known point, and a column for each target.
    pub coefficients: Matrix<'static>,
    pub held_out: Matrix<'static>,
}

/// `None` if the kernel is not finite.
pub fn leave_groups_out(
    (shape, kernel): (Shape, Matrix<'static>),
    penalty: f64,
    targets: &Matrix,
    groups: &[Range<usize>],
    precision: Precision,
    task: &Task,
) -> Result<Option<Solution>> {
    let may_be_rough = precision == Precision::Single && shape != Shape::Discriminant;
    let is_rough = may_be_rough && penalty >= LEAST_ROUGH_PENALTY * kernel.array().diag().sum();
    let invert = if is_rough { Inverse::rough } else { Inverse::new };
    let Some(inverse) = invert(kernel, penalty, task)? else { return Ok(None) };
    let coefficients = inverse.times(targets);
    let mut held_out = Matrix::new(targets.rows(), targets.columns(), targets.values().to_vec());
    for group in groups {
        let mut scores = block(held_out.array_mut(), group.clone(), ..);
        if group.len() == 1 {
            scores.scaled_add(-1.0 / inverse.diagonal(group.start), &block(coefficients.array(), group.clone(), ..));
            continue;
        }
        let Some(within) = Inverse::new(inverse.block(group.clone()), 0.0, task)? else { return Ok(None) };
        scores -= &within.times(&coefficients.select_rows(&group.clone().collect::<Vec<_>>())).array();
    }

    let ridge = Solution { coefficients, held_out };
    if shape == Shape::Discriminant {
        return from_ridge(&ridge, (&inverse, penalty), targets, groups, task);
    }
    Ok(Some(ridge))
}

/// The normal equations of one kernel on the landmarks.
struct Equations {
    kernel: Kernel,
    /// Turns a sample's kernel values into coordinates in which the penalty is that on a length.
    whitening: Option<Inverse>,
    left: Matrix<'static>,
    right: Matrix<'static>,
    /// The sum of each target.
    totals: Vec<f64>,
}

impl Equations {
    fn new(kernel: Kernel, penalty: f64, among_landmarks: &Products, set: &TrainingSet, task: &Task) -> Result<Self> {
        // Plain normal equations square the condition of a kernel, which the small penalties of quantities do not survive.
        let whitens = set.values.is_some();
        let mut left = kernel.of(among_landmarks);
        let count = left.rows();
        let whitening = whitens.then(|| invert_with_jitter(&left, task)).transpose()?;
        if whitening.is_some() {
            left = Matrix::from_fn(count, count, |i, j| f64::from(i == j));
        }

        left.array_mut().mapv_inplace(|value| penalty * value);
        let width = set.strata.count;
        Ok(Self { kernel, whitening, left, right: Matrix::zeros(count, width), totals: vec![0.0; width] })
    }

    fn add(&mut self, mut values: Matrix<'static>, targets: &Matrix, task: &Task) -> Result<()> {
        if let Some(whitening) = &self.whitening {
            values = whitening.factor_times(&values, task)?;
        }
        add_lower_gram(values.array().t(), &mut self.left, task)?;
        add_scaled(self.right.values_mut(), 1.0, product(values.array(), targets.array()).values());
        self.totals.iter_mut().zip(targets.each_column()).for_each(|(total, target)| *total += sum(target));
        Ok(())
    }

    /// The coefficients of the kernel values.
    fn solve(&self, task: &Task) -> Result<Matrix<'static>> {
        let solution = invert_with_jitter(&self.left, task)?.times(&self.right);
        match &self.whitening {
            Some(whitening) => Ok(cross_product(whitening.factor(), &solution)),
            None if self.kernel.shape == Shape::Discriminant => self.discriminate(solution, task),
            None => Ok(solution),
        }
    }

    /// A ridge that leaves no residual stays as it is.
    fn discriminate(&self, ridge: Matrix<'static>, task: &Task) -> Result<Matrix<'static>> {
        let fitted = cross_product(&self.right, &ridge);
        let count = self.totals.len();
        let residual = Matrix::from_fn(count, count, |i, j| f64::from(i == j) * self.totals[i] - fitted.at(i, j));
        let found = Discriminant::new(residual, self.totals.clone(), task)?;
        Ok(found.map(|discriminant| discriminant.coefficients(&ridge)).unwrap_or(ridge))
    }
}

fn invert_with_jitter(matrix: &Matrix<'static>, task: &Task) -> Result<Inverse> {
    let trace = matrix.array().diag().sum();
    for jitter in JITTERS {
        if let Some(inverse) = Inverse::new(matrix.clone(), jitter * trace, task)? {
            return Ok(inverse);
        }
    }
    Err(invalid!("the values are too large to be multiplied"))
}

pub struct OnLandmarks<'a> {
    pub x: &'a Matrix<'a>,
    pub set: &'a TrainingSet,
    /// Of positions in the training set.
    pub split: &'a Split,
    pub space: &'a Space,
    pub landmarks: &'a Points,
}

impl OnLandmarks<'_> {
    /// A solution for each kernel with its penalty. `products` are those among the landmarks.
    pub fn fit(&self, ridges: &[(Kernel, f64)], products: &Products, task: &Task) -> Result<Vec<Solution>> {
        let width = self.set.strata.count;
        let systems = ridges.iter().map(|&(kernel, penalty)| Equations::new(kernel, penalty, products, self.set, task));
        let mut systems = systems.collect::<Result<Vec<_>>>()?;
        self.add_rows(&self.split.train, &mut systems, task, |_, _, _| Ok(()))?;

        let unaware = task.part(0.0, |task| task.map(&systems, |system, task| system.solve(task)))?;
        let mut held_out = vec![Vec::new(); systems.len()];
        self.add_rows(&self.split.test, &mut systems, task, |index, values, task| {
            held_out[index].extend(product_in_parallel(unaware[index].array().t(), values.array(), task)?.values());
            Ok(())
        })?;

        let coefficients = task.part(0.0, |task| task.map(&systems, |system, task| system.solve(task)))?;
        let solution = |(coefficients, scores): (_, Vec<f64>)| Solution {
            coefficients,
            held_out: Matrix::new(width, self.split.test.len(), scores).transposed(),
        };
        Ok(coefficients.into_iter().zip(held_out).map(solution).collect())
    }

    /// `see` gets the position of each system, with its kernel's values for one block of rows after another.
    fn add_rows(
        &self,
        positions: &[usize],
        systems: &mut [Equations],
        task: &Task,
        mut see: impl FnMut(usize, &Matrix, &Task) -> Result<()>,
    ) -> Result<()> {
        for positions in positions.chunks(BLOCK) {
            task.part(positions.len() as f64 / self.set.rows.len() as f64, |task| {
                let samples = self.x.rows_as_columns(&gather(&self.set.rows, positions));
                let products = self.landmarks.with(self.space.place(&samples, task)?, task)?;
                let targets = self.set.targets(positions);
                for (index, system) in systems.iter_mut().enumerate() {
                    let values = system.kernel.of(&products);
                    see(index, &values, task)?;
                    system.add(values, &targets, task)?;
                }
                Ok(())
            })?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::loss::Target;
    use super::super::space::ColumnScaling;
    use super::*;
    use crate::learn::data::Labels;
    use crate::learn::layout::Layout;
    use crate::learn::view::View;
    use crate::numeric::decompose::solve_positive_definite;
    use crate::numeric::vector::norm;
    use crate::testing::{assert_close, planted};

    #[test]
    fn the_shortcut_and_the_landmarks_agree_with_a_refit() {
        const PENALTY: f64 = 0.3;
        let task = Task::default();
        let (data, labels) = planted(1, 30, 6, 3);
        let labels = Labels { groups: (0..30_usize).map(|row| row.isqrt()).collect(), ..labels };
        let set = TrainingSet::new(&Target::Labels(labels));
        let samples = data.x().transposed();
        let (space, points) =
            Space::learn(View::suited_to(&samples, Layout::Axis)[1], ColumnScaling::Pareto, &samples, &task).unwrap();
        let products = points.with_themselves(Precision::Double, &task).unwrap();
        let kernel = Kernel::learn(Shape::Gaussian, &products);
        let values = kernel.of(&products);
        let targets = set.targets(&set.rows);
        let solve = |precision| {
            leave_groups_out((kernel.shape, values.clone()), PENALTY, &targets, &set.groups(), precision, &task)
        };
        let exact = solve(Precision::Double).unwrap().unwrap();
        assert_close(solve(Precision::Single).unwrap().unwrap().held_out.values(), exact.held_out.values(), 1e-4);

        for group in set.groups() {
            let (test, train): (Vec<usize>, Vec<usize>) = (0..30).partition(|row| group.contains(row));
            let mut known = values.select(&train, &train);
            known.array_mut().diag_mut().mapv_inplace(|value| value + PENALTY);
            let refitted = solve_positive_definite(&known, &targets.select_rows(&train)).unwrap();
            let expected = product(values.select(&test, &train).array(), refitted.array());
            assert_close(exact.held_out.select_rows(&test).values(), expected.values(), 1e-10);

            let split = Split { train, test, repeat: 0, fold: 0 };
            let large = OnLandmarks { x: data.x(), set: &set, split: &split, space: &space, landmarks: &points };
            let found = large.fit(&[(kernel, PENALTY)], &products, &task).unwrap().remove(0);
            assert_close(found.held_out.values(), expected.values(), 1e-5);
            assert_close(found.coefficients.values(), exact.coefficients.values(), 1e-4);
        }
    }

    #[test]
    fn a_discriminant_leaves_groups_out_as_a_refit_does() {
        let task = Task::default();
        let (data, labels) = planted(1, 30, 6, 3);
        let set = TrainingSet::new(&Target::Labels(Labels { groups: (0..30).map(|row| row / 2).collect(), ..labels }));
        let samples = data.x().transposed();
        let view = View::suited_to(&samples, Layout::Axis)[1];
        let (space, points) = Space::learn(view, ColumnScaling::Pareto, &samples, &task).unwrap();
        let products = points.with_themselves(Precision::Double, &task).unwrap();
        let kernel = Kernel::learn(Shape::Discriminant, &products);
        let values = (kernel.shape, kernel.of(&products));
        let exact = leave_groups_out(values, 0.3, &set.targets(&set.rows), &set.groups(), Precision::Double, &task);
        let exact = exact.unwrap().unwrap();

        // Each fit has a unit of its own.
        let direction = |scores: &Matrix| scores.values().iter().map(|score| score / norm(scores.values())).collect();
        for group in set.groups() {
            let (test, train): (Vec<usize>, Vec<usize>) = (0..30).partition(|row| group.contains(row));
            let expected: Vec<f64> = direction(&exact.held_out.select_rows(&test));
            let split = Split { train, test, repeat: 0, fold: 0 };
            let large = OnLandmarks { x: data.x(), set: &set, split: &split, space: &space, landmarks: &points };
            let found = large.fit(&[(kernel, 0.3)], &products, &task).unwrap().remove(0);
            assert_close(&direction(&found.held_out), &expected, 1e-4);
        }
    }
}
