//! Feature selection.

pub mod boruta;
pub mod elimination;
pub mod filter;
pub mod importance;
pub mod significance;
pub mod splsda;
pub mod vsurf;

use crate::runtime::{Result, ensure};

/// The distinct sizes that do not exceed the number of columns, rising.
fn usable_sizes(sizes: &[usize], columns: usize) -> Result<Vec<usize>> {
    let mut usable: Vec<usize> = sizes.iter().copied().filter(|&size| size <= columns).collect();
    usable.sort_unstable();
    usable.dedup();
    ensure!(!usable.is_empty(), "every value of `Sizes` is above the {columns} columns that there are to choose from");
    Ok(usable)
}

/// How many of `count` features matter, if a share `pi0` of them do not.
pub fn count_to_select(count: usize, pi0: f64) -> usize {
    (count as f64 * (1.0 - pi0) + 1e-9) as usize
}
