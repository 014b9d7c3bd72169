//! The rows of a library as they are stored, and as they are compared.

use ndarray::{Array2, ShapeBuilder};
use serde::Deserialize;

use crate::learn::groups::sort_into;
use crate::learn::learner::intact;
use crate::learn::view::{Content, Size, View};
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::range;
use crate::runtime::{Result, Task};

const BYTES: usize = size_of::<f32>();

/// The class of each row, the parent of each class, and what the values are.
#[derive(Debug, Deserialize)]
pub struct Kinds {
    pub of_row: Vec<usize>,
    pub parents: Vec<Option<usize>>,
    pub content: Content,
}

pub struct References<'a> {
    rows: Vec<&'a [u8]>,
    pub columns: usize,
    pub kinds: &'a Kinds,
    /// The rows of each class.
    pub members: Vec<Vec<usize>>,
}

/// Row after row in single precision, the lowest byte first. Each is scaled to its tallest value, which
/// no view sees.
pub fn pack_rows(table: &Matrix) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(BYTES * table.values().len());
    for row in table.transposed().each_column() {
        let tallest = range(row.iter().map(|value| value.abs())).1.max(f64::MIN_POSITIVE);
        bytes.extend(row.iter().flat_map(|value| ((value / tallest) as f32).to_le_bytes()));
    }
    bytes
}

pub fn unpack(bytes: &[u8]) -> impl Iterator<Item = f64> {
    bytes.chunks_exact(BYTES).map(|own| f32::from_le_bytes([own[0], own[1], own[2], own[3]]).into())
}

/// The columns less a `centre`, in single precision.
pub fn about(centre: &[f64], samples: &Matrix) -> Array2<f32> {
    let mut values = Vec::with_capacity(samples.values().len());
    for sample in samples.each_column() {
        values.extend(sample.iter().zip(centre).map(|(value, centre)| (value - centre) as f32));
    }
    Array2::from_shape_vec((samples.rows(), samples.columns()).f(), values).expect("the centre is as long as a sample")
}

impl<'a> References<'a> {
    /// The `blocks` are those of [`pack_rows`]. They may have been stored and damaged.
    pub fn new(blocks: &[&'a [u8]], columns: usize, kinds: &'a Kinds) -> Result<Self> {
        let width = columns.saturating_mul(BYTES);
        intact(width > 0 && blocks.iter().all(|block| block.len() % width == 0), "its spectra do not match its axis")?;
        let rows: Vec<&[u8]> = blocks.iter().flat_map(|block| block.chunks_exact(width)).collect();

        let classes = kinds.parents.len();
        let are_known = rows.len() == kinds.of_row.len() && kinds.of_row.iter().all(|&class| class < classes);
        intact(are_known && !rows.is_empty(), "its spectra do not match its references")?;
        let members = sort_into(&kinds.of_row, classes, &(0..rows.len()).collect::<Vec<_>>());
        intact(members.iter().all(|own| !own.is_empty()), "a class has no reference")?;
        Ok(Self { rows, columns, kinds, members })
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    pub fn view(&self) -> View {
        View::for_likeness(self.kinds.content, self.columns)
    }

    /// A column of unit length for each of the `rows`.
    pub fn seen(&self, rows: &[usize], task: &Task) -> Result<Matrix<'static>> {
        let mut values = Vec::with_capacity(rows.len() * self.columns);
        rows.iter().for_each(|&row| values.extend(unpack(self.rows[row])));

        let mut seen = self.view().of(&Matrix::new(self.columns, rows.len(), values), task)?;
        seen.each_column_mut().for_each(|sample| Size::UnitLength.apply(&[], sample));
        Ok(seen)
    }
}
