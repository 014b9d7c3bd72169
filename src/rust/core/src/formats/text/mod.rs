//! Spectra in tables, whether of delimited text or of a workbook.

mod columns;
mod layouts;
pub mod line_export;
mod options;
mod peak_lists;
mod rows;
mod titles;

use std::ops::RangeInclusive;

use super::excerpt::{excerpts, in_worksheet};
use super::table::axis_row::AxisRow;
use super::table::document::Page;
use super::{Scan, Sink};
use crate::runtime::{Result, Task, ensure};
use columns::Columns;
pub use options::{Layout, Options};
pub use peak_lists::{PeakLists, are_peaks};
pub use titles::PROFILE_MARK;

/// Returns the number of pages that had spectra.
pub fn read(pages: &[Page], options: Options, sink: &mut dyn Sink, task: &Task) -> Result<usize> {
    let mut found = Vec::new();
    let mut without = Vec::new();
    for page in pages.iter().filter(|page| !page.text.trim().is_empty()) {
        let scans = read_page(page, options, sink, task).map_err(|error| match &page.worksheet {
            Some(name) => in_worksheet(name)(error),
            None => error,
        })?;
        if scans.is_empty() { without.extend(&page.worksheet) } else { found.push((page, scans)) }
    }
    let count = found.len();
    if count > 0 && !without.is_empty() {
        sink.warn(&format!("these worksheets hold no spectra, and were left out: {}", excerpts(&without)));
    }
    for (page, scans) in found {
        let stem = page.worksheet.as_deref().filter(|_| count > 1);
        let is_alone = scans.len() == 1;
        let titles = titles::read(&page.text);
        if page.worksheet.is_none() && ends_abruptly(&page.text) {
            sink.warn(
                "its last line may have been cut short: it has no line break, and a shorter number than any above it",
            );
        }
        for (number, mut scan) in (1..).zip(scans) {
            let numbered = || format!("{}_{number}", stem.unwrap_or(options.stem));
            scan.name = scan.name.or_else(|| if is_alone { stem.map(str::to_owned) } else { Some(numbered()) });
            titles.apply(&mut scan.about);
            if !titles.is_profile {
                options.peak_lists.judge(&mut scan, sink);
            }
            sink.scan(scan)?;
        }
    }
    Ok(count)
}

/// A file that was cut within a number still reads as a table, with a wrong last value.
fn ends_abruptly(text: &str) -> bool {
    const COMPARED: RangeInclusive<usize> = 5..=200;
    if !text.ends_with(|c: char| c.is_ascii_digit() || c == '.') {
        return false;
    }
    let last_fields = text.lines().rev().filter_map(|line| line.trim_end().rsplit([',', ';', '\t', ' ']).next());
    let mut lengths = last_fields.take_while(|field| field.parse::<f64>().is_ok()).map(str::len);
    let last = lengths.next().unwrap_or(usize::MAX);
    let above: Vec<usize> = lengths.take(*COMPARED.end()).collect();
    COMPARED.contains(&above.len()) && above.iter().all(|&length| length > last)
}

fn read_page(page: &Page, options: Options, sink: &mut dyn Sink, task: &Task) -> Result<Vec<Scan>> {
    let is_in_rows = options.layout == Some(Layout::Rows);
    if let Some(axis) = (is_in_rows || options.layout.is_none()).then(|| AxisRow::find(page, is_in_rows)).flatten() {
        return rows::read(axis, page, options, sink, task);
    }
    let Some(columns) = Columns::read(page, options, sink, task)? else { return Ok(Vec::new()) };
    ensure!(!is_in_rows, "`layout` is \"rows\", but no row is an axis");
    if !columns.are_of_peaks && !columns.empty.is_empty() {
        sink.warn(&format!(
            "these columns have a heading and no values, and were left out: {}",
            excerpts(&columns.empty)
        ));
    }
    layouts::read(&columns, options, sink)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Collected;

    fn collect(text: &str, layout: Option<Layout>) -> Collected {
        let options = Options { stem: "file", layout, peak_lists: PeakLists::Judged, needs_axis_heading: false };
        let mut found = Collected::default();
        read(&[Page::of_text(text)], options, &mut found, &Task::default()).unwrap();
        found
    }

    #[test]
    fn every_layout_gives_the_same_spectra() {
        for text in [
            "mz,a,b\n10,1,4\n11,2,5\n12,3,6",
            ",a,b\n10,1,4\n11,2,5\n12,3,6",
            "\"a\" \"b\"\n\"10\" 1 4\n\"11\" 2 5\n\"12\" 3 6",
            "a,,b,\nmass,intensity,mass,intensity\n10,1,10,4\n11,2,11,5\n12,3,12,6",
            "id;10;11;12\na;1;2;3\nb;4;5;6",
            "id,mz,intensity\na,10,1\na,11,2\na,12,3\nb,10,4\nb,11,5\nb,12,6",
            "id,mz,y\na,10,1\na,11,2\na,12,3\nb,10,4\nb,11,5\nb,12,6",
            "mz,intensity,id\n10,1,a\n10,4,b\n11,2,a\n11,5,b\n12,3,a\n12,6,b",
        ] {
            let found = collect(text, None);
            let spectra: Vec<_> =
                found.scans.iter().map(|scan| (scan.name.as_deref(), &scan.mass[..], &scan.intensity[..])).collect();
            let axis = &[10.0, 11.0, 12.0][..];
            assert_eq!(
                spectra,
                [(Some("a"), axis, &[1.0, 2.0, 3.0][..]), (Some("b"), axis, &[4.0, 5.0, 6.0][..])],
                "{text}"
            );
            assert!(found.warnings.is_empty() && found.notes.concat().contains("layout"), "{text}");
        }
    }

    #[test]
    fn columns_go_by_their_headings() {
        for text in [
            "Intensity,m/z\n7,10\n8,20",
            "m/z,time,Intens.,SN\n10,500,7,3\n20,600,8,4",
            "\"\",\"mass\",\"I\"\n\"4\",10,7\n\"9\",20,8",
            "\"mass\" \"I\"\n\"1\" 10 7\n\"2\" 20 8",
            "Index  Centroid Mass  Rel. Intens.  Height\n1 10 88 7\n2 20 100 8",
            "mz,intensity,note\n10,7,\n20,8,adduct",
            ";10;7\n;20;8",
            "#Intensity\t\t#Wave\n7\t10\n8\t20",
        ] {
            let found = collect(text, None);
            let [scan] = &found.scans[..] else { panic!("{text}") };
            assert_eq!([&scan.mass, &scan.intensity], [&[10.0, 20.0], &[7.0, 8.0]], "{text}");
            assert!(found.warnings.is_empty(), "{text}");
        }
    }

    #[test]
    fn the_last_line_of_a_title_is_no_header() {
        for title in ["Resolution,4 cm-1", "Mode,Wavelength", "Index,Sample"] {
            let [scan] = &collect(&format!("{title}\n10,7\n20,8"), None).scans[..] else { panic!("{title}") };
            assert!(scan.mass == [10.0, 20.0] && !scan.centroided, "{title}");
        }
    }

    #[test]
    fn a_column_is_left_out_aloud() {
        let found = collect("mz,intensity,other\n10,7,1\n11,8,2", None);
        assert!(found.scans.len() == 1 && found.warnings[0].contains("\"other\""));
        assert_eq!(collect("mz,intensity,other\n10,7,1\n11,8,2", Some(Layout::Columns)).scans.len(), 2);
    }
}
