//! The learner behind `kind = "auto"`: a calibrated vote of kernel ridges on several views of the samples, and of
//! trees.
//!
//! No one way of presenting spectra suits every study, and that choice matters more than the learner. A ridge tells at
//! no further cost how it would do on each group had it never seen it, so dozens can be tried within every fold.

mod likeness;
mod log_loss;
mod loss;
mod model;
mod ridge;
mod search;
mod space;
mod train;
mod training_set;
mod trees;

pub use loss::Target;
pub use model::{Ensemble, Prediction, Recipe};
pub use train::{Limits, Trained, train};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::data::Labels;
    use crate::learn::data::{Dataset, Sample};
    use crate::learn::learner::confusion_of;
    use crate::numeric::matrix::Matrix;
    use crate::runtime::Seed;
    use crate::runtime::Task;
    use crate::stats::confusion::Score;
    use crate::testing::{noise, planted};

    fn accuracy(make: impl Fn(u64) -> (Dataset<'static>, Labels), limits: Limits) -> (f64, Trained) {
        let task = Task::default();
        let (data, labels) = make(1);
        let trained = train(data.x(), &Target::Labels(labels.clone()), limits, Seed::new(1), &task).unwrap();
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
