//! Chooses the key of a page, and reads each spectrum's values from its other columns.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;

use super::columns::{Column, Purpose, is_label_heading, untested};
use super::header;
use super::keys::{Identities, Kind};
use super::matching::{Candidate, Entry};
use super::query::{Found, Matched, Query, Request};
use crate::formats::excerpt::{excerpt, excerpts};
use crate::formats::table::cells::{Cells, Origin};
use crate::formats::table::heading::{is_key_heading, position};
use crate::runtime::{Result, invalid};

/// A page whose key and header are known.
pub struct Keyed<'a> {
    cells: &'a Cells,
    candidates: &'a [Candidate],
    pub key: &'a Candidate,
    pub headings: Vec<String>,
    first_row: usize,
}

/// The columns that could be the key, the likeliest first.
pub fn rank_keys<'a>(cells: &'a Cells, candidates: &'a [Candidate], wanted: &[&str]) -> Vec<Keyed<'a>> {
    let mut ranked: Vec<(f64, Keyed)> = Vec::new();
    for key in candidates {
        let mut rows: Vec<usize> = key.rows().collect();
        rows.sort_unstable();
        let header = header::find(cells, key.column, &rows, wanted);
        let keyed = Keyed {
            cells,
            candidates,
            key,
            headings: header::headings(cells, header),
            first_row: header.map_or(0, |row| row + 1),
        };
        let column = keyed.column(key.column);
        let prior = match () {
            () if is_key_heading(column.heading) => 1.25,
            () if is_label_heading(column.heading) => 0.5,
            () if column.is_running_number() => 0.9,
            () if key.column == 0 => 1.1,
            () => 1.0,
        };
        ranked.push((prior * key.merit(), keyed));
    }
    ranked.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    ranked.into_iter().map(|(_, keyed)| keyed).collect()
}

/// By the best key. If that fits two samples, as a spot on two plates does, a rival that names as many will do.
pub fn answer(ranked: &[Keyed], identities: &Identities, query: &Query) -> Result<(Matched, Vec<String>)> {
    let best = &ranked[0];
    let is_rival = |keyed: &&Keyed| 2 * keyed.key.spectra() >= best.key.spectra() && keyed.key.is_mostly(Kind::Own);
    let with_entries = |keyed| Keyed::entries(keyed, identities).map(|entries| (keyed, entries));
    let by_rival = || ranked[1..].iter().filter(is_rival).find_map(|keyed| with_entries(keyed).ok());
    let (keyed, entries) = with_entries(best).or_else(|error| by_rival().ok_or(error))?;
    keyed.answer(&entries, identities.count(), query)
}

