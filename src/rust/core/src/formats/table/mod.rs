//! Tables as people and spreadsheets save them.
//!
//! The separator and the decimal mark are told from the contents. The data are the longest run of rows that look like
//! data; titles, comments, empty rows and a footer around it are left out. What could be read in two ways is refused.

mod fields;
pub mod frame;
mod number;

use std::borrow::Cow;
use std::ops::Range;

use super::input::{excerpt, numbered_lines};
use crate::runtime::{Result, Task, ensure};
use fields::{Separator, Splitter};
use number::{Clues, Kind, kind_of};

#[derive(Debug, PartialEq)]
pub struct Table {
    /// The names of the first columns, or of all. Empty if there is no header.
    pub header: Vec<String>,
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
    fn new(text: &'a str, task: &Task) -> Result<Self> {
        let separator = Separator::detect(text);
        task.reserve("the table", 10.0 * text.bytes().filter(|byte| b"\n,;\t ".contains(byte)).count() as f64)?;
        let (mut splitter, mut rows) = (Splitter::new(separator), Vec::new());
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
        let (mut runs, mut is_open): (Vec<Range<usize>>, _) = (Vec::new(), false);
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
        let (first, last) = (self.rows[best.start], self.rows[best.end - 1]);
        let looks_like_data = |row: &&Row| row.numbers > 0 && (row.starts_with_number || row.width == first.width);
        for pair in runs.windows(2).filter(|pair| pair.contains(&best)) {
            let between = &self.rows[pair[0].end..pair[1].start];
            if let Some(row) = between.iter().find(|row| !row.is_comment()).filter(looks_like_data) {
                ensure!(
                    !between.iter().all(|row| looks_like_data(&row)),
                    "line {}: {} does not fit the rows around it",
                    row.line,
                    excerpt(row.text)
                );
            }
        }
        let neighbours = [best.start.wrapping_sub(1), best.end].into_iter().filter_map(|index| self.rows.get(index));
        let is_suspect = |row: &Row| {
            let fits = if row.starts_with_number {
                row.width <= first.width
            } else {
                row.numbers > 0 && row.width == first.width
            };
            fits && !row.is_comment() && !row.is_total()
        };
        if runs.len() > 1 || neighbours.into_iter().any(is_suspect) {
            warn(&format!(
                "lines {} to {} were read, and other lines with numbers were left out",
                first.line, last.line
            ));
        }
        Ok(Some(best))
    }

    /// The names in a header row, which may be written as a comment.
    fn names(&mut self, row: Row<'a>) -> Vec<String> {
        let text = row.text.strip_prefix('#').map_or(row.text, |text| text.trim_start_matches(['#', ' ']));
        self.fields(Row { text, ..row }).iter().map(|name| name.to_string()).collect()
    }
}

impl Table {
    /// The longest run of rows with two or more numbers and no words, or `None` if there is none.
    pub fn of_numbers(text: &str, warn: &mut dyn FnMut(&str), task: &Task) -> Result<Option<Self>> {
        let mut rows = Rows::new(text, task)?;
        let runs = rows.runs(|row| row.is_numeric(), |row| row.numbers >= 2);
        let Some(run) = rows.longest(&runs, warn)? else { return Ok(None) };
        let data: Vec<Row> = rows.rows[run.clone()].iter().copied().filter(Row::is_numeric).collect();
        let header = rows.rows[..run.start].last().copied().filter(|row| row.words > 0).map(|row| rows.names(row));
        let mut table = Self { header: header.unwrap_or_default(), columns: Vec::new() };

        let (mut clues, mut are_whole) = (Clues::default(), true);
        let shifts_columns = matches!(rows.separator, Separator::Comma | Separator::Blanks);
        for &row in &data {
            task.check()?;
            let is_cut_short = row.width < data[0].width && row.text.trim_end().ends_with(',');
            let (found, expected) = (row.width, data[0].width);
            ensure!(
                !shifts_columns || found == expected || is_cut_short,
                "line {}: it has {found} fields, and line {} has {expected}",
                row.line,
                data[0].line
            );
            rows.fields(row).iter().for_each(|field| clues.add(row.line, field));
            are_whole &= !row.text.contains(['.', '"']);
        }
        let width = data.iter().map(|row| row.width).max().unwrap_or(0);
        let has_own_names = table.header.len() >= width || table.header.len() + 1 == width && table.header.len() > 2;
        ensure!(
            !(rows.separator == Separator::Comma && are_whole && width == 4 && !has_own_names),
            "line {}: in {}, commas seem both to separate the fields and to mark decimals; save it with semicolons",
            data[0].line,
            excerpt(data[0].text)
        );

        let mark = clues.mark(rows.separator == Separator::Comma)?;
        task.reserve("the table", width as f64 * (data.len() + 3) as f64)?;
        table.columns = vec![vec![f64::NAN; data.len()]; width];
        for (index, &row) in data.iter().enumerate() {
            for (column, field) in table.columns.iter_mut().zip(rows.fields(row)) {
                task.check()?;
                column[index] = mark.parse(field).unwrap_or(f64::NAN);
            }
        }
        table.drop_margin();
        Ok(Some(table))
    }

    /// Drops empty columns at the left, and a nameless one of row numbers, as R and pandas write it.
    fn drop_margin(&mut self) {
        let empty = self.columns.iter().take_while(|column| column.iter().all(|value| value.is_nan())).count();
        self.columns.drain(..empty);
        self.header.drain(..empty.min(self.header.len()));
        let [first, _, _, ..] = &self.columns[..] else { return };
        let counts_rows = first.iter().all(|value| value.fract() == 0.0) && first.is_sorted_by(|a, b| a < b);
        if counts_rows && self.header.first().is_some_and(String::is_empty) {
            self.header.remove(0);
            self.columns.remove(0);
        } else if counts_rows && first[0] == 1.0 && self.header.len() + 1 == self.columns.len() {
            self.columns.remove(0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<(Vec<Vec<f64>>, usize)> {
        let mut warnings = 0;
        let table = Table::of_numbers(text, &mut |_| warnings += 1, &Task::default())?;
        Ok((table.map(|table| table.columns).unwrap_or_default(), warnings))
    }

    #[test]
    fn every_dialect_gives_the_same_numbers() {
        let texts = [
            "1000.5,2\n2000,3.25",
            "Title \"x, 5\nNPOINTS 2\n\nm/z;I\n1000,5;2;\n;;\n2000;3,25;\nTotal;5,25",
            "# m/z\tI\n 1000.5 \t 2\n# note\n2000\t3.25\n; end",
            "\"\",\"mass\",\"I\"\n\"1\",1000.5,2\n\"2\",2000,3.25",
            "\"mass\" \"I\"\n\"1\" 1000.5 2\n\"2\" 2000 3.25",
            ";1.000,5;2\n;2.000;3,25",
            "\"1,000.5\",2\n\"2,000\",3.25",
            "1000,5   2\n2000   3,25",
        ];
        texts
            .iter()
            .for_each(|text| assert_eq!(read(text), Ok((vec![vec![1000.5, 2000.0], vec![2.0, 3.25]], 0)), "{text}"));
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
