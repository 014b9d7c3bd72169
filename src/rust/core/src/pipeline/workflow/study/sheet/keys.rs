//! The ways in which a sheet can name a spectrum.

use rayon::prelude::*;
use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;

use crate::formats::bruker::Place;
use crate::formats::paths::{absolute, file_name, segments, stem};

/// How far above a spectrum a folder can still name it.
const FOLDERS_ABOVE: usize = 3;

/// What is known of each spectrum.
#[derive(Debug, Default, Deserialize)]
pub struct Identities {
    /// Its own names: the one that is shown, the short one of its metadata, and that in a list.
    pub name: Vec<Option<String>>,
    pub short_name: Vec<Option<String>>,
    pub alias: Vec<Option<String>>,
    pub sample: Vec<Option<String>>,
    pub uid: Vec<Option<String>>,
    pub spot: Vec<Option<String>>,
    pub file: Vec<Option<String>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A name or a path of the spectrum or of its sample.
    Own,
    Spot,
    /// A folder that may hold many samples.
    Folder,
}

impl Kind {
    /// How much a match says. Other plates have the same spots, and folders are often named after classes.
    pub fn weight(self) -> f64 {
        match self {
            Self::Own => 1.0,
            Self::Spot => 0.4,
            Self::Folder => 0.25,
        }
    }
}

/// Text without outer blanks, and with a path spelt in one way.
pub fn tidy(text: &str) -> String {
    let text = text.trim();
    if text.contains(['/', '\\']) { segments(text).join("/") } else { text.to_owned() }
}

/// Tidy text in which letter case and the composition of characters do not count.
pub fn fold(text: &str) -> String {
    if text.is_ascii() { text.to_ascii_lowercase() } else { text.to_lowercase().replace('\u{a0}', " ").nfc().collect() }
}

/// One spectrum's names, in one spelling.
#[derive(Debug)]
pub struct Names {
    own: Vec<String>,
    spots: Vec<String>,
    path: String,
    /// If it is a `fid`, how many steps its sample's folder lies above it.
    sample_depth: Option<usize>,
}

impl Identities {
    pub fn count(&self) -> usize {
        self.name.len()
    }

    pub fn names(&self, index: usize) -> Names {
        let own = [&self.name, &self.short_name, &self.alias, &self.sample, &self.uid];
        let path = self.file[index].as_deref().map_or(String::new(), |file| tidy(&absolute(file)));
        Names {
            own: own.iter().filter_map(|names| names[index].as_deref()).map(tidy).collect(),
            spots: self.spot[index].as_deref().map_or(Vec::new(), spellings_of_spot),
            sample_depth: stem(file_name(&path)).eq_ignore_ascii_case("fid").then(|| Place::depth_of_sample(&path)),
            path,
        }
    }

    /// The names that stand in more than one folder, each with two of those. A Bruker sample's replicates share one.
    pub fn in_several_folders(&self) -> Vec<[String; 3]> {
        let place = |i: usize| (self.name[i].as_deref().unwrap_or_default(), self.names(i).folder().to_owned());
        let mut places: Vec<(&str, String)> = (0..self.count()).into_par_iter().map(place).collect();
        places.retain(|(_, folder)| !folder.is_empty());
        places.par_sort_unstable();
        places.dedup();
        let with_two = |places: &[(&str, String)]| {
            let [(name, first), (_, second), ..] = places else { return None };
            let [first, second] = unlike_ends([first, second]);
            Some([(*name).to_owned(), first, second])
        };
        places.chunk_by(|(a, _), (b, _)| a == b).filter_map(with_two).collect()
    }
}

/// Two paths without the folders that they share at their start, but for the last of those.
pub fn unlike_ends(paths: [&str; 2]) -> [String; 2] {
    let [first, second] = paths.map(segments);
    let shared = first.iter().zip(&second).take_while(|(a, b)| a == b).count();
    [first, second].map(|path| path[shared.saturating_sub(1)..].join("/"))
}

