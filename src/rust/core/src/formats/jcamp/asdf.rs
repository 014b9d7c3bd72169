//! The compressed tables of JCAMP-DX (McDonald and Wilks 1988), whose forms may mix within a line.

use crate::formats::excerpt::excerpt;
use crate::runtime::{Result, ensure, invalid};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Item {
    /// AFFN, PAC or SQZ; NaN for a question mark.
    Value(f64),
    /// DIF.
    Difference(f64),
    /// DUP: how often the last item occurs in all.
    Count(f64),
}

/// Whether a table has no compression letters but `E` and `e`, which may then mark exponents rather than the digits 5
/// and -5. If they must be `signed` to count, they are sure to.
pub fn has_exponents<'a>(mut lines: impl Iterator<Item = &'a str>, signed: bool) -> bool {
    lines.all(|line| {
        let starts_exponent = |next: &u8| b"+-".contains(next) || (!signed && next.is_ascii_digit());
        let is_plain = |(i, byte): (usize, u8)| match byte {
            b'E' | b'e' => line.as_bytes().get(i + 1).is_some_and(starts_exponent),
            _ => !byte.is_ascii_alphabetic() && byte != b'@' && byte != b'%',
        };
        line.bytes().enumerate().all(is_plain)
    })
}

/// The x with which a line starts.
#[derive(Debug, Clone, Copy)]
pub struct LineStart {
    pub line: usize,
    pub x: f64,
    /// The place of its last digit.
    pub rounding: f64,
    /// The position of the point that it belongs to.
    pub point: usize,
}

/// The first item of the text, which starts with no separator, and the rest of the text.
fn next_item(text: &str, exponents: bool) -> Result<(Item, &str)> {
    let bytes = text.as_bytes();
    let is_digit = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'.');
    let digits_end = |from: usize| from + bytes[from..].iter().take_while(is_digit).count();
    let mut end = digits_end(1);
    let unreadable = || invalid!("{} is not JCAMP-DX data", excerpt(text));
    let (make, sign, digit): (fn(f64) -> Item, f64, u8) = match bytes[0] {
        b'?' => return Ok((Item::Value(f64::NAN), &text[1..])),
        b'0'..=b'9' | b'.' | b'+' | b'-' => {
            if exponents && matches!(bytes.get(end), Some(b'E' | b'e')) {
                end = digits_end(end + 2);
            }
            return Ok((Item::Value(text[..end].parse().map_err(|_| unreadable())?), &text[end..]));
        }
        letter @ b'@'..=b'I' => (Item::Value, 1.0, letter - b'@'),
        letter @ b'a'..=b'i' => (Item::Value, -1.0, letter - b'a' + 1),
        b'%' => (Item::Difference, 1.0, 0),
        letter @ b'J'..=b'R' => (Item::Difference, 1.0, letter - b'J' + 1),
        letter @ b'j'..=b'r' => (Item::Difference, -1.0, letter - b'j' + 1),
        letter @ b'S'..=b'Z' => (Item::Count, 1.0, letter - b'S' + 1),
        b's' => (Item::Count, 1.0, 9),
        _ => return Err(unreadable()),
    };
    let size: f64 = format!("{digit}{}", &text[1..end]).parse().map_err(|_| unreadable())?;
    Ok((make(sign * size), &text[end..]))
}

/// The y values of an `(X++(Y..Y))` table.
#[derive(Debug, Default)]
pub struct Decoder {
    pub values: Vec<f64>,
    pub starts: Vec<LineStart>,
    /// Whether a check after the last point was wrong, which some writers get wrong.
    pub failed_last_check: bool,
    declared: usize,
    exponents: bool,
    /// A line that ends in a difference is followed by its last value again, as a check.
    awaits_check: bool,
}

impl Decoder {
    pub fn new(declared: usize, exponents: bool) -> Self {
        Self { declared, exponents, ..Self::default() }
    }

    pub fn add_line(&mut self, line: usize, mut rest: &str) -> Result<()> {
        // What a count repeats: the last value, or the last difference.
        let mut step: Option<Option<f64>> = None;
        for position in 0.. {
            rest = rest.trim_start_matches([' ', '\t', ',', ';']);
            if rest.is_empty() {
                break;
            }
            let (item, after) = next_item(rest, self.exponents)?;
            let written = &rest[..rest.len() - after.len()];
            rest = after;
            match (item, step) {
                (Item::Value(x), _) if position == 0 => {
                    let point = self.values.len() - usize::from(self.awaits_check);
                    self.starts.push(LineStart { line, x, rounding: last_place(written), point });
                    continue;
                }
                (Item::Value(value), _) if self.awaits_check && position == 1 => self.check(value)?,
                (Item::Value(value), _) => self.push(value)?,
                (Item::Difference(by), Some(_)) => self.push(self.last() + by)?,
                (Item::Count(count), Some(by)) => {
                    (1..count as usize).try_for_each(|_| self.push(self.last() + by.unwrap_or(0.0)))?;
                    continue;
                }
                _ => return Err(invalid!("a difference or a repeat has no value before it")),
            }
            step = Some(if let Item::Difference(by) = item { Some(by) } else { None });
        }
        self.awaits_check = step.map_or(self.awaits_check, |by| by.is_some());
        Ok(())
    }

    fn last(&self) -> f64 {
        self.values.last().copied().unwrap_or(f64::NAN)
    }

    fn push(&mut self, value: f64) -> Result<()> {
        ensure!(self.values.len() < self.declared, "there are more points than the {} of NPOINTS", self.declared);
        self.values.push(value);
        Ok(())
    }

    fn check(&mut self, value: f64) -> Result<()> {
        let last = self.last();
        if (value - last).abs() > 1e-9 * value.abs().max(1.0) {
            let is_complete = self.values.len() == self.declared;
            ensure!(is_complete, "the check value is {value}, but the line before ends in {last}");
            self.failed_last_check = true;
        }
        Ok(())
    }
}

fn last_place(number: &str) -> f64 {
    let (digits, exponent) = number.split_once(['E', 'e']).unwrap_or((number, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    10_f64.powf(exponent.parse().unwrap_or(0.0) - decimals as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(table: &str, declared: usize) -> Result<Vec<f64>> {
        let mut decoder = Decoder::new(declared, has_exponents(table.lines(), true));
        table.lines().try_for_each(|line| decoder.add_line(1, line)).map(|()| decoder.values)
    }

    #[test]
    fn every_form_gives_the_same_values() {
        for table in ["1 50 52,54 5.4E+1\n5 54 -3", "1+50+52+54+54+54-3", "1E0E2E4U\n6c", "1E0KT\n3E4Un7\n6c"] {
            assert_eq!(decode(table, 6).unwrap(), [50.0, 52.0, 54.0, 54.0, 54.0, -3.0], "{table}");
        }
    }

    #[test]
    fn wrong_checks_and_endless_repeats_are_refused() {
        for table in ["1E0K\n2E3J", "1As99999999999999999999", "1J", "1 2 µ"] {
            assert!(decode(table, 6).is_err(), "{table}");
        }
    }
}
