//! The values and ranks that a tree is grown on: the rows of a dataset, and perhaps synthetic ones.

use std::borrow::Cow;

use super::bag::WEIGHT_BITS;
use super::lanes::{LANES, Lanes};
use crate::learn::data::{Response, Subset};
use crate::learn::smote::Blend;
use crate::numeric::order::sorted;
use crate::runtime::{Result, Task, ensure};

#[derive(Debug)]
pub struct Table<'a> {
    pub x: Subset<'a>,
    pub response: Response<'a>,
    /// The low bits of a sort key, below the rank. They hold a class and a weight, or a position in a regression.
    pub payload_bits: u32,
    ranks: &'a [u32],
    /// Each column's distinct values, if there are synthetic rows to be ranked among them.
    levels: Cow<'a, [Vec<f64>]>,
    synthetic: &'a [Blend],
}

fn bits_to_count(count: usize) -> u32 {
    count.next_power_of_two().trailing_zeros()
}

impl<'a> Table<'a> {
    pub fn new(x: Subset<'a>, response: Response<'a>, synthesises: bool, task: &Task) -> Result<Self> {
        ensure!(!x.rows.is_empty() && !x.columns.is_empty(), "a forest needs at least one row and one column");
        let payload_bits = match response {
            Response::Classes(labels) => bits_to_count(labels.classes) + WEIGHT_BITS,
            Response::Values(_) => 16,
        };
        let rows = x.data.x().rows();
        let limit = u32::MAX.checked_shr(payload_bits + u32::from(synthesises)).unwrap_or(0);
        ensure!(rows <= limit as usize, "a forest for this response takes at most {limit} rows, and there are {rows}");
        let distinct = |position: usize| {
            let mut values = sorted(x.column(position).iter().copied());
            values.dedup();
            values
        };
        let levels = if synthesises { (0..x.columns.len()).map(distinct).collect() } else { Vec::new() };
        Ok(Self { x, response, payload_bits, ranks: x.data.ranks(task)?, levels: levels.into(), synthetic: &[] })
    }

    pub fn with_synthetic<'b>(&'b self, synthetic: &'b [Blend]) -> Table<'b> {
        Table { levels: Cow::Borrowed(&self.levels), synthetic, ..*self }
    }

    pub fn has_synthetic(&self) -> bool {
        !self.synthetic.is_empty()
    }

    pub fn row_count(&self) -> usize {
        self.x.data.x().rows() + self.synthetic.len()
    }

    /// Every rank is below this.
    pub fn rank_count(&self) -> usize {
        let rows = self.x.data.x().rows();
        if self.synthetic.is_empty() { rows } else { 2 * rows + 1 }
    }

    #[inline]
    pub fn value(&self, row: u32, position: usize) -> f64 {
        let column = self.x.column(position);
        let row = row as usize;
        column.get(row).copied().unwrap_or_else(|| self.synthetic[row - column.len()].of(column))
    }

    /// Calls `visit` with each item and the rank of its row in a column.
    #[inline(always)]
    pub fn for_each_rank<T>(
        &self,
        position: usize,
        items: impl Iterator<Item = (u32, T)>,
        mut visit: impl FnMut(T, u32),
    ) {
        let rows = self.x.data.x().rows();
        let ranks = &self.ranks[self.x.columns[position] * rows..][..rows];
        if self.synthetic.is_empty() {
            items.for_each(|(row, item)| visit(item, ranks[row as usize]));
        } else {
            let rank = |row: u32| {
                ranks.get(row as usize).map_or_else(|| self.synthetic_rank(row, position), |rank| 2 * rank + 1)
            };
            items.for_each(|(row, item)| visit(item, rank(row)));
        }
    }

    /// Writes a sort key for each `(row, payload)` and each of up to sixteen columns: the rank above the payload.
    pub fn write_keys(&self, columns: &[usize], rows: &[(u32, u32)], keys: &mut [Lanes]) {
        let shift = self.payload_bits;
        if !self.synthetic.is_empty() {
            for (lane, &column) in columns.iter().enumerate() {
                let cells = rows.iter().zip(keys.iter_mut()).map(|(&(row, payload), keys)| (row, (payload, keys)));
                self.for_each_rank(column, cells, |(payload, keys), rank| keys.0[lane] = rank << shift | payload);
            }
            return;
        }
        // Row by row, sixteen loads are under way at once, which hides their cache misses.
        let count = self.x.data.x().rows();
        let column_of = |lane: usize| self.x.columns[columns[lane.min(columns.len() - 1)]];
        let ranks: [&[u32]; LANES] = std::array::from_fn(|lane| &self.ranks[column_of(lane) * count..][..count]);
        for (&(row, payload), keys) in rows.iter().zip(keys) {
            for (key, ranks) in keys.0.iter_mut().zip(ranks) {
                *key = ranks[row as usize] << shift | payload;
            }
        }
    }

    /// Real values take the odd ranks, and the synthetic values between two of them share the even rank between.
    fn synthetic_rank(&self, row: u32, position: usize) -> u32 {
        let value = self.value(row, position);
        let levels = &self.levels[position];
        let below = levels.partition_point(|&level| level < value);
        2 * below as u32 + u32::from(levels.get(below) == Some(&value))
    }
}
