//! A table whose columns are known by name, and may hold text. The names that are sought give away the header row and
//! the separator.

use serde::{Deserialize, Serialize};

use super::fields::{Separator, Splitter};
use super::number::{Clues, Kind, kind_of};
use crate::formats::input::{excerpt, numbered_lines, with_text};
use crate::numeric::matrix::Matrix;
use crate::runtime::{Result, Task, ensure, invalid};

/// How far down the header may be.
const LINES_BEFORE_HEADER: usize = 1000;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Sought {
    /// These columns, as numbers.
    Numbers(Vec<String>),
    /// All columns, as text.
    Sheet,
    /// The columns named `X_` and a wavenumber as numbers, and all others as text.
    Spectra,
}

#[derive(Debug, PartialEq, Serialize)]
pub struct Frame {
    pub number_names: Vec<String>,
    pub numbers: Matrix<'static>,
    pub text_names: Vec<String>,
    pub text: Vec<Vec<String>>,
}

struct Header {
    line: usize,
    separator: Separator,
    names: Vec<String>,
    numbers: Vec<usize>,
    text: Vec<usize>,
}

impl Sought {
    /// The positions of the columns of numbers and of text, if `names` is the header.
    fn columns(&self, names: &[String]) -> Option<(Vec<usize>, Vec<usize>)> {
        let positions = |wanted: &[String]| wanted.iter().map(|name| position(name, names)).collect::<Option<_>>();
        match self {
            Self::Numbers(wanted) => Some((positions(wanted)?, Vec::new())),
            Self::Sheet => Some((Vec::new(), (0..names.len()).collect())),
            Self::Spectra => {
                let is_spectral =
                    |&column: &usize| names[column].strip_prefix(['X', 'x']).is_some_and(is_wavenumber_suffix);
                Some((0..names.len()).partition(is_spectral)).filter(|(spectral, _): &(Vec<_>, _)| !spectral.is_empty())
            }
        }
    }

    fn header(&self, text: &str, task: &Task) -> Result<Header> {
        let lines = numbered_lines(text).filter(|(_, text)| !text.trim().is_empty()).take(LINES_BEFORE_HEADER);
        let (separators, least_width) = match self {
            Self::Sheet => usual_layout(lines.clone().map(|(_, text)| text)),
            _ => (Separator::ALL.to_vec(), 2),
        };
        let mut splitters: Vec<Splitter> = separators.iter().copied().map(Splitter::new).collect();
        for (line, text) in lines.clone() {
            for (&separator, splitter) in separators.iter().zip(&mut splitters) {
                task.check()?;
                let names: Vec<String> =
                    splitter.split(text.trim_start_matches('#')).iter().map(|name| name.to_string()).collect();
                if let Some((numbers, text)) = self.columns(&names).filter(|_| names.len() >= least_width) {
                    return Ok(Header { line, separator, names, numbers, text });
                }
            }
        }
        let sought = match self {
            Self::Sheet => "two or more columns".to_owned(),
            Self::Numbers(names) => format!("the columns {names:?}, once each"),
            Self::Spectra => "columns such as \"X_1650.5\"".to_owned(),
        };
        let start = lines.map(|(_, text)| format!("it starts with {}", excerpt(text))).next();
        Err(invalid!("no row names {sought}; {}", start.as_deref().unwrap_or("it is empty")))
    }
}

/// The separator and the width of two or more that most lines have. Blanks do not separate, since labels hold them.
fn usual_layout<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> (Vec<Separator>, usize) {
    let mut best = (0, Separator::Comma, 2);
    for separator in Separator::ALL.into_iter().filter(|&separator| separator != Separator::Blanks) {
        let mut splitter = Splitter::new(separator);
        let mut widths: Vec<usize> =
            lines.clone().map(|line| splitter.split(line).len()).filter(|&width| width > 1).collect();
        widths.sort_unstable();
        if let Some(usual) = widths.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).filter(|run| run.len() > best.0)
        {
            best = (usual.len(), separator, usual[0]);
        }
    }
    (vec![best.1], best.2)
}

fn is_wavenumber_suffix(text: &str) -> bool {
    text.strip_prefix('_').is_some_and(|number| kind_of(number) == Kind::Number)
}

/// The one column that has the name as it stands; failing that as R's `read.csv` spells it; failing that in any case.
fn position(wanted: &str, names: &[String]) -> Option<usize> {
    let spellings: [fn(&str) -> String; 3] = [str::to_owned, syntactic, |name| syntactic(name).to_lowercase()];
    let fitting = |spell: fn(&str) -> String| {
        let wanted = spell(wanted);
        (0..names.len()).filter(|&column| spell(&names[column]) == wanted).collect::<Vec<_>>()
    };
    spellings
        .into_iter()
        .map(fitting)
        .find(|found| !found.is_empty())
        .filter(|found| found.len() == 1)
        .map(|found| found[0])
}

fn syntactic(name: &str) -> String {
    let prefix = if name.starts_with(|c: char| c.is_alphabetic() || c == '.') { "" } else { "X" };
    format!("{prefix}{}", name.replace(|c: char| !c.is_alphanumeric() && c != '_', "."))
}

