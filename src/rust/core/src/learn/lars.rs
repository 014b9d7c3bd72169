//! The elastic-net path by least angle regression, with the lasso rule: LARS-EN (Zou and Hastie 2005).
//!
//! It is built for far more variables than observations. Once the active variables outnumber the observations, the
//! direction comes from a system in the observations (the Woodbury identity), so a step costs one pass over the data.

use crate::numeric::decompose::solve_positive_definite;
use crate::numeric::least_squares::Basis;
use crate::numeric::matrix::Matrix;
use crate::numeric::product::{cross_product, multiply, times, transposed_times};
use crate::numeric::vector::{add_scaled, range};
use crate::runtime::simd::{lesser, vectorised};
use crate::runtime::{Result, invalid};

/// Correlations this close, relative to the first, differ by rounding alone.
const TIED_CORRELATION: f64 = 1e-13;
/// The same for the lengths at which coefficients cross zero.
const TIED_CROSSING: f64 = 1e-9;
/// A path that drops variables can be longer than their number, but not by more than this factor.
const STEPS_PER_VARIABLE: usize = 50;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Join(usize),
    /// The variable's coefficient came back to zero, or it is collinear with the active ones and barred for good.
    Leave(usize),
}

/// A point on the path.
pub struct Path<'a> {
    /// A row for each variable, centred and of unit length.
    z: &'a Matrix<'a>,
    lambda: f64,
    /// Valid for the variables that may join. It is NaN for the others, which fails every comparison.
    correlation: Vec<f64>,
    greatest_correlation: f64,
    tolerance: f64,
    active: Vec<Active>,
    /// Those whose coefficient reached zero in the last step.
    leaving: Vec<Active>,
    barred: usize,
    /// Over the active variables, the sums of `z z'` and of `sign z`.
    scatter: Matrix<'static>,
    signed_sum: Vec<f64>,
    fitted: Vec<f64>,
    /// How fast each variable's correlation falls along the current direction.
    rate: Vec<f64>,
    steps: usize,
}

#[derive(Clone, Copy)]
struct Active {
    variable: usize,
    sign: f64,
    coefficient: f64,
}

impl<'a> Path<'a> {
    /// The start of the path. `y` is centred.
    pub fn new(z: &'a Matrix<'a>, y: &[f64], lambda: f64) -> Self {
        let correlation = times(z, y);
        let (_, largest) = range(correlation.iter().map(|c| c.abs()));
        let greatest_correlation = largest.max(0.0);
        Self {
            z,
            lambda,
            correlation,
            greatest_correlation,
            tolerance: TIED_CORRELATION * greatest_correlation,
            active: Vec::new(),
            leaving: Vec::new(),
            barred: 0,
            scatter: Matrix::zeros(y.len(), y.len()),
            signed_sum: vec![0.0; y.len()],
            fitted: vec![0.0; y.len()],
            rate: vec![0.0; z.rows()],
            steps: 0,
        }
    }

    /// The number of active variables with which the path ends.
    pub fn capacity(&self) -> usize {
        let variables = self.z.rows() - self.barred;
        if self.lambda > 0.0 { variables } else { variables.min(self.z.columns() - 1) }
    }

    pub fn is_finished(&self) -> bool {
        self.active.len() >= self.capacity()
            || self.greatest_correlation <= 0.0
            || self.steps >= STEPS_PER_VARIABLE * self.capacity()
    }

    /// The weight of the L1 penalty at this point.
    pub fn penalty(&self) -> f64 {
        2.0 * self.greatest_correlation
    }

    /// The active variables, with the naive coefficients: the elastic net's are `1 + lambda` times as large.
    pub fn coefficients(&self) -> impl ExactSizeIterator<Item = (usize, f64)> {
        self.active.iter().map(|active| (active.variable, active.coefficient))
    }

    /// The fit of the naive coefficients.
    pub fn fitted(&self) -> &[f64] {
        &self.fitted
    }

