//! Turns files, folders and archives into the list of files to read.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf, is_separator};

use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::archive;
use super::bruker::{Analyte, Analytes};
use super::excerpt::count_of;
use super::foreign::Foreign;
use super::kind::{Format, is_archive};
use super::listing::Listing;
use super::paths::{file_name, locate, shown, stem};
use crate::runtime::{Error, Result, Task, ensure, invalid};

/// The names of a `fid`'s parameters, the best first.
const PARAMETERS: [&str; 4] = ["acqu", "acqu.gz", "acqus", "acqus.gz"];
/// How many of the files that were passed over are named.
const NAMED: usize = 5;

#[derive(Debug, Clone)]
pub struct Source {
    /// The path that users see. That of an archive's entry goes on from the archive's.
    pub path: String,
    /// Where the bytes are, or why they cannot be had.
    pub location: Result<PathBuf>,
    /// For a `fid`, its parameters, and what a Biotyper run says of its sample.
    pub parameters: Option<PathBuf>,
    pub analyte: Option<Analyte>,
    /// Whether a search came upon it, so that it need not hold a spectrum.
    pub is_found: bool,
}

impl Source {
    /// One file, which is not searched or unpacked.
    pub fn named(path: &str) -> Self {
        let location = locate(path);
        let names = PARAMETERS.into_iter().flat_map(|name| [name.to_owned(), name.to_ascii_uppercase()]);
        let mut candidates = names.map(|name| location.with_file_name(name));
        let parameters = candidates.find(|file| is_fid(path) && file.is_file());
        Self { path: path.to_owned(), location: Ok(location), parameters, analyte: None, is_found: false }
    }

    /// The file's name without its extensions.
    pub fn stem(&self) -> &str {
        stem(file_name(&self.path))
    }
}

fn is_fid(path: &str) -> bool {
    Format::of_name(path) == Some(Format::Bruker)
}

/// A source as plain data, which can go to another process.
#[derive(Debug, Serialize, Deserialize)]
pub struct Listed {
    path: String,
    stem: String,
    /// Absolute. If there is none, `problem` says why.
    location: Option<String>,
    problem: Option<String>,
    parameters: Option<String>,
    analyte: Option<Analyte>,
    is_found: bool,
}

/// The one spelling of a file's path. On Windows it starts with `\\?\`, so it equals no path that R or a user gives.
fn canonical(path: &Path) -> Result<String> {
    Ok(shown(path.canonicalize()?))
}

impl Listed {
    fn new(source: Source) -> Self {
        let location = source.location.clone().and_then(|path| canonical(&path));
        Self {
            stem: source.stem().to_owned(),
            problem: location.as_ref().err().map(Error::to_string),
            location: location.ok(),
            parameters: source.parameters.and_then(|path| canonical(&path).ok()),
            analyte: source.analyte,
            is_found: source.is_found,
            path: source.path,
        }
    }

    /// A file that was there when it was listed, and is not now, is no broken file but a broken job.
    pub fn source(&self) -> Result<Source> {
        let location = self.location.as_deref().map(locate);
        ensure!(
            location.as_ref().is_none_or(|location| location.exists()),
            "\"{}\" is gone, or lies where this worker cannot see it; on a cluster, unpack archives first",
            self.path
        );
        Ok(Source {
            path: self.path.clone(),
            location: location.ok_or_else(|| Error::Invalid(self.problem.clone().unwrap_or_default())),
            parameters: self.parameters.as_deref().map(locate),
            analyte: self.analyte.clone(),
            is_found: self.is_found,
        })
    }
}

/// The files to read. Those of archives exist for as long as this does.
#[derive(Debug, Default)]
pub struct Sources {
    pub files: Vec<Source>,
    unpacked: Vec<TempDir>,
    passed_over: BTreeSet<(String, Foreign)>,
    analytes: Analytes,
}

impl Sources {
    /// The paths keep their order, and the files within each are sorted bytewise. Archives unpack below `scratch`.
    /// A path that cannot be searched becomes a source that fails when it is read.
    pub fn find(paths: &[String], scratch: &Path, task: &Task) -> Result<Self> {
        let mut sources = Self::default();
        for path in paths {
            match task.part(1.0 / paths.len() as f64, |task| sources.add(path, scratch, task)) {
                Err(Error::Interrupted) => return Err(Error::Interrupted),
                Err(error) => sources.files.push(Source { location: Err(error), ..Source::named(path) }),
                Ok(()) => {}
            }
        }
        sources.passed_over.retain(|(path, _)| !paths.contains(path));
        if !sources.passed_over.is_empty() {
            task.warn(format!("the search passed over {}", describe(&sources.passed_over)));
        }
        Ok(sources)
    }

    /// All but the files at some paths, however those are spelt.
    #[must_use]
    pub fn except(mut self, paths: &[String]) -> Self {
        let unwanted: Vec<PathBuf> = paths.iter().filter_map(|path| locate(path).canonicalize().ok()).collect();
        let is_unwanted = |location: &PathBuf| location.canonicalize().is_ok_and(|real| unwanted.contains(&real));
        let could_be = |source: &Source| !unwanted.is_empty() && !is_fid(&source.path);
        self.files.retain(|source| !(could_be(source) && source.location.as_ref().is_ok_and(is_unwanted)));
        self
    }

