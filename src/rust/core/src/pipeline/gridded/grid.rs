//! A common axis of m/z, and the rows to which the points of a spectrum go.

use std::borrow::Cow;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::numeric::order::ascending_order;
use crate::numeric::rounding::round_to;
use crate::numeric::vector::{gather, is_ascending};
use crate::runtime::{Result, Task, ensure};

/// Distances in m/z that differ by less than this share of it are equal as decimals.
const ROUNDING: f64 = 8.0 * f64::EPSILON;
const POINTS_PER_CHUNK: usize = 1 << 14;

/// Evenly spaced values, which need not exist in memory.
#[derive(Debug, Deserialize)]
pub struct Grid {
    pub min_mz: f64,
    pub max_mz: f64,
    pub res: f64,
    pub dig: i32,
}

impl Grid {
    pub fn rows(&self) -> f64 {
        ((self.max_mz - self.min_mz) / self.res + 1e-10).floor() + 1.0
    }

    fn at(&self, row: usize) -> f64 {
        round_to((self.min_mz + row as f64 * self.res).min(self.max_mz), self.dig)
    }

    pub fn write(&self, out: &mut [f64], task: &Task) -> Result<()> {
        task.map(out.par_chunks_mut(POINTS_PER_CHUNK).enumerate(), |(index, chunk), _| {
            chunk.iter_mut().zip(index * POINTS_PER_CHUNK..).for_each(|(out, row)| *out = self.at(row));
            Ok(())
        })?;
        Ok(())
    }
}

#[derive(Debug, Deserialize)]
pub struct Mapping {
    pub dig: i32,
    /// A point goes to a row that is at most half of this away.
    pub thresh: f64,
}

/// The ascending rows that got a point, and the greatest intensity sent to each.
struct Mapped {
    rows: Vec<usize>,
    intensity: Vec<f64>,
    dropped: usize,
}

/// The rows of a grid in which some spectrum is not zero.
#[derive(Debug, Serialize)]
pub struct Occupied {
    pub rows: Vec<f64>,
    pub mz: Vec<f64>,
    pub columns: Vec<Vec<f64>>,
    pub dropped: f64,
}

impl Mapping {
    /// Overwrites the rows of `column` that get a point, and returns the number of points that found none. `axis` may
    /// be in any order.
    pub fn onto_axis(
        &self,
        axis: &[f64],
        mass: &[f64],
        intensity: &[f64],
        column: &mut [f64],
        task: &Task,
    ) -> Result<usize> {
        let order = (!is_ascending(axis)).then(|| ascending_order(axis));
        let sorted = order.as_ref().map_or(Cow::from(axis), |order| gather(axis, order).into());
        let mapped = self.map(axis.len(), |row| sorted[row], mass, intensity, task)?;
        for (row, intensity) in mapped.rows.into_iter().zip(mapped.intensity) {
            column[order.as_ref().map_or(row, |order| order[row])] = intensity;
        }
        Ok(mapped.dropped)
    }

    /// `spectra` are pairs of masses and intensities.
    pub fn onto_grid(&self, grid: &Grid, spectra: &[(&[f64], &[f64])], task: &Task) -> Result<Occupied> {
        ensure!(grid.rows() < 1e15, "the grid would have {:.1e} rows, more than can be counted exactly", grid.rows());
        let mapped = task.map(spectra, |(mass, intensity), task| {
            self.map(grid.rows() as usize, |row| grid.at(row), mass, intensity, task)
        })?;
        let mut rows: Vec<usize> = mapped.iter().flat_map(Mapped::points).map(|(row, _)| row).collect();
        rows.par_sort();
        rows.dedup();
        task.reserve("the mapped spectra", 2.0 * rows.len() as f64 * (spectra.len() + 2) as f64)?;
        let column = |mapped: &Mapped| {
            let mut points = mapped.points().peekable();
            let in_row = |&row: &usize| points.next_if(|&(own, _)| own == row).map_or(0.0, |(_, intensity)| intensity);
            rows.iter().map(in_row).collect()
        };
        Ok(Occupied {
            mz: rows.iter().map(|&row| grid.at(row)).collect(),
            columns: mapped.par_iter().map(column).collect(),
            dropped: mapped.iter().map(|mapped| mapped.dropped as f64).sum(),
            rows: rows.iter().map(|&row| row as f64).collect(),
        })
    }

    fn map(
        &self,
        rows: usize,
        at: impl Fn(usize) -> f64 + Sync,
        mass: &[f64],
        intensity: &[f64],
        task: &Task,
    ) -> Result<Mapped> {
        let chunks = mass.par_chunks(POINTS_PER_CHUNK).zip(intensity.par_chunks(POINTS_PER_CHUNK));
        let placed = task.map(chunks, |(mass, intensity), _| {
            let mut near = 0;
            let place = |(&mass, &intensity)| {
                let row = self.row_of(round_to(mass, self.dig), rows, &at, &mut near)?;
                Some((row, intensity))
            };
            Ok(mass.iter().zip(intensity).filter_map(place).collect::<Vec<_>>())
        })?;
        let mut points = placed.concat();
        let dropped = mass.len() - points.len();
        points.par_sort_by_key(|&(row, _)| row);
        let tallest = |run: &[(usize, f64)]| {
            let (row, _) = run[0];
            (row, run.iter().fold(f64::NEG_INFINITY, |most, &(_, intensity)| most.max(intensity)))
        };
        let (rows, intensity) = points.chunk_by(|(a, _), (b, _)| a == b).map(tallest).unzip();
        Ok(Mapped { rows, intensity, dropped })
    }

    /// The nearest of `rows` ascending values if it is in reach, the lower in a tie. Masses mostly come in order, so
    /// the search gallops on from where the last one ended.
    fn row_of(&self, mass: f64, rows: usize, at: impl Fn(usize) -> f64, near: &mut usize) -> Option<usize> {
        let mut low = if at(*near) < mass { *near } else { 0 };
        let mut high = (low + 1).min(rows - 1);
        while high < rows - 1 && at(high) < mass {
            let stride = 2 * (high - low);
            low = high;
            high = (high + stride).min(rows - 1);
        }
        while high - low > 1 {
            let middle = low.midpoint(high);
            if at(middle) < mass { low = middle } else { high = middle }
        }
        *near = low;
        let distance = |row| (at(row) - mass).abs();
        let slack = ROUNDING * mass.abs();
        let nearest = if distance(low) <= distance(high) + slack { low } else { high };
        (distance(nearest) <= self.thresh / 2.0 + slack).then_some(nearest)
    }
}

impl Mapped {
    fn points(&self) -> impl Iterator<Item = (usize, f64)> {
        self.rows.iter().copied().zip(self.intensity.iter().copied()).filter(|&(_, intensity)| intensity != 0.0)
    }
}
