//! Corrections of a mass axis, fitted to anchors.

use serde::{Deserialize, Serialize};

use super::anchors::Anchors;
use crate::numeric::least_squares::{Polynomial, Polynomials};
use crate::numeric::lowess::{USUAL_SPAN, lowess};
use crate::runtime::simd::vectorised;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum WarpMethod {
    /// A robust smooth of the shifts, constant beyond the anchors.
    Lowess,
    /// The least-squares polynomials of the first three degrees.
    Linear,
    Quadratic,
    Cubic,
    /// Straight lines through the anchors, continued beyond them.
    #[serde(rename = "landmark_cpp")]
    Landmark,
    /// The masses stay as they are.
    None,
}

impl WarpMethod {
    pub fn anchors_needed(self) -> usize {
        match self {
            Self::Lowess | Self::Linear => 2,
            Self::Quadratic => 3,
            Self::Cubic => 4,
            Self::Landmark => 1,
            Self::None => 0,
        }
    }
}

/// The shift to add to each mass.
#[derive(Debug, Clone)]
pub enum Warp {
    Piecewise { knots: Anchors, extrapolate: bool },
    Polynomial(Polynomial),
}

impl Warp {
    /// `None` if there are too few anchors, or nothing is to be corrected.
    pub fn fit(method: WarpMethod, anchors: &Anchors) -> Option<Self> {
        let Anchors { mass, shift } = anchors;
        if mass.len() < method.anchors_needed() {
            return None;
        }
        Some(match method {
            WarpMethod::Lowess => Self::smooth(anchors, USUAL_SPAN),
            WarpMethod::Linear | WarpMethod::Quadratic | WarpMethod::Cubic => {
                let degree = method.anchors_needed() - 1;
                Self::Polynomial(Polynomials::new(mass, degree)?.fit(shift))
            }
            WarpMethod::Landmark => Self::Piecewise { knots: anchors.clone(), extrapolate: mass.len() > 1 },
            WarpMethod::None => return None,
        })
    }

    /// [`WarpMethod::Lowess`], with the given share of two or more anchors in each local fit.
    pub fn smooth(Anchors { mass, shift }: &Anchors, span: f64) -> Self {
        Self::Piecewise { knots: Anchors { mass: mass.clone(), shift: lowess(mass, shift, span) }, extrapolate: false }
    }

    /// Writes the corrected masses to `out`. `masses` is ascending.
    pub fn apply(&self, masses: &[f64], out: &mut [f64]) {
        match self {
            Self::Polynomial(shift) => out.iter_mut().zip(masses).for_each(|(out, &mass)| *out = mass + shift.at(mass)),
            Self::Piecewise { knots, extrapolate } => shift_piecewise(knots, *extrapolate, masses, out),
        }
    }
}

fn shift_piecewise(knots: &Anchors, extrapolate: bool, masses: &[f64], out: &mut [f64]) {
    let count = knots.mass.len();
    let slope_after = |k: usize| (knots.shift[k + 1] - knots.shift[k]) / (knots.mass[k + 1] - knots.mass[k]);
    let mut start = 0;
    // Piece k ends at knot k, and one more lies beyond the last knot.
    for piece in 0..=count {
        let end = knots.mass.get(piece).map_or(masses.len(), |&knot| start + count_below(&masses[start..], knot));
        let knot = piece.saturating_sub(1);
        let is_outside = piece == 0 || piece == count;
        let slope = if is_outside && !extrapolate { 0.0 } else { slope_after(knot.min(count - 2)) };
        let origin = knots.mass[knot];
        let shift = knots.shift[knot];
        let points = out[start..end].iter_mut().zip(&masses[start..end]);
        vectorised!(points.for_each(|(out, mass)| *out = mass + (shift + slope * (mass - origin))));
        start = end;
    }
}

/// Searches from the start, in the order in which memory is fetched ahead. Bisection would wait for it at each step.
fn count_below(ascending: &[f64], limit: f64) -> usize {
    const STRIDE: usize = 16;
    let passed = STRIDE * ascending.chunks_exact(STRIDE).take_while(|block| block[STRIDE - 1] < limit).count();
    passed + ascending[passed..].iter().take_while(|&&value| value < limit).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    fn warped(method: WarpMethod, anchors: usize) -> Option<[f64; 3]> {
        let mass: Vec<f64> = (1..=anchors).map(|i| 100.0 * i as f64).collect();
        let warp = Warp::fit(method, &Anchors { shift: mass.iter().map(|mass| mass / 100.0).collect(), mass })?;
        let mut out = [0.0; 3];
        warp.apply(&[0.0, 250.0, 1000.0], &mut out);
        Some(out)
    }

    #[test]
    fn only_lowess_is_constant_beyond_its_anchors() {
        assert_close(&warped(WarpMethod::Lowess, 6).unwrap(), &[1.0, 252.5, 1006.0], 1e-9);
        for method in [WarpMethod::Linear, WarpMethod::Quadratic, WarpMethod::Cubic, WarpMethod::Landmark] {
            assert_close(&warped(method, 6).unwrap(), &[0.0, 252.5, 1010.0], 1e-9);
        }
    }

    #[test]
    fn few_anchors_give_a_shift_or_nothing() {
        assert_eq!(warped(WarpMethod::Landmark, 1), Some([1.0, 251.0, 1001.0]));
        assert_eq!(warped(WarpMethod::Cubic, 3), None);
    }
}
