//! Binned peak lists as a table, with a row for each list and a column for each distinct mass.

use serde::Serialize;

use super::pool::pool;
use crate::numeric::matrix::Matrix;
use crate::runtime::{Result, Task};
use crate::signal::normalise::base_peak;
use crate::signal::spectrum::SpectrumView;

/// A table in compressed sparse column form.
#[derive(Debug, Default, PartialEq, Serialize)]
pub struct PeakTable {
    pub rows: usize,
    pub mass: Vec<f64>,
    /// Where each column starts in `row` and `intensity`, and where the last one ends.
    pub starts: Vec<usize>,
    pub row: Vec<usize>,
    pub intensity: Vec<f64>,
}

impl PeakTable {
    /// If `normalise`, each row is divided by its base peak. Of a list's peaks at one mass, the tallest counts.
    pub fn new(lists: &[SpectrumView], normalise: bool, task: &Task) -> Result<Self> {
        let intensities = task.map_with(0..lists.len(), Vec::new, |buffer, i, _| {
            lists[i].check_axis().map_err(|error| error.within(format!("peak list {}", i + 1)))?;
            let intensity = lists[i].intensity.reals(buffer);
            let scale = if normalise { base_peak(intensity.iter().copied()) } else { 1.0 };
            Ok(intensity.iter().map(|value| value / scale).collect::<Vec<_>>())
        })?;
        let mut table = Self { rows: lists.len(), starts: vec![0], ..Self::default() };
        for column in pool(lists.iter().map(|list| list.mass))?.chunk_by(|a, b| a.mass == b.mass) {
            for cell in column.chunk_by(|a, b| a.list == b.list) {
                let row = cell[0].list as usize;
                table.row.push(row);
                table
                    .intensity
                    .extend(cell.iter().map(|peak| intensities[row][peak.position as usize]).reduce(f64::max));
            }
            table.mass.push(column[0].mass);
            table.starts.push(table.row.len());
        }
        Ok(table)
    }

    /// Writes the table in column-major order, with `absent` where a list has no peak.
    pub fn write_dense(&self, absent: f64, out: &mut [f64]) {
        out.fill(absent);
        for (column, ends) in self.starts.windows(2).enumerate() {
            (ends[0]..ends[1]).for_each(|cell| out[column * self.rows + self.row[cell]] = self.intensity[cell]);
        }
    }
}

/// Writes `x` in column-major order, each row divided by its base peak.
pub fn scale_rows(x: &Matrix, out: &mut [f64]) {
    let scales: Vec<f64> = (0..x.rows()).map(|row| base_peak(x.row(row))).collect();
    for ((out, value), scale) in out.iter_mut().zip(x.values()).zip(scales.iter().cycle()) {
        *out = value / scale;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::spectrum::Spectrum;

    #[test]
    fn each_distinct_mass_is_a_column() {
        let a = Spectrum { mass: vec![1.0, 3.0], intensity: vec![2.0, 8.0] };
        let b = Spectrum { mass: vec![2.0, 3.0, 3.0], intensity: vec![4.0, 2.0, 1.0] };
        let table = PeakTable::new(&[a.view(), b.view()], true, &Task::default()).unwrap();
        let mut dense = [0.0; 6];
        table.write_dense(-1.0, &mut dense);
        assert_eq!(table.mass, [1.0, 2.0, 3.0]);
        assert_eq!(dense, [0.25, -1.0, -1.0, 1.0, 1.0, 0.5]);
    }
}
