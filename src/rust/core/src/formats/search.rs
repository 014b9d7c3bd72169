//! Turns files, folders and archives into the list of files to read.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::archive;
use super::limits::{check_entries, check_nesting};
use crate::runtime::{Error, Result, Task, ensure, invalid};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// A `fid`.
    Bruker,
    /// The `acqu` or `acqus` beside it.
    BrukerParameters,
    /// mzML or mzXML.
    Xml,
    Jcamp,
    Netcdf,
    Text,
}

fn unzipped_name(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).next().unwrap_or_default().to_ascii_lowercase();
    name.strip_suffix(".gz").unwrap_or(&name).to_owned()
}

impl Format {
    pub fn of_name(path: &str) -> Option<Self> {
        let name = unzipped_name(path);
        match (name.as_str(), name.rsplit_once('.').map(|(_, extension)| extension)) {
            ("fid", _) => Some(Self::Bruker),
            ("acqu" | "acqus", _) => Some(Self::BrukerParameters),
            (_, Some("mzml" | "mzxml")) => Some(Self::Xml),
            (_, Some("cdf" | "nc")) => Some(Self::Netcdf),
            (_, Some("jdx" | "dx" | "jcm")) => Some(Self::Jcamp),
            (_, Some("csv" | "tsv" | "txt" | "ascii")) => Some(Self::Text),
            _ => None,
        }
    }
}

/// Whether a search passes over a file or folder: hidden ones, macOS's metadata, and Bruker's processed copies.
pub fn is_passed_over(name: &str) -> bool {
    name.starts_with('.') || name == "__MACOSX" || name == "pdata"
}

#[derive(Debug, Clone)]
pub struct Source {
    /// The path that users see. That of an archive's entry goes on from the archive's.
    pub path: String,
    /// Where the bytes are, or why they cannot be had.
    pub location: Result<PathBuf>,
    /// `None` if the name does not tell.
    pub format: Option<Format>,
    /// For a `fid`, its parameters.
    pub parameters: Option<PathBuf>,
    /// Whether a search came upon it, so that it need not hold a spectrum.
    pub is_found: bool,
}

impl Source {
    /// One file, which is not searched or unpacked.
    pub fn named(path: &str) -> Self {
        named(path, Ok(path.into()))
    }

    /// The file's name without its extensions.
    pub fn stem(&self) -> &str {
        let name = Path::new(&self.path).file_name().and_then(|name| name.to_str()).unwrap_or_default();
        let name = if name.to_ascii_lowercase().ends_with(".gz") { &name[..name.len() - 3] } else { name };
        name.rsplit_once('.').map_or(name, |(stem, _)| stem)
    }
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
    is_found: bool,
}

/// The one spelling of a file's path. On Windows it starts with `\\?\`, so it equals no path that R or a user gives.
fn canonical(path: &Path) -> Result<String> {
    path.canonicalize()?.to_str().map(str::to_owned).ok_or_else(|| invalid!("its name is not valid UTF-8"))
}

impl Listed {
    fn new(source: Source) -> Self {
        let location = source.location.clone().and_then(|path| canonical(&path));
        Self {
            stem: source.stem().to_owned(),
            problem: location.as_ref().err().map(Error::to_string),
            location: location.ok(),
            parameters: source.parameters.and_then(|path| canonical(&path).ok()),
            is_found: source.is_found,
            path: source.path,
        }
    }

    /// A file that was there when it was listed, and is not now, is no broken file but a broken job.
    pub fn source(&self) -> Result<Source> {
        let is_there = self.location.as_ref().is_none_or(|location| Path::new(location).exists());
        ensure!(
            is_there,
            "\"{}\" is gone, or lies where this worker cannot see it; on a cluster, unpack archives first",
            self.path
        );
        Ok(Source {
            path: self.path.clone(),
            location: self
                .location
                .as_ref()
                .map(PathBuf::from)
                .ok_or_else(|| Error::Invalid(self.problem.clone().unwrap_or_default())),
            format: Format::of_name(&self.path),
            parameters: self.parameters.as_ref().map(PathBuf::from),
            is_found: self.is_found,
        })
    }
}

/// The files of a folder or archive that have a known format, by their paths within it.
pub type Listing = Vec<(String, Result<PathBuf>)>;

/// The files to read. Those of archives exist for as long as this does.
#[derive(Debug, Default)]
pub struct Sources {
    pub files: Vec<Source>,
    unpacked: Vec<TempDir>,
}

