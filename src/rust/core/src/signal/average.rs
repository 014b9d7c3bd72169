//! The average of spectra whose axes differ.

use rayon::prelude::*;
use serde::Deserialize;

use super::spectrum::Spectrum;
use crate::numeric::interpolate::resample;
use crate::numeric::order::median_in_place;
use crate::numeric::vector::{mean, sum};
use crate::runtime::{Result, Task};

/// Points of the axis that are averaged together; few enough for a large group to stay in the cache.
const BLOCK: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Average {
    Mean,
    Median,
    Sum,
}

impl Average {
    /// The values may be reordered.
    pub fn of(self, values: &mut [f64]) -> f64 {
        match self {
            Self::Mean => mean(values),
            Self::Median => median_in_place(values),
            Self::Sum => sum(values),
        }
    }
}

/// Whether a spectrum is empty or zero throughout.
pub fn is_blank(intensity: &[f64]) -> bool {
    intensity.iter().all(|&value| value == 0.0)
}

/// Averages one or more `(mass, intensity)` pairs on the axis of the first, each over the range that it covers.
/// Blank spectra are left out, unless there are no others.
pub fn average_spectra(members: &[(&[f64], &[f64])], average: Average, task: &Task) -> Result<Spectrum> {
    let mut used: Vec<_> = members.iter().filter(|(_, intensity)| !is_blank(intensity)).collect();
    if used.is_empty() {
        used.push(&members[0]);
    }
    let axis = used[0].0;
    let new_buffers = || vec![Vec::new(); BLOCK];
    let blocks = task.map_with(axis.par_chunks(BLOCK), new_buffers, |by_point: &mut Vec<Vec<f64>>, block, _| {
        by_point.iter_mut().for_each(Vec::clear);
        for (mass, intensity) in &used {
            let covered =
                by_point.iter_mut().zip(resample(mass, intensity, block)).filter(|(_, value)| !value.is_nan());
            covered.for_each(|(values, value)| values.push(value));
        }
        Ok(by_point[..block.len()].iter_mut().map(|values| average.of(values)).collect::<Vec<_>>())
    })?;
    Ok(Spectrum { mass: axis.to_vec(), intensity: blocks.concat() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_member_counts_where_it_reaches() {
        let members: [(&[f64], &[f64]); 3] =
            [(&[0.0, 9.0], &[0.0, 0.0]), (&[1.0, 2.0, 3.0], &[2.0, 2.0, 2.0]), (&[1.5, 2.5], &[4.0, 8.0])];
        let got = average_spectra(&members, Average::Mean, &Task::default()).unwrap();
        assert_eq!(got, Spectrum { mass: vec![1.0, 2.0, 3.0], intensity: vec![2.0, 4.0, 2.0] });
    }
}
