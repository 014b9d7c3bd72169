//! Finds the header of a sheet among the rows above its first spectrum. There may be titles, and there may be none.

use std::collections::HashSet;

use super::columns::is_known_heading;
use crate::formats::table::cells::{Cells, Origin};
use crate::formats::table::heading::{is_key_heading, position};
use crate::formats::table::number::{Kind, kind_of};

/// How many rows from the top can be the header, and how many rows of data they are compared with.
const SOUGHT: usize = 200;

pub fn headings(cells: &Cells, row: Option<usize>) -> Vec<String> {
    // A header may be written as a comment.
    let plain = |text: &str| {
        Some(text.trim_start_matches(['#', ' '])).filter(|rest| !rest.is_empty()).unwrap_or(text).to_owned()
    };
    row.map_or(vec![String::new(); cells.columns.len()], |row| cells.row(row).map(plain).collect())
}

/// `rows` are those whose `key` column names a spectrum, in order. `wanted` are headings that were asked for.
pub fn find(cells: &Cells, key: usize, rows: &[usize], wanted: &[&str]) -> Option<usize> {
    if cells.origin == Origin::DataFrame {
        return Some(0);
    }
    let filled = |row: usize| cells.row(row).filter(|text| !text.is_empty()).count();
    let sample = &rows[..rows.len().min(SOUGHT)];
    let width = sample.iter().map(|&row| filled(row)).max().unwrap_or(0);
    let key_shapes: HashSet<String> = sample.iter().map(|&row| shape(&cells.columns[key][row])).collect();
    let is_data = |row: usize| {
        let recurs =
            |column: &Vec<String>| !column[row].is_empty() && sample.iter().any(|&other| column[other] == column[row]);
        let key_shape = shape(&cells.columns[key][row]);
        let is_like_key = key_shape.contains('9') && key_shapes.contains(&key_shape);
        !is_key_heading(&cells.columns[key][row]) && (is_like_key || cells.columns.iter().any(recurs))
    };
    let merit = |row: usize| {
        let names = headings(cells, Some(row));
        let asked = wanted.iter().filter(|name| position(name, &names).is_some()).count();
        let words = names.iter().filter(|name| kind_of(name) == Kind::Word).count();
        let is_full = filled(row) + 1 >= width;
        let is_known = names.iter().any(|name| is_known_heading(name));
        let is_header = asked > 0 || ((filled(row) > 1 || names[key].is_empty()) && !is_data(row));
        is_header.then_some((asked, is_full, is_known, words, row))
    };
    (0..rows[0].min(SOUGHT)).filter_map(merit).max().map(|(.., row)| row)
}

/// A text with each run of letters as "a", and each run of digits as "9".
fn shape(text: &str) -> String {
    let class = |c: char| {
        if c.is_numeric() {
            '9'
        } else if c.is_alphabetic() {
            'a'
        } else {
            c
        }
    };
    let mut classes: Vec<char> = text.chars().map(class).collect();
    classes.dedup();
    classes.into_iter().collect()
}
