//! Text, read as the table that its name asks for: a sheet of labels, named columns, or spectra with their labels. The
//! tables of `read_spectra()` belong to the target `files`.

#![no_main]

use std::sync::LazyLock;

use ferrospec_core::formats::table::cells::{Cells, Origin};
use ferrospec_core::formats::table::document::Page;
use ferrospec_core::formats::table::frame::{Frame, Sought};
use ferrospec_core::pipeline::workflow::study::sheet::keys::Identities;
use ferrospec_core::pipeline::workflow::study::sheet::{Query, match_names, match_sheet, spelt_alike, untested};
use ferrospec_fuzz::{File, prepare, small_task};
use serde_json::{from_value, json};

static IDENTITIES: LazyLock<Identities> = LazyLock::new(|| {
    let identities = json!({
        "name": ["a", "A", "ISO-3.B9"],
        "short_name": [null, null, "ISO-3"],
        "alias": [null, "1", null],
        "sample": ["ISO-1", "ISO-2", "ISO-3"],
        "uid": [null, null, "13-ab12"],
        "spot": ["B7", "B8", "B9"],
        "file": ["/s/ISO-1/0_B7/fid", "/t/b.txt", "/t/u/b.txt"],
    });
    from_value(identities).unwrap()
});

static QUERIES: LazyLock<[Query; 3]> = LazyLock::new(|| {
    let guessed = json!([{"purpose": "labels"}, {"purpose": "groups"}, {"purpose": "batches"}]);
    let named = json!([{"purpose": "labels", "heading": "class"}, {"purpose": "groups", "heading": "g"}]);
    [guessed, named, json!([])].map(|requests| from_value(json!({"argument": "labels", "requests": requests})).unwrap())
});

fn read_sheet(page: &Page, query: &Query) {
    let task = small_task();
    let Some(cells) = Cells::parse(page, &task).ok().filter(|cells| cells.columns.len() >= 2) else { return };
    if let Ok(matched) = match_sheet(&[cells], &IDENTITIES, query, &task) {
        assert_eq!(matched.is_listed.len(), IDENTITIES.count());
    }
}

fn read_frame(page: &Page, sought: &Sought) {
    if let Ok(Some(frame)) = Frame::parse(page, sought, &mut |_| (), &small_task()) {
        assert_eq!(frame.number_names.len(), frame.numbers.columns());
        assert!(frame.text.iter().all(|column| column.len() == frame.numbers.rows()));
    }
}

fn read_names(page: &Page) {
    let names: Vec<String> = page.text.lines().map(str::to_owned).collect();
    match_names(&names, &IDENTITIES);
    spelt_alike(&names);
    assert_eq!(untested(&names, Origin::OtherFile).len(), names.len());
}

libfuzzer_sys::fuzz_target!(init: prepare(), |input: &[u8]| {
    let Some(File { name, contents }) = File::parse(input) else { return };
    let (kind, worksheet) = name.split_once('/').map_or((name, None), |(kind, sheet)| (kind, Some(sheet.to_owned())));
    let page = Page { text: String::from_utf8_lossy(contents).into_owned(), worksheet };
    match kind {
        "guessed" => read_sheet(&page, &QUERIES[0]),
        "named" => read_sheet(&page, &QUERIES[1]),
        "whole" => read_sheet(&page, &QUERIES[2]),
        "numbers" => read_frame(&page, &Sought::Numbers(vec!["m.z".into(), "I".into()])),
        "axis" => read_frame(&page, &Sought::Axis),
        "spectra" => read_frame(&page, &Sought::Spectra),
        "names" => read_names(&page),
        _ => {}
    }
});
