//! The confusion matrix, and the measures that are read off it.

use serde::{Deserialize, Serialize};

use super::tails::{binomial_upper, chi_squared_upper, proportion_interval};
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::{add_scaled, dot, mean, range, sum};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
pub enum Score {
    Accuracy,
    /// Cohen (1960).
    Kappa,
    /// The mean of the classes' F1.
    F1,
    /// Hubert and Arabie (1985).
    #[serde(rename = "AdjRankIndex")]
    AdjustedRand,
    /// Gorodkin (2004).
    #[serde(rename = "MatthewsCorrelation")]
    Matthews,
    /// The F1 of one class.
    ClassF1(usize),
}

/// Counts with a row for each predicted class and a column for each true one.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Confusion {
    counts: Matrix<'static>,
}

/// Measures of the whole table.
#[derive(Debug, Serialize)]
#[serde(rename_all = "PascalCase")]
pub struct Overall {
    accuracy: f64,
    kappa: f64,
    accuracy_lower: f64,
    accuracy_upper: f64,
    accuracy_null: f64,
    accuracy_p_value: f64,
    mcnemar_p_value: f64,
}

/// Measures of one class against the rest. Those that are undefined are NaN.
#[derive(Debug, Serialize)]
pub struct ClassMeasures {
    pub sensitivity: f64,
    pub specificity: f64,
    pub positive_predictive: f64,
    pub negative_predictive: f64,
    pub f1: f64,
    pub prevalence: f64,
    pub detection_rate: f64,
    pub detection_prevalence: f64,
    pub balanced_accuracy: f64,
}

/// The measures by which a diagnostic test is judged, for one class against the rest.
#[derive(Debug, Serialize)]
pub struct Diagnostics {
    pub accuracy: f64,
    pub mcc: f64,
    pub sensitivity: f64,
    pub specificity: f64,
    pub ppv: f64,
    pub npv: f64,
}

fn ratio_or_zero(numerator: f64, denominator: f64) -> f64 {
    if denominator == 0.0 { 0.0 } else { numerator / denominator }
}

impl Confusion {
    /// Counts `(predicted, true)` pairs.
    pub fn new(classes: usize, pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut counts = Matrix::zeros(classes, classes);
        pairs.into_iter().for_each(|(predicted, truth)| counts.column_mut(truth)[predicted] += 1.0);
        Self { counts }
    }

