//! Tables as people and spreadsheets save them.
//!
//! The separator and the decimal mark are told from the contents. The data are the longest run of rows that look like
//! data; titles, comments, empty rows and a footer around it are left out. What could be read in two ways is refused.

pub mod axis_row;
pub mod cells;
pub mod document;
mod fields;
pub mod frame;
pub mod heading;
pub mod number;

use std::borrow::Cow;
use std::ops::Range;

use super::excerpt::{excerpt, numbered_lines};
use crate::runtime::{Result, Task, ensure};
use document::Page;
use fields::{Separator, Splitter};
use heading::Role;
use number::{Clues, Kind, kind_of};

/// A header may have a row of names, a row of quantities and a row of units.
const HEADER_ROWS: usize = 3;

#[derive(Debug, PartialEq)]
pub struct Table {
    /// The rows of words right above the data, from the top. One may be shorter or longer than the data's.
    pub header: Vec<Vec<String>>,
    /// A missing value is NaN. No column is empty.
    pub columns: Vec<Vec<f64>>,
}

/// A line that has something in it.
#[derive(Debug, Clone, Copy)]
struct Row<'a> {
    line: usize,
    text: &'a str,
    width: usize,
    numbers: usize,
    words: usize,
    starts_with_number: bool,
}

impl Row<'_> {
    fn is_numeric(&self) -> bool {
        self.words == 0 && self.numbers > 0
    }

    fn is_total(&self) -> bool {
        let start = self.text.trim_start_matches([' ', '"']).to_lowercase();
        start.starts_with("total") || start.starts_with("sum")
    }

    fn is_comment(&self) -> bool {
        self.words > 0 && self.text.trim_start().starts_with(['#', ';', '%'])
    }
}

/// The rows of a text.
struct Rows<'a> {
    separator: Separator,
    splitter: Splitter<'a>,
    rows: Vec<Row<'a>>,
}

impl<'a> Rows<'a> {
    fn new(page: &'a Page, task: &Task) -> Result<Self> {
        let text = page.text.as_str();
        let separator = page.separator_of_numbers();
        task.reserve("the table", 10.0 * text.bytes().filter(|byte| b"\n,;\t ".contains(byte)).count() as f64)?;
        let mut splitter = Splitter::new(separator);
        let mut rows = Vec::new();
        for (line, text) in numbered_lines(text) {
            let fields = splitter.split(text);
            let mut row = Row { line, text, width: fields.len(), numbers: 0, words: 0, starts_with_number: false };
            for kind in fields.iter().map(|field| kind_of(field)) {
                task.check()?;
                row.starts_with_number |= kind == Kind::Number && row.words == 0;
                row.numbers += usize::from(kind == Kind::Number);
                row.words += usize::from(kind == Kind::Word);
            }
            rows.extend((row.width > 0).then_some(row));
        }
        Ok(Self { separator, splitter, rows })
    }

    fn fields(&mut self, row: Row<'a>) -> &[Cow<'a, str>] {
        self.splitter.split(row.text)
    }

