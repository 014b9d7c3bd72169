//! The list of learners. A new one needs a line here.

use serde::{Deserialize, Serialize};

use super::data::{Sample, Subset};
use super::learner::{Classifier, Learner, Weighted};
use super::tune::{Search, Tuning};
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::all;
use crate::runtime::{Result, Task, ensure};

macro_rules! learners {
    ($($kind:ident: $learner:ty,)+) => {
        /// A learner with its options.
        #[derive(Debug, Clone, Deserialize)]
        #[serde(rename_all = "lowercase")]
        pub enum Kind {
            $($kind($learner),)+
        }

        /// A fitted model. Users store these, so the names and fields of a released one never change.
        #[derive(Debug, Serialize, Deserialize)]
        #[serde(rename_all = "lowercase")]
        pub enum Model {
            $($kind(<$learner as Learner>::Model),)+
        }

        impl Kind {
            /// The best model, without an account of the search.
            pub fn fit(&self, sample: Sample, tuning: &Tuning, task: &Task) -> Result<Model> {
                match self {
                    $(Self::$kind(learner) => tuning.fit(learner, sample, task).map(Model::$kind),)+
                }
            }

            /// Tunes the learner and fits the best model.
            pub fn train(&self, sample: Sample, tuning: &Tuning, task: &Task) -> Result<(Model, Search)> {
                match self {
                    $(Self::$kind(learner) => {
                        tuning.run(learner, sample, task).map(|(model, search)| (Model::$kind(model), search))
                    })+
                }
            }
        }

        impl Model {
            pub fn classifier(&self) -> &dyn Classifier {
                match self {
                    $(Self::$kind(model) => model,)+
                }
            }

            /// How much a model that may have been stored and damaged relies on each feature.
            pub fn importance(&self, columns: usize, classes: usize) -> Result<Vec<f64>> {
                self.classifier().validate(columns, classes)?;
                Ok(match self {
                    $(Self::$kind(model) => model.importance(columns),)+
                })
            }
        }
    };
}

learners! {
    Linear: super::multinomial::MultinomialLearner,
    Nnet: super::network::NetworkLearner,
    Rf: super::forest::ForestLearner,
    Svm: super::svm::SvmLearner,
    Xgb: super::boost::BoostLearner,
}

impl Model {
    /// Class probabilities from a model that may have been stored and damaged.
    pub fn predict(&self, x: Subset, classes: usize, task: &Task) -> Result<Matrix<'static>> {
        self.classifier().validate(x.columns.len(), classes)?;
        task.reserve("the class probabilities", 3.0 * x.rows.len() as f64 * classes as f64)?;
        let probabilities = self.classifier().probabilities(x, task)?;
        ensure!(
            all(probabilities.values(), f64::is_finite),
            "the scores overflow: the values are too large, or the model is damaged"
        );
        Ok(probabilities)
    }
}