impl Sources {
    /// The paths keep their order, and the files within each are sorted bytewise. Archives unpack below `scratch`.
    /// A path that cannot be searched becomes a source that fails when it is read.
    pub fn find(paths: &[String], scratch: &Path, task: &Task) -> Result<Self> {
        let mut sources = Self::default();
        for path in paths {
            match task.part(1.0 / paths.len() as f64, |task| sources.add(path, scratch, task)) {
                Err(Error::Interrupted) => return Err(Error::Interrupted),
                Err(error) => sources.files.push(named(path, Err(error))),
                Ok(()) => {}
            }
        }
        Ok(sources)
    }

    /// All but the files at the paths `except`, however those are spelt. What was unpacked stays, for the caller to
    /// remove.
    pub fn into_listed(self, except: &[String]) -> Vec<Listed> {
        self.unpacked.into_iter().for_each(|folder| drop(folder.keep()));
        let except: Vec<String> = except.iter().filter_map(|path| canonical(Path::new(path)).ok()).collect();
        let is_wanted = |file: &Listed| file.location.as_ref().is_none_or(|location| !except.contains(location));
        self.files.into_iter().map(Listed::new).filter(is_wanted).collect()
    }

    fn add(&mut self, path: &str, scratch: &Path, task: &Task) -> Result<()> {
        let mut listing = Listing::new();
        if Path::new(path).metadata()?.is_dir() {
            Walk { listing: &mut listing, seen: HashSet::new(), entries: 0, task }.folder(Path::new(path), "", 0)?;
        } else if archive::is_archive(path) {
            let folder = tempfile::tempdir_in(scratch)?;
            listing = archive::unpack(Path::new(path), folder.path(), task)?;
            self.unpacked.push(folder);
        } else {
            self.files.push(Source::named(path));
            return Ok(());
        }

        listing.sort_by(|a, b| a.0.cmp(&b.0));
        let folder_of = |inner: &str| inner.rsplit_once('/').map_or("", |(folder, _)| folder).to_owned();
        let (mut parameters, before) = (HashMap::new(), self.files.len());
        for (inner, location) in &listing {
            if let (Some(Format::BrukerParameters), Ok(location)) = (Format::of_name(inner), location) {
                let best = parameters.entry(folder_of(inner)).or_insert(location.clone());
                if unzipped_name(inner) == "acqu" {
                    best.clone_from(location);
                }
            }
        }
        for (inner, location) in listing {
            let (format, parameters) = (Format::of_name(&inner), parameters.get(&folder_of(&inner)).cloned());
            if format != Some(Format::BrukerParameters) {
                let path = format!("{}/{inner}", path.trim_end_matches(std::path::is_separator));
                self.files.push(Source { path, location, format, parameters, is_found: true });
            }
        }
        ensure!(self.files.len() > before, "it holds no fid, mzML, mzXML, netCDF, JCAMP-DX or text file");
        Ok(())
    }
}

fn named(path: &str, location: Result<PathBuf>) -> Source {
    let format = Format::of_name(path);
    let beside = |name: &str| Path::new(path).with_file_name(name);
    let candidates = ["acqu", "ACQU", "acqu.gz", "acqus", "ACQUS", "acqus.gz"].map(beside);
    let parameters = candidates.into_iter().find(|file| format == Some(Format::Bruker) && file.is_file());
    Source { path: path.to_owned(), location, format, parameters, is_found: false }
}

struct Walk<'a> {
    listing: &'a mut Listing,
    /// Links may lead to a folder more than once, or in a loop. It is searched the first time.
    seen: HashSet<PathBuf>,
    entries: usize,
    task: &'a Task<'a>,
}

impl Walk<'_> {
    fn folder(&mut self, folder: &Path, prefix: &str, depth: usize) -> Result<()> {
        check_nesting(depth)?;
        let listed =
            folder.canonicalize().and_then(|real| Ok((real, folder.read_dir()?.collect::<std::io::Result<Vec<_>>>()?)));
        let (real, mut entries) = match listed {
            Ok(listed) => listed,
            Err(error) if depth == 0 => return Err(error.into()),
            Err(error) => {
                self.listing.push((prefix.to_owned(), Err(error.into())));
                return Ok(());
            }
        };
        if !self.seen.insert(real) {
            return Ok(());
        }
        self.entries += entries.len();
        check_entries(self.entries).and(self.task.check())?;
        // Real folders go before links, so that they keep their own names.
        entries.sort_by_cached_key(|entry| (entry.file_type().is_ok_and(|kind| kind.is_symlink()), entry.file_name()));
        for entry in entries {
            let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
            if is_passed_over(&name) {
                continue;
            }
            if path.is_dir() {
                self.folder(&path, &format!("{prefix}{name}/"), depth + 1)?;
            } else if Format::of_name(&name).is_some() {
                self.listing.push((format!("{prefix}{name}"), Ok(path)));
            }
        }
        Ok(())
    }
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
        found.into_listed(except).into_iter().map(shown).collect()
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
