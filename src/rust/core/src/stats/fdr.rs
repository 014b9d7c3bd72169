//! False discovery rates, and estimates of pi0: the share of the hypotheses that are true nulls.

use serde::Deserialize;

use crate::numeric::order::{descending_order, quantile, sorted};
use crate::numeric::roots::bisect;
use crate::numeric::spline::Spline;
use crate::numeric::vector::{mean, position_of_max, range, sum_pairs};
use crate::runtime::simd::{greater, vectorised};
use crate::runtime::{Result, Task};

/// The adjusted p-values of Benjamini and Hochberg (1995).
pub fn benjamini_hochberg(p: &[f64]) -> Vec<f64> {
    let mut adjusted = vec![0.0; p.len()];
    let mut least = 1.0_f64;
    for (larger, j) in descending_order(p).into_iter().enumerate() {
        least = least.min(p.len() as f64 / (p.len() - larger) as f64 * p[j]);
        adjusted[j] = least;
    }
    adjusted
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Pi0 {
    /// The lowest slope (Benjamini and Hochberg 2000).
    Abh,
    /// Twice the mean (Pounds and Cheng 2006).
    Pounds,
    /// The flat end of a histogram (Nettleton et al. 2006).
    Histo,
    /// An average of tail estimates (Jiang and Doerge 2008).
    Jiang,
    /// The tail estimate of least mean squared error (Storey, Taylor and Siegmund 2004).
    #[serde(rename = "st.boot")]
    Bootstrap,
    /// A smooth of the tail estimates (Storey and Tibshirani 2003).
    #[serde(rename = "st.spline")]
    Spline,
    /// A convex, falling density (Langaas, Lindqvist and Ferkingstad 2005).
    Langaas,
    /// Sliding linear models (Wang, Tuominen and Tsai 2011).
    Slim,
    /// The first stage of Benjamini, Krieger and Yekutieli (2006).
    Bky,
    Given(f64),
}

impl Pi0 {
    /// The estimate for one or more p-values. One that fails or is not positive becomes 1, with a warning.
    pub fn estimate(self, p: &[f64], fdr: f64, task: &Task) -> Result<f64> {
        let (_, largest) = range(p.iter().copied());
        let scaled = Sorted { p: sorted(p.iter().map(|p| p / largest)) };
        let estimate = match self {
            Self::Given(value) => return Ok(value),
            Self::Bky => {
                benjamini_hochberg(p).iter().filter(|&&q| q >= fdr / (1.0 + fdr)).count() as f64 / p.len() as f64
            }
            _ if largest == 0.0 => f64::NAN,
            Self::Abh => scaled.lowest_slope(),
            Self::Pounds => 2.0 * mean(&scaled.p),
            Self::Histo => scaled.histogram(),
            Self::Jiang => scaled.average_tail(),
            Self::Bootstrap => scaled.best_tail(),
            Self::Spline => scaled.smoothed_tail(),
            Self::Langaas => scaled.convex_density(task)?,
            Self::Slim => scaled.sliding_slopes(),
        };
        if estimate > 0.0 {
            return Ok(estimate.min(1.0));
        }
        task.warn("the share of null features could not be estimated from these p-values, so pi0 is 1");
        Ok(1.0)
    }
}

/// 0.05, 0.10, ..., 0.95.
fn cuts() -> [f64; 19] {
    std::array::from_fn(|i| (i + 1) as f64 / 20.0)
}

/// Ascending p-values, the last of which is 1.
struct Sorted {
    p: Vec<f64>,
}

impl Sorted {
    fn count(&self) -> f64 {
        self.p.len() as f64
    }

    fn at_least(&self, cut: f64) -> f64 {
        self.count() - self.p.partition_point(|&p| p < cut) as f64
    }

    fn at_most(&self, cut: f64) -> f64 {
        self.p.partition_point(|&p| p <= cut) as f64
    }

    /// The estimate if all p-values from `cut` up are of true nulls.
    fn tail(&self, cut: f64) -> f64 {
        self.at_least(cut) / (self.count() * (1.0 - cut))
    }

    fn lowest_slope(&self) -> f64 {
        let slope = |i: usize| (1.0 - self.p[i]) / (self.count() - i as f64);
        let fall = (1..self.p.len()).find(|&i| slope(i) < slope(i - 1));
        fall.map_or(1.0, |i| (1.0 + 1.0 / slope(i)).floor() / self.count())
    }

    fn histogram(&self) -> f64 {
        let before = |bin: u8| if bin == 0 { 0.0 } else { self.at_most(f64::from(bin) / 20.0) };
        let mean_from = |bin: u8| (self.count() - before(bin)) / f64::from(20 - bin);
        let flat = (0..20).find(|&bin| before(bin + 1) - before(bin) <= mean_from(bin));
        20.0 * mean_from(flat.unwrap_or(19)) / self.count()
    }

    fn average_tail(&self) -> f64 {
        let above = |bin: u8| self.at_least(f64::from(bin) / 20.0);
        let flat = (0..20).find(|&bin| above(bin) - above(bin + 1) <= above(bin) / f64::from(20 - bin)).unwrap_or(19);
        mean(&(flat.saturating_sub(1)..20).map(|bin| self.tail(f64::from(bin) / 20.0)).collect::<Vec<_>>())
    }

    fn smoothed_tail(&self) -> f64 {
        let cuts = cuts();
        let tails = cuts.map(|cut| self.tail(cut));
        Spline::with_freedom(&cuts, &tails, 3.0).map_or(f64::NAN, |fit| fit.at(cuts[cuts.len() - 1]))
    }

    fn best_tail(&self) -> f64 {
        let target = quantile(&sorted(cuts().map(|cut| self.tail(cut))), 0.1);
        let error_and_estimate = |cut: f64| {
            let above = self.at_least(cut);
            let estimate = self.tail(cut);
            let variance = above * (1.0 - above / self.count()) / (self.count() * (1.0 - cut)).powi(2);
            (variance + (estimate - target).powi(2), estimate)
        };
        let best = cuts().map(error_and_estimate).into_iter().reduce(|a, b| if b < a { b } else { a });
        best.map_or(f64::NAN, |(_, estimate)| estimate)
    }

    /// The weight of the uniform in a mixture with triangular densities, fitted by vertex directions.
    fn convex_density(&self, task: &Task) -> Result<f64> {
        const STEPS: usize = 100;
        let component = |index: usize| {
            let end = index as f64 / 100.0;
            move |p: f64| if index == 0 { 1.0 } else { 2.0 / (end * end) * greater(end - p, 0.0) }
        };
        let mut density = vec![1.0; self.p.len()];
        let mut uniform = 1.0;
        for _ in 0..STEPS {
            task.check()?;
            let promise = |index| vectorised!(sum_pairs(&self.p, &density, |p, f| component(index)(p) / f));
            let best = position_of_max((0..=100).map(promise));
            let towards: Vec<f64> = self.p.iter().copied().map(component(best)).collect();
            let step =
                bisect(0.0, 1.0, |e| vectorised!(sum_pairs(&density, &towards, |f, g| (f - g) / (f + e * (g - f)))));
            density.iter_mut().zip(towards).for_each(|(f, g)| *f += step * (g - *f));
            uniform += step * (f64::from(best == 0) - uniform);
        }
        Ok(uniform)
    }

    fn sliding_slopes(&self) -> f64 {
        const STEP: f64 = 0.009;
        let slope = |segment: i32| {
            let below =
                |offset: i32| 1.0 - self.at_least(f64::from(145 + 90 * segment + 9 * offset) / 1000.0) / self.count();
            (-5..=5).map(|offset| f64::from(offset) * below(offset)).sum::<f64>() / (110.0 * STEP)
        };
        let slopes = sorted((0..10).map(slope));
        let adjusted = sorted(benjamini_hochberg(&self.p));
        let candidates: Vec<f64> =
            (1..100).map(|percent| quantile(&slopes, f64::from(percent) / 100.0).min(1.0)).collect();
        let discoveries = |c: f64| adjusted.partition_point(|q| c * q < 0.05 * c / (1.0 - 0.95 * c)) as f64;
        candidates[position_of_max(candidates.iter().map(|&c| -(self.at_most(0.05) - discoveries(c)).abs()))]
    }
}

#[cfg(test)]
mod tests {
    use super::{Pi0::*, *};
    use crate::testing::assert_close;

    #[test]
    fn adjusted_values_never_fall_with_p() {
        assert_close(&benjamini_hochberg(&[0.04, 0.01, 0.03, 0.9]), &[0.16 / 3.0, 0.04, 0.16 / 3.0, 0.9], 1e-15);
    }

    #[test]
    fn every_method_finds_a_known_share() {
        let p: Vec<f64> = (1..=1400).map(|i| (f64::from(i) / 1400.0).powf(1.001)).chain([1e-9; 600]).collect();
        for method in [Abh, Pounds, Histo, Jiang, Bootstrap, Spline, Langaas, Slim, Bky] {
            let estimate = method.estimate(&p, 0.05, &Task::default()).unwrap();
            assert!((estimate - 0.7).abs() < 0.03, "{method:?} gives {estimate}");
            assert_eq!(method.estimate(&[0.0], 0.05, &Task::default()), Ok(1.0));
        }
    }
}
