//! Splits lines into fields, and finds the separator that does so best.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::number::{Kind, kind_of};

/// The bytes at the start, in the middle and at the end of a text on which the separators are tried.
const SAMPLE: usize = 1 << 14;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Semicolon,
    Tab,
    Comma,
    Bar,
    /// Runs of spaces and tabs.
    Blanks,
}

impl Separator {
    pub const ALL: [Self; 5] = [Self::Semicolon, Self::Tab, Self::Comma, Self::Bar, Self::Blanks];

    /// The one that leaves the most text in numbers; in a tie, the first as they are declared.
    pub fn detect(text: &str) -> Self {
        let bytes = text.as_bytes();
        let starts = if bytes.len() > 3 * SAMPLE {
            vec![0, bytes.len() / 2, bytes.len() - SAMPLE]
        } else {
            vec![0, SAMPLE, 2 * SAMPLE]
        };
        let window = |start: usize| &bytes[start.min(bytes.len())..bytes.len().min(start + SAMPLE)];
        let sample: Vec<u8> = starts.into_iter().flat_map(window).copied().collect();
        let sample = String::from_utf8_lossy(&sample);
        let numeric_text = |separator: &Self| {
            let mut splitter = Splitter::new(*separator);
            let mut total = 0;
            for line in sample.split('\n') {
                let fields = splitter.split(line);
                let numbers = fields.iter().filter(|field| fields.len() > 1 && kind_of(field) == Kind::Number);
                total += numbers.map(|field| field.len()).sum::<usize>();
            }
            total
        };
        // Without a number of two digits there is still the count of the separators.
        let fields = |separator: &Self| sample.bytes().filter(|&byte| byte == separator.byte()).count();
        let merit = |separator: &Self| match numeric_text(separator) {
            0 => (0, fields(separator)),
            total => (total, 0),
        };
        Self::ALL.into_iter().rev().max_by_key(merit).unwrap_or(Self::Comma)
    }

    pub fn byte(self) -> u8 {
        match self {
            Self::Semicolon => b';',
            Self::Tab => b'\t',
            Self::Comma => b',',
            Self::Bar => b'|',
            Self::Blanks => b' ',
        }
    }
}

pub struct Splitter<'a> {
    separator: Separator,
    /// Built at the first quote, since that takes longer than splitting a thousand lines.
    csv: Option<csv_core::Reader>,
    fields: Vec<Cow<'a, str>>,
}

impl<'a> Splitter<'a> {
    pub fn new(separator: Separator) -> Self {
        Self { separator, csv: None, fields: Vec::new() }
    }

    /// The fields of a line without padding and quotes, and without the empty ones at its end.
    /// Each line stands alone, so that a stray quote in a title cannot swallow the data.
    pub fn split(&mut self, line: &'a str) -> &[Cow<'a, str>] {
        self.fields.clear();
        if line.contains('"') {
            self.split_quoted(line);
        } else if self.separator == Separator::Blanks {
            self.fields.extend(line.split_ascii_whitespace().map(Cow::from));
        } else {
            self.fields.extend(line.split(char::from(self.separator.byte())).map(|field| Cow::from(field.trim())));
        }
        while self.fields.last().is_some_and(|field| field.is_empty()) {
            self.fields.pop();
        }
        &self.fields
    }

    fn split_quoted(&mut self, line: &str) {
        let is_blanks = self.separator == Separator::Blanks;
        let line = if is_blanks { line.replace('\t', " ") } else { line.to_owned() };
        let mut rest = line.as_bytes();
        let mut field = vec![0; line.len() + 1];
        let mut filled = 0;
        let csv = self.csv.get_or_insert_with(|| ReaderBuilder::new().delimiter(self.separator.byte()).build());
        csv.reset();
        loop {
            // Padding before a quote would make it an ordinary character.
            while filled == 0 && rest.first() == Some(&b' ') {
                rest = &rest[1..];
            }
            let (result, read, written) = csv.read_field(rest, &mut field[filled..]);
            rest = &rest[read..];
            filled += written;
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { .. } => {
                    let text = String::from_utf8_lossy(&field[..filled]);
                    self.fields.push(text.trim().to_owned().into());
                    filled = 0;
                }
                ReadFieldResult::End | ReadFieldResult::OutputFull => return,
            }
        }
    }
}

/// A cell's text, with plain spaces for its line breaks and fixed spaces.
pub fn on_one_line(field: &str) -> String {
    field.replace(['\u{a0}', '\n'], " ")
}

/// The numbered lines, of which those are joined that a quoted field runs over, as a cell with a line break does.
pub fn records(text: &str, separator: Separator) -> impl Iterator<Item = (usize, &str)> + Clone {
    const LINES_IN_CELL: usize = 20;
    let has_odd_quotes = |line: &str| line.matches('"').count() % 2 == 1;
    let mut rest = text;
    let mut number = 1;
    std::iter::from_fn(move || {
        let mut lines = rest.split_inclusive('\n');
        let first = lines.next()?;
        let opening = [separator.byte(), b'"'];
        let opens_field = first.starts_with('"') || first.as_bytes().windows(2).any(|pair| pair == opening);
        let runs_on = opens_field && has_odd_quotes(first);
        let closing = runs_on.then(|| lines.take(LINES_IN_CELL).position(has_odd_quotes));
        let count = closing.flatten().map_or(1, |later| later + 2);
        let record;
        (record, rest) = rest.split_at(rest.split_inclusive('\n').take(count).map(str::len).sum());
        number += count;
        Some((number - count, record.trim_end_matches('\n')))
    })
}

#[cfg(test)]
mod tests {
    use super::{Separator::*, *};

    #[test]
    fn the_separator_is_told_from_a_decimal_comma() {
        let texts =
            ["2000,25;12,5", "2000,25\t12,5", "2000,25 125,5", "2000,25", "1 000,5;2", "1.5, 2.5", "a b;c\n1 \t 2"];
        assert_eq!(texts.map(Separator::detect), [Semicolon, Tab, Blanks, Comma, Semicolon, Comma, Tab]);
    }

    #[test]
    fn quotes_protect_separators() {
        assert_eq!(Splitter::new(Comma).split(r#""", "a,""b""" , 3,,"#), ["", "a,\"b\"", "3"]);
        assert_eq!(Splitter::new(Blanks).split(" \"a b\" \t 3 "), ["a b", "3"]);
    }
}
