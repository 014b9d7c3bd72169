//! Classification by regression: a new profile is fitted as a combination of each class's training profiles, and
//! the class with the lowest AIC wins.

use std::borrow::Cow;

use serde::Serialize;

use super::data::Sample;
use crate::numeric::least_squares::Basis;
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::{dot, gather, is_constant, mean, squares_about};
use crate::runtime::random::choose;
use crate::runtime::{Result, Seed, Task};
use crate::stats::tails::f_upper;

/// Chooses the same profiles of a large class on every run.
const SEED: Seed = Seed::new(1);

#[derive(Debug, PartialEq, Serialize)]
pub struct Assignments {
    /// `None` where no class could be fitted.
    pub class: Vec<Option<usize>>,
    /// The least of the classes' F-test p-values.
    pub p_value: Vec<f64>,
}

/// Classifies the rows of `new`, each on its finite values.
pub fn classify(train: Sample, new: &Matrix, task: &Task) -> Result<Assignments> {
    let members = train.members();
    let bases_on = |features: &[usize], task: &Task| {
        task.map(0..members.len(), |class, task| class_basis(train, &members[class], features, SEED.child(class), task))
    };
    let every_feature: Vec<usize> = (0..new.columns()).collect();
    let complete = task.part(0.1, |task| bases_on(&every_feature, task))?;

    let found = task.part(0.9, |task| {
        task.map(0..new.rows(), |row, task| {
            let (features, y): (Vec<usize>, Vec<f64>) =
                new.row(row).enumerate().filter(|(_, value)| value.is_finite()).unzip();
            if is_constant(&y) {
                return Ok((None, 1.0));
            }
            let bases = if y.len() == new.columns() {
                Cow::Borrowed(&complete)
            } else {
                Cow::Owned(bases_on(&features, task)?)
            };
            Ok(best_class(&y, &bases))
        })
    })?;
    let (class, p_value) = found.into_iter().unzip();
    Ok(Assignments { class, p_value })
}

/// The class with the lowest AIC, and the least p-value of any.
fn best_class(y: &[f64], bases: &[Basis]) -> (Option<usize>, f64) {
    let mut best = None;
    let mut least_aic = f64::INFINITY;
    let mut least_p = 1.0_f64;
    for (class, basis) in bases.iter().enumerate() {
        let Some((aic, p)) = regress(y, basis) else { continue };
        if aic < least_aic {
            best = Some(class);
            least_aic = aic;
        }
        least_p = least_p.min(p);
    }
    (best, least_p)
}

/// The span of an intercept and the class's profiles. A class so large that it would fit anything gives a random few.
fn class_basis(train: Sample, rows: &[usize], features: &[usize], seed: Seed, task: &Task) -> Result<Basis> {
    let mut rows = rows.to_vec();
    let room = features.len().saturating_sub(2);
    if rows.len() > room {
        choose(&mut seed.rng(), &mut rows, room);
        rows.truncate(room);
    }
    let columns = gather(train.x.columns, features);
    let mut basis = Basis::default();
    basis.extend(vec![1.0; features.len()]);
    for row in rows {
        task.check()?;
        basis.extend(columns.iter().map(|&column| train.x.data.x().at(row, column)).collect());
    }
    Ok(basis)
}

/// The AIC and the p-value of the regression, if there is more to it than the intercept.
fn regress(y: &[f64], basis: &Basis) -> Option<(f64, f64)> {
    (basis.rank() > 1).then(|| {
        let points = y.len() as f64;
        let predictors = (basis.rank() - 1) as f64;
        let mut residuals = y.to_vec();
        basis.remove_from(&mut residuals);
        let unexplained = dot(&residuals, &residuals);
        let total = squares_about(y, mean(y));
        let freedom = points - predictors - 1.0;
        let f = ((total - unexplained) / predictors) / (unexplained / freedom);
        let aic = points * (unexplained / points).ln() + 2.0 * (predictors + 1.0);
        (aic, f_upper(f, predictors, freedom))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::data::{Dataset, Labels};

    #[test]
    fn a_scaled_profile_finds_its_class_and_a_flat_one_none() {
        let data = Dataset::new(Matrix::new(5, 2, vec![1.0, 5.0, 2.0, 9.0, 4.0, 7.0, 1.0, 8.0, 2.0, 2.0]).transposed());
        let labels = Labels::new(vec![0, 1], 2);
        let new = Matrix::new(5, 2, vec![70.0, 11.0, f64::NAN, 20.0, 19.0, 3.0, 3.0, 3.0, 3.0, 3.0]).transposed();
        let got = classify(Sample::new(&data, &labels).unwrap(), &new, &Task::default()).unwrap();
        assert_eq!(got.class, [Some(1), None]);
        assert!(got.p_value[0] < 0.001 && got.p_value[1] == 1.0);
    }
}
