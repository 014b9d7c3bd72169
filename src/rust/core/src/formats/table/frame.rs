//! A table whose columns are known by name, and may hold text. The names that are sought give away the header row and
//! the separator.

use serde::{Deserialize, Serialize};

use super::axis_row::AxisRow;
use super::document::{Document, Page};
use super::fields::{Separator, Splitter, on_one_line, records};
use super::heading::{Role, place, position};
use super::number::{Clues, Kind, kind_of};
use crate::formats::excerpt::{excerpt, filled_lines};
use crate::numeric::matrix::Matrix;
use crate::runtime::{Result, Task, ensure, invalid};

/// How far down the header may be.
const LINES_BEFORE_HEADER: usize = 1000;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Sought {
    /// These columns, as numbers.
    Numbers(Vec<String>),
    /// The first column that is headed as an axis as numbers, and all others as text.
    Axis,
    /// The columns that are named by a wavenumber, with or without `X_`, as numbers, and all others as text.
    Spectra,
}

#[derive(Debug, PartialEq, Serialize)]
pub struct Frame {
    pub number_names: Vec<String>,
    /// The places on an axis that those name, if they do.
    pub places: Vec<f64>,
    pub numbers: Matrix<'static>,
    pub text_names: Vec<String>,
    pub text: Vec<Vec<String>>,
    /// Empty unless each row starts with a name that has no heading.
    pub row_names: Vec<String>,
}

struct Header {
    line: usize,
    separator: Separator,
    names: Vec<String>,
    numbers: Vec<usize>,
    text: Vec<usize>,
    /// Whether a number may be missing.
    allows_gaps: bool,
}

impl From<AxisRow> for Header {
    fn from(AxisRow { line, separator, names, columns, .. }: AxisRow) -> Self {
        let text = (0..names.len()).filter(|column| columns.binary_search(column).is_err()).collect();
        Self { line, separator, names, numbers: columns, text, allows_gaps: false }
    }
}

impl Sought {
    /// The positions of the columns of numbers and of text, if `names` is the header.
    fn columns(&self, names: &[String]) -> Option<(Vec<usize>, Vec<usize>)> {
        let positions = |wanted: &[String]| wanted.iter().map(|name| position(name, names)).collect::<Option<_>>();
        match self {
            Self::Numbers(wanted) => Some((positions(wanted)?, Vec::new())),
            Self::Axis => {
                let axis = names.iter().position(|name| Role::of(name) == Role::Axis)?;
                let has_heights = names.iter().any(|name| Role::of(name) == Role::Intensity);
                (has_heights || names.len() > 2).then(|| (0..names.len()).partition(|&column| column == axis))
            }
            Self::Spectra => {
                let suffix = |column: usize| names[column].strip_prefix(['X', 'x']);
                let is_spectral = |&column: &usize| suffix(column).is_some_and(is_wavenumber_suffix);
                let (spectral, others): (Vec<_>, _) = (0..names.len()).partition(is_spectral);
                (!spectral.is_empty()).then_some((spectral, others))
            }
        }
    }

    fn header(&self, page: &Page, task: &Task) -> Result<Option<Header>> {
        let separators = page.known_separator().map_or(Separator::ALL.to_vec(), |separator| vec![separator]);
        let mut splitters: Vec<Splitter> = separators.iter().copied().map(Splitter::new).collect();
        for (line, text) in filled_lines(&page.text).take(LINES_BEFORE_HEADER) {
            for (&separator, splitter) in separators.iter().zip(&mut splitters) {
                task.check()?;
                let fields = splitter.split(text.trim_start_matches('#'));
                let names: Vec<String> = fields.iter().map(|name| name.to_string()).collect();
                if let Some((numbers, text)) = self.columns(&names).filter(|_| names.len() >= 2) {
                    return Ok(Some(Header { line, separator, names, numbers, text, allows_gaps: false }));
                }
            }
        }
        Ok(matches!(self, Self::Spectra).then(|| AxisRow::find(page, false)).flatten().map(Header::from))
    }
}

fn is_wavenumber_suffix(text: &str) -> bool {
    text.strip_prefix('_').is_some_and(|number| kind_of(number) == Kind::Number)
}

