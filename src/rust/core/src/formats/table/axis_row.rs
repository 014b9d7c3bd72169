//! Finds the row that is the axis, in a table that has a row for each spectrum.

use std::borrow::Cow;

use super::document::Page;
use super::fields::{Separator, Splitter};
use super::heading::{Role, is_key_heading, place, prefixed_place};
use super::number::{Kind, kind_of};
use crate::formats::excerpt::filled_lines;

/// The lines that are looked at.
const OPENING: usize = 100;
/// So many numbers in order are no accident.
const TELLING: usize = 9;
/// The columns of a plate of 1,536 spots.
const WIDEST_PLATE: usize = 48;

#[derive(Debug)]
pub struct AxisRow {
    pub(super) line: usize,
    pub(super) separator: Separator,
    pub(super) names: Vec<String>,
    /// The columns that are places on the axis.
    pub(super) columns: Vec<usize>,
    /// Whether the first column could be the axis too.
    pub has_rival: bool,
}

type Row<'a> = (usize, Vec<Cow<'a, str>>);

pub fn is_monotone(values: &[f64]) -> bool {
    values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b)
}

/// Whether numbers count up from 0 or 1.
pub fn is_count(values: &[f64]) -> bool {
    values.first().is_some_and(|&first| first == 0.0 || first == 1.0)
        && values.windows(2).all(|two| two[1] == two[0] + 1.0)
}

fn is_even(values: &[f64]) -> bool {
    values.windows(3).all(|three| (0.5..=2.0).contains(&((three[2] - three[1]) / (three[1] - three[0]))))
}

/// A few numbers that fall unevenly are more likely a mass and its heights.
fn is_axis(values: &[f64]) -> bool {
    is_monotone(values) && (values.len() >= TELLING || values[0] < values[1] || is_even(values))
}

fn numbers_in(fields: &[Cow<str>]) -> usize {
    fields.iter().filter(|field| kind_of(field) == Kind::Number).count()
}

impl AxisRow {
    /// If it `is_sure` that there is one, the first row that could be it is taken.
    pub fn find(page: &Page, is_sure: bool) -> Option<Self> {
        let lines = filled_lines(&page.text);
        let separator = page.separator_of_numbers();
        let mut splitter = Splitter::new(separator);
        let split = |(line, text)| (line, splitter.split(str::trim_start_matches(text, '#')).to_vec());
        let rows: Vec<Row> = lines.clone().take(OPENING).map(split).collect();
        let width = rows.iter().filter(|(_, fields)| numbers_in(fields) >= 2).map(|(_, fields)| fields.len()).max()?;
        // R's write.table gives the column of row names no heading.
        let is_wide = |(_, fields): &Row| fields.len() + 1 >= width && fields.len() >= 2;
        let has_places = |(_, fields): &Row| fields.iter().filter(|field| place(field).is_some()).count() >= 2;
        let could_be_axis = |row: &Row| is_wide(row) && (width > 3 || has_places(row) || row.1.len() == width);
        let index = rows.iter().position(could_be_axis)?;
        let index = if is_sure { index + rows[index..].iter().position(has_places)? } else { index };

        let (line, fields) = &rows[index];
        let mut columns: Vec<usize> = (0..fields.len()).filter(|&column| place(&fields[column]).is_some()).collect();
        let is_prefixed = |column: &usize| prefixed_place(&fields[*column]).is_some();
        if 2 * columns.iter().filter(|column| is_prefixed(column)).count() > columns.len() {
            columns.retain(is_prefixed);
        }
        let names = fields.iter().map(|field| field.to_string()).collect();
        let mut found = Self { line: *line, separator, names, columns, has_rival: false };
        let below = &rows[index + 1..];
        (is_sure || found.is_likely(below, || lines.count() - index - 1)).then_some(found)
    }

    pub fn places(&self) -> Vec<f64> {
        self.columns.iter().filter_map(|&column| place(&self.names[column])).collect()
    }

    fn is_likely(&mut self, below: &[Row], height: impl FnOnce() -> usize) -> bool {
        let axis = self.places();
        let has_values = below.iter().take(2).any(|(_, fields)| 2 * numbers_in(fields) > fields.len());
        if axis.len() < 3 || 2 * axis.len() < self.names.len().min(2 * TELLING) || !has_values {
            return false;
        }
        let corner = &self.names[..self.columns[0]];
        let has_corner = !corner.is_empty() || below[0].1.len() > self.names.len();
        let first_column: Vec<f64> = below.iter().map_while(|(_, fields)| place(fields.first()?)).collect();
        let has_axis_heading = corner.iter().any(|name| Role::of(name) == Role::Axis) && !first_column.is_empty();
        let is_plate_map = has_corner && is_count(&axis) && axis.len() <= WIDEST_PLATE;
        if has_axis_heading || is_plate_map || !is_monotone(&axis) {
            return false;
        }
        let names_rows = corner.iter().any(|name| is_key_heading(name));
        let down: Vec<f64> = axis[..usize::from(!has_corner)].iter().chain(&first_column).copied().collect();
        if !names_rows && first_column.len() >= 2 && is_axis(&down) && !is_count(&first_column) {
            self.has_rival = true;
            return (has_corner || axis.len() >= TELLING) && axis.len() > height();
        }
        if has_corner { is_axis(&axis) } else { axis.len() >= TELLING || (axis.len() > 3 && is_even(&axis)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_axis_is_taken_for_one() {
        let finds = |text: &str| AxisRow::find(&Page::of_text(text), false).map(|row| row.places());
        for text in [
            "id,class,1000,1002,1004\na,x,5,7,6",
            "Run 7\n;1000;1002;1004\n0,5;5;7;6\n2,5;1;2;1",
            "id,1000,1002,1004\n101,1,2,3\n102,1,2,3\n103,1,2,3\n104,1,2,3",
            "X_1000 X_1002 X_1004\n\"a\" 5 7 6",
        ] {
            assert_eq!(finds(text), Some(vec![1000.0, 1002.0, 1004.0]), "{text}");
        }
        assert!(finds("2000,2001,2002,2003\n5,7,6,1\n1,2,3,4").is_some());
        for text in [
            "3000,50,7\n2000,40,6",
            "mz,101,102,103\n2000,1,2,3",
            "mz,a,b,c\n10,20,30,40",
            ",1,2,3\nA,0,1,1",
            ",10,20,30\n2000,1,2,3\n2001,1,2,3\n2002,1,2,3\n2003,1,2,3",
        ] {
            assert_eq!(finds(text), None, "{text}");
        }
    }
}
