//! A zip or tar archive, searched and read, with the names of a Biotyper run in it.
//!
//! Unpacking writes files, so this target needs a folder. `tools/fuzz.sh` gives it one in memory where there is one.

#![no_main]

use std::path::{Path, PathBuf};

use ferrospec_core::formats::read::Reading;
use ferrospec_core::formats::search::Sources;
use ferrospec_fuzz::{File, check_scan, prepare, small_task, zipped};
use tar::{Builder, Header};

/// The names of a run are sought up to five folders above a `fid`, and are not to be sought outside.
fn folder() -> PathBuf {
    std::env::temp_dir().join(format!("ferrospec-fuzz-{}/1/2/3/4/5", std::process::id()))
}

/// The names are written as they are, even those that lead out.
fn tarred(files: &[File]) -> Vec<u8> {
    let mut tar = Builder::new(Vec::new());
    for file in files {
        let mut header = Header::new_gnu();
        header.as_old_mut().name.iter_mut().zip(file.name.bytes()).for_each(|(place, byte)| *place = byte);
        header.set_size(file.contents.len() as u64);
        header.set_cksum();
        tar.append(&header, file.contents).unwrap();
    }
    tar.into_inner().unwrap()
}

fn search(archive: &Path, folder: &Path) {
    let task = small_task();
    let Ok(sources) = Sources::find(&[archive.to_str().unwrap().to_owned()], folder, &task) else { return };
    for source in &sources.files {
        assert!(source.location.iter().chain(&source.parameters).all(|place| place.starts_with(folder)));
        drop(Reading::default().read(source, check_scan, &task));
    }
}

libfuzzer_sys::fuzz_target!(
    init: {
        prepare();
        std::fs::create_dir_all(folder()).unwrap();
    },
    |input: &[u8]| {
        let Some(file) = File::parse(input) else { return };
        let is_zip = file.name.ends_with("zip");
        let packed = file.parts().map(|parts| if is_zip { zipped(&parts) } else { tarred(&parts) });
        let folder = folder();
        let archive = folder.join(if is_zip { "all.zip" } else { "all.tar" });
        std::fs::write(&archive, packed.as_deref().unwrap_or(file.contents)).unwrap();
        search(&archive, &folder);
        std::fs::remove_file(&archive).unwrap();
        assert_eq!(folder.read_dir().unwrap().count(), 0, "something was left behind");
    }
);
