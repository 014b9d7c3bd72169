//! Any bytes, read as a file of each format.

#![no_main]

use std::sync::LazyLock;

use ferrospec_core::formats::read::Reading;
use ferrospec_core::formats::search::Source;
use ferrospec_core::runtime::{Control, Task};

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The bytes serve as Bruker's parameters too.
    for name in ["acqu", "fid", "a.mzML", "a.jdx", "a.txt", "a.cdf"] {
        let path = FOLDER.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        let check = |scan: ferrospec_core::formats::Scan| {
            assert!(scan.mass.len() == scan.intensity.len() && scan.mass.is_sorted());
            Ok(())
        };
        drop(Reading::default().read(&Source::named(path.to_str().unwrap()), check, &Task::new(Control::new(2e8))));
    }
});
