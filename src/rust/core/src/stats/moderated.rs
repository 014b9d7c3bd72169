//! The moderated F test, in which each feature's variance is shrunk towards a prior that is fitted to all of them
//! (Smyth 2004), robustly against features of outlying variance (Phipson et al. 2016).

use rayon::prelude::*;
use statrs::function::beta::ln_beta;
use statrs::function::gamma::{digamma, ln_gamma};

use super::tails::{f_lower, f_quantile, f_upper, ln_f_upper};
use super::univariate::Anova;
use crate::numeric::order::{ascending_order, median, mid_ranks, quantile, sorted};
use crate::numeric::roots::bisect;
use crate::numeric::vector::{mean, position_of_max, range, variance};
use crate::runtime::Task;

/// The quantiles at which log variances are clamped.
const CLAMP: [f64; 2] = [0.05, 0.9];
const FEWEST_FOR_ROBUST_FIT: usize = 10;

/// A variance and its degrees of freedom.
#[derive(Debug, Clone, Copy)]
struct Estimate {
    variance: f64,
    freedom: f64,
}

pub fn moderated_p_values(features: &[Anova], task: &Task) -> Vec<f64> {
    let fitted: Vec<usize> =
        (0..features.len()).filter(|&j| features[j].within_freedom > 0.0 && features[j].within.is_finite()).collect();
    let own = |&j: &usize| Estimate { variance: features[j].within, freedom: features[j].within_freedom };
    let priors = fit_priors(fitted.iter().map(own).collect(), task);
    let test = |(j, prior): (&usize, &Estimate)| {
        let own = own(j);
        let freedom = own.freedom + prior.freedom;
        let shrunk = prior.variance + (own.variance - prior.variance) * (own.freedom / freedom);
        features[*j].test_against(shrunk, freedom)
    };
    let mut p_values = vec![1.0; features.len()];
    let tested: Vec<f64> = fitted.par_iter().zip(&priors).map(test).collect();
    fitted.iter().zip(tested).for_each(|(&j, p)| p_values[j] = p);
    p_values
}

/// The prior of each feature.
fn fit_priors(mut estimates: Vec<Estimate>, task: &Task) -> Vec<Estimate> {
    let count = estimates.len();
    if count == 0 {
        task.warn("no feature has more values than classes, so every p-value is 1");
    }
    if count < 2 {
        return vec![Estimate { variance: 0.0, freedom: 0.0 }; count];
    }
    let typical = median(&estimates.iter().map(|own| own.variance).collect::<Vec<_>>(), &mut Vec::new());
    if typical == 0.0 {
        task.warn("most features have no variance within classes, so the moderated test is unreliable");
        return vec![plain_fit(&estimates, 1e-5); count];
    }
    let plain = plain_fit(&estimates, 1e-5 * typical);
    if count < FEWEST_FOR_ROBUST_FIT {
        return vec![plain; count];
    }
    estimates.iter_mut().for_each(|own| own.variance = own.variance.max(1e-12 * typical));
    let (_, freedom) = range(estimates.iter().map(|own| own.freedom));
    let variances: Vec<f64> = estimates.par_iter().map(|&own| at_freedom(own, freedom, plain)).collect();
    let Some(robust) = robust_fit(&variances, freedom, plain.freedom) else { return vec![plain; count] };
    discount_outliers(&variances, freedom, robust).into_iter().map(|freedom| Estimate { freedom, ..robust }).collect()
}

/// Matches the mean and the variance of the log variances.
fn plain_fit(estimates: &[Estimate], floor: f64) -> Estimate {
    let bias = |freedom: f64| digamma(freedom / 2.0) - (freedom / 2.0).ln();
    let each = |value: &dyn Fn(&Estimate) -> f64| estimates.iter().map(value).collect::<Vec<_>>();
    let logs = each(&|own| own.variance.max(floor).ln() - bias(own.freedom));
    let excess = variance(&logs) - mean(&each(&|own| trigamma(own.freedom / 2.0)));
    if excess > 0.0 {
        let freedom = 2.0 * bisect(-20.0, 40.0, |log| excess - trigamma(log.exp())).exp();
        Estimate { variance: (mean(&logs) + bias(freedom)).exp(), freedom }
    } else {
        Estimate { variance: mean(&each(&|own| own.variance.max(floor))), freedom: f64::INFINITY }
    }
}

/// By recurrence up to where the asymptotic series is accurate.
fn trigamma(mut x: f64) -> f64 {
    let mut sum = 0.0;
    while x < 20.0 {
        sum += 1.0 / (x * x);
        x += 1.0;
    }
    let square = 1.0 / (x * x);
    let series = 1.0 + square * (1.0 / 6.0 - square * (1.0 / 30.0 - square * (1.0 / 42.0 - square / 30.0)));
    sum + square / 2.0 + series / x
}

/// The variance that would be at the same quantile of the prior with more degrees of freedom.
fn at_freedom(own: Estimate, freedom: f64, prior: Estimate) -> f64 {
    if own.freedom == freedom {
        return own.variance;
    }
    let ratio = own.variance / prior.variance;
    let tails = (f_lower(ratio, own.freedom, prior.freedom), f_upper(ratio, own.freedom, prior.freedom));
    prior.variance * f_quantile(tails, freedom, prior.freedom)
}

