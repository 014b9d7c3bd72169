//! Least squares by orthonormal bases (Gram-Schmidt, repeated once so that the result is accurate to rounding).

use super::vector::{add_scaled, divide, dot, norm, range};

/// A vector whose part outside the basis is relatively smaller than this adds nothing to the rank, as in R's `lm`.
const RANK_TOLERANCE: f64 = 1e-7;

/// An orthonormal basis of the span of the vectors given to it.
#[derive(Debug, Clone, Default)]
pub struct Basis {
    vectors: Vec<Vec<f64>>,
}

impl Basis {
    pub fn vectors(&self) -> &[Vec<f64>] {
        &self.vectors
    }

    pub fn rank(&self) -> usize {
        self.vectors.len()
    }

    /// Extends the basis unless it already spans `vector`. Returns the coordinates of `vector` if it was new.
    pub fn extend(&mut self, mut vector: Vec<f64>) -> Option<Vec<f64>> {
        let length = norm(&vector);
        let mut coordinates = self.remove_from(&mut vector);
        add_scaled(&mut coordinates, 1.0, &self.remove_from(&mut vector));
        let remainder = norm(&vector);
        (remainder > RANK_TOLERANCE * length).then(|| {
            divide(&mut vector, remainder);
            self.vectors.push(vector);
            coordinates.push(remainder);
            coordinates
        })
    }

    /// Leaves in `y` its residuals from the least-squares fit, and returns the coordinates of that fit.
    pub fn remove_from(&self, y: &mut [f64]) -> Vec<f64> {
        let remove = |vector: &Vec<f64>| {
            let coordinate = dot(vector, y);
            add_scaled(y, -coordinate, vector);
            coordinate
        };
        self.vectors.iter().map(remove).collect()
    }
}

/// For each power of a weighted least-squares polynomial in `offsets`, the vector whose dot product with y gives its
/// coefficient. Powers that the points cannot determine are left out.
pub fn taylor_weights(offsets: &[f64], weights: &[f64], degree: usize) -> Vec<Vec<f64>> {
    let roots: Vec<f64> = weights.iter().map(|weight| weight.sqrt()).collect();
    let mut basis = Basis::default();
    let column =
        |power: usize| roots.iter().zip(offsets).map(|(root, offset)| root * offset.powi(power as i32)).collect();
    let triangle: Vec<Vec<f64>> = (0..=degree).map_while(|power| basis.extend(column(power))).collect();
    let mut terms = basis.vectors;
    terms.iter_mut().for_each(|term| term.iter_mut().zip(&roots).for_each(|(value, root)| *value *= root));
    for (power, coordinates) in triangle.iter().enumerate().rev() {
        let (lower, rest) = terms.split_at_mut(power);
        divide(&mut rest[0], coordinates[power]);
        lower.iter_mut().zip(coordinates).for_each(|(term, &amount)| add_scaled(term, -amount, &rest[0]));
    }
    terms
}

/// Polynomials that are orthonormal over given points (Forsythe 1957). Fits in this basis stay accurate at high
/// degrees and on narrow ranges far from zero, where powers of x do not.
#[derive(Debug, Clone)]
pub struct Polynomials {
    basis: Basis,
    /// For each degree, how its polynomial is made from the lower ones.
    recurrence: Vec<Vec<f64>>,
    centre: f64,
    half_range: f64,
}

impl Polynomials {
    /// `None` unless `x` has more than `degree` distinct values.
    pub fn new(x: &[f64], degree: usize) -> Option<Self> {
        let (low, high) = range(x.iter().copied());
        let centre = f64::midpoint(low, high);
        let half_range = if high > low { (high - low) / 2.0 } else { 1.0 };
        let mut basis = Basis::default();
        let mut recurrence = vec![basis.extend(vec![1.0; x.len()])?];
        for lower in 0..degree {
            let raised = basis.vectors[lower].iter().zip(x).map(|(q, x)| q * (x - centre) / half_range).collect();
            recurrence.push(basis.extend(raised)?);
        }
        Some(Self { basis, recurrence, centre, half_range })
    }

