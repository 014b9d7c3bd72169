//! Numbers as people write them: with a decimal point or a decimal comma, and perhaps with grouped digits.

use crate::formats::excerpt::excerpt;
use crate::runtime::{Result, invalid};

/// Characters that only ever group digits.
const SPACERS: [char; 5] = ['\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    /// The number, if the field is one with this decimal mark.
    #[inline]
    pub fn parse(self, field: &str) -> Option<f64> {
        let (decimal, grouping) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        if let Some(value) = field.parse().ok().filter(|_| self == Self::Point || !field.contains('.')) {
            return Some(value);
        }
        let field = field.replace('\u{2212}', "-");
        let (whole, fraction) = field.split_once(decimal).unwrap_or((&field, ""));
        let digits = whole.trim_start_matches(['+', '-']);
        let is_separator = |c: char| c == grouping || c == ' ' || SPACERS.contains(&c);
        if let Some(separator) = digits.chars().find(|&c| is_separator(c)) {
            let mut groups = digits.split(separator);
            let first = groups.next()?;
            let starts_well = (1..=3).contains(&first.len()) && !first.starts_with('0');
            if !(starts_well && groups.all(|group| group.len() == 3 && !group.contains(is_separator))) {
                return None;
            }
        }
        let point = if field.contains(decimal) { "." } else { "" };
        format!("{}{point}{fraction}", whole.replace(is_separator, "")).parse().ok()
    }
}

/// A number that stands alone, with either decimal mark and without grouping.
pub fn parse_plain(field: &str) -> Result<f64> {
    let parsed = field.parse().or_else(|_| field.replace(',', ".").parse());
    parsed.map_err(|_| invalid!("{} is not a number", excerpt(field)))
}

/// The same of a setting, which has to be finite.
pub fn parse_finite(text: &str) -> Option<f64> {
    text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

/// The numbers of a column of text, with NaN for what is missing. `None` if it has a word.
pub fn parse_column(fields: &[String]) -> Option<Vec<f64>> {
    let mut clues = Clues::default();
    for field in fields {
        (kind_of(field) != Kind::Word).then(|| clues.add(0, field))?;
    }
    let mark = clues.mark(false).ok()?;
    Some(fields.iter().map(|field| mark.parse(field).unwrap_or(f64::NAN)).collect())
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Empty, or a word for a missing value.
    Missing,
    Number,
    Word,
}

pub fn is_spreadsheet_error(field: &str) -> bool {
    field.starts_with('#') && ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"].contains(&field)
}

#[inline]
pub fn kind_of(field: &str) -> Kind {
    if ["", "NA", "NaN", "nan", "N/A", "n/a"].contains(&field) || is_spreadsheet_error(field) {
        Kind::Missing
    } else if Mark::Point.parse(field).or_else(|| Mark::Comma.parse(field)).is_some() {
        Kind::Number
    } else {
        Kind::Word
    }
}

/// What the numbers of a table tell of its decimal mark. Each clue is the first of its kind, with its line.
#[derive(Debug, Default)]
pub struct Clues {
    only_point: Option<(usize, String)>,
    only_comma: Option<(usize, String)>,
    /// Numbers like 1.234 and 1,234, which both marks can read.
    either_with_point: Option<(usize, String)>,
    either_with_comma: Option<(usize, String)>,
}

impl Clues {
    #[inline]
    pub fn add(&mut self, line: usize, field: &str) {
        let has_comma = field.contains(',');
        if !has_comma && (self.only_point.is_some() || !field.contains('.')) {
            return;
        }
        let clue = match (Mark::Point.parse(field), Mark::Comma.parse(field)) {
            (Some(_), None) => &mut self.only_point,
            (None, Some(_)) => &mut self.only_comma,
            (Some(_), Some(_)) if has_comma => &mut self.either_with_comma,
            (Some(_), Some(_)) => &mut self.either_with_point,
            (None, None) => return,
        };
        clue.get_or_insert_with(|| (line, excerpt(field)));
    }

    /// The decimal mark. Without other evidence, the one mark that occurs is decimal, except that a comma is in doubt
    /// where commas also separate the fields.
    pub fn mark(self, commas_separate: bool) -> Result<Mark> {
        let mixed = |(a, point): (usize, String), (b, comma): (usize, String)| {
            invalid!(
                "it is unclear which decimal mark is meant, with {point} on line {a} and {comma} on line {b}; \
                 save it with one mark and no grouping"
            )
        };
        match (self.only_point, self.only_comma, self.either_with_point, self.either_with_comma) {
            (Some(point), Some(comma), ..) | (None, None, Some(point), Some(comma)) => Err(mixed(point, comma)),
            (None, None, None, Some((line, field))) if commas_separate => Err(invalid!(
                "line {line}: the comma in {field} could be a decimal mark or group the digits; \
                 save it without grouping"
            )),
            (Some(_), ..) | (None, None, _, None) => Ok(Mark::Point),
            _ => Ok(Mark::Comma),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_mark_reads_only_its_own_numbers() {
        let fields = ["1,234.5", "1.234,5", "1,234", "0,234", "\u{2212}1\u{a0}234,5e1", "12,34.5", "1e3"];
        assert_eq!(
            fields.map(|field| Mark::Point.parse(field)),
            [Some(1234.5), None, Some(1234.0), None, None, None, Some(1e3)]
        );
        let with_comma = [None, Some(1234.5), Some(1.234), Some(0.234), Some(-12345.0), None, Some(1e3)];
        assert_eq!(fields.map(|field| Mark::Comma.parse(field)), with_comma);
    }
}