    /// What was unpacked stays, for the caller to remove.
    pub fn into_listed(self) -> Vec<Listed> {
        self.unpacked.into_iter().for_each(|folder| drop(folder.keep()));
        self.files.into_iter().map(Listed::new).collect()
    }

    fn add(&mut self, path: &str, scratch: &Path, task: &Task) -> Result<()> {
        let location = locate(path);
        let listing = if location.metadata()?.is_dir() {
            Listing::of_folder(&location, task)?
        } else if is_archive(path) {
            let folder = tempfile::tempdir_in(scratch)?;
            let listing = archive::unpack(&location, folder.path(), task)?;
            self.unpacked.push(folder);
            listing
        } else {
            let analyte = is_fid(path).then(|| self.analytes.of_fid(path, &HashMap::new(), task)).flatten();
            self.files.push(Source { analyte, ..Source::named(path) });
            return Ok(());
        };
        self.add_listing(path.trim_end_matches(is_separator), listing, task)
    }

    fn add_listing(&mut self, root: &str, mut listing: Listing, task: &Task) -> Result<()> {
        listing.files.sort_by(|a, b| a.0.cmp(&b.0));
        let mut companions = HashMap::new();
        let mut found = Vec::new();
        for (inner, location) in listing.files {
            let path = format!("{root}/{inner}");
            if !Format::of_name(&inner).is_some_and(Format::is_companion) {
                found.push(Source { path, location, parameters: None, analyte: None, is_found: true });
            } else if let Ok(location) = location {
                companions.insert(sibling(&path, &file_name(&path).to_ascii_lowercase()), location);
            }
        }
        for source in found.iter_mut().filter(|source| is_fid(&source.path)) {
            task.check()?;
            let beside = |name: &&str| companions.get(&sibling(&source.path, name));
            source.parameters = PARAMETERS.iter().find_map(beside).cloned();
            source.analyte = self.analytes.of_fid(&source.path, &companions, task);
        }

        let is_readable = |source: &Source| source.parameters.is_some() || !is_fid(&source.path);
        if let Some(foreign) = Foreign::of_folder(root).filter(|_| !found.iter().any(is_readable)) {
            return Err(foreign.refusal());
        }
        let below_root = |(inner, foreign)| (format!("{root}/{inner}"), foreign);
        let mut passed_over: BTreeSet<_> = listing.passed_over.into_iter().map(below_root).collect();
        if found.is_empty() {
            const NOTHING: &str = "it holds no file of a format that is read";
            ensure!(passed_over.is_empty(), "{NOTHING}, but {}", describe(&passed_over));
            return Err(invalid!("{NOTHING}"));
        }
        self.passed_over.append(&mut passed_over);
        self.files.append(&mut found);
        Ok(())
    }
}

fn sibling(path: &str, name: &str) -> String {
    format!("{}{name}", &path[..path.len() - file_name(path).len()])
}

/// Counts the files, and names some, of as many formats as there are.
fn describe(passed_over: &BTreeSet<(String, Foreign)>) -> String {
    let mut formats = BTreeSet::new();
    let mut ranked: Vec<_> =
        passed_over.iter().map(|(path, foreign)| (!formats.insert(foreign), path, foreign)).collect();
    ranked.sort_unstable();
    let name = |&(is_repeat, path, foreign): &(bool, &String, &Foreign)| {
        if is_repeat { format!("\"{path}\"") } else { format!("\"{path}\" ({foreign})") }
    };
    let named: Vec<String> = ranked.iter().take(NAMED).map(name).collect();
    let link = if ranked.len() > NAMED { ", among them" } else { ":" };
    format!("{} that could hold spectra{link} {}", count_of(ranked.len(), "file"), named.join(", "))
}

#[cfg(test)]
mod tests {
    use std::path::MAIN_SEPARATOR;

    use super::*;

    /// The paths that users see of the files in a folder, less the folder's own.
    fn search(folder: &Path, ending: &str, except: &[String]) -> Vec<String> {
        let root = folder.to_str().unwrap();
        let found = Sources::find(&[format!("{root}{ending}")], folder, &Task::default()).unwrap();
        let shown = |file: Listed| {
            assert!(file.source().unwrap().location.unwrap().is_file());
            file.path[root.len()..].to_owned()
        };
        found.except(except).into_listed().into_iter().map(shown).collect()
    }

    fn plate() -> TempDir {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("day")).unwrap();
        for name in ["day/a.CSV", "labels.csv"] {
            std::fs::write(folder.path().join(name), "1,2").unwrap();
        }
        folder
    }

    #[test]
    fn a_closing_separator_changes_no_path() {
        let folder = plate();
        for ending in [String::new(), "/".to_owned(), MAIN_SEPARATOR.to_string()] {
            assert_eq!(search(folder.path(), &ending, &[]), ["/day/a.CSV", "/labels.csv"]);
        }
    }

    #[test]
    fn a_file_is_left_out_under_any_spelling() {
        let folder = plate();
        let spellings = ["labels.csv", "day/../labels.csv", if cfg!(windows) { "LABELS.csv" } else { "./labels.csv" }];
        for spelling in spellings {
            let sheet = format!("{}/{spelling}", folder.path().display());
            assert_eq!(search(folder.path(), "", &[sheet, "absent.csv".to_owned()]), ["/day/a.CSV"]);
        }
    }
}