    /// The runs of data rows, which comments do not break. Each starts and ends with a row that is `whole`.
    fn runs(&self, is_data: impl Fn(&Row) -> bool, is_whole: impl Fn(&Row) -> bool) -> Vec<Range<usize>> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        let mut is_open = false;
        for (index, row) in self.rows.iter().enumerate() {
            match runs.last_mut() {
                _ if row.is_comment() => {}
                _ if !is_data(row) => is_open = false,
                _ if !is_whole(row) => {}
                Some(run) if is_open => run.end = index + 1,
                _ => {
                    runs.push(index..index + 1);
                    is_open = true;
                }
            }
        }
        runs
    }

    /// The first of the longest runs. Leaving out other data is never silent, and a damaged row is an error.
    fn longest(&self, runs: &[Range<usize>], warn: &mut dyn FnMut(&str)) -> Result<Option<Range<usize>>> {
        let Some(best) = runs.iter().rev().max_by_key(|run| run.len()).cloned() else { return Ok(None) };
        let first = self.rows[best.start];
        let last = self.rows[best.end - 1];
        let looks_like_data = |row: &&Row| row.numbers > 0 && (row.starts_with_number || row.width == first.width);
        for pair in runs.windows(2).filter(|pair| pair.contains(&best)) {
            let between = &self.rows[pair[0].end..pair[1].start];
            if let Some(row) = between.iter().find(|row| !row.is_comment()).filter(looks_like_data) {
                let is_true_break = !between.iter().all(|row| looks_like_data(&row));
                ensure!(is_true_break, "line {}: {} does not fit the rows around it", row.line, excerpt(row.text));
            }
        }
        let neighbours = [best.start.wrapping_sub(1), best.end].into_iter().filter_map(|index| self.rows.get(index));
        let is_suspect = |row: &Row| {
            let fits = if row.starts_with_number {
                row.width <= first.width
            } else {
                row.numbers > 0 && row.width == first.width
            };
            fits && !row.is_comment() && !row.is_total() && !self.starts_with_axis(row)
        };
        if runs.len() > 1 || neighbours.into_iter().any(is_suspect) {
            let span = format!("lines {} to {}", first.line, last.line);
            warn(&format!("{span} were read, and other lines with numbers were left out"));
        }
        Ok(Some(best))
    }

    /// Such a row is a header, even if the other columns are named by numbers.
    fn starts_with_axis(&self, row: &Row) -> bool {
        Splitter::new(self.separator).split(row.text).first().is_some_and(|field| Role::of(field) == Role::Axis)
    }

    /// The names in a header row, which may be written as a comment. Where blanks separate, a name may hold one.
    fn names(&mut self, row: Row<'a>, width: usize) -> Vec<String> {
        let text = row.text.strip_prefix('#').map_or(row.text, |text| text.trim_start_matches(['#', ' ']));
        let spaced = text.split('\t').flat_map(|part| part.split("  ")).map(str::trim).filter(|name| !name.is_empty());
        if self.separator == Separator::Blanks && row.width > width && spaced.clone().count() == width {
            return spaced.map(|name| name.trim_matches('"').to_owned()).collect();
        }
        let mut names: Vec<String> = self.fields(Row { text, ..row }).iter().map(|name| name.to_string()).collect();
        // Renishaw lines its headings up with second tabs.
        if names.len() > width && names.iter().filter(|name| !name.is_empty()).count() == width {
            names.retain(|name| !name.is_empty());
        }
        names
    }

    /// The rows of words that end right above the row at `start`, and of which all but the last are about as wide.
    fn header(&mut self, start: usize, width: usize) -> Vec<Vec<String>> {
        let upwards = self.rows[..start].iter().copied().rev();
        // A damaged first row of data is no header, if there is a true one above it.
        let damaged = upwards.clone().take_while(|row| row.numbers >= row.words && !self.starts_with_axis(row)).count();
        let is_true_header = |row: Row| row.numbers == 0 && row.width + 1 >= width;
        let skipped = if upwards.clone().nth(damaged).is_some_and(is_true_header) { damaged } else { 0 };
        let above = upwards.skip(skipped).take(HEADER_ROWS).enumerate();
        let is_header = |&(height, row): &(usize, Row)| {
            row.words > 0 && (height == 0 || (width > 2 && (width - 1..=width).contains(&row.width)))
        };
        let rows: Vec<(usize, Row)> = above.take_while(is_header).collect();
        rows.into_iter().rev().map(|(_, row)| self.names(row, width)).collect()
    }
}

