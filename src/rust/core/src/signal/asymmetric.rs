//! The baseline by asymmetric least squares (Eilers and Boelens 2005): a smooth curve that points below
//! it pull far harder than points above.

const MOST_ROUNDS: usize = 20;

/// `stiffness` is the penalty on squared second differences, and `asymmetry` the weight of a point
/// above the curve, from 0 to 1.
pub fn asymmetric_baseline(values: &[f64], stiffness: f64, asymmetry: f64) -> Vec<f64> {
    let mut weights = vec![1.0; values.len()];
    let mut baseline = values.to_vec();
    for _ in 0..if values.len() < 3 { 0 } else { MOST_ROUNDS } {
        baseline = whittaker(values, &weights, stiffness);
        let next =
            values.iter().zip(&baseline).map(|(value, own)| if value > own { asymmetry } else { 1.0 - asymmetry });
        let next: Vec<f64> = next.collect();
        if next == weights {
            break;
        }
        weights = next;
    }
    baseline
}

/// Solves (W + stiffness D'D) z = W y by the factors L D L' of its five diagonals.
fn whittaker(values: &[f64], weights: &[f64], stiffness: f64) -> Vec<f64> {
    let count = values.len();
    // Whether there is a second difference about a point.
    let bends = |middle: usize| stiffness * f64::from((1..count - 1).contains(&middle));

    // For each point, after two of padding: its pivot, and the factors of the next two points.
    let mut factors = vec![[1.0, 0.0, 0.0]; count + 2];
    let mut solution = vec![0.0; count + 4];
    for i in 0..count {
        let ([far_pivot, _, far], [near_pivot, near, across]) = (factors[i], factors[i + 1]);
        let diagonal = weights[i] + bends(i.wrapping_sub(1)) + 4.0 * bends(i) + bends(i + 1);
        let pivot = diagonal - near * near * near_pivot - far * far * far_pivot;
        let next = -2.0 * (bends(i) + bends(i + 1)) - near * across * near_pivot;

        factors[i + 2] = [pivot, next / pivot, bends(i + 1) / pivot];
        solution[i + 2] = weights[i] * values[i] - near * solution[i + 1] - far * solution[i];
    }

    for i in (2..count + 2).rev() {
        let [pivot, near, far] = factors[i];
        solution[i] = solution[i] / pivot - near * solution[i + 1] - far * solution[i + 2];
    }
    solution[2..count + 2].to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::decompose::solve_positive_definite;
    use crate::numeric::matrix::Matrix;
    use crate::numeric::product::cross_product;
    use crate::testing::{assert_close, noise};

    #[test]
    fn the_smoother_solves_its_normal_equations() {
        let values = noise(1, 12);
        let weights: Vec<f64> = noise(2, 12).iter().map(|weight| weight.abs()).collect();
        let differences = Matrix::from_fn(10, 12, |i, j| *[1.0, -2.0, 1.0].get(j.wrapping_sub(i)).unwrap_or(&0.0));
        let penalty = cross_product(&differences, &differences);

        let left = Matrix::from_fn(12, 12, |i, j| 3.0 * penalty.at(i, j) + f64::from(i == j) * weights[i]);
        let right = Matrix::from_fn(12, 1, |i, _| weights[i] * values[i]);
        assert_close(
            &whittaker(&values, &weights, 3.0),
            solve_positive_definite(&left, &right).unwrap().values(),
            1e-10,
        );
    }
}
