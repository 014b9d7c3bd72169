//! Infrared spectra: preprocessing, diagnosis by a random forest, and the search for the best preprocessing (Smith,
//! Baker and Palmer 2018).

pub mod absorbance;
pub mod diagnose;
pub mod preprocess;
pub mod search;
pub mod simulate;
