//! The files of a folder or an archive, by their paths within it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::foreign::Foreign;
use super::input::{Input, read_start};
use super::kind::{Format, extension, is_ignored, plain_name};
use super::limits::{check_entries, check_nesting};
use super::paths::shown;
use crate::runtime::{Result, Task};

#[derive(Debug, Default)]
pub struct Listing {
    /// Those of a known format, with where their bytes are.
    pub files: Vec<(String, Result<PathBuf>)>,
    /// Those that could hold spectra, and are not read.
    pub passed_over: Vec<(String, Foreign)>,
}

impl Listing {
    pub fn of_folder(folder: &Path, task: &Task) -> Result<Self> {
        let mut walk = Walk { listing: Self::default(), seen: HashSet::new(), entries: 0, task };
        walk.folder(folder, "", 0)?;
        Ok(walk.listing)
    }

    /// Counts a file of no known format if it could hold spectra. `start` gives its first bytes.
    pub fn pass_over(&mut self, path: String, start: impl FnOnce() -> Result<Vec<u8>>) {
        let is_xml = extension(&plain_name(&path)) == "xml";
        let of_contents = || Foreign::of_xml(&start().ok()?);
        let foreign = if is_xml { of_contents() } else { Foreign::of_name(&path) };
        self.passed_over.extend(foreign.map(|foreign| (path, foreign)));
    }

    /// Counts a folder if it is an instrument's run. It is searched all the same, since exports are kept in it.
    pub fn enter(&mut self, path: &str) {
        self.passed_over.extend(Foreign::of_folder(path).map(|foreign| (path.to_owned(), foreign)));
    }
}

struct Walk<'a> {
    listing: Listing,
    /// Links may lead to a folder more than once, or in a loop. It is searched the first time.
    seen: HashSet<PathBuf>,
    entries: usize,
    task: &'a Task<'a>,
}

impl Walk<'_> {
    fn folder(&mut self, folder: &Path, prefix: &str, depth: usize) -> Result<()> {
        check_nesting(depth)?;
        let list = || folder.read_dir()?.collect::<std::io::Result<Vec<_>>>();
        let (real, mut entries) = match folder.canonicalize().and_then(|real| Ok((real, list()?))) {
            Ok(listed) => listed,
            Err(error) if depth == 0 => return Err(error.into()),
            Err(error) => {
                self.listing.files.push((prefix.to_owned(), Err(error.into())));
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
            let name = shown(entry.file_name());
            if is_ignored(&name) {
                continue;
            }
            let location = entry.path();
            let path = format!("{prefix}{name}");
            if entry.file_type().is_ok_and(|kind| kind.is_dir() || (kind.is_symlink() && location.is_dir())) {
                self.listing.enter(&path);
                self.folder(&location, &format!("{path}/"), depth + 1)?;
            } else if Format::of_name(&name).is_some() {
                self.listing.files.push((path, Ok(location)));
            } else {
                self.listing.pass_over(path, || read_start(Input::Disk(&location), self.task));
            }
        }
        Ok(())
    }
}
