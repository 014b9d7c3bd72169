//! The inverse Hessian of the penalised log loss, from its largest terms.
//!
//! The Hessian has a term of rank one for each row and each pair of classes. Where classes can be told apart, only the
//! few rows near a border count, and Woodbury's identity inverts their sum at the cost of their number cubed. Without
//! it, the strongly correlated columns of spectra take thousands of steps.

use crate::numeric::cholesky::Inverse;
use crate::numeric::matrix::Matrix;
use crate::numeric::minimise::Preconditioner;
use crate::numeric::order::descending_order;
use crate::numeric::product::{cross_multiply, gram, multiply};
use crate::numeric::vector::{add_scaled, divide, dot, gather, position_of_max, sum};
use crate::runtime::{Result, Task};

const MOST_TERMS: usize = 400;
/// With more of the curvature than this left out, the guess does not repay its cost.
const MOST_LEFT_OUT: f64 = 0.2;
/// Stands in for a decay of zero.
const LEAST_DECAY: f64 = 1e-6;

#[derive(Clone, Copy)]
struct Term {
    row: usize,
    /// The row's most probable class, and another.
    classes: [usize; 2],
    /// The product of their probabilities.
    weight: f64,
}

impl Term {
    /// The term's factor for the weights of a class. The baseline has none.
    fn along(&self, class: usize) -> f64 {
        if class == 0 { 0.0 } else { f64::from(class == self.classes[0]) - f64::from(class == self.classes[1]) }
    }
}

pub struct Curvature {
    terms: Vec<Term>,
    /// For each term, its row of the design times the root of its weight.
    rows: Matrix<'static>,
    inverse: Inverse,
    /// The curvature in every direction: that of the decay, and the mean of what was left out.
    floor: f64,
}

impl Curvature {
    pub fn new(design: &Matrix, probabilities: &Matrix, decay: f64, task: &Task) -> Result<Option<Self>> {
        let all = all_terms(probabilities);
        let weights: Vec<f64> = all.iter().map(|term| term.weight).collect();
        let unknowns = design.columns() * (probabilities.columns() - 1);
        let least_floor = 2.0 * decay.max(LEAST_DECAY);
        let mut kept = descending_order(&weights);
        kept.truncate(MOST_TERMS);
        let usual_length = dot(design.values(), design.values()) / design.rows() as f64;
        kept.retain(|&term| weights[term] * usual_length > 0.1 * least_floor);
        let left_out = (sum(&weights) - sum(&gather(&weights, &kept))).max(0.0);
        if kept.is_empty() || kept.len() > 2 * unknowns || left_out > MOST_LEFT_OUT * sum(&weights) {
            return Ok(None);
        }

        let terms = gather(&all, &kept);
        let roots: Vec<f64> = terms.iter().map(|term| term.weight.sqrt()).collect();
        let rows = Matrix::from_fn(terms.len(), design.columns(), |i, j| roots[i] * design.at(terms[i].row, j));
        let mut products = gram(rows.array().t(), task)?;
        for (column, own) in products.each_column_mut().zip(&terms) {
            for (product, other) in column.iter_mut().zip(&terms) {
                *product *= other.along(own.classes[0]) - other.along(own.classes[1]);
            }
        }
        let floor = least_floor + left_out * usual_length / unknowns as f64;
        Ok(Inverse::new(products, floor, task)?.map(|inverse| Self { terms, rows, inverse, floor }))
    }
}

fn all_terms(probabilities: &Matrix) -> Vec<Term> {
    let mut terms = Vec::new();
    for row in 0..probabilities.rows() {
        let best = position_of_max(probabilities.row(row));
        for (other, probability) in probabilities.row(row).enumerate().filter(|&(other, _)| other != best) {
            terms.push(Term { row, classes: [best, other], weight: probability * probabilities.at(row, best) });
        }
    }
    terms
}

impl Preconditioner for Curvature {
    fn apply(&self, vector: &mut [f64]) {
        let count = self.terms.len();
        let mut by_class = Matrix::zeros(count, vector.len() / self.rows.columns());
        multiply(&self.rows, vector, by_class.values_mut());
        let projected = Matrix::from_fn(count, 1, |i, _| {
            by_class.row(i).zip(1..).map(|(value, class)| value * self.terms[i].along(class)).sum()
        });
        let solved = self.inverse.times(&projected);
        let by_class = Matrix::from_fn(count, by_class.columns(), |i, k| solved.at(i, 0) * self.terms[i].along(k + 1));
        let mut explained = vec![0.0; vector.len()];
        cross_multiply(&self.rows, by_class.values(), &mut explained);
        add_scaled(vector, -1.0, &explained);
        divide(vector, self.floor);
    }
}
