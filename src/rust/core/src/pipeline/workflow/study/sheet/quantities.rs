//! A column of measured values, as people write them.

use serde::Serialize;

use crate::formats::table::number::{Clues, Kind, kind_of};
use crate::runtime::Result;

#[derive(Debug, PartialEq, Serialize)]
pub struct Quantities {
    /// NaN where a cell has no number, such as "<0.5" or "n.d.".
    pub values: Vec<f64>,
    /// What most of the numbers are followed by.
    pub unit: Option<String>,
}

/// The text up to its last digit before any unit, as in "12,5 g/100 g".
pub fn without_unit(text: &str) -> &str {
    let text = text.trim();
    if kind_of(text) != Kind::Word {
        return text;
    }
    text[..text.find(|c: char| c.is_alphabetic() || "%‰°".contains(c)).unwrap_or(text.len())].trim_end()
}

/// A number with another unit than most cannot be compared with them, and is none. Fails if decimal marks are mixed.
pub fn read_quantities(cells: &[String]) -> Result<Quantities> {
    let parts: Vec<(&str, &str)> = (cells.iter())
        .map(|cell| {
            let number = without_unit(cell);
            (number, cell.trim()[number.len()..].trim_start())
        })
        .collect();

    let mut clues = Clues::default();
    let mut units = Vec::new();
    for (index, &(number, unit)) in parts.iter().enumerate().filter(|(_, part)| kind_of(part.0) == Kind::Number) {
        clues.add(index + 1, number);
        units.push(unit);
    }
    let mark = clues.mark(false)?;
    units.sort_unstable();
    let commonest = units.chunk_by(|a, b| a == b).max_by_key(|same| same.len());
    let usual = commonest.filter(|same| 2 * same.len() > units.len()).map_or("", |same| same[0]);

    let values = parts.iter().map(|&(number, unit)| mark.parse(number).filter(|_| unit.is_empty() || unit == usual));
    Ok(Quantities {
        values: values.map(|value| value.unwrap_or(f64::NAN)).collect(),
        unit: (!usual.is_empty()).then(|| usual.to_owned()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cells: &[&str]) -> Result<(Vec<Option<f64>>, Option<String>)> {
        let found = read_quantities(&cells.iter().map(|&cell| cell.to_owned()).collect::<Vec<_>>())?;
        Ok((found.values.into_iter().map(|value| (!value.is_nan()).then_some(value)).collect(), found.unit))
    }

    #[test]
    fn limits_and_words_are_no_numbers() {
        let expected = vec![Some(1.5), None, None, Some(1234.0), None, Some(2e-3)];
        assert_eq!(read(&["1,5", "<0,5", "n.d.", "1.234", "3 to 4", "2e-3"]), Ok((expected, None)));
    }

    #[test]
    fn only_the_usual_unit_counts() {
        let expected = vec![Some(1.5), Some(2.0), None, Some(4.0)];
        assert_eq!(read(&["1.5 g/l", "2g/l", "3 mg/l", "4 g/l"]), Ok((expected, Some("g/l".to_owned()))));
    }

    #[test]
    fn two_decimal_marks_are_an_error() {
        assert!(read(&["1,5", "2.5"]).is_err());
    }
}