/// "A1" is also written "A01", "0_A1" and "A1:0".
fn spellings_of_spot(spot: &str) -> Vec<String> {
    let spot = spot.trim();
    let (row, column) = spot.split_at(spot.find(|c: char| c.is_ascii_digit()).unwrap_or(spot.len()));
    let Ok(column) = column.parse::<u16>() else { return vec![spot.to_owned()] };
    vec![format!("{row}{column}"), format!("{row}{column:02}"), format!("0_{row}{column}"), format!("{row}{column}:0")]
}

impl Names {
    pub fn folded(&self) -> Self {
        let all = |texts: &[String]| texts.iter().map(|text| fold(text)).collect();
        Self { own: all(&self.own), spots: all(&self.spots), path: fold(&self.path), sample_depth: self.sample_depth }
    }

    /// The path up to so many steps above the file.
    fn above(&self, steps: usize) -> &str {
        let end = memchr::memrchr_iter(b'/', self.path.as_bytes()).nth(steps - 1);
        &self.path[..end.unwrap_or(0)]
    }

    /// That of its sample if it has one, and otherwise its file's.
    pub fn folder(&self) -> &str {
        self.above(self.sample_depth.unwrap_or(1))
    }

    /// All that names it, the most telling first, and in the same order in every spelling. Paths of more than one
    /// name come only `with_paths`.
    pub fn keys(&self, with_paths: bool) -> Vec<(Kind, &str)> {
        let tails = |path, kind| tails(path, with_paths).map(move |tail| (kind, tail));
        let name = file_name(&self.path);
        let without_extension = &self.path[..self.path.len() - name.len() + stem(name).len()];
        let mut keys: Vec<(Kind, &str)> =
            tails(&self.path, Kind::Own).chain(tails(without_extension, Kind::Own)).collect();
        let depth = self.sample_depth.unwrap_or(0);
        if depth > 0 {
            // The names below the sample's folder are the same in every sample.
            keys.extend((1..depth).flat_map(|steps| tails(self.above(steps), Kind::Own)));
            keys.retain(|(_, key)| key.contains('/'));
        }
        keys.extend(self.own.iter().map(|name| (Kind::Own, name.as_str())));
        keys.extend((depth > 0).then(|| tails(self.above(depth), Kind::Own)).into_iter().flatten());
        keys.extend(self.spots.iter().map(|spot| (Kind::Spot, spot.as_str())));
        keys.extend((1..=FOLDERS_ABOVE).flat_map(|steps| tails(self.above(depth + steps), Kind::Folder)));
        keys
    }
}

/// The path itself and all its ends, the longest first; or only its last name.
fn tails(path: &str, are_all_wanted: bool) -> impl Iterator<Item = &str> {
    let longest = if are_all_wanted { path } else { file_name(path) };
    let tails = std::iter::successors(Some(longest), |tail| tail.split_once('/').map(|(_, rest)| rest));
    tails.filter(|tail| !tail.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fid_is_named_by_its_sample_and_not_by_the_folders_that_all_have() {
        let path = "run/ISO-1/0_A1/1/1SLin/fid".to_owned();
        let names = Names { own: Vec::new(), spots: spellings_of_spot("A01"), path, sample_depth: Some(4) };
        let kind_of = |text| names.keys(true).into_iter().find(|(_, key)| *key == text).map(|(kind, _)| kind);
        assert_eq!(["ISO-1", "run/ISO-1/0_A1", "ISO-1/0_A1/1/1SLin/fid"].map(kind_of), [Some(Kind::Own); 3]);
        assert_eq!(["A1", "0_A1", "run"].map(kind_of), [Some(Kind::Spot), Some(Kind::Spot), Some(Kind::Folder)]);
        assert_eq!(["fid", "1", "1SLin"].map(kind_of), [None; 3]);
    }
}
