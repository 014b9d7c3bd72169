//! Drops features that are nearly constant, or that repeat another. Neither filter looks at the classes.

use rayon::prelude::*;
use serde::Deserialize;

use crate::learn::data::Subset;
use crate::learn::scaling::Scaling;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::sorted;
use crate::numeric::product::{cross_product, transposed_times};
use crate::numeric::vector::gather;
use crate::runtime::{Result, Task, ensure};

const HIGHEST_CORRELATION: f64 = 0.9;
/// The columns whose correlations are found in one pass over the data.
const BLOCK: usize = 16;

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Filters {
    pub near_zero_variance: bool,
    pub correlated: bool,
}

impl Filters {
    /// The columns of the dataset that pass.
    pub fn apply(self, x: Subset, task: &Task) -> Result<Vec<usize>> {
        let mut columns = x.columns.to_vec();
        if self.near_zero_variance {
            let passes = |&column: &usize| !is_nearly_constant(gather(x.data.x().column(column), x.rows));
            columns = columns.into_par_iter().filter(passes).collect();
            ensure!(!columns.is_empty(), "every column is constant or nearly so, and the filter \"nzv\" left none");
        }
        if self.correlated {
            columns = gather(&columns, &uncorrelated(Subset { columns: &columns, ..x }, task)?);
        }
        Ok(columns)
    }
}

/// Kuhn's (2008) rule: one value is over 19 times as common as the next, and at most a tenth are distinct.
fn is_nearly_constant(values: Vec<f64>) -> bool {
    let mut counts: Vec<usize> = sorted(values.iter().copied()).chunk_by(|a, b| a == b).map(<[f64]>::len).collect();
    counts.sort_unstable();
    match counts[..] {
        [.., second, first] => first > 19 * second && 10 * counts.len() <= values.len(),
        _ => true,
    }
}

/// Two columns, and the size of their correlation.
#[derive(Clone, Copy)]
struct Pair {
    strength: f64,
    earlier: u32,
    later: u32,
}

/// Takes the most correlated pair that is left, and drops the one that is more correlated with the rest.
fn uncorrelated(x: Subset, task: &Task) -> Result<Vec<usize>> {
    let rows = x.rows.len();
    let count = x.columns.len();
    let z = Scaling::standardise(x)?.apply(x, 0);
    let strength = |product: f64| product.abs() / (rows - 1) as f64;
    let blocks = task.map(z.values().par_chunks(BLOCK * rows).enumerate(), |(index, block), task| {
        let products = cross_product(&z, &Matrix::new(rows, block.len() / rows, block));
        let mut totals = Vec::new();
        let mut pairs = Vec::new();
        for (later, products) in (index * BLOCK..).zip(products.each_column()) {
            totals.push(products.iter().map(|&product| strength(product)).sum::<f64>());
            let pair = |earlier: usize| Pair {
                strength: strength(products[earlier]),
                earlier: earlier as u32,
                later: later as u32,
            };
            pairs.extend((0..later).map(pair).filter(|pair| pair.strength > HIGHEST_CORRELATION));
        }
        task.reserve("the pairs of correlated columns", 2.0 * pairs.len() as f64 * count.div_ceil(BLOCK) as f64)?;
        Ok((totals, pairs))
    })?;
    let (totals, pairs): (Vec<_>, Vec<_>) = blocks.into_iter().unzip();
    let mut totals = totals.concat();
    let mut pairs = pairs.concat();
    pairs.par_sort_by(|a, b| b.strength.total_cmp(&a.strength));

    let mut is_kept = vec![true; count];
    for pair in pairs {
        let earlier = pair.earlier as usize;
        let later = pair.later as usize;
        if is_kept[earlier] && is_kept[later] {
            task.check()?;
            let dropped = if totals[earlier] > totals[later] + 1e-9 { earlier } else { later };
            is_kept[dropped] = false;
            for (total, product) in totals.iter_mut().zip(transposed_times(&z, z.column(dropped))) {
                *total -= strength(product);
            }
        }
    }
    Ok((0..count).filter(|&position| is_kept[position]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::data::Dataset;
    use crate::testing::noise;

    #[test]
    fn the_column_between_two_others_goes_first() {
        let a = noise(1, 2000);
        let b = noise(2, 2000);
        let rare: Vec<f64> = (0..2000).map(|i| f64::from(i < 99)).collect();
        let mix = |share: f64| a.iter().zip(&b).map(|(a, b)| a + share * b).collect();
        let data = Dataset::new(Matrix::from_columns(2000, &[mix(0.0), vec![3.0; 2000], mix(0.4), mix(-0.4), rare]));
        let kept = |near_zero_variance, correlated| {
            Filters { near_zero_variance, correlated }.apply(data.all(), &Task::default())
        };
        assert_eq!(kept(true, false).unwrap(), [0, 2, 3]);
        assert_eq!(kept(false, true).unwrap(), [1, 2, 3, 4]);
    }
}
