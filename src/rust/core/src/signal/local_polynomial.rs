//! Local polynomial regression with Gaussian weights, on binned data (Wand and Jones 1995).
//!
//! The weights of each fit depend on the axis alone, so they are found once for all spectra on it.

use crate::numeric::interpolate::linear_shares;
use crate::numeric::least_squares::taylor_weights;
use crate::numeric::vector::{dot, range};
use crate::runtime::{Result, Task, ensure};

/// The weights end this many standard deviations from their centre.
const REACH: f64 = 4.0;

#[derive(Debug)]
pub struct LocalPolynomial {
    /// For each point, the node below it and the share that the next node gets. There are as many nodes as points.
    places: Vec<(usize, f64)>,
    /// For each node, the first node of its window, and the weights of their sums.
    fits: Vec<(usize, Vec<f64>)>,
}

impl LocalPolynomial {
    /// Estimates a derivative by a polynomial of one degree more. `bandwidth` is a standard deviation in units of `x`.
    pub fn new(x: &[f64], bandwidth: f64, derivative: usize, task: &Task) -> Result<Self> {
        let (low, high) = range(x.iter().copied());
        let n = x.len();
        let step = (high - low) / (n - 1) as f64;
        let half = ((REACH * bandwidth / step) as usize).min(n - 1);
        ensure!(half >= derivative.max(1), "a bandwidth of {bandwidth} is too narrow for {n} points {step:.4} apart");
        task.reserve("the local fits", 2.0 * n as f64 * half as f64)?;
        let places: Vec<(usize, f64)> = x.iter().map(|x| linear_shares((x - low) / step, n)).collect();
        let masses = bin(&places, &vec![1.0; n]);
        let per_unit = (1..=derivative).map(|order| order as f64 / step).product::<f64>();

        let fits = task.map(0..n, |node, _| {
            let window = node.saturating_sub(half)..n.min(node + half + 1);
            let offsets: Vec<f64> = window.clone().map(|other| other as f64 - node as f64).collect();
            let masses = &masses[window.clone()];
            let weight = |(offset, mass): (&f64, &f64)| mass * (-0.5 * (offset * step / bandwidth).powi(2)).exp();
            let weights: Vec<f64> = offsets.iter().zip(masses).map(weight).collect();
            let terms = taylor_weights(&offsets, &weights, derivative + 1);
            // A node in a gap of the axis is never read.
            ensure!(
                terms.len() > derivative || masses[node - window.start] == 0.0,
                "a bandwidth of {bandwidth} is too narrow for the gaps in the axis"
            );
            let of_sum = |(i, &mass): (usize, &f64)| {
                terms.get(derivative).filter(|_| mass > 0.0).map_or(0.0, |term| per_unit * term[i] / mass)
            };
            Ok((window.start, masses.iter().enumerate().map(of_sum).collect()))
        })?;
        Ok(Self { places, fits })
    }

    pub fn apply(&self, y: &[f64]) -> Vec<f64> {
        let sums = bin(&self.places, y);
        let nodes: Vec<f64> =
            self.fits.iter().map(|(first, weights)| dot(weights, &sums[*first..][..weights.len()])).collect();
        self.places.iter().map(|&(node, share)| (1.0 - share) * nodes[node] + share * nodes[node + 1]).collect()
    }
}

fn bin(places: &[(usize, f64)], y: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; y.len()];
    for (&(node, share), y) in places.iter().zip(y) {
        sums[node] += (1.0 - share) * y;
        sums[node + 1] += share * y;
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn the_slope_of_a_parabola_is_exact_on_a_falling_axis() {
        let x: Vec<f64> = (0..30).map(|i| 100.0 - 2.0 * f64::from(i)).collect();
        let slopes = LocalPolynomial::new(&x, 3.0, 1, &Task::default())
            .unwrap()
            .apply(&x.iter().map(|x| x * x).collect::<Vec<_>>());
        assert_close(&slopes, &x.iter().map(|x| 2.0 * x).collect::<Vec<_>>(), 1e-9);
    }
}
