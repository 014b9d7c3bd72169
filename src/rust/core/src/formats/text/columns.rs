//! The columns of a table that has a row for each point, with what their headings say.

use std::collections::HashSet;

use super::options::{Layout, Options};
use crate::formats::Sink;
use crate::formats::excerpt::excerpt;
use crate::formats::table::Table;
use crate::formats::table::axis_row::is_count;
use crate::formats::table::document::Page;
use crate::formats::table::frame::{Frame, Sought};
use crate::formats::table::heading::Role;
use crate::formats::table::number::{Kind, kind_of, parse_column};
use crate::runtime::{Error, Result, Task, invalid};

#[derive(Debug)]
pub enum Values {
    /// With NaN for what is missing.
    Numbers(Vec<f64>),
    Words(Vec<String>),
}

#[derive(Debug)]
pub struct Column {
    /// Its cell in each row of the header.
    pub headings: Vec<String>,
    pub role: Role,
    pub values: Values,
}

impl Column {
    fn new(headings: Vec<String>, values: Values) -> Self {
        let role = headings.iter().rev().map(|heading| Role::of(heading)).find(|&role| role != Role::Unknown);
        Self { headings, role: role.unwrap_or(Role::Unknown), values }
    }

    /// Empty for a column of words.
    pub fn numbers(&self) -> &[f64] {
        if let Values::Numbers(numbers) = &self.values { numbers } else { &[] }
    }

    pub fn text(&self, row: usize) -> String {
        match &self.values {
            Values::Numbers(numbers) => numbers[row].to_string(),
            Values::Words(words) => words[row].clone(),
        }
    }

    /// Whether it has another value in a row than in the one before.
    pub fn changes_at(&self, row: usize) -> bool {
        match &self.values {
            Values::Numbers(numbers) => numbers[row].to_bits() != numbers[row - 1].to_bits(),
            Values::Words(words) => words[row] != words[row - 1],
        }
    }

    pub fn heading(&self) -> String {
        self.headings.join(" ").trim().to_owned()
    }

    fn is_blank(&self) -> bool {
        matches!(&self.values, Values::Numbers(numbers) if numbers.iter().all(|value| value.is_nan()))
    }
}

#[derive(Debug)]
pub struct Columns {
    pub all: Vec<Column>,
    /// Whether a heading is one that only a peak list has.
    pub are_of_peaks: bool,
    /// The headings beyond the last column with values that could have been those of spectra.
    pub empty: Vec<String>,
}

impl Columns {
    /// `None` if the page has no table of points.
    pub fn read(page: &Page, options: Options, sink: &mut dyn Sink, task: &Task) -> Result<Option<Self>> {
        let is_known_wide = matches!(options.layout, Some(Layout::Columns | Layout::Long));
        let mut warnings = Vec::new();
        let mut hold_back = |message: &str| warnings.push(message.to_owned());
        let mut numeric = Table::of_numbers(page, is_known_wide, &mut hold_back, task);
        let height = numeric.as_ref().ok().and_then(Option::as_ref).map_or(0, |table| table.columns[0].len());
        let lines = memchr::memchr_iter(b'\n', page.text.as_bytes()).count();
        // Columns of words break the rows of numbers, so then only the header can tell which columns are meant.
        if !warnings.is_empty() || 2 * height <= lines {
            let mut wordy_warnings = Vec::new();
            match Frame::parse(page, &Sought::Axis, &mut |message| wordy_warnings.push(message.to_owned()), task) {
                Ok(Some(frame)) if frame.numbers.rows() > height => match Self::of_frame(frame) {
                    Ok(Some(columns)) => {
                        wordy_warnings.iter().for_each(|message| sink.warn(message));
                        return Ok(Some(columns));
                    }
                    Err(error) if height == 0 => numeric = numeric.and(Err(error)),
                    _ => {}
                },
                Err(error) if height == 0 && has_heading(page, Role::Intensity) => numeric = numeric.and(Err(error)),
                Ok(_) | Err(Error::Invalid(_)) => {}
                Err(error) => return Err(error),
            }
        }
        let is_headed = |columns: &Self| columns.all.iter().any(|column| column.role == Role::Axis);
        let columns = match numeric {
            Err(Error::Invalid(_)) if options.needs_axis_heading && !has_heading(page, Role::Axis) => None,
            numeric => numeric?.map(Self::of_table).filter(|columns| !options.needs_axis_heading || is_headed(columns)),
        };
        warnings.iter().filter(|_| columns.is_some()).for_each(|message| sink.warn(message));
        Ok(columns)
    }

