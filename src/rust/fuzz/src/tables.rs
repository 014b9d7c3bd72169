//! Any text, read as each kind of table.

#![no_main]

use ferrospec_core::formats::table::Table;
use ferrospec_core::formats::table::cells::Cells;
use ferrospec_core::formats::table::document::Page;
use ferrospec_core::formats::table::frame::{Frame, Sought};
use ferrospec_core::pipeline::workflow::sheet::keys::Identities;
use ferrospec_core::pipeline::workflow::sheet::{Query, match_sheet};
use ferrospec_core::runtime::Task;

fn identities() -> Identities {
    let json = r#"{"name": ["a", "A"], "short_name": [null, null], "alias": [null, "1"], "sample": ["s", "t"],
        "uid": [null, null], "spot": ["A1", "A2"], "file": ["/s/0_A1/fid", "/t/b.txt"]}"#;
    serde_json::from_str(json).unwrap()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let page = Page::of_text(text);
    let task = Task::default();
    drop(Table::of_numbers(&page, false, &mut |_| (), &task));
    for sought in [Sought::Numbers(vec!["m".into(), "I".into()]), Sought::Axis, Sought::Spectra] {
        drop(Frame::parse(&page, &sought, &mut |_| (), &task));
    }
    let query = r#"{"argument": "labels", "requests": [{"purpose": "labels"}, {"purpose": "groups", "heading": "g"}]}"#;
    let query: Query = serde_json::from_str(query).unwrap();
    if let Some(cells) = Cells::parse(&page, &task).ok().filter(|cells| cells.columns.len() >= 2) {
        drop(match_sheet(&[cells], &identities(), &query, &task));
    }
});