    /// Moves to the next knot, and returns what happened at the last.
    pub fn step(&mut self) -> Result<Vec<Action>> {
        let left = std::mem::take(&mut self.leaving);
        let actions =
            if left.is_empty() { self.admit() } else { left.iter().map(|one| Action::Leave(one.variable)).collect() };
        let (direction, movement) = self.direction()?;

        let crossing = |(active, d): (&Active, &f64)| positive_or_infinite(-active.coefficient / d);
        let first_crossing = self.active.iter().zip(&direction).map(crossing).fold(f64::INFINITY, lesser);
        let length = self.length_to_next_entry(&left).min(first_crossing).min(self.greatest_correlation);

        for one in &left {
            self.correlation[one.variable] = one.sign * self.greatest_correlation;
        }
        add_scaled(&mut self.correlation, -length, &self.rate);
        add_scaled(&mut self.fitted, length, &movement);
        self.greatest_correlation -= length;
        self.advance_coefficients(&direction, length, first_crossing <= length);
        self.steps += 1;
        Ok(actions)
    }

    /// Lets in the variables whose correlation has caught up.
    fn admit(&mut self) -> Vec<Action> {
        let greatest = self.correlation.iter().fold(0.0, |most: f64, c| if c.abs() > most { c.abs() } else { most });
        let mut actions = Vec::new();
        for variable in 0..self.z.rows() {
            let correlation = self.correlation[variable];
            if correlation.abs() >= greatest - self.tolerance {
                self.correlation[variable] = f64::NAN;
                if self.lambda == 0.0 && self.spans(variable) {
                    self.barred += 1;
                    actions.push(Action::Leave(variable));
                } else {
                    let joined = Active { variable, sign: correlation.signum(), coefficient: 0.0 };
                    self.account_for(joined, 1.0);
                    self.active.push(joined);
                    actions.push(Action::Join(variable));
                }
            }
        }
        actions
    }

    fn spans(&self, variable: usize) -> bool {
        let mut basis = Basis::default();
        for active in &self.active {
            basis.extend(self.z.row(active.variable).collect());
        }
        basis.rank() + 1 >= self.z.columns() || basis.extend(self.z.row(variable).collect()).is_none()
    }

    /// Adds a variable to the sums, or with a `weight` of -1 takes it out.
    fn account_for(&mut self, active: Active, weight: f64) {
        let z: Vec<f64> = self.z.row(active.variable).collect();
        add_scaled(&mut self.signed_sum, weight * active.sign, &z);
        for (column, value) in z.iter().enumerate() {
            add_scaled(self.scatter.column_mut(column), weight * value, &z);
        }
    }

    /// How the active coefficients and the fit change with the length of the step. It also sets the rates.
    fn direction(&mut self) -> Result<(Vec<f64>, Vec<f64>)> {
        if self.active.len() >= self.z.columns() {
            let movement = self.solve_with_ridge(self.scatter.clone(), &self.signed_sum)?;
            multiply(self.z, &movement, &mut self.rate);
            let direction = self.active.iter().map(|active| (active.sign - self.rate[active.variable]) / self.lambda);
            return Ok((direction.collect(), movement));
        }
        let (variables, signs): (Vec<usize>, Vec<f64>) = self.active.iter().map(|a| (a.variable, a.sign)).unzip();
        let rows = self.z.select_rows(&variables);
        let columns = rows.transposed();
        let direction = self.solve_with_ridge(cross_product(&columns, &columns), &signs)?;
        let movement = transposed_times(&rows, &direction);
        multiply(self.z, &movement, &mut self.rate);
        Ok((direction, movement))
    }

    fn solve_with_ridge(&self, mut system: Matrix, right: &[f64]) -> Result<Vec<f64>> {
        for i in 0..right.len() {
            system.column_mut(i)[i] += self.lambda;
        }
        let solution = solve_positive_definite(&system, &Matrix::new(right.len(), 1, right));
        let too_small = || invalid!("`lambda` is too small to tell collinear profiles apart; use 0, or at least 1e-10");
        solution.map(|solution| solution.values().to_vec()).ok_or_else(too_small)
    }

