//! Any bytes, read as a file. The first byte picks its name, and so its format where the contents do not tell.

#![no_main]

use std::sync::LazyLock;

use ferrospec_core::formats::Scan;
use ferrospec_core::formats::read::Reading;
use ferrospec_core::formats::search::Source;
use ferrospec_core::runtime::{Control, Task};

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

const NAMES: [&str; 15] = [
    "fid", "a.mzML", "a.msd", "a.jdx", "a.txt", "a.cdf", "a.mgf", "a.msp", "a.xlsx", "a.0", "a.spg", "a.spc", "a.sp",
    "a.asc", "a.asp",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bytes)) = input.split_first() else { return };
    let name = NAMES[usize::from(choice) % NAMES.len()];
    let path = FOLDER.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    if name == "fid" {
        std::fs::write(FOLDER.path().join("acqu"), bytes).unwrap();
    }
    let check = |scan: Scan| {
        assert!(scan.mass.len() == scan.intensity.len() && scan.mass.is_sorted());
        Ok(())
    };
    drop(Reading::default().read(&Source::named(path.to_str().unwrap()), check, &Task::new(Control::new(2e8))));
});
