//! Unpacks the spectra of zip and tar archives.
//!
//! Entries are written to numbered files, and their own names are only ever labels. So no name or link can put
//! anything outside the folder.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use zip::ZipArchive;
use zip::result::ZipError;

use super::excerpt::excerpt;
use super::input::{Input, START, Seekable, open};
use super::kind::{Format, is_ignored};
use super::limits::{check_entries, check_nesting, check_unpacked};
use super::listing::Listing;
use super::paths::shown_bytes;
use crate::runtime::{Error, Result, Task, ensure, invalid};

pub fn unreadable(error: ZipError) -> Error {
    invalid!("it is damaged, truncated or encrypted ({error})")
}

/// A zip archive whose entries, as it declares them, are within the limits.
pub fn open_zip(input: Input<'_>) -> Result<ZipArchive<BufReader<Box<dyn Seekable + '_>>>> {
    let (file, packed) = input.stored()?;
    let mut zip = ZipArchive::new(BufReader::new(file)).map_err(unreadable)?;
    check_entries(zip.len())?;
    let mut declared = 0_u64;
    for index in 0..zip.len() {
        declared = declared.saturating_add(zip.by_index_raw(index).map_err(unreadable)?.size());
    }
    check_unpacked(declared, packed)?;
    Ok(zip)
}

/// Writes the entries of a known format into `folder`.
pub fn unpack(archive: &Path, folder: &Path, task: &Task) -> Result<Listing> {
    let about = archive.metadata()?;
    ensure!(about.is_file(), "it is not a regular file");
    let packed = about.len();
    let mut unpacker = Unpacker { folder, packed, listing: Listing::default(), names: HashSet::new(), task };
    if archive.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip")) {
        unpacker.zip(archive)?;
    } else {
        unpacker.tar(archive)?;
    }
    Ok(unpacker.listing)
}

struct Unpacker<'a> {
    folder: &'a Path,
    packed: u64,
    listing: Listing,
    names: HashSet<String>,
    task: &'a Task<'a>,
}

impl Unpacker<'_> {
    fn zip(&mut self, archive: &Path) -> Result<()> {
        let mut zip = open_zip(Input::Disk(archive))?;
        let share = 1.0 / zip.len() as f64;
        for index in 0..zip.len() {
            let entry = zip.by_index(index).map_err(unreadable)?;
            if !entry.is_dir() {
                let name = entry.name().to_owned();
                self.add(&name, entry.is_file(), entry.size(), entry)?;
            }
            self.task.advance(share)?;
        }
        Ok(())
    }

    fn tar(&mut self, archive: &Path) -> Result<()> {
        let mut tar = tar::Archive::new(open(Input::Disk(archive), self.task)?);
        let damaged = |error: io::Error| Error::from(error).within("the archive cannot be unpacked");
        let mut declared = 0_u64;
        for (index, entry) in tar.entries().map_err(damaged)?.enumerate() {
            let entry = entry.map_err(damaged)?;
            declared = declared.saturating_add(entry.size());
            check_entries(index + 1).and(check_unpacked(declared, self.packed))?;
            let name = shown_bytes(&entry.path_bytes());
            let kind = entry.header().entry_type();
            if !kind.is_dir() {
                self.add(&name, kind.is_file() || kind.is_gnu_sparse(), entry.size(), entry)?;
            }
        }
        // A whole archive closes with two empty blocks, and gzip's checksum comes after them.
        let closing = io::copy(&mut tar.into_inner(), &mut io::sink()).map_err(damaged)?;
        ensure!(closing >= 512, "it ends too early, so it is truncated");
        Ok(())
    }

    fn add(&mut self, name: &str, is_file: bool, size: u64, contents: impl Read) -> Result<()> {
        let parts: Vec<&str> = name.split(['/', '\\']).filter(|part| !["", ".", ".."].contains(part)).collect();
        check_nesting(parts.len())?;
        let name = parts.join("/");
        if parts.iter().any(|part| is_ignored(part)) {
            return Ok(());
        }
        (1..parts.len()).for_each(|depth| self.listing.enter(&parts[..depth].join("/")));
        if Format::of_name(&name).is_none() {
            let mut start = Vec::new();
            self.listing.pass_over(name, || Ok(contents.take(START as u64).read_to_end(&mut start).map(|_| start)?));
            return Ok(());
        }
        ensure!(self.names.insert(name.clone()), "it has two entries called {}", excerpt(&name));
        let target = self.folder.join(self.listing.files.len().to_string());
        let location = if is_file {
            self.write(contents, size, &target).map(|()| target)
        } else {
            Err(invalid!("it is a link, and the links of archives are not followed"))
        };
        self.listing.files.push((name, location));
        self.task.check()
    }

    fn write(&self, contents: impl Read, size: u64, target: &Path) -> Result<()> {
        let mut contents = contents.take(size + 1);
        let mut file = File::create_new(target)?;
        let mut written = 0;
        while let count @ 1.. = io::copy(&mut contents.by_ref().take(1 << 24), &mut file)? {
            self.task.check()?;
            written += count;
        }
        ensure!(written == size, "it has {written} bytes, where the archive declares {size}");
        Ok(())
    }
}