/// Matches the moments of the clamped log variances. `None` if the plain fit is to stand.
fn robust_fit(variances: &[f64], freedom: f64, plain_freedom: f64) -> Option<Estimate> {
    let logs = sorted(variances.iter().map(|variance| variance.ln()));
    let [low, high] = CLAMP.map(|probability| quantile(&logs, probability));
    let clamped: Vec<f64> = logs.iter().map(|log| log.clamp(low, high)).collect();
    let observed = variance(&clamped);
    let expected = |prior_freedom: f64| clamped_log_f_moments(freedom, prior_freedom).variance;
    let prior_freedom = if observed <= expected(f64::INFINITY) {
        f64::INFINITY
    } else if plain_freedom == f64::INFINITY {
        return None;
    } else {
        bisect(0.0, plain_freedom.recip(), |inverse| expected(inverse.recip()) - observed).recip()
    };
    let variance = (mean(&clamped) - clamped_log_f_moments(freedom, prior_freedom).mean).exp();
    Some(Estimate { variance, freedom: prior_freedom })
}

struct Moments {
    mean: f64,
    variance: f64,
}

/// Those of log F when it is clamped at its own quantiles, by Simpson's rule.
fn clamped_log_f_moments(numerator: f64, denominator: f64) -> Moments {
    const INTERVALS: usize = 1024;
    let [low, high] = CLAMP.map(|p| f_quantile((p, 1.0 - p), numerator, denominator).ln());
    let a = numerator / 2.0;
    let b = denominator / 2.0;
    let is_limit = denominator > super::tails::AS_INFINITE;
    let constant = if is_limit { a * a.ln() - ln_gamma(a) } else { a * (a / b).ln() - ln_beta(a, b) };
    let density = |z: f64| {
        let decay = if is_limit { a * z.exp() } else { (a + b) * (a / b * z.exp()).ln_1p() };
        (constant + a * z - decay).exp()
    };

    let step = (high - low) / INTERVALS as f64;
    let simpson = |i: usize| if i % INTERVALS == 0 { 1.0 } else { (2 + 2 * (i % 2)) as f64 };
    let inner = (0..=INTERVALS).map(|i| {
        let z = low + i as f64 * step;
        (z, simpson(i) * step / 3.0 * density(z))
    });
    let points: Vec<(f64, f64)> = inner.chain([(low, CLAMP[0]), (high, 1.0 - CLAMP[1])]).collect();
    let mean: f64 = points.iter().map(|(z, weight)| weight * z).sum();
    let variance = points.iter().map(|(z, weight)| weight * (z - mean).powi(2)).sum();
    Moments { mean, variance }
}

/// Each feature's prior degrees of freedom: the fewer, the more its variance exceeds what its rank would suggest.
fn discount_outliers(variances: &[f64], freedom: f64, prior: Estimate) -> Vec<f64> {
    let count = variances.len() as f64;
    let ln_tails: Vec<f64> =
        variances.par_iter().map(|x| ln_f_upper(x / prior.variance, freedom, prior.freedom)).collect();
    let ranks = mid_ranks(variances);
    let order = ascending_order(&ln_tails);
    let ordinary: Vec<f64> =
        order.iter().map(|&j| (ln_tails[j].exp() * count / (count - ranks[j] + 0.5)).min(1.0)).collect();

    let mut by_tail: Vec<f64>;
    if prior.freedom == f64::INFINITY || ordinary.iter().all(|&chance| chance == 1.0) {
        let discounted = |&chance: &f64| if chance < 1.0 { chance * count * freedom } else { prior.freedom };
        by_tail = ordinary.iter().map(discounted).collect();
    } else {
        // The freedom at which the largest variance would be the median, in two steps of approximation.
        let largest = variances[order[0]] / prior.variance;
        let first = prior.freedom * 0.5_f64.ln() / ln_tails[order[0]];
        let outlying = first * 0.5_f64.ln() / ln_f_upper(largest, freedom, first);
        by_tail = ordinary.iter().map(|chance| chance * prior.freedom + (1.0 - chance) * outlying).collect();
        let mut total = 0.0;
        let lowest = position_of_max((1..).zip(&by_tail).map(|(count, freedom)| {
            total += freedom;
            -total / f64::from(count)
        }));
        let level = mean(&by_tail[..=lowest]);
        by_tail[..=lowest].fill(level);
    }
    let mut freedoms = vec![0.0; variances.len()];
    let mut highest = 0.0_f64;
    for (&j, own) in order.iter().zip(by_tail) {
        highest = highest.max(own);
        freedoms[j] = highest;
    }
    freedoms
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    #[test]
    fn trigamma_at_known_points() {
        assert_close(&[trigamma(1.0), trigamma(0.5)], &[6.0, 2.0].map(|d| std::f64::consts::PI.powi(2) / d), 1e-13);
    }

    #[test]
    fn a_known_prior_is_recovered_and_an_outlier_is_not_shrunk() {
        let chi_squared = |values: &[f64]| values.iter().map(|z| z * z).sum::<f64>() / values.len() as f64;
        let draw = |z: &[f64]| Estimate { variance: 3.0 * chi_squared(&z[..6]) / chi_squared(&z[6..]), freedom: 6.0 };
        let mut estimates: Vec<Estimate> = noise(1, 14 * 5000).chunks(14).map(draw).collect();
        estimates[0].variance = 1e6;
        let priors = fit_priors(estimates, &Task::default());
        assert_close(&[priors[1].variance, priors[1].freedom / 4.0], &[3.0, 2.0], 0.2);
        assert!(priors[0].freedom < 0.5);
    }
}
