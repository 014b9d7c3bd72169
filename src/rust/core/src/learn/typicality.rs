//! How typical a sample is of the class that it was given: a conformal p-value (Vovk, Gammerman and Shafer 2005).
//!
//! Its measures of likeness are summed, and the sum is set against the mean and spread of that class, so that a rare or
//! variable class is not flagged more often than the others. Small classes borrow both from the rest.

use serde::{Deserialize, Serialize};

use crate::learn::groups::Strata;
use crate::learn::learner::intact;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::sorted;
use crate::numeric::product::times;
use crate::numeric::vector::{all, is_ascending, mean, position_of_max, variance};
use crate::runtime::Result;

/// In groups: how much the common mean counts for at least and at most, and how much the common variance does.
const MEAN_PRIOR: [f64; 2] = [0.05, 3.0];
const VARIANCE_PRIOR: f64 = 6.0;
/// Stands in for a variance of zero.
const LEAST_VARIANCE: f64 = 1e-12;

/// Stored models hold this, so the names of released fields never change.
#[derive(Debug, Serialize, Deserialize)]
pub struct Typical {
    /// For each measure of likeness.
    weights: Vec<f64>,
    /// For each class.
    centres: Vec<f64>,
    spreads: Vec<f64>,
    /// The standard scores of the held-out samples, each against its class without its own group, in ascending order.
    reference: Vec<f64>,
}

/// Sums in which each group counts once.
#[derive(Debug, Clone, Copy, Default)]
struct Sums {
    groups: f64,
    total: f64,
    squares: f64,
}

impl Sums {
    fn of(units: &[Vec<usize>], values: &[f64]) -> Self {
        let over_units = |power: i32| {
            let unit_mean =
                |rows: &Vec<usize>| rows.iter().map(|&row| values[row].powi(power)).sum::<f64>() / rows.len() as f64;
            units.iter().map(unit_mean).sum()
        };
        Self { groups: units.len() as f64, total: over_units(1), squares: over_units(2) }
    }

    fn without(self, part: Self) -> Self {
        Self { groups: self.groups - part.groups, total: self.total - part.total, squares: self.squares - part.squares }
    }

    fn freedom(self) -> f64 {
        (self.groups - 1.0).max(0.0)
    }

    /// The squares about the mean.
    fn scatter(self) -> f64 {
        if self.groups > 1.0 { (self.squares - self.total * self.total / self.groups).max(0.0) } else { 0.0 }
    }
}

/// What the classes have in common.
struct Prior {
    mean: f64,
    /// How many groups the mean counts for: few, if the classes clearly differ.
    strength: f64,
    variance: f64,
}

impl Prior {
    fn new(units: &[Vec<Vec<usize>>], values: &[f64]) -> Self {
        let classes: Vec<Sums> = units.iter().filter(|own| !own.is_empty()).map(|own| Sums::of(own, values)).collect();
        let each = |of: fn(Sums) -> f64| classes.iter().copied().map(of).collect::<Vec<_>>();
        let within = (mean(&each(Sums::scatter)) / mean(&each(Sums::freedom))).max(LEAST_VARIANCE);
        let means = each(|class| class.total / class.groups);
        let between = variance(&means) - within * mean(&each(|class| class.groups.recip()));
        let strength =
            if between > 0.0 { (within / between).clamp(MEAN_PRIOR[0], MEAN_PRIOR[1]) } else { MEAN_PRIOR[1] };
        Self { mean: mean(&means), strength, variance: within }
    }

    /// The centre and the spread that a new sample of a class is expected to have.
    fn expect(&self, class: Sums) -> (f64, f64) {
        let groups = class.groups + self.strength;
        let variance = (class.scatter() + VARIANCE_PRIOR * self.variance) / (class.freedom() + VARIANCE_PRIOR);
        ((class.total + self.strength * self.mean) / groups, (variance * (1.0 + 1.0 / groups)).sqrt())
    }
}

impl Typical {
    /// `likeness` has a row for each held-out sample and a column for each measure. `given` has their predicted
    /// classes.
    pub fn learn(likeness: &Matrix, given: &Strata) -> Self {
        let units = given.units();
        let weights: Vec<f64> =
            likeness.each_column().map(|own| Prior::new(&units, own).variance.sqrt().recip()).collect();
        let values = times(likeness, &weights);
        let prior = Prior::new(&units, &values);
        let classes: Vec<Sums> = units.iter().map(|own| Sums::of(own, &values)).collect();
        let mut reference = Vec::new();
        for (class, own) in classes.iter().zip(&units) {
            for unit in own.chunks(1) {
                let (centre, spread) = prior.expect(class.without(Sums::of(unit, &values)));
                reference.extend(unit[0].iter().map(|&row| (values[row] - centre) / spread));
            }
        }
        let (centres, spreads) = classes.iter().map(|&class| prior.expect(class)).unzip();
        Self { weights, centres, spreads, reference: sorted(reference) }
    }

    /// For each row of `likeness`, the share of the held-out samples that were no more like their class.
    pub fn shares(&self, likeness: &Matrix, given: &Strata) -> Result<Vec<f64>> {
        let sizes = [self.weights.len(), self.centres.len(), self.spreads.len()];
        let is_finite = [&self.weights, &self.centres].iter().all(|values| all(values, f64::is_finite));
        let is_ordered = all(&self.spreads, |spread| spread > 0.0) && is_ascending(&self.reference);
        let fits = sizes == [likeness.columns(), given.count, given.count] && !self.reference.is_empty();
        intact(fits && is_finite && is_ordered, "its measure of typical samples is not whole")?;
        let share = |(value, &class): (f64, &usize)| {
            let score = (value - self.centres[class]) / self.spreads[class];
            self.reference.partition_point(|&other| other <= score) as f64 / self.reference.len() as f64
        };
        Ok(times(likeness, &self.weights).into_iter().zip(&given.of_row).map(share).collect())
    }
}

/// The stratum that each sample is judged in: the one whose score most exceeds its share of the training rows. By its best
/// score alone, a rare stratum's sample would often be set against a common one, and be flagged there.
pub fn likeliest_strata(scores: &Matrix, sizes: &[f64]) -> Result<Vec<usize>> {
    intact(sizes.len() == scores.columns() && all(sizes, |size| size > 0.0), "the sizes of its strata are not whole")?;
    Ok((0..scores.rows())
        .map(|row| position_of_max(scores.row(row).zip(sizes).map(|(score, size)| score / size)))
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    #[test]
    fn a_twentieth_of_each_class_is_flagged_however_rare_and_variable() {
        let draw = |seed, sizes: [usize; 2]| {
            let given = Strata::new([vec![0; sizes[0]], vec![1; sizes[1]]].concat(), 2);
            let errors = noise(seed, given.of_row.len());
            let value = |row: usize, _| if row < sizes[0] { 5.0 + errors[row] } else { -3.0 + 2.0 * errors[row] };
            (Matrix::from_fn(errors.len(), 1, value), given)
        };
        let mut flagged = [0.0; 2];
        for seed in 0..200 {
            let (likeness, given) = draw(seed, [150, 15]);
            let (new, classes) = draw(1000 + seed, [50, 50]);
            let shares = Typical::learn(&likeness, &given).shares(&new, &classes).unwrap();
            for (share, &class) in shares.iter().zip(&classes.of_row) {
                flagged[class] += f64::from(*share < 0.05) / 1e4;
            }
        }
        assert!(flagged.iter().all(|share| (0.03..0.09).contains(share)), "{flagged:?}");
    }
}
