//! What the columns of a sheet are good for.

use std::collections::HashSet;

use serde::Deserialize;

use super::keys::fold;
use super::quantities::without_unit;
use crate::formats::table::cells::Origin;
use crate::formats::table::heading::{is_key_heading, plain};
use crate::formats::table::number::{Kind, is_spreadsheet_error, kind_of, parse_finite};

/// The values by which a column is judged.
const SAMPLE: usize = 1000;
const LABELS: [&str; 13] = [
    "label",
    "labels",
    "class",
    "species",
    "diagnosis",
    "organism",
    "identification",
    "phenotype",
    "result",
    "outcome",
    "category",
    "type",
    "status",
];
const VALUES: [&str; 7] = ["value", "values", "concentration", "content", "amount", "quantity", "y"];
const UNTESTED: [&str; 4] = ["na", "nan", "n/a", "?"];
const DASHES: [&str; 3] = ["-", "–", "—"];
const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Purpose {
    Labels,
    Groups,
    Batches,
    Values,
    Parents,
}

impl Purpose {
    pub fn name(self) -> &'static str {
        match self {
            Self::Labels => "labels",
            Self::Groups => "groups",
            Self::Batches => "batches",
            Self::Parents => "parents",
            Self::Values => "values",
        }
    }

    /// The argument that names the column, if there is one.
    pub fn column_argument(self) -> Option<&'static str> {
        match self {
            Self::Labels => Some("label_column"),
            Self::Values => Some("value_column"),
            Self::Groups | Self::Batches | Self::Parents => None,
        }
    }

    /// The best first.
    fn headings(self) -> &'static [&'static str] {
        match self {
            Self::Labels => &LABELS,
            Self::Groups => &["group", "groups"],
            Self::Batches => &["batch", "batches"],
            Self::Parents => &["parent", "parents", "genus", "family"],
            Self::Values => &VALUES,
        }
    }

    /// The likeliest of some columns: one with a known heading, or else the first for labels, the second for groups
    /// and the third for batches. For values it is the first of numbers, and one with fractions before any other.
    pub fn choose(self, columns: &[Column]) -> Option<usize> {
        let is_fit = |column: &&Column| match self {
            _ if column.is_empty() => false,
            Self::Labels => !column.has_dates() && !column.is_running_number(),
            Self::Groups => !column.has_dates() && !column.is_margin(),
            Self::Batches | Self::Parents => !column.is_margin(),
            Self::Values => column.has_numbers() && !column.has_dates() && !is_key_heading(column.heading),
        };
        let is_headed =
            |known: &&str| columns.iter().find(|column| plain(column.heading) == *known && !column.is_empty());
        let mut fit: Vec<&Column> = columns.iter().filter(is_fit).collect();
        if self == Self::Labels {
            fit.sort_by_key(|column| (column.names_spectra, !column.repeats()));
        }
        if self == Self::Values {
            fit.sort_by_key(|column| (column.names_spectra, !column.has_fractions(), column.is_running_number()));
            fit.truncate(1);
        }
        let by_place = fit.get(self as usize).or(fit.last()).copied();
        self.headings().iter().find_map(is_headed).or(by_place).map(|column| column.index)
    }
}

pub fn is_label_heading(heading: &str) -> bool {
    LABELS.contains(&plain(heading).as_str())
}

pub fn is_known_heading(heading: &str) -> bool {
    let mut others = [Purpose::Labels, Purpose::Groups, Purpose::Batches].into_iter().flat_map(Purpose::headings);
    is_key_heading(heading) || others.any(|known| *known == plain(heading))
}

#[derive(Debug)]
pub struct Column<'a> {
    pub index: usize,
    pub heading: &'a str,
    /// Below the header.
    pub texts: &'a [String],
    /// Whether it could have been the key.
    pub names_spectra: bool,
}

