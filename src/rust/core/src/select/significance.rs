//! Selection by a test of each feature, at a false discovery rate.

use serde::{Deserialize, Serialize};

use super::count_to_select;
use crate::learn::balance::Sampling;
use crate::learn::data::{Dataset, Labels, Sample};
use crate::numeric::matrix::Matrix;
use crate::runtime::{Result, Seed, Task};
use crate::stats::fdr::{Pi0, benjamini_hochberg};
use crate::stats::moderated::moderated_p_values;
use crate::stats::univariate::{Anova, kruskal_wallis};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Test {
    #[serde(rename = "Limma")]
    Moderated,
    Anova,
    Kruskal,
}

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct ByTest {
    pub test: Test,
    pub pi0: Pi0,
    pub fdr: f64,
    pub sampling: Sampling,
    pub seed: Seed,
}

#[derive(Debug, Serialize)]
pub struct Tested {
    pub p_values: Vec<f64>,
    pub adjusted: Vec<f64>,
    pub pi0: f64,
    /// How many features pi0 suggests to differ.
    pub expected: usize,
    pub selected: Vec<usize>,
}

impl ByTest {
    /// Values of `x` that are not finite are missing. Only SMOTE's search for neighbours takes them for zero.
    pub fn select(&self, x: &Matrix, labels: &Labels, task: &Task) -> Result<Tested> {
        let data = Dataset::new(if self.sampling == Sampling::Smote { x.view() } else { Matrix::zeros(x.rows(), 0) });
        let drawn = self.sampling.draw(Sample::new(&data, labels)?, self.seed, task)?;
        let members = drawn.labels(labels).members(&(0..drawn.count()).collect::<Vec<_>>());
        let by_class = |column: usize| {
            let drawn = &drawn;
            let column = x.column(column);
            members.iter().map(move |rows| rows.iter().map(move |&row| drawn.value(column, row)))
        };

        let columns = 0..x.columns();
        let p_values = match self.test {
            Test::Moderated => moderated_p_values(&task.map(columns, |j, _| Ok(Anova::new(by_class(j))))?, task),
            Test::Anova => task.map(columns, |j, _| Ok(Anova::new(by_class(j)).p_value()))?,
            Test::Kruskal => task.map(columns, |j, _| Ok(kruskal_wallis(by_class(j))))?,
        };
        let pi0 = self.pi0.estimate(&p_values, self.fdr, task)?;
        let adjusted: Vec<f64> = benjamini_hochberg(&p_values).iter().map(|q| pi0 * q).collect();
        let selected = (0..adjusted.len()).filter(|&j| adjusted[j] < self.fdr).collect();
        Ok(Tested { expected: count_to_select(x.columns(), pi0), p_values, adjusted, pi0, selected })
    }
}
