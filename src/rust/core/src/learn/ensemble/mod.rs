//! The learner behind `kind = "auto"`: a vote of kernel ridges on several views of the samples, and of trees. With
//! the log loss it predicts classes, and with the squared loss a quantity.
//!
//! No one way of presenting spectra suits every study, and that choice matters more than the learner. A ridge tells at
//! no further cost how it would do on each group had it never seen it, so dozens can be tried within every fold.

mod bands;
mod discriminant;
mod gaps;
mod likeness;
mod log_loss;
mod loss;
mod model;
mod ridge;
mod search;
mod space;
mod squared_loss;
mod train;
mod training_set;
mod trees;

pub use loss::Target;
pub use model::{Ensemble, Prediction, Recipe};
pub use train::{Limits, Trained, train};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::data::{Dataset, Labels, Sample, Values};
    use crate::learn::groups::Groups;
    use crate::learn::layout::Layout;
    use crate::learn::learner::confusion_of;
    use crate::numeric::matrix::Matrix;
    use crate::runtime::Seed;
    use crate::runtime::Task;
    use crate::stats::confusion::Score;
    use crate::testing::{assert_close, noise, planted};

    fn accuracy(make: impl Fn(u64) -> (Dataset<'static>, Labels), limits: Limits) -> (f64, Trained) {
        let task = Task::default();
        let (data, labels) = make(1);
        let trained =
            train(data.x(), &Target::Labels(labels.clone()), Layout::Axis, limits, Seed::new(1), &task).unwrap();
        let (new, truth) = make(2);
        let known = data.x().select_rows(&trained.kept);
        let found = trained.ensemble.predict(&known, new.x(), labels.classes, &task).unwrap().scores;
        (confusion_of(&found, Sample::new(&new, &truth).unwrap()).score(Score::Accuracy), trained)
    }

    #[test]
    fn every_size_of_study_is_learnt_and_keeps_no_more_rows_than_its_limit() {
        for (searched, exact, kept) in [(240, 240, 240), (60, 240, 240), (60, 100, 50)] {
            let (found, trained) =
                accuracy(|seed| planted(seed, 240, 10, 3), Limits { searched, exact, landmarks: 50 });
            assert!(found > 0.93, "{found} with {kept} rows");
            assert_eq!(trained.kept.len(), kept);
        }
    }

    /// Curves with a band that follows the value, on a varying slope.
    fn calibration(seed: u64) -> (Matrix<'static>, Vec<f64>) {
        let causes = Matrix::new(150, 2, noise(seed, 300));
        let errors = Matrix::new(150, 64, noise(seed + 100, 150 * 64));
        let x = Matrix::from_fn(150, 64, |row, point| {
            let band = (-(point as f64 - 20.0).powi(2) / 18.0).exp();
            (5.0 + causes.at(row, 0)) * band + causes.at(row, 1) * point as f64 / 64.0 + 1e-3 * errors.at(row, point)
        });
        (x, causes.column(0).iter().map(|cause| 100.0 + 10.0 * cause).collect())
    }

    #[test]
    fn a_precise_quantity_stays_precise_at_every_size_of_study() {
        let task = Task::default();
        let ((x, of_row), (new, truth)) = (calibration(1), calibration(2));
        let target = Target::Values(Values { of_row, groups: Groups::default() });
        for (searched, exact) in [(150, 150), (60, 150), (60, 100)] {
            let limits = Limits { searched, exact, landmarks: 50 };
            let Trained { ensemble, kept } = train(&x, &target, Layout::Axis, limits, Seed::new(1), &task).unwrap();
            let found = ensemble.predict(&x.select_rows(&kept), &new, 1, &task).unwrap();
            assert_close(found.scores.values(), &truth, 0.05);
        }
    }

    #[test]
    fn trees_find_one_column_among_hundreds() {
        let make = |seed| {
            let mut x = Matrix::new(80, 600, noise(seed, 80 * 600));
            x.column_mut(7).iter_mut().step_by(2).for_each(|value| *value += 4.0);
            (Dataset::new(x), Labels::new((0..80).map(|row| row % 2).collect(), 2))
        };
        let (found, trained) = accuracy(make, Limits::default());
        assert!(found > 0.9 && trained.ensemble.trees.is_some(), "{found}");
    }

    #[test]
    fn a_class_without_rows_is_never_predicted() {
        let with_gap = |seed| {
            let (data, labels) = planted(seed, 40, 4, 2);
            (data, Labels::new(labels.of_row.iter().map(|class| 2 * class).collect(), 3))
        };
        assert!(accuracy(with_gap, Limits::default()).0 > 0.9);
    }
}