impl Column<'_> {
    fn values(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().map(|text| text.trim()).filter(|text| !text.is_empty()).take(SAMPLE)
    }

    pub fn is_empty(&self) -> bool {
        self.values().next().is_none()
    }

    fn repeats(&self) -> bool {
        self.values().collect::<HashSet<_>>().len() < self.values().count()
    }

    fn has_numbers(&self) -> bool {
        2 * self.values().filter(|text| kind_of(without_unit(text)) == Kind::Number).count() > self.values().count()
    }

    fn has_fractions(&self) -> bool {
        self.values().any(|text| parse_finite(without_unit(text)).is_some_and(|number| number.fract() != 0.0))
    }

    fn has_dates(&self) -> bool {
        let heading = fold(self.heading);
        let mut words = heading.split(|c: char| !c.is_alphabetic());
        let is_headed = words.any(|word| ["date", "datum", "fecha"].contains(&word));
        is_headed || 2 * self.values().filter(|text| is_date(text)).count() > self.values().count()
    }

    /// Whole numbers that all differ and nearly fill their range, in any order, since sheets get sorted and filtered.
    pub fn is_running_number(&self) -> bool {
        let numbers: HashSet<u32> = self.values().filter_map(|text| text.trim_end_matches('.').parse().ok()).collect();
        let span = numbers.iter().max().zip(numbers.iter().min()).map_or(0, |(high, low)| high - low) as usize;
        numbers.len() >= 3 && 10 * numbers.len() >= 8 * self.values().count() && span < 3 * self.texts.len()
    }

    /// The row numbers that R and pandas write.
    pub fn is_margin(&self) -> bool {
        self.index == 0 && self.heading.is_empty() && self.is_running_number()
    }
}

/// Whether each cell of a column holds no result. A dash is a result where a plus is one.
pub fn untested(texts: &[String], origin: Origin) -> Vec<bool> {
    let has_plus = texts.iter().any(|text| text.trim_start().starts_with('+'));
    let is_mark = |text: &str| {
        UNTESTED.iter().any(|mark| text.eq_ignore_ascii_case(mark))
            || is_spreadsheet_error(text)
            || (!has_plus && DASHES.contains(&text))
    };
    let is_untested = |text: &str| text.is_empty() || (origin != Origin::DataFrame && is_mark(text));
    texts.iter().map(|text| is_untested(text.trim())).collect()
}

/// Such as 2026-03-04, 4.3.26 9:15, 20260304 and 4 Mar 2026.
fn is_date(text: &str) -> bool {
    let parts: Vec<&str> = text.split(['-', '.', '/', ' ', ',', 'T']).filter(|part| !part.is_empty()).take(3).collect();
    let is_within =
        |part: &str, low: u32, high: u32| part.parse().is_ok_and(|number: u32| (low..=high).contains(&number));
    let is_year = |part: &str| (part.len() == 2 && is_within(part, 0, 99)) || is_within(part, 1900, 2100);
    let is_day = |part: &str| is_within(part, 1, 31);
    let is_month =
        |part: &str| is_within(part, 1, 12) || MONTHS.iter().any(|month| part.to_lowercase().starts_with(month));
    match parts[..] {
        [a, b, c] => {
            (is_year(a) && is_month(b) && is_day(c))
                || (is_year(c) && (is_day(a) && is_month(b) || is_month(a) && is_day(b)))
        }
        [digits] if digits.len() == 8 && digits.is_ascii() => {
            is_within(&digits[..4], 1900, 2100) && is_within(&digits[4..6], 1, 12) && is_day(&digits[6..])
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_known_as_people_write_them() {
        let dates =
            ["2026-03-04", "4.3.26 9:15", "03/28/2026", "20260304", "4 Mar 2026", "March 4, 2026", "2026-03-04T09:15"];
        assert!(dates.iter().all(|text| is_date(text)));
        assert!(!["E. coli", "ST-131", "0.25", "12345678", "1.1.1"].iter().any(|text| is_date(text)));
    }
}
