//! A table with an axis in its first row, and a spectrum in each of the others.

use std::collections::HashSet;

use super::options::Options;
use crate::formats::excerpt::excerpts;
use crate::formats::table::axis_row::AxisRow;
use crate::formats::table::document::Page;
use crate::formats::table::frame::Frame;
use crate::formats::table::number::{Kind, kind_of, parse_column};
use crate::formats::units::Units;
use crate::formats::{About, Scan, Sink};
use crate::runtime::{Result, Task};

/// In a workbook that may be about anything, a shorter row of numbers is more likely doses or days.
const SHORTEST_UNASKED: usize = 20;

pub fn read(axis: AxisRow, page: &Page, options: Options, sink: &mut dyn Sink, task: &Task) -> Result<Vec<Scan>> {
    let places = axis.places();
    if options.needs_axis_heading && places.len() < SHORTEST_UNASKED {
        return Ok(Vec::new());
    }
    let doubt = if axis.has_rival { ", although the first column could be the axis too" } else { "" };
    let frame = Frame::below_axis(axis, page, &mut |message| sink.warn(message), task)?;
    options.say_layout(&format!("each row was read as a spectrum{doubt}"), sink);
    task.reserve("the spectra", 3.0 * frame.numbers.values().len() as f64)?;

    let names = name_column(&frame);
    warn_of_stray_columns(&frame, names, sink);
    let units = Units::named(frame.text_names.last().map_or("", String::as_str), "");
    let scan = |row: usize| {
        let cells = frame.text_names.iter().zip(&frame.text).filter(|(heading, _)| !heading.is_empty());
        let fields = cells.map(|(heading, column)| [heading.clone(), column[row].clone()]).collect();
        Scan {
            mass: places.clone(),
            intensity: (0..places.len()).map(|column| frame.numbers.column(column)[row]).collect(),
            name: names.map(|names| names[row].clone()).filter(|name| !name.is_empty()),
            about: About { units, fields, ..About::default() },
            ..Scan::default()
        }
    };
    Ok((0..frame.numbers.rows()).map(scan).collect())
}

/// The first of the columns that tell the most rows apart. One without a heading, as of row numbers, comes last.
fn name_column(frame: &Frame) -> Option<&[String]> {
    let mut columns: Vec<(&str, &Vec<String>)> = frame.text_names.iter().map(String::as_str).zip(&frame.text).collect();
    columns.extend((!frame.row_names.is_empty()).then_some(("", &frame.row_names)));
    let merit = |&(heading, values): &(&str, &Vec<String>)| {
        let counts_rows = heading.is_empty() && values.iter().all(|value| value.parse::<usize>().is_ok());
        (!counts_rows, values.iter().collect::<HashSet<_>>().len())
    };
    columns.into_iter().rev().max_by_key(merit).map(|(_, values)| values.as_slice())
}

/// Numbers under a heading that is neither a word nor a place have probably lost their place on the axis.
fn warn_of_stray_columns(frame: &Frame, names: Option<&[String]>, sink: &mut dyn Sink) {
    let is_stray = |&(index, heading): &(usize, &String)| {
        let values = frame.text[index].as_slice();
        let is_word = kind_of(heading) == Kind::Word && !heading.contains(char::is_numeric);
        let is_margin = heading.is_empty() && (index == 0 || values.iter().all(String::is_empty));
        !is_word && !is_margin && names != Some(values) && parse_column(values).is_some()
    };
    let headings = frame.text_names.iter().enumerate();
    let stray: Vec<&String> = headings.filter(is_stray).map(|(_, heading)| heading).collect();
    if !stray.is_empty() {
        let stray = excerpts(&stray);
        sink.warn(&format!("these columns of numbers have no place on the axis, and were left out: {stray}"));
    }
}