    /// The sum of tables of the same classes.
    pub fn pooled<'a>(classes: usize, tables: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut counts = Matrix::zeros(classes, classes);
        tables.into_iter().for_each(|table| add_scaled(counts.values_mut(), 1.0, table.counts.values()));
        Self { counts }
    }

    fn classes(&self) -> std::ops::Range<usize> {
        0..self.counts.rows()
    }

    fn total(&self) -> f64 {
        sum(self.counts.values())
    }

    fn correct(&self) -> f64 {
        self.classes().map(|class| self.counts.at(class, class)).sum()
    }

    fn actual(&self, class: usize) -> f64 {
        sum(self.counts.column(class))
    }

    fn predicted(&self, class: usize) -> f64 {
        self.counts.row(class).sum()
    }

    pub fn score(&self, score: Score) -> f64 {
        let n = self.total();
        let correct = self.correct();
        let (actual, predicted): (Vec<f64>, Vec<f64>) =
            self.classes().map(|k| (self.actual(k), self.predicted(k))).unzip();
        let by_chance = dot(&actual, &predicted);
        let f1 = |class: usize| ratio_or_zero(2.0 * self.counts.at(class, class), actual[class] + predicted[class]);
        match score {
            Score::Accuracy => correct / n,
            Score::Kappa => ratio_or_zero(correct * n - by_chance, n * n - by_chance),
            Score::F1 => self.classes().map(f1).sum::<f64>() / actual.len() as f64,
            Score::ClassF1(class) => f1(class),
            Score::Matthews => {
                let spreads = (n * n - dot(&predicted, &predicted)) * (n * n - dot(&actual, &actual));
                ratio_or_zero(correct * n - by_chance, spreads.sqrt())
            }
            Score::AdjustedRand => {
                let pairs = |counts: &[f64]| (dot(counts, counts) - sum(counts)) / 2.0;
                let expected = ratio_or_zero(pairs(&actual) * pairs(&predicted), pairs(&[n]));
                let most = f64::midpoint(pairs(&actual), pairs(&predicted));
                ratio_or_zero(pairs(self.counts.values()) - expected, most - expected)
            }
        }
    }

    /// The mean of the error rates of the classes that occur.
    pub fn balanced_error(&self) -> f64 {
        let present = self.classes().filter(|&class| self.actual(class) > 0.0);
        mean(&present.map(|class| 1.0 - self.counts.at(class, class) / self.actual(class)).collect::<Vec<_>>())
    }

    pub fn overall(&self) -> Overall {
        let n = self.total();
        let correct = self.correct();
        let (accuracy_lower, accuracy_upper) = proportion_interval(correct, n);
        let (_, largest_class) = range(self.classes().map(|class| self.actual(class)));
        let accuracy_null = largest_class / n;
        Overall {
            accuracy: self.score(Score::Accuracy),
            kappa: self.score(Score::Kappa),
            accuracy_lower,
            accuracy_upper,
            accuracy_null,
            accuracy_p_value: binomial_upper(correct, n, accuracy_null),
            mcnemar_p_value: self.symmetry_test(),
        }
    }

    /// McNemar's test, with a continuity correction for two classes, and Bowker's for more.
    /// It is NaN if some pair of classes is never confused.
    fn symmetry_test(&self) -> f64 {
        let correction = if self.counts.rows() == 2 { 1.0 } else { 0.0 };
        let term = |a: f64, b: f64| ((a - b).abs() - correction).max(0.0).powi(2) / (a + b);
        let pairs = self.classes().flat_map(|i| (0..i).map(move |j| (i, j)));
        let terms: Vec<f64> = pairs.map(|(i, j)| term(self.counts.at(i, j), self.counts.at(j, i))).collect();
        chi_squared_upper(sum(&terms), terms.len() as f64)
    }

    pub fn diagnostics(&self) -> Vec<Diagnostics> {
        let n = self.total();
        let diagnose = |(class, measures): (usize, ClassMeasures)| {
            let hits = self.counts.at(class, class);
            let actual = self.actual(class);
            let predicted = self.predicted(class);
            let counts = vec![hits, actual - hits, predicted - hits, n - actual - predicted + hits];
            let against_rest = Self { counts: Matrix::new(2, 2, counts) };
            Diagnostics {
                accuracy: against_rest.score(Score::Accuracy),
                mcc: against_rest.score(Score::Matthews),
                sensitivity: measures.sensitivity,
                specificity: measures.specificity,
                ppv: measures.positive_predictive,
                npv: measures.negative_predictive,
            }
        };
        self.by_class().into_iter().enumerate().map(diagnose).collect()
    }

    pub fn by_class(&self) -> Vec<ClassMeasures> {
        let n = self.total();
        let measures = |class: usize| {
            let hits = self.counts.at(class, class);
            let actual = self.actual(class);
            let predicted = self.predicted(class);
            let rejections = n - actual - predicted + hits;
            let sensitivity = hits / actual;
            let specificity = rejections / (n - actual);
            ClassMeasures {
                sensitivity,
                specificity,
                positive_predictive: hits / predicted,
                negative_predictive: rejections / (n - predicted),
                f1: if hits > 0.0 { 2.0 * hits / (actual + predicted) } else { f64::NAN },
                prevalence: actual / n,
                detection_rate: hits / n,
                detection_prevalence: predicted / n,
                balanced_accuracy: f64::midpoint(sensitivity, specificity),
            }
        };
        self.classes().map(measures).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::{Score::*, *};
    use crate::testing::assert_close;

    #[test]
    fn scores_of_a_worked_table() {
        let table = Confusion { counts: Matrix::new(2, 2, vec![20.0, 5.0, 10.0, 15.0]) };
        let got = [Accuracy, Kappa, F1, ClassF1(1), Matthews, AdjustedRand].map(|score| table.score(score));
        let rand = (350.0 - 600.0 * 625.0 / 1225.0) / (612.5 - 600.0 * 625.0 / 1225.0);
        assert_close(&got, &[0.7, 0.4, (8.0 / 11.0 + 2.0 / 3.0) / 2.0, 2.0 / 3.0, 6_f64.sqrt().recip(), rand], 1e-12);
    }

    #[test]
    fn undefined_scores_are_zero() {
        let table = Confusion::new(2, [(0, 0)]);
        assert_eq!([Kappa, Matthews, AdjustedRand, ClassF1(1)].map(|score| table.score(score)), [0.0; 4]);
    }
}
