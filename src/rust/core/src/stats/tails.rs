//! Tail probabilities, computed directly so that the smallest keep their digits.

use statrs::function::beta::{checked_beta_reg, inv_beta_reg, ln_beta};
use statrs::function::factorial::ln_binomial;
use statrs::function::gamma::{checked_gamma_lr, checked_gamma_ur};

use crate::numeric::roots::bisect;

/// With more degrees of freedom in its denominator, F is computed more accurately as its chi-squared limit.
pub const AS_INFINITE: f64 = 1e8;

/// The chance that chi-squared on `freedom` degrees of freedom exceeds `x`.
pub fn chi_squared_upper(x: f64, freedom: f64) -> f64 {
    match x {
        f64::INFINITY => 0.0,
        _ if x <= 0.0 => 1.0,
        _ => checked_gamma_ur(freedom / 2.0, x / 2.0).unwrap_or(f64::NAN),
    }
}

/// The chance that F on the given degrees of freedom exceeds `x`. The denominator's may be infinite.
pub fn f_upper(x: f64, numerator: f64, denominator: f64) -> f64 {
    if denominator > AS_INFINITE {
        return chi_squared_upper(x * numerator, numerator);
    }
    let share = denominator / (denominator + numerator * x.max(0.0));
    checked_beta_reg(denominator / 2.0, numerator / 2.0, share).unwrap_or(f64::NAN)
}

/// The chance that F is below the positive `x`.
pub fn f_lower(x: f64, numerator: f64, denominator: f64) -> f64 {
    if denominator > AS_INFINITE {
        return checked_gamma_lr(numerator / 2.0, x * numerator / 2.0).unwrap_or(f64::NAN);
    }
    f_upper(x.recip(), denominator, numerator)
}

/// The logarithm of [`f_upper`]. Where that underflows, it is the leading term of its series, or minus infinity.
pub fn ln_f_upper(x: f64, numerator: f64, denominator: f64) -> f64 {
    let tail = f_upper(x, numerator, denominator);
    if tail >= f64::MIN_POSITIVE || denominator > AS_INFINITE {
        return tail.ln();
    }
    let a = denominator / 2.0;
    let b = numerator / 2.0;
    let share = denominator / (denominator + numerator * x);
    a * share.ln() + (b - 1.0) * (-share).ln_1p() - a.ln() - ln_beta(a, b)
}

/// The value of F with the given lower and upper tail, found from the smaller of the two.
pub fn f_quantile((lower, upper): (f64, f64), numerator: f64, denominator: f64) -> f64 {
    let excess = |x: f64| {
        if lower < upper {
            f_lower(x, numerator, denominator) - lower
        } else {
            upper - f_upper(x, numerator, denominator)
        }
    };
    bisect(-300.0, 300.0, |log| excess(log.exp())).exp()
}

/// The value that Student's t stays within, to either side, with the given chance.
pub fn t_quantile(chance: f64, freedom: f64) -> f64 {
    f_quantile((chance, 1.0 - chance), 1.0, freedom).sqrt()
}

/// The chance of at least `successes` in `trials`.
pub fn binomial_upper(successes: f64, trials: f64, chance: f64) -> f64 {
    if successes <= 0.0 {
        1.0
    } else {
        checked_beta_reg(successes, trials - successes + 1.0, chance).unwrap_or(f64::NAN)
    }
}

/// The chance that at least `hits` of `draws` are marked, if they are drawn without replacement from `all`.
pub fn hypergeometric_upper(hits: usize, draws: usize, marked: usize, all: usize) -> f64 {
    let ways = |from: usize, chosen: usize| ln_binomial(from as u64, chosen as u64);
    let chance = |hits: usize| (ways(marked, hits) + ways(all - marked, draws - hits) - ways(all, draws)).exp();
    (hits..=draws.min(marked)).map(chance).sum()
}

/// The exact 95% interval of a proportion (Clopper and Pearson 1934).
pub fn proportion_interval(successes: f64, trials: f64) -> (f64, f64) {
    let lower = |hits: f64| if hits > 0.0 { inv_beta_reg(hits, trials - hits + 1.0, 0.025) } else { 0.0 };
    (lower(successes), 1.0 - lower(trials - successes))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn far_tails_match_closed_forms() {
        assert_close(&[chi_squared_upper(600.0, 2.0).ln()], &[-300.0], 1e-9);
        assert_close(&[f_upper(1e9, 2.0, 30.0).ln()], &[-15.0 * (1.0 + 2e9 / 30.0_f64).ln()], 1e-9);
        assert_close(&[binomial_upper(200.0, 200.0, 0.5).log2()], &[-200.0], 1e-9);
        assert_eq!(f_upper(f64::INFINITY, 2.0, 5.0), 0.0);
    }

    #[test]
    fn the_interval_of_a_perfect_score() {
        let (lower, upper) = proportion_interval(10.0, 10.0);
        assert_close(&[lower, upper], &[0.025_f64.powf(0.1), 1.0], 1e-12);
    }
}