impl Keyed<'_> {
    fn column(&self, index: usize) -> Column<'_> {
        let rival = self.candidates.iter().find(|candidate| candidate.column == index);
        let is_strong = |rival: &Candidate| rival.merit() >= 0.35 * self.key.merit() && !rival.is_mostly(Kind::Folder);
        Column {
            index,
            heading: &self.headings[index],
            texts: &self.cells.columns[index][self.first_row..],
            names_spectra: rival.is_some_and(is_strong),
        }
    }

    fn describe(&self, index: usize) -> String {
        let heading = &self.headings[index];
        if heading.is_empty() { format!("column {}", index + 1) } else { format!("the column {}", excerpt(heading)) }
    }

    fn entries(&self, identities: &Identities) -> Result<Vec<Entry>> {
        let entries = self.key.entries(self.cells, identities)?;
        let named = self.headings.iter().rposition(|heading| !heading.is_empty()).map_or(usize::MAX, |last| last + 1);
        let overflows = |row: &usize| self.cells.row(*row).skip(named).any(|text| !text.is_empty());
        match self.key.rows().find(overflows).filter(|_| self.cells.origin == Origin::Commas) {
            Some(row) => Err(invalid!(
                "the row of {} has more fields than the header; put quotes around a cell that holds a comma",
                excerpt(&self.cells.columns[self.key.column][row])
            )),
            None => Ok(entries),
        }
    }

    /// The columns for the requests, and what was guessed.
    fn choose(&self, requests: &[Request]) -> Result<(Vec<Option<usize>>, Vec<String>)> {
        let by_heading = |request: &Request| position(request.heading.as_deref()?.trim(), &self.headings);
        let mut chosen: Vec<Option<usize>> = requests.iter().map(by_heading).collect();
        let others =
            || (0..self.headings.len()).filter(|&index| index != self.key.column).map(|index| self.column(index));
        let others = || others().filter(|column| !column.is_margin());
        if requests.is_empty() {
            let columns = (0..self.headings.len()).map(|index| self.column(index));
            let is_wanted = |column: &Column| !column.is_empty() && !column.is_margin();
            chosen = columns.filter(is_wanted).map(|column| Some(column.index)).collect();
        }
        let mut free: Vec<Column> = others().filter(|column| !chosen.contains(&Some(column.index))).collect();
        if free.is_empty() {
            free = others().collect();
        }
        let mut guesses = Vec::new();
        let open = chosen.iter_mut().zip(requests).filter(|(_, request)| request.heading.is_none());
        for (slot, Request { purpose, .. }) in open {
            let argument = purpose.column_argument();
            let hint = argument.map_or(String::new(), |argument| format!("; `{argument}` chooses"));
            let unfit = if *purpose == Purpose::Values { "dates, names and text" } else { "dates and running numbers" };
            let none = || {
                invalid!(
                    "no column but {unfit} could be the {}, among {}{hint}",
                    purpose.name(),
                    excerpts(&self.headings)
                )
            };
            let index = purpose.choose(&free).ok_or_else(none)?;
            *slot = Some(index);
            // Beside an empty column of values, any other numbers would be taken for them.
            let is_rival =
                |column: &&Column| !column.is_empty() || (*purpose == Purpose::Values && !column.heading.is_empty());
            if free.iter().filter(is_rival).count() > 1 {
                let hint = argument.map_or(String::new(), |argument| format!(" (`{argument}` picks another)"));
                guesses.push(format!("the {} are taken from {}{hint}", purpose.name(), self.describe(index)));
            }
        }
        let manners = [(Kind::Spot, "their spots"), (Kind::Folder, "their folders")];
        let manner = manners.into_iter().find(|(kind, _)| self.key.is_mostly(*kind));
        let keys = self.candidates.iter().filter(|candidate| !chosen.contains(&Some(candidate.column)));
        if !guesses.is_empty() || manner.is_some() || keys.count() > 1 {
            let manner = manner.map_or(String::new(), |(_, manner)| format!("{manner} in "));
            guesses.insert(0, format!("the spectra are found by {manner}{}", self.describe(self.key.column)));
        }
        Ok((chosen, guesses))
    }

    fn answer(&self, entries: &[Entry], count: usize, query: &Query) -> Result<(Matched, Vec<String>)> {
        let (chosen, guesses) = self.choose(&query.requests)?;
        let noun = |slot: usize| query.requests.get(slot).map_or("values", |request| request.purpose.name());
        let read = |(slot, index): (usize, &Option<usize>)| {
            index.map(|index| self.values(index, entries, count, noun(slot))).transpose()
        };

        let mut is_listed = vec![false; count];
        entries.iter().flat_map(|entry| &entry.spectra).for_each(|&spectrum| is_listed[spectrum] = true);
        let used: HashSet<usize> = entries.iter().flat_map(|entry| entry.rows.iter().copied()).collect();
        let has_value = |row: usize| chosen.iter().flatten().any(|&index| !self.cells.columns[index][row].is_empty());
        let keys = &self.cells.columns[self.key.column];
        let mut seen = HashSet::new();
        let is_stranger = |row: &usize| {
            let key = &keys[*row];
            !used.contains(row) && has_value(*row) && !key.is_empty() && !key.starts_with("# ") && seen.insert(key)
        };
        let strangers = (self.first_row..keys.len()).filter(is_stranger).map(|row| keys[row].clone()).collect();
        let found = chosen.iter().enumerate().map(read).collect::<Result<_>>()?;
        Ok((Matched { found, is_listed, strangers, headings: self.headings.clone(), is_plate_map: false }, guesses))
    }

    /// A spectrum with several rows takes the value that they agree on.
    fn values(&self, index: usize, entries: &[Entry], count: usize, noun: &str) -> Result<Found> {
        let texts = &self.cells.columns[index];
        let is_untested = untested(&texts[self.first_row..], self.cells.origin);
        let mut rows = vec![None; count];
        for entry in entries {
            let mut tested = entry.rows.iter().copied().filter(|&row| !is_untested[row - self.first_row]);
            let first = tested.next();
            let dissenting = first.and_then(|first| tested.find(|&row| texts[row] != texts[first]));
            if let Some((first, other)) = first.zip(dissenting) {
                let key = excerpt(&self.cells.columns[self.key.column][first]);
                let one = excerpt(&texts[first]);
                let another = excerpt(&texts[other]);
                let column = self.describe(index);
                return Err(invalid!("it gives {key} two different {noun} in {column}, {one} and {another}"));
            }
            entry.spectra.iter().for_each(|&spectrum| rows[spectrum] = first);
        }
        let values = rows.iter().map(|row| row.map(|row| texts[row].trim().nfc().collect())).collect();
        Ok(Found { heading: self.headings[index].clone(), column: index, rows, values })
    }
}