impl Table {
    /// The longest run of rows with two or more numbers and no words, or `None` if there is none. Four columns of whole
    /// numbers could be two with decimal commas, unless the table `is_known_wide`.
    pub fn of_numbers(
        page: &Page,
        is_known_wide: bool,
        warn: &mut dyn FnMut(&str),
        task: &Task,
    ) -> Result<Option<Self>> {
        let mut rows = Rows::new(page, task)?;
        let runs = rows.runs(|row| row.is_numeric(), |row| row.numbers >= 2);
        let Some(run) = rows.longest(&runs, warn)? else { return Ok(None) };
        let data: Vec<Row> = rows.rows[run.clone()].iter().copied().filter(Row::is_numeric).collect();
        let width = data.iter().map(|row| row.width).max().unwrap_or(0);
        let header = rows.header(run.start, width);

        let mut clues = Clues::default();
        let mut are_whole = true;
        let shifts_columns = matches!(rows.separator, Separator::Comma | Separator::Blanks);
        for &row in &data {
            task.check()?;
            let found = row.width;
            let expected = data[0].width;
            let is_cut_short = found < expected && row.text.trim_end().ends_with(',');
            ensure!(
                !shifts_columns || found == expected || is_cut_short,
                "line {}: it has {found} fields, and line {} has {expected}",
                row.line,
                data[0].line
            );
            rows.fields(row).iter().for_each(|field| clues.add(row.line, field));
            are_whole &= !row.text.contains(['.', '"']);
        }
        let is_wide = is_known_wide || header.last().is_some_and(|names| names.len() > 2);
        ensure!(
            !(rows.separator == Separator::Comma && are_whole && width == 4 && !is_wide),
            "line {}: in {}, commas seem both to separate the fields and to mark decimals; save it with semicolons",
            data[0].line,
            excerpt(data[0].text)
        );

        let mark = clues.mark(rows.separator == Separator::Comma)?;
        task.reserve("the table", width as f64 * (data.len() + 3) as f64)?;
        let mut columns = vec![vec![f64::NAN; data.len()]; width];
        for (index, &row) in data.iter().enumerate() {
            for (column, field) in columns.iter_mut().zip(rows.fields(row)) {
                task.check()?;
                column[index] = mark.parse(field).unwrap_or(f64::NAN);
            }
        }
        Ok(Some(Self { header, columns }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<(Vec<Vec<f64>>, usize)> {
        let mut warnings = 0;
        let table = Table::of_numbers(&Page::of_text(text), false, &mut |_| warnings += 1, &Task::default())?;
        Ok((table.map(|table| table.columns).unwrap_or_default(), warnings))
    }

    #[test]
    fn every_dialect_gives_the_same_numbers() {
        let texts = [
            "1000.5,2\n2000,3.25",
            "Title \"x, 5\nNPOINTS 2\n\nm/z;I\n1000,5;2;\n;;\n2000;3,25;\nTotal;5,25",
            "# m/z\tI\n 1000.5 \t 2\n# note\n2000\t3.25\n; end",
            "1.000,5;2\n2.000;3,25",
            "\"1,000.5\",2\n\"2,000\",3.25",
            "1000,5   2\n2000   3,25",
        ];
        for text in texts {
            assert_eq!(read(text), Ok((vec![vec![1000.5, 2000.0], vec![2.0, 3.25]], 0)), "{text}");
        }
    }

    #[test]
    fn what_is_ambiguous_or_damaged_names_its_line() {
        let cases = [
            ("1,2\n3,4\n5,x6\n7,8", "line 3"),
            ("999.5,2\n1,000.5,3", "line 2"),
            ("mz,I\n1000,5,2,25", "line 2"),
            ("1.5;2\n3;4,5", "line 2"),
            ("\"1,234\",5", "line 1"),
        ];
        cases.iter().for_each(|(text, place)| assert!(read(text).unwrap_err().to_string().contains(place), "{text}"));
    }

    #[test]
    fn numbers_that_are_left_out_draw_a_warning() {
        assert_eq!(read("9,9\nsecond spectrum\n1,2\n3,4"), Ok((vec![vec![1.0, 3.0], vec![2.0, 4.0]], 1)));
        assert_eq!(read("1,2\n3,4\n5"), Ok((vec![vec![1.0, 3.0], vec![2.0, 4.0]], 1)));
        assert_eq!(read("name,class\ns1,1"), Ok((vec![], 0)));
    }
}
