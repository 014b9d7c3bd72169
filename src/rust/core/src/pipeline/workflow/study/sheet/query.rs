//! What is asked of a sheet, and what it answers.

use serde::{Deserialize, Serialize};

use super::columns::Purpose;

/// A column that is wanted.
#[derive(Debug, Deserialize)]
pub struct Request {
    pub purpose: Purpose,
    /// Without one the column is guessed.
    pub heading: Option<String>,
}

#[derive(Debug, Deserialize)]
pub struct Query {
    /// The argument that the sheet was given as.
    pub argument: String,
    /// If there are none, every column is wanted.
    pub requests: Vec<Request>,
}

/// A column's value for each spectrum, and the row that it came from.
#[derive(Debug, Serialize)]
pub struct Found {
    pub heading: String,
    pub column: usize,
    pub rows: Vec<Option<usize>>,
    pub values: Vec<Option<String>>,
}

#[derive(Debug, Serialize)]
pub struct Matched {
    /// For each request, unless the sheet has no column of that heading.
    pub found: Vec<Option<Found>>,
    /// Whether the sheet has a row for each spectrum.
    pub is_listed: Vec<bool>,
    /// The keys of rows that have values, and no spectrum.
    pub strangers: Vec<String>,
    pub headings: Vec<String>,
    pub is_plate_map: bool,
}