impl Frame {
    /// Of the first page that has what is sought. Named columns must be there, and for the rest there may be `None`.
    pub fn read(path: &str, sought: &Sought, task: &Task) -> Result<Option<Self>> {
        Document::with(path, task, |document| {
            for page in &document.pages {
                if let Some(frame) = Self::parse(page, sought, &mut |message| task.warn_of_file(path, message), task)? {
                    document.say_encoding(frame.text.iter().flatten().chain(&frame.text_names), path, task);
                    return Ok(Some(frame));
                }
            }
            let Sought::Numbers(names) = sought else { return Ok(None) };
            Err(invalid!("no row names the columns {names:?}, once each; {}", document.describe_start()))
        })
    }

    /// `None` if no row is the header that is sought.
    pub fn parse(page: &Page, sought: &Sought, warn: &mut dyn FnMut(&str), task: &Task) -> Result<Option<Self>> {
        sought.header(page, task)?.map(|header| Self::below(&header, &page.text, warn, task)).transpose()
    }

    /// The spectra below an axis, with NaN for what is missing.
    pub fn below_axis(axis: AxisRow, page: &Page, warn: &mut dyn FnMut(&str), task: &Task) -> Result<Self> {
        Self::below(&Header { allows_gaps: true, ..axis.into() }, &page.text, warn, task)
    }

    fn below(header: &Header, text: &str, warn: &mut dyn FnMut(&str), task: &Task) -> Result<Self> {
        let lines = records(text, header.separator).filter(|&(line, _)| line > header.line);
        let Body { rows, shift, clues } = header.body(lines, warn, task)?;
        let mark = clues.mark(header.separator == Separator::Comma)?;
        task.reserve("the table", rows.len() as f64 * (header.numbers.len() + 4 * header.text.len()) as f64)?;

        let mut numbers = Matrix::zeros(rows.len(), header.numbers.len());
        let mut text = vec![Vec::with_capacity(rows.len()); header.text.len()];
        let mut row_names = Vec::new();
        let mut splitter = Splitter::new(header.separator);
        for (index, &(line, row)) in rows.iter().enumerate() {
            task.check()?;
            let fields = splitter.split(row);
            let found = fields.len();
            let named = header.names.len();
            ensure!(found <= named + shift, "line {line}: it has {found} fields, and the header has {named}");
            row_names.extend(fields[..shift].iter().map(|name| name.to_string()));
            let field = |column: usize| fields.get(column + shift).map_or("", AsRef::as_ref);
            for (place, &column) in header.numbers.iter().enumerate() {
                let needed = || {
                    let name = excerpt(&header.names[column]);
                    invalid!("line {line}: column {name} needs a number, and has {}", excerpt(field(column)))
                };
                let gap = || (header.allows_gaps && kind_of(field(column)) != Kind::Word).then_some(f64::NAN);
                let value = mark.parse(field(column)).filter(|value| value.is_finite());
                numbers.column_mut(place)[index] = value.or_else(gap).ok_or_else(needed)?;
            }
            for (values, &column) in text.iter_mut().zip(&header.text) {
                values.push(on_one_line(field(column)));
            }
        }
        let names = |columns: &[usize]| columns.iter().map(|&column| header.names[column].clone()).collect();
        let places = header.numbers.iter().filter_map(|&column| place(&header.names[column])).collect();
        Ok(Self {
            number_names: names(&header.numbers),
            places,
            numbers,
            text_names: names(&header.text),
            text,
            row_names,
        })
    }
}

/// The lines of the data, with their numbers.
struct Body<'a> {
    rows: Vec<(usize, &'a str)>,
    /// 1 if each row starts with a name that has no heading, as R's `write.table` writes it.
    shift: usize,
    clues: Clues,
}

