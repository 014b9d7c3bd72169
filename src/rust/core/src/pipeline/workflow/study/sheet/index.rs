//! Looks up a text in all columns of a sheet at once.

use std::borrow::Cow;
use std::collections::HashMap;

use super::keys::{fold, tidy};
use crate::runtime::{Result, Task};

/// A cell, tidy and folded. Most numbers and dates are so already.
pub fn plain(text: &str) -> Cow<'_, str> {
    let is_plain = text.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_' | b'.'));
    if is_plain { Cow::Borrowed(text) } else { Cow::Owned(fold(&tidy(text))) }
}

/// The distinct texts of each column, to be found by their spelling.
pub struct Index<'a> {
    /// In the order of the columns.
    pub texts: Vec<Distinct>,
    /// The position in `texts` of each text in the last column that has it.
    last: HashMap<&'a str, usize>,
    /// The position of the text of each filled cell, and its row.
    pub cells: Vec<(usize, usize)>,
}

pub struct Distinct {
    pub column: usize,
    /// The position of the same text in an earlier column.
    earlier: Option<usize>,
}

impl<'a> Index<'a> {
    pub fn of(columns: &'a [Vec<Cow<str>>], first_row: usize, task: &Task) -> Result<Self> {
        let height = columns.first().map_or(0, Vec::len);
        let mut index = Self { texts: Vec::new(), last: HashMap::with_capacity(2 * height), cells: Vec::new() };
        for (column, texts) in columns.iter().enumerate() {
            task.check()?;
            let start = index.texts.len();
            for (row, text) in texts.iter().enumerate().skip(first_row).filter(|(_, text)| !text.is_empty()) {
                let next = index.texts.len();
                let position = index.last.entry(text).or_insert(next);
                if !(start..next).contains(position) {
                    index.texts.push(Distinct { column, earlier: Some(*position).filter(|&at| at < start) });
                    *position = next;
                }
                index.cells.push((*position, row));
            }
        }
        Ok(index)
    }

    pub fn has_paths(&self) -> bool {
        self.last.keys().any(|text| text.contains('/'))
    }

    pub fn positions(&self, text: &str) -> impl Iterator<Item = usize> {
        std::iter::successors(self.last.get(text).copied(), |&position| self.texts[position].earlier)
    }
}