    fn new(all: Vec<Column>, surplus: &[String]) -> Self {
        // Above two columns, a line such as "Resolution, 4" is the end of a title.
        let is_setting = all.len() == 2 && all[0].role.is_property();
        let mut headings = all.iter().flat_map(|column| &column.headings).chain(surplus);
        let is_of_peaks = |heading: &String| {
            matches!(Role::of(heading), Role::Ratio | Role::Area | Role::Width)
                || heading.to_lowercase().contains("centroid")
        };
        let are_of_peaks = !is_setting && headings.any(is_of_peaks);
        let empty = surplus.iter().filter(|heading| !heading.is_empty() && !Role::of(heading).is_property());
        let mut columns = Self { all, are_of_peaks, empty: empty.cloned().collect() };
        columns.all.retain(|column| !column.is_blank() || !column.heading().is_empty());
        columns.drop_row_numbers();
        columns
    }

    fn of_table(Table { mut header, mut columns }: Table) -> Self {
        let width = columns.len();
        // Below an empty corner, the other columns may be named by numbers.
        if header.is_empty() && width > 2 && columns[0].len() > 1 && columns[0][0].is_nan() && !columns[0][1].is_nan() {
            let first_row = columns.iter_mut().map(|column| column.remove(0));
            let name = |value: f64| if value.is_nan() { String::new() } else { value.to_string() };
            header.push(first_row.map(name).collect());
        }
        // A title is no header.
        let starts_with_axis = |names: &[String]| names.first().is_some_and(|name| Role::of(name) == Role::Axis);
        let is_about_as_wide = |names: &[String]| (width - 1..=width).contains(&names.len());
        header.retain(|names| names.len() > 1 && (is_about_as_wide(names) || starts_with_axis(names)));
        if let [names] = &mut header[..] {
            // R's write.table gives the column of row names no heading.
            if names.len() + 1 == width && (!starts_with_axis(names) || is_count(&columns[0])) {
                names.insert(0, String::new());
            }
        }
        let cell = |names: &[String], index: usize| names.get(index).cloned().unwrap_or_default();
        let headings = |index: usize| header.iter().map(|names| cell(names, index)).collect();
        let column = |(index, numbers)| Column::new(headings(index), Values::Numbers(numbers));
        let surplus = header.last().and_then(|names| names.get(width..)).unwrap_or_default();
        Self::new(columns.into_iter().enumerate().map(column).collect(), surplus)
    }

    /// `None` if it does not look like spectra after all.
    fn of_frame(frame: Frame) -> Result<Option<Self>> {
        let axis = frame.numbers.values().to_vec();
        let is_in_order = axis.is_sorted() || axis.iter().rev().is_sorted();
        let repeats = 2 * axis.iter().map(|place| place.to_bits()).collect::<HashSet<_>>().len() <= axis.len();
        let mut all = vec![Column::new(frame.number_names, Values::Numbers(axis))];
        let are_distinct = |words: &[String]| words.iter().collect::<HashSet<_>>().len() == words.len();
        let has_row_numbers = frame.text_names[0].is_empty() && are_distinct(&frame.text[0]);
        for (heading, words) in frame.text_names.into_iter().zip(frame.text).skip(usize::from(has_row_numbers)) {
            let column = Column::new(vec![heading], parse_column(&words).map_or(Values::Words(words), Values::Numbers));
            if let (Role::Intensity, Values::Words(words)) = (column.role, &column.values) {
                let word = words.iter().find(|word| kind_of(word) == Kind::Word).map_or("", String::as_str);
                return Err(invalid!("column {} needs numbers, and has {}", excerpt(&column.heading()), excerpt(word)));
            }
            all.push(column);
        }
        let has_heights = all.iter().any(|column| column.role == Role::Intensity);
        let is_likely = match all.iter().filter(|column| !column.numbers().is_empty()).count() {
            0 | 1 => false,
            2 => repeats && !is_in_order,
            _ => is_in_order,
        };
        Ok((has_heights || is_likely).then(|| Self::new(all, &[])))
    }

    /// Drops a nameless first column of row numbers, as R and pandas write it.
    fn drop_row_numbers(&mut self) {
        let [first, second, _, ..] = &self.all[..] else { return };
        let numbers = first.numbers();
        let are_whole = numbers.iter().all(|value| value.fract() == 0.0);
        let counts_up = numbers.first().is_some_and(|&start| start <= 1.0) && numbers.is_sorted_by(|a, b| a < b);
        let has_axis = self.all.iter().any(|column| column.role == Role::Axis);
        let is_data_frame = has_axis || ["V1", "x"].contains(&second.heading().as_str());
        let is_nameless = first.heading().is_empty() && !second.heading().is_empty();
        if is_nameless && are_whole && (counts_up || is_data_frame) {
            self.all.remove(0);
        }
    }
}

fn has_heading(page: &Page, role: Role) -> bool {
    page.text.lines().take(100).flat_map(|line| line.split(['\t', ',', ';'])).any(|cell| Role::of(cell) == role)
}
