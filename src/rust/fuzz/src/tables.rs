//! Any text, read as each kind of table.

#![no_main]

use ferrospec_core::formats::table::Table;
use ferrospec_core::formats::table::frame::{Frame, Sought};
use ferrospec_core::runtime::Task;

libfuzzer_sys::fuzz_target!(|text: &str| {
    drop(Table::of_numbers(text, &mut |_| (), &Task::default()));
    for sought in [Sought::Numbers(vec!["m".into(), "I".into()]), Sought::Sheet, Sought::Spectra] {
        drop(Frame::parse(text, &sought, &mut |_| (), &Task::default()));
    }
});
