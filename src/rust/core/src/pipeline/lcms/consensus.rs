//! The table of a study: each group of features is cut at the valleys of its density in m/z and then in time, and each
//! piece that enough runs have is a row (Yu et al. 2009).

use serde::Serialize;

use super::groups::{Grouping, Tolerances};
use super::hills::cut_at_valleys;
use super::study::{Feature, centre, features_of_runs};
use crate::numeric::matrix::Matrix;
use crate::numeric::order::median_in_place;
use crate::numeric::vector::range;
use crate::runtime::{Result, Task};

/// The columns before those of the runs: the mean m/z, the mean time, and the least and the greatest m/z.
pub const DESCRIPTORS: usize = 4;
/// The tolerance in time over the deviation of its density: apLCMS's root of two.
const TOLERANCE_PER_DEVIATION: f64 = 1.414;

/// By m/z and time.
#[derive(Debug, Serialize)]
pub struct Consensus {
    /// With 0 where a run lacks the row.
    pub areas: Matrix<'static>,
    /// With NaN there.
    pub times: Matrix<'static>,
    pub tolerances: Tolerances,
}

/// The features of one compound, and their centre.
struct Row {
    mz: f64,
    time: f64,
    features: Vec<Feature>,
}

impl Row {
    fn new(features: Vec<Feature>) -> Self {
        let (mz, time) = centre(&features);
        Self { mz, time, features }
    }
}

/// Each table has the columns m/z, time and area.
pub fn tabulate(tables: &[Matrix], grouping: &Grouping, min_runs: usize, task: &Task) -> Result<Consensus> {
    let (tolerances, groups) = task.part(0.5, |task| grouping.run(&features_of_runs(tables), task))?;
    let pieces = task.part(0.5, |task| task.map(groups, |group, _| Ok(rows_of(group, tolerances, min_runs))))?;
    let mut rows: Vec<Row> = pieces.into_iter().flatten().map(Row::new).collect();
    rows.sort_by(|a, b| a.mz.total_cmp(&b.mz).then(a.time.total_cmp(&b.time)));

    let columns = DESCRIPTORS + tables.len();
    task.reserve("the table of the study", 8.0 * rows.len() as f64 * columns as f64)?;
    let mut areas = Matrix::zeros(rows.len(), columns);
    let mut times = Matrix::from_fn(rows.len(), columns, |_, _| f64::NAN);
    for (index, Row { mz, time, features }) in rows.into_iter().enumerate() {
        let (least, greatest) = range(features.iter().map(|feature| feature.mz));
        for (column, value) in [mz, time, least, greatest].into_iter().enumerate() {
            areas.column_mut(column)[index] = value;
            times.column_mut(column)[index] = value;
        }
        for of_run in features.chunk_by(|a, b| a.run == b.run) {
            let column = DESCRIPTORS + of_run[0].run;
            areas.column_mut(column)[index] = of_run.iter().map(|feature| feature.area).sum();
            let mut own_times: Vec<f64> = of_run.iter().map(|feature| feature.time).collect();
            times.column_mut(column)[index] = median_in_place(&mut own_times);
        }
    }
    Ok(Consensus { areas, times, tolerances })
}

/// The pieces of a group that enough runs have, each sorted by run.
fn rows_of(mut group: Vec<Feature>, tolerances: Tolerances, min_runs: usize) -> Vec<Vec<Feature>> {
    if group.len() < min_runs {
        return Vec::new();
    }
    let median_mz = median_in_place(&mut group.iter().map(|feature| feature.mz).collect::<Vec<_>>());
    let time_deviation = tolerances.time / TOLERANCE_PER_DEVIATION;
    let ions = cut_at_valleys(&mut group, |feature| feature.mz, tolerances.mz * median_mz);
    let pieces = ions.into_iter().flat_map(|ion| cut_at_valleys(ion, |feature| feature.time, time_deviation));
    let as_row = |piece: &mut [Feature]| {
        piece.sort_by_key(|feature| feature.run);
        (piece.chunk_by(|a, b| a.run == b.run).count() >= min_runs).then(|| piece.to_vec())
    };
    pieces.filter_map(as_row).collect()
}
