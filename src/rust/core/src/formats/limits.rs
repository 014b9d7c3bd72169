//! What no real data exceeds. A file beyond one of these is refused. The vignette on reading data lists them.

use super::excerpt::excerpt;
use crate::runtime::{Result, ensure};

/// Files and folders in one archive, or below one folder.
pub const ENTRIES: usize = 2_000_000;
/// Folders within folders, XML elements within elements, and JCAMP-DX blocks within blocks.
pub const NESTING: usize = 100;
/// The points that one spectrum may declare.
pub const POINTS: usize = 200_000_000;
/// The bytes of one XML tag or text.
pub const XML_ITEM: u64 = 2_000_000_000;

const UNPACKED_BYTES: u64 = 200_000_000_000;
/// Beyond the allowance, compressed data may grow at most this many times. Spectra seldom reach 20.
const GROWTH: u64 = 200;
const ALLOWANCE: u64 = 250_000_000;

/// Checks what `packed` bytes of an archive or a gzipped file unpack to.
pub fn check_unpacked(unpacked: u64, packed: u64) -> Result<()> {
    let limit = packed.saturating_mul(GROWTH).clamp(ALLOWANCE, UNPACKED_BYTES);
    let megabytes = |bytes: u64| bytes.div_ceil(1_000_000);
    ensure!(
        unpacked <= limit,
        "it unpacks to at least {} MB, and the limit for its size is {} MB",
        megabytes(unpacked),
        megabytes(limit)
    );
    Ok(())
}

pub fn check_entries(count: usize) -> Result<()> {
    ensure!(count <= ENTRIES, "it has more than {ENTRIES} entries, which is the limit");
    Ok(())
}

pub fn check_nesting(depth: usize) -> Result<()> {
    ensure!(depth <= NESTING, "it is nested more than {NESTING} deep, which is the limit");
    Ok(())
}

/// A declared number of points.
pub fn parse_points(text: &str) -> Result<usize> {
    let count = text.trim().parse::<f64>().unwrap_or(f64::NAN);
    ensure!(count >= 0.0 && count.fract() == 0.0, "{} is not a number of points", excerpt(text));
    ensure!(count <= POINTS as f64, "it declares {count} points in one spectrum, and the limit is {POINTS}");
    Ok(count as usize)
}
