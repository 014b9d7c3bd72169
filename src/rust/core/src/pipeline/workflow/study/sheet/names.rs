//! Labels that come as a vector, and not as a sheet.

use std::collections::{BTreeMap, HashMap};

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

/// Only a spectrum's own names count here, as they are spelt, since a vector may be named for any reason.
pub fn match_names(names: &[String], identities: &Identities) -> ByName {
    let names: Vec<String> = names.iter().map(|name| tidy(name).nfc().collect()).collect();
    let index: HashMap<&str, usize> =
        names.iter().enumerate().rev().map(|(element, name)| (name.as_str(), element)).collect();
    let with_paths = names.iter().any(|name| name.contains('/'));
    let fit = |spectrum: usize| {
        let known = identities.names(spectrum);
        let own = known.keys(with_paths).into_iter().filter(|(kind, _)| *kind == Kind::Own);
        let keys: Vec<String> = own.map(|(_, key)| key.nfc().collect()).collect();
        let is_in_place = names.get(spectrum).is_some_and(|name| keys.contains(name));
        (keys.iter().find_map(|key| index.get(key.as_str()).copied()), is_in_place)
    };
    let (elements, are_in_place): (Vec<_>, Vec<bool>) = (0..identities.count()).into_par_iter().map(fit).unzip();
    ByName { is_aligned: names.len() == elements.len() && !are_in_place.contains(&false), elements }
}

/// The sets of classes that differ only in letter case, blanks or the composition of characters.
pub fn spelt_alike(classes: &[String]) -> Vec<Vec<String>> {
    let mut sets: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for class in classes {
        sets.entry(fold(class).replace(char::is_whitespace, "")).or_default().push(class.clone());
    }
    sets.into_values().filter(|set| set.len() > 1).collect()
}