impl Header {
    /// Leaves out empty rows and comments, and whatever is before the first row of data or after the last.
    fn body<'a>(
        &self,
        lines: impl Iterator<Item = (usize, &'a str)> + Clone,
        warn: &mut dyn FnMut(&str),
        task: &Task,
    ) -> Result<Body<'a>> {
        let mut splitter = Splitter::new(self.separator);
        let has_row_name = |(_, row): (usize, &'a str)| {
            let fields = splitter.split(row);
            let is_name = || row.starts_with('"') || (self.numbers[0] == 0 && kind_of(&fields[0]) == Kind::Word);
            fields.len() == self.names.len() + 1 && is_name()
        };
        let shift = usize::from(lines.clone().take(1).any(has_row_name));
        let mut rows = Vec::new();
        let mut clues = Clues::default();
        let mut length = 0;
        let mut stray = None;
        for (line, row) in lines {
            task.check()?;
            let fields = splitter.split(row);
            let numbers = || self.numbers.iter().filter_map(|column| fields.get(column + shift));
            let count = numbers().filter(|field| kind_of(field) == Kind::Number).count();
            let starts_with_word = numbers().next().is_some_and(|field| kind_of(field) == Kind::Word);
            let is_total_word = |field: &str| ["total", "sum"].iter().any(|word| field.eq_ignore_ascii_case(word));
            let is_total = fields.first().is_some_and(|first| is_total_word(first));
            let is_data = count > usize::from(starts_with_word) && !is_total;
            let is_whole = fields.len() == self.names.len() + shift;
            let has_number = count > 0 || (is_whole && fields.iter().any(|field| kind_of(field) == Kind::Number));
            // A spreadsheet's errors start with the mark of a comment too.
            let is_comment = row.trim_start().starts_with('#') && !has_number;
            if is_data {
                numbers().for_each(|field| clues.add(line, field));
                rows.push((line, row));
                length = rows.len();
            } else if !fields.is_empty() && !is_comment {
                rows.extend((length > 0 || count > 0).then_some((line, row)));
                stray = stray.or(has_number.then_some(line));
            }
        }
        rows.truncate(length);
        ensure!(!rows.is_empty(), "there are no data below the header on line {}", self.line);
        if let Some(line) = stray {
            warn(&format!("line {line} has a number, but is no row of data and was left out"));
        }
        Ok(Body { rows, shift, clues })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str, sought: &Sought) -> Result<Frame> {
        Frame::parse(&Page::of_text(text), sought, &mut |_| (), &Task::default())?.ok_or_else(|| invalid!("no header"))
    }

    fn spectrum(text: &str) -> Result<Vec<f64>> {
        Ok(parse(text, &Sought::Numbers(vec!["m.z".into(), "I".into()]))?.numbers.values().to_vec())
    }

    #[test]
    fn every_way_of_saving_gives_the_same_numbers() {
        for text in [
            "m/z,I\n100.5,7\n200.25,8.5",
            "Sample 3, run 2\n\nnote;i;M/Z\n;counts;Da\na;7;100,5\n;;\nb;8,5;200,25\nExported in 2020",
            "\"m.z\" \"I\"\n\"1\" 100.5 7\n\"2\" 200.25 8.5\n",
            "# m/z\tI\n 100.5 \t\"7\"\n# lock mass\n200.25\t8.5\nTotal\t15.5",
        ] {
            assert_eq!(spectrum(text).unwrap(), [100.5, 200.25, 7.0, 8.5], "{text}");
        }
    }

    #[test]
    fn damage_is_reported_with_its_line() {
        for (text, cause) in [
            ("m/z,I\n1,2\nx,y\n3,4", "line 3"),
            ("m/z,I\n1,2\n3", "line 3"),
            ("m/z,I\n#N/A!,2\nn/a,2\n3,4", "line 2"),
            ("m/z,I\n100,5,7", "3 fields"),
            ("m/z,I,I\n1,2,3", "no header"),
            ("m/z,I\n", "no data"),
        ] {
            assert!(spectrum(text).unwrap_err().to_string().contains(cause), "{text}");
        }
    }

    #[test]
    fn labels_stay_text_beside_spectra() {
        let frame = parse("id;X_1000;kind;X_1002.5\n007;1,5;\"a;b\";2", &Sought::Spectra).unwrap();
        assert_eq!((frame.numbers.values(), frame.text.concat()), (&[1.5, 2.0][..], vec!["007".into(), "a;b".into()]));
    }
}