    /// A variable that has just `left` can only come back with the other sign.
    fn length_to_next_entry(&self, left: &[Active]) -> f64 {
        if self.active.len() >= self.capacity() {
            return f64::INFINITY;
        }
        let most = self.greatest_correlation;
        let to_meet = |c: f64, rate: f64| positive_or_infinite((most - c) / (1.0 - rate));
        let returning = left.iter().map(|one| to_meet(-most, -one.sign * self.rate[one.variable]));
        let mut least = [returning.fold(f64::INFINITY, lesser); 8];
        vectorised!({
            for (correlations, rates) in self.correlation.chunks(8).zip(self.rate.chunks(8)) {
                for ((least, &c), &rate) in least.iter_mut().zip(correlations).zip(rates) {
                    *least = lesser(*least, lesser(to_meet(c, rate), to_meet(-c, -rate)));
                }
            }
        });
        least.into_iter().fold(f64::INFINITY, lesser)
    }

    fn advance_coefficients(&mut self, direction: &[f64], length: f64, ends_on_crossing: bool) {
        let mut direction = direction.iter();
        let mut leaving = Vec::new();
        self.active.retain_mut(|active| {
            let before = active.coefficient;
            active.coefficient += length * direction.next().unwrap_or(&0.0);
            let crosses = ends_on_crossing && before != 0.0 && active.coefficient / before <= TIED_CROSSING;
            if crosses {
                leaving.push(*active);
            }
            !crosses
        });
        leaving.sort_by_key(|one| one.variable);
        for &one in &leaving {
            self.account_for(one, -1.0);
        }
        self.leaving = leaving;
    }
}

#[inline(always)]
fn positive_or_infinite(length: f64) -> f64 {
    if length > 0.0 { length } else { f64::INFINITY }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::vector::{divide, mean, norm};
    use crate::testing::noise;

    fn centred(mut values: Vec<f64>) -> Vec<f64> {
        let centre = mean(&values);
        values.iter_mut().for_each(|value| *value -= centre);
        let length = norm(&values);
        divide(&mut values, length);
        values
    }

    fn variables(seed: u64, count: u64, observations: usize) -> Vec<Vec<f64>> {
        (0..count).map(|j| centred(noise(1000 * seed + j, observations))).collect()
    }

    #[test]
    fn every_knot_meets_the_conditions_of_the_optimum() {
        for (seed, lambda) in [(1, 0.0), (2, 0.0), (3, 0.001), (4, 0.1), (5, 20.0)] {
            let z = Matrix::from_columns(7, &variables(seed, 40, 7)).transposed();
            let y = centred(noise(seed, 7));
            let mut path = Path::new(&z, &y, lambda);
            while !path.is_finished() {
                path.step().unwrap();
                let mut b = vec![0.0; 40];
                path.coefficients().for_each(|(variable, value)| b[variable] = value);
                let mut residual = y.clone();
                add_scaled(&mut residual, -1.0, &transposed_times(&z, &b));
                for (c, b) in times(&z, &residual).into_iter().zip(b) {
                    let c = c - lambda * b;
                    let limit = path.penalty() / 2.0;
                    assert!(if b == 0.0 { c.abs() <= limit + 1e-9 } else { (c - b.signum() * limit).abs() < 1e-9 });
                }
            }
            assert!(path.penalty() < 1e-9);
        }
    }

    #[test]
    fn twins_join_together_unless_there_is_no_ridge() {
        let mut columns = variables(1, 3, 6);
        columns.push(columns[1].clone());
        let z = Matrix::from_columns(6, &columns).transposed();
        let y = &columns[1];
        assert_eq!(Path::new(&z, y, 0.1).step().unwrap(), [Action::Join(1), Action::Join(3)]);
        assert_eq!(Path::new(&z, y, 0.0).step().unwrap(), [Action::Join(1), Action::Leave(3)]);
    }
}
