//! Labels that come as a vector, and not as a sheet.

use std::collections::{BTreeMap, HashMap, HashSet};

use rayon::prelude::*;
use serde::Serialize;
use unicode_normalization::UnicodeNormalization;

use super::keys::{Identities, Kind, fold, tidy};

/// How the names of a vector fit the spectra.
#[derive(Debug, Serialize)]
pub struct ByName {
    /// For each spectrum, the first element that is named after it.
    pub elements: Vec<Option<usize>>,
    /// Whether each element is named after the spectrum in its place.
    pub is_aligned: bool,
}

/// Only a spectrum's own names count here, since a vector may be named for any reason. As in a sheet, letter case counts
/// only where it tells two apart.
pub fn match_names(names: &[String], identities: &Identities) -> ByName {
    let exact = match_spelt(names, identities, |name| name.nfc().collect());
    if exact.is_aligned || !exact.elements.contains(&None) {
        return exact;
    }

    let loose = match_spelt(names, identities, fold);
    let mut counts = HashMap::new();
    names.iter().collect::<HashSet<_>>().iter().for_each(|name| *counts.entry(fold(&tidy(name))).or_insert(0) += 1);
    let elements = exact
        .elements
        .iter()
        .zip(loose.elements)
        .map(|(exact, loose)| exact.or(loose.filter(|&element| counts[&fold(&tidy(&names[element]))] == 1)));
    ByName { elements: elements.collect(), is_aligned: loose.is_aligned }
}

fn match_spelt(names: &[String], identities: &Identities, spell: fn(&str) -> String) -> ByName {
    let names: Vec<String> = names.iter().map(|name| spell(&tidy(name))).collect();
    let index: HashMap<&str, usize> =
        names.iter().enumerate().rev().map(|(element, name)| (name.as_str(), element)).collect();
    let with_paths = names.iter().any(|name| name.contains('/'));

    let fits = (0..identities.count()).into_par_iter().map(|spectrum| {
        let known = identities.names(spectrum);
        let own = known.keys(with_paths).into_iter().filter(|(kind, _)| *kind == Kind::Own);
        let keys: Vec<String> = own.map(|(_, key)| spell(key)).collect();
        let is_in_place = names.get(spectrum).is_some_and(|name| keys.contains(name));
        (keys.iter().find_map(|key| index.get(key.as_str()).copied()), is_in_place)
    });
    let (elements, are_in_place): (Vec<_>, Vec<bool>) = fits.unzip();
    ByName { is_aligned: names.len() == elements.len() && !are_in_place.contains(&false), elements }
}

/// The sets of names that differ only in letter case, blanks or the composition of characters.
pub fn spelt_alike(names: &[String]) -> Vec<Vec<String>> {
    let mut sets: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for name in names {
        sets.entry(fold(name).replace(char::is_whitespace, "")).or_default().push(name.clone());
    }
    sets.into_values().filter(|set| set.len() > 1).collect()
}
