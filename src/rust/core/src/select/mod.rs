//! Feature selection.

pub mod importance;

/// How many of `count` features matter, if a share `pi0` of them do not.
pub fn count_to_select(count: usize, pi0: f64) -> usize {
    (count as f64 * (1.0 - pi0) + 1e-9) as usize
}
