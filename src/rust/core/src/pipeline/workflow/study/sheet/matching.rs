//! Finds the spectra in the columns of a sheet.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rayon::prelude::*;

use super::index::{Index, plain};
use super::keys::{Identities, Kind, tidy, unlike_ends};
use crate::formats::excerpt::excerpt;
use crate::formats::table::cells::{Cells, Origin};
use crate::runtime::{Result, Task, invalid};

/// A spectrum that a column names.
#[derive(Debug)]
struct Hit {
    spectrum: usize,
    kind: Kind,
    /// The key as the spectrum spells it.
    spelling: String,
}

/// The rows of a column that have one value but for its spelling, and the spectra that it names.
#[derive(Debug, Default)]
struct Value {
    rows: Vec<usize>,
    hits: Vec<Hit>,
}

/// A column that names some spectra.
#[derive(Debug)]
pub struct Candidate {
    pub column: usize,
    values: Vec<Value>,
}

/// Some spectra, and the rows that are about them.
#[derive(Debug)]
pub struct Entry {
    pub spectra: Vec<usize>,
    pub rows: Vec<usize>,
}

pub fn candidates(cells: &Cells, identities: &Identities, task: &Task) -> Result<Vec<Candidate>> {
    let folded: Vec<Vec<Cow<str>>> =
        cells.columns.par_iter().map(|texts| texts.iter().map(|text| plain(text)).collect()).collect();
    let index = Index::of(&folded, usize::from(cells.origin == Origin::DataFrame), task)?;

    let with_paths = index.has_paths();
    // In each column, the spectrum's most telling key counts.
    let hits_of = |spectrum: usize| {
        let names = identities.names(spectrum);
        let folded = names.folded();
        let mut hits: Vec<(usize, Hit)> = Vec::new();
        for ((kind, key), (_, spelling)) in folded.keys(with_paths).into_iter().zip(names.keys(with_paths)) {
            for position in index.positions(key) {
                let column = index.texts[position].column;
                if hits.iter().all(|(other, _)| index.texts[*other].column != column) {
                    hits.push((position, Hit { spectrum, kind, spelling: spelling.to_owned() }));
                }
            }
        }
        task.check().map(|()| hits)
    };
    let hits = (0..identities.count()).into_par_iter().map(hits_of).collect::<Result<Vec<_>>>()?;
    let mut values: Vec<Value> = index.texts.iter().map(|_| Value::default()).collect();
    for (position, hit) in hits.into_iter().flatten() {
        values[position].hits.push(hit);
    }
    for &(position, row) in &index.cells {
        let value = &mut values[position];
        value.rows.extend((!value.hits.is_empty()).then_some(row));
    }

    let mut candidates: Vec<Candidate> = Vec::new();
    for (text, value) in index.texts.iter().zip(values).filter(|(_, value)| !value.hits.is_empty()) {
        match candidates.last_mut().filter(|last| last.column == text.column) {
            Some(last) => last.values.push(value),
            None => candidates.push(Candidate { column: text.column, values: vec![value] }),
        }
    }
    Ok(candidates)
}

impl Candidate {
    fn hits(&self) -> impl Iterator<Item = &Hit> {
        self.values.iter().flat_map(|value| &value.hits)
    }

    pub fn spectra(&self) -> usize {
        self.hits().count()
    }

    pub fn rows(&self) -> impl Iterator<Item = usize> {
        self.values.iter().flat_map(|value| value.rows.iter().copied())
    }

    /// The spectra that it names, discounted if its values repeat as those of classes do.
    pub fn merit(&self) -> f64 {
        let distinct = self.values.len() as f64 / self.rows().count() as f64;
        self.hits().map(|hit| hit.kind.weight()).sum::<f64>() * distinct.sqrt()
    }

    pub fn is_mostly(&self, kind: Kind) -> bool {
        2 * self.hits().filter(|hit| hit.kind == kind).count() > self.spectra()
    }

    /// Fails if a value fits two samples.
    pub fn entries(&self, cells: &Cells, identities: &Identities) -> Result<Vec<Entry>> {
        let texts = &cells.columns[self.column];
        let entries: Vec<Result<Vec<Entry>>> =
            self.values.par_iter().map(|value| value.entries(texts, identities)).collect();
        Ok(entries.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }
}

impl Value {
    /// Spelling counts only where the spectra differ in it.
    fn entries(&self, texts: &[String], identities: &Identities) -> Result<Vec<Entry>> {
        let mut by_spelling: BTreeMap<&str, Vec<&Hit>> = BTreeMap::new();
        self.hits.iter().for_each(|hit| by_spelling.entry(&hit.spelling).or_default().push(hit));
        let spelt =
            |spelling: &str| self.rows.iter().copied().filter(|&row| tidy(&texts[row]) == spelling).collect::<Vec<_>>();
        let key = || excerpt(&texts[self.rows[0]]);
        let has_unclaimed_row = || self.rows.iter().any(|&row| !by_spelling.contains_key(tidy(&texts[row]).as_str()));
        let mut entries = Vec::new();
        for (spelling, hits) in &by_spelling {
            let mut rows = spelt(spelling);
            if rows.is_empty() && by_spelling.len() == 1 {
                rows.clone_from(&self.rows);
            } else if rows.is_empty() && has_unclaimed_row() {
                let spellings: Vec<String> = by_spelling.keys().map(|spelling| excerpt(spelling)).collect();
                return Err(invalid!("{} fits {}, which differ only in spelling", key(), spellings.join(" and ")));
            }
            if let Some([first, second]) = two_samples(hits, identities) {
                return Err(invalid!("{} fits two samples, {first:?} and {second:?}; name them by their paths", key()));
            }
            if !rows.is_empty() {
                entries.push(Entry { spectra: hits.iter().map(|hit| hit.spectrum).collect(), rows });
            }
        }
        Ok(entries)
    }
}

/// Two of the spectra that are not replicates. A spot is a place, so its spectra must also lie together.
fn two_samples(hits: &[&Hit], identities: &Identities) -> Option<[String; 2]> {
    let first = hits[0].spectrum;
    let folder = |spectrum: usize| identities.names(spectrum).folder().to_owned();
    let is_another = |hit: &&&Hit| {
        let differs = |of: &[Option<String>]| of[hit.spectrum] != of[first];
        match hit.kind {
            Kind::Own => differs(&identities.sample) && differs(&identities.file),
            Kind::Spot => differs(&identities.sample) || folder(hit.spectrum) != folder(first),
            Kind::Folder => false,
        }
    };
    let both = [first, hits[1..].iter().find(is_another)?.spectrum];
    let [one, other] = both.map(folder);
    Some(if one == other {
        both.map(|i| identities.sample[i].clone().unwrap_or_default())
    } else {
        unlike_ends([&one, &other])
    })
}
