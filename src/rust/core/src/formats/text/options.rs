//! What the caller says of how tables are to be read.

use serde::Deserialize;

use super::peak_lists::PeakLists;
use crate::formats::Sink;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Layout {
    /// One spectrum, with a row for each point.
    Pairs,
    /// An axis, and beside it a column for each spectrum.
    Columns,
    /// An axis, and below it a row for each spectrum.
    Rows,
    /// A row for each point, and one spectrum below another.
    Long,
}

#[derive(Debug, Clone, Copy)]
pub struct Options<'a> {
    /// Of the file, after which spectra without a name are numbered.
    pub stem: &'a str,
    pub layout: Option<Layout>,
    pub peak_lists: PeakLists,
    /// Whether numbers are spectra only under a heading that says so.
    pub needs_axis_heading: bool,
}

impl Options<'_> {
    /// Says how a table was read, unless that was asked for.
    pub(super) fn say_layout(self, reading: &str, sink: &mut dyn Sink) {
        if self.layout.is_none() {
            sink.note(&format!("{reading}; `layout` in read_spectra() overrides that"));
        }
    }
}
