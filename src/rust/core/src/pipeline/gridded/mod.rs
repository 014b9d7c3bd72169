//! Irregularly spaced spectra as the columns of a table (Yeh et al. 2021).

pub mod columns;
pub mod grid;
pub mod normalise;
pub mod outline;
pub mod process;
pub mod simulate;
