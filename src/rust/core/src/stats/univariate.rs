//! Tests of whether one feature differs between classes. They use its finite values, and the classes that have any.

use super::tails::{chi_squared_upper, f_upper};
use crate::numeric::order::mid_ranks;

/// A one-way analysis of variance.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Anova {
    /// The mean squares between and within the classes.
    pub between: f64,
    pub within: f64,
    pub between_freedom: f64,
    pub within_freedom: f64,
}

/// A class's sums, about its first value: that keeps the digits of a large offset, and constant classes exact.
#[derive(Debug, Clone, Copy)]
struct Sums {
    count: f64,
    origin: f64,
    total: f64,
    squares: f64,
}

impl Sums {
    /// `None` if no value is finite.
    fn new(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut finite = values.into_iter().filter(|value| value.is_finite());
        let mut sums = Self { count: 1.0, origin: finite.next()?, total: 0.0, squares: 0.0 };
        for offset in finite.map(move |value| value - sums.origin) {
            sums.count += 1.0;
            sums.total += offset;
            sums.squares += offset * offset;
        }
        Some(sums)
    }
}

impl Anova {
    /// `by_class` has the values of each class.
    pub fn new(by_class: impl IntoIterator<Item = impl IntoIterator<Item = f64>>) -> Self {
        let classes: Vec<Sums> = by_class.into_iter().filter_map(Sums::new).collect();
        let total = |term: &dyn Fn(&Sums) -> f64| classes.iter().map(term).sum::<f64>();
        let mean = |class: &Sums| (class.origin - classes[0].origin) + class.total / class.count;
        let count = total(&|class| class.count);
        let grand_mean = total(&|class| class.count * mean(class)) / count;
        let between_freedom = classes.len() as f64 - 1.0;
        let within_freedom = count - classes.len() as f64;
        Self {
            between: total(&|class| class.count * (mean(class) - grand_mean).powi(2)) / between_freedom,
            within: total(&|class| class.squares - class.total * class.total / class.count).max(0.0) / within_freedom,
            between_freedom,
            within_freedom,
        }
    }

    /// The p-value of the F test against a variance with the given degrees of freedom, or 1 if no test can be made.
    pub fn test_against(&self, variance: f64, freedom: f64) -> f64 {
        let is_testable = self.between_freedom > 0.0 && self.within_freedom > 0.0 && self.between > 0.0;
        let p = if is_testable { f_upper(self.between / variance, self.between_freedom, freedom) } else { 1.0 };
        if p.is_nan() { 1.0 } else { p }
    }

    /// The share of the variance that lies between the classes, or 0 if there is none.
    pub fn share(&self) -> f64 {
        let between = self.between * self.between_freedom;
        let within = if self.within_freedom > 0.0 { self.within * self.within_freedom } else { 0.0 };
        let share = between / (between + within);
        if share.is_finite() { share } else { 0.0 }
    }

    pub fn p_value(&self) -> f64 {
        self.test_against(self.within, self.within_freedom)
    }
}

/// The p-value of the Kruskal-Wallis test, corrected for ties, or 1 if no test can be made.
pub fn kruskal_wallis(by_class: impl IntoIterator<Item = impl IntoIterator<Item = f64>>) -> f64 {
    let mut values = Vec::new();
    let mut ends = vec![0];
    for class in by_class {
        values.extend(class.into_iter().filter(|value| value.is_finite()));
        ends.push(values.len());
    }
    let ranks = mid_ranks(&values);
    // The statistic is the share of the ranks' variance that lies between the classes, which allows for ties.
    let anova = Anova::new(ends.windows(2).map(|span| ranks[span[0]..span[1]].iter().copied()));
    let between = anova.between * anova.between_freedom;
    let within = anova.within * anova.within_freedom;
    let statistic = (values.len() as f64 - 1.0) * between / (between + within);
    if statistic.is_nan() { 1.0 } else { chi_squared_upper(statistic, anova.between_freedom) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn an_offset_costs_no_digits() {
        let anova = Anova::new([[1.0, 2.0, 3.0], [5.0, f64::NAN, 7.0]].map(|class| class.map(|value| value + 1e12)));
        assert_close(&[anova.between, anova.within, anova.within_freedom], &[19.2, 4.0 / 3.0, 3.0], 1e-12);
    }

    #[test]
    fn degenerate_features() {
        assert_eq!(Anova::new([[0.1; 3], [0.7; 3]]).p_value(), 0.0);
        let constant = [[0.1; 2]; 2];
        let one_class = [[1.0, 2.0], [f64::NAN; 2]];
        let one_value_each = [[1.0, f64::NAN], [2.0, f64::NAN]];
        let missing = [[f64::NAN; 2]; 2];
        for untestable in [constant, one_class, one_value_each, missing] {
            assert_eq!((Anova::new(untestable).p_value(), kruskal_wallis(untestable)), (1.0, 1.0));
        }
    }
}
