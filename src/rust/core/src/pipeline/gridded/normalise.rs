//! Puts the spectra of a table on a common scale. A zero stands for a row in which a spectrum has no point.

use serde::Deserialize;

use crate::numeric::order::{descending_order, median_in_place};
use crate::numeric::rounding::round_to;
use crate::numeric::vector::{gather, norm, range, standard_deviation, sum};
use crate::runtime::{Result, Task, ensure, invalid};

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Normalisation {
    Max,
    MaxSet,
    Custom(Reference),
    Tic,
    RelTic,
    Rms,
    Median,
    /// By the noise between two masses.
    Stdev([f64; 2]),
    Quantile,
}

/// The peak that becomes 1.
#[derive(Debug, Deserialize)]
pub struct Reference {
    pub mz: f64,
    /// If given, any m/z will do that starts with these decimals.
    pub decimals: Option<i32>,
    pub keep_higher: bool,
}

pub struct Spectra<'a> {
    pub mz: &'a [f64],
    pub names: Vec<String>,
    pub columns: Vec<&'a [f64]>,
}

impl Spectra<'_> {
    fn each(&self, statistic: impl Fn(&[f64]) -> f64) -> Vec<f64> {
        self.columns.iter().map(|column| statistic(column)).collect()
    }

    fn values(&self) -> impl Iterator<Item = &f64> {
        self.columns.iter().copied().flatten()
    }
}

impl Normalisation {
    pub fn apply(&self, spectra: &Spectra, task: &Task) -> Result<Vec<Vec<f64>>> {
        let zeros = vec![0.0; spectra.columns.len()];
        // Each spectrum is mapped linearly, with `low` going to 0 and `high` to 1.
        let (low, high) = match self {
            Self::Quantile => return equalise_quantiles(spectra, task),
            Self::Max => (spectra.each(|y| least(y)), spectra.each(|y| greatest(y))),
            Self::MaxSet => (spectra.each(|y| least(y)), vec![greatest(spectra.values()); zeros.len()]),
            Self::Custom(reference) => (vec![least(spectra.values()); zeros.len()], reference.heights(spectra)?),
            Self::Tic => (zeros, relative_to_greatest(spectra.each(sum))),
            Self::RelTic => (zeros, spectra.each(sum)),
            Self::Rms => (zeros, spectra.each(|y| norm(y) / (y.len() as f64 - 1.0).sqrt())),
            Self::Median => (zeros, relative_to_greatest(spectra.each(|y| median_in_place(&mut non_zero(y))))),
            Self::Stdev(region) => (zeros, noise(spectra, *region, task)),
        };
        let ceiling =
            if matches!(self, Self::Custom(Reference { keep_higher: false, .. })) { 1.0 } else { f64::INFINITY };
        task.map(0..low.len(), |index, _| {
            let name = &spectra.names[index];
            let low = low[index];
            let span = high[index] - low;
            let is_usable = span.is_normal() || matches!(self, Self::Stdev(_));
            ensure!(is_usable, "\"{name}\" is empty or flat where this method measures it, so it cannot be scaled");
            Ok(spectra.columns[index].iter().map(|y| ((y - low) / span).clamp(f64::NEG_INFINITY, ceiling)).collect())
        })
    }
}

impl Reference {
    fn heights(&self, spectra: &Spectra) -> Result<Vec<f64>> {
        let mz = self.mz;
        let slack = 4.0 * f64::EPSILON * mz.abs();
        let end = self.decimals.map_or(mz + slack, |decimals| round_to(mz + 10_f64.powi(-decimals), decimals) - slack);
        let rows: Vec<usize> =
            (0..spectra.mz.len()).filter(|&row| (mz - slack..=end).contains(&spectra.mz[row])).collect();
        ensure!(!rows.is_empty(), "no row has the m/z {mz} of `norm_mz`");
        let height = |(column, name): (&&[f64], &String)| match non_zero(&gather(column, &rows))[..] {
            [height] => Ok(height),
            [] => Err(invalid!("\"{name}\" has no peak at the m/z {mz} of `norm_mz`")),
            ref several => {
                Err(invalid!("\"{name}\" has {} peaks at the m/z {mz} of `norm_mz`; give more decimals", several.len()))
            }
        };
        spectra.columns.iter().zip(&spectra.names).map(height).collect()
    }
}

fn least<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    let (least, _) = range(values.into_iter().copied());
    least
}

fn greatest<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    let (_, greatest) = range(values.into_iter().copied());
    greatest
}

fn non_zero(values: &[f64]) -> Vec<f64> {
    values.iter().copied().filter(|&value| value != 0.0).collect()
}

fn relative_to_greatest(sizes: Vec<f64>) -> Vec<f64> {
    let greatest = greatest(&sizes);
    sizes.into_iter().map(|size| size / greatest).collect()
}

/// NaN, with a warning, for a spectrum that does not vary in the region.
fn noise(spectra: &Spectra, [lower, upper]: [f64; 2], task: &Task) -> Vec<f64> {
    let rows: Vec<usize> =
        (0..spectra.mz.len()).filter(|&row| lower < spectra.mz[row] && spectra.mz[row] < upper).collect();
    let mut levels = spectra.each(|y| standard_deviation(&non_zero(&gather(y, &rows))));
    for (level, name) in levels.iter_mut().zip(&spectra.names).filter(|(level, _)| !level.is_normal()) {
        task.warn(format!("\"{name}\" has no noise to measure between m/z {lower} and {upper}, so it becomes NA"));
        *level = f64::NAN;
    }
    levels
}

/// Quantile normalisation (Bolstad et al. 2003) of as many of the tallest points as the sparsest spectrum has.
fn equalise_quantiles(spectra: &Spectra, task: &Task) -> Result<Vec<Vec<f64>>> {
    let ranked = task.map(0..spectra.columns.len(), |index, _| {
        let column = spectra.columns[index];
        let rows: Vec<usize> = (0..column.len()).filter(|&row| column[row] != 0.0).collect();
        ensure!(!rows.is_empty(), "\"{}\" is zero throughout, so it has no quantiles", spectra.names[index]);
        Ok(gather(&rows, &descending_order(&gather(column, &rows))))
    })?;
    let mut columns = vec![vec![0.0; spectra.mz.len()]; ranked.len()];
    for rank in 0..ranked.iter().map(Vec::len).min().unwrap_or(0) {
        let total: f64 = spectra.columns.iter().zip(&ranked).map(|(column, rows)| column[rows[rank]]).sum();
        columns.iter_mut().zip(&ranked).for_each(|(column, rows)| column[rows[rank]] = total / ranked.len() as f64);
    }
    Ok(columns)
}