    /// The value of the least-squares polynomial through `y` at each of the points.
    pub fn fitted(&self, y: &[f64]) -> Vec<f64> {
        let mut fitted = vec![0.0; y.len()];
        for vector in &self.basis.vectors {
            add_scaled(&mut fitted, dot(vector, y), vector);
        }
        fitted
    }

    /// Each polynomial's value at each of the points.
    pub fn values(&self) -> &[Vec<f64>] {
        &self.basis.vectors
    }

    /// Each polynomial's derivative of the given order at `x`, which are the points that they were made for.
    pub fn derivatives(&self, x: &[f64], order: usize) -> Vec<Vec<f64>> {
        let mut previous = self.basis.vectors.clone();
        for order in 1..=order {
            let mut next = vec![vec![0.0; x.len()]];
            for (lower, step) in self.recurrence[1..].iter().enumerate() {
                let product_rule = |i: usize| {
                    (next[lower][i] * (x[i] - self.centre) + order as f64 * previous[lower][i]) / self.half_range
                };
                let mut values: Vec<f64> = (0..x.len()).map(product_rule).collect();
                next.iter().zip(step).for_each(|(below, &amount)| add_scaled(&mut values, -amount, below));
                divide(&mut values, step[lower + 1]);
                next.push(values);
            }
            previous = next;
        }
        previous
    }

    /// The least-squares polynomial through `y`, in powers of the scaled x. This suits low degrees.
    pub fn fit(&self, y: &[f64]) -> Polynomial {
        let terms = self.recurrence.len();
        let mut in_powers: Vec<Vec<f64>> = Vec::with_capacity(terms);
        let mut coefficients = vec![0.0; terms];
        for (degree, step) in self.recurrence.iter().enumerate() {
            let mut powers = vec![0.0; terms];
            match in_powers.last() {
                Some(lower) => powers[1..].copy_from_slice(&lower[..terms - 1]),
                None => powers[0] = 1.0,
            }
            in_powers.iter().zip(step).for_each(|(lower, &amount)| add_scaled(&mut powers, -amount, lower));
            divide(&mut powers, step[degree]);
            add_scaled(&mut coefficients, dot(&self.basis.vectors[degree], y), &powers);
            in_powers.push(powers);
        }
        Polynomial { coefficients, centre: self.centre, half_range: self.half_range }
    }
}

/// A polynomial in `(x - centre) / half_range`, lowest power first.
#[derive(Debug, Clone, PartialEq)]
pub struct Polynomial {
    coefficients: Vec<f64>,
    centre: f64,
    half_range: f64,
}

impl Polynomial {
    #[inline]
    pub fn at(&self, x: f64) -> f64 {
        let scaled = (x - self.centre) / self.half_range;
        self.coefficients.iter().rev().fold(0.0, |value, coefficient| value * scaled + coefficient)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn dependent_vectors_add_no_rank() {
        let mut basis = Basis::default();
        for vector in [[1.0, 1.0, 1.0], [1.0, 2.0, 3.0], [3.0, 5.0, 7.0], [0.0; 3]] {
            basis.extend(vector.to_vec());
        }
        let mut y = [1.0, 0.0, 1.0];
        basis.remove_from(&mut y);
        assert_eq!(basis.rank(), 2);
        assert_close(&y, &[1.0 / 3.0, -2.0 / 3.0, 1.0 / 3.0], 1e-15);
    }

    #[test]
    fn a_cubic_is_recovered_far_from_zero() {
        let cubic = |x: f64| 2.0 + (x - 1e6) * (0.5 - 0.01 * (x - 1e6).powi(2));
        let x = [0.0, 1.0, 3.0, 7.0, 8.0, 12.0].map(|offset| 1e6 + offset);
        let polynomials = Polynomials::new(&x, 3).unwrap();
        assert_close(&polynomials.fitted(&x.map(cubic)), &x.map(cubic), 1e-12);
        assert_close(&[polynomials.fit(&x.map(cubic)).at(1e6 + 30.0)], &[cubic(1e6 + 30.0)], 1e-9);
    }

    #[test]
    fn too_few_distinct_points_give_no_basis() {
        assert!(Polynomials::new(&[1.0, 2.0, 2.0, 3.0], 3).is_none());
    }
}