impl Frame {
    pub fn read(path: &str, sought: &Sought, task: &Task) -> Result<Self> {
        with_text(path, task, |text| Self::parse(&text, sought, &mut |message| task.warn_of_file(path, message), task))
    }

    pub fn parse(text: &str, sought: &Sought, warn: &mut dyn FnMut(&str), task: &Task) -> Result<Self> {
        let header = sought.header(text, task)?;
        let lines = records(text, header.separator).filter(|&(line, _)| line > header.line);
        let Body { rows, shift, clues } = header.body(lines, warn, task)?;
        let mark = clues.mark(header.separator == Separator::Comma)?;
        task.reserve("the table", rows.len() as f64 * (header.numbers.len() + 4 * header.text.len()) as f64)?;

        let mut numbers = Matrix::zeros(rows.len(), header.numbers.len());
        let mut text = vec![Vec::with_capacity(rows.len()); header.text.len()];
        let mut splitter = Splitter::new(header.separator);
        for (index, &(line, row)) in rows.iter().enumerate() {
            task.check()?;
            let fields = splitter.split(row);
            let (found, named) = (fields.len(), header.names.len());
            ensure!(found <= named + shift, "line {line}: it has {found} fields, and the header has {named}");
            let field = |column: usize| fields.get(column + shift).map_or("", AsRef::as_ref);
            for (place, &column) in header.numbers.iter().enumerate() {
                let needed = || {
                    invalid!(
                        "line {line}: column {} needs a number, and has {}",
                        excerpt(&header.names[column]),
                        excerpt(field(column))
                    )
                };
                numbers.column_mut(place)[index] =
                    mark.parse(field(column)).filter(|value| value.is_finite()).ok_or_else(needed)?;
            }
            text.iter_mut()
                .zip(&header.text)
                .for_each(|(values, &column)| values.push(field(column).replace(['\u{a0}', '\n'], " ")));
        }
        let names = |columns: &[usize]| columns.iter().map(|&column| header.names[column].clone()).collect();
        Ok(Self { number_names: names(&header.numbers), numbers, text_names: names(&header.text), text })
    }
}

/// The numbered lines, of which those are joined that a quoted field runs over, as a cell with a line break does.
fn records(text: &str, separator: Separator) -> impl Iterator<Item = (usize, &str)> + Clone {
    const LINES_IN_CELL: usize = 20;
    let has_odd_quotes = |line: &str| line.matches('"').count() % 2 == 1;
    let (mut rest, mut number) = (text, 1);
    std::iter::from_fn(move || {
        let mut lines = rest.split_inclusive('\n');
        let first = lines.next()?;
        let opens_field =
            first.starts_with('"') || first.as_bytes().windows(2).any(|pair| pair == [separator.byte(), b'"']);
        let closing =
            (opens_field && has_odd_quotes(first)).then(|| lines.take(LINES_IN_CELL).position(has_odd_quotes));
        let count = closing.flatten().map_or(1, |later| later + 2);
        let record;
        (record, rest) = rest.split_at(rest.split_inclusive('\n').take(count).map(str::len).sum());
        number += count;
        Some((number - count, record.trim_end_matches('\n')))
    })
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
        let has_row_name =
            |(_, row): (usize, &'a str)| row.starts_with('"') && splitter.split(row).len() == self.names.len() + 1;
        let shift = usize::from(lines.clone().take(1).any(has_row_name));
        let (mut rows, mut clues, mut length, mut stray) = (Vec::new(), Clues::default(), 0, None);
        for (line, row) in lines {
            task.check()?;
            let fields = splitter.split(row);
            let numbers = || self.numbers.iter().filter_map(|column| fields.get(column + shift));
            let count = numbers().filter(|field| kind_of(field) == Kind::Number).count();
            let starts_with_word = numbers().next().is_some_and(|field| kind_of(field) == Kind::Word);
            let is_data =
                if self.numbers.is_empty() { fields.len() > 1 } else { count > usize::from(starts_with_word) };
            // A spreadsheet's errors start with the mark of a comment too.
            let is_comment = row.trim_start().starts_with('#') && count == 0;
            if is_data {
                numbers().for_each(|field| clues.add(line, field));
                rows.push((line, row));
                length = rows.len();
            } else if !fields.is_empty() && !is_comment {
                rows.extend((length > 0 || count > 0).then_some((line, row)));
                stray = stray.or((count > 0).then_some(line));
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
        Frame::parse(text, sought, &mut |_| (), &Task::default())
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
            ("m/z,I,I\n1,2,3", "once each"),
            ("m/z,I\n", "no data"),
        ] {
            assert!(spectrum(text).unwrap_err().to_string().contains(cause), "{text}");
        }
    }

    #[test]
    fn labels_stay_text_beside_spectra() {
        let frame = parse("id;X_1000;kind;X_1002.5\n007;1,5;\"a;b\";2", &Sought::Spectra).unwrap();
        assert_eq!(parse("a,b\n\"x\ny\",z\n1,2", &Sought::Sheet).unwrap().text, [["x y", "1"], ["z", "2"]]);
        assert_eq!((frame.numbers.values(), frame.text.concat()), (&[1.5, 2.0][..], vec!["007".into(), "a;b".into()]));
    }
}
