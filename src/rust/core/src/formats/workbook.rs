//! Excel's `.xlsx`. Each worksheet becomes tab-separated text with a line for each row, for the one table reader.

use std::fmt::Display;
use std::io::{BufReader, Read, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use quick_xml::events::Event;

use super::archive::{open_zip, unreadable};
use super::excerpt::{excerpt, in_worksheet};
use super::input::Input;
use super::limits::{check_nesting, check_unpacked};
use crate::runtime::{Error, Result, Task, ensure, invalid};

/// Excel's own limits.
const ROWS: u32 = 1 << 20;
const COLUMNS: u32 = 1 << 14;
const LAST_DAY: f64 = 2_958_466.0;

pub struct Worksheet {
    pub name: String,
    pub text: String,
}

/// A cell's row and column, and its text.
type Cell = ((u32, u32), String);

fn damaged(error: impl Display) -> Error {
    invalid!("the workbook is damaged ({error})")
}

/// The worksheets in their order, but the hidden ones last.
pub fn read(input: Input, task: &Task) -> Result<Vec<Worksheet>> {
    check_parts(input, task)?;
    // The library indexes by numbers from the file, and can panic on wrong ones.
    let outcome = catch_unwind(AssertUnwindSafe(|| read_checked(input, task)));
    outcome.unwrap_or_else(|_| Err(invalid!("the workbook is damaged")))
}

/// The library believes the sizes and counts that a workbook declares, so they are held against its contents first.
fn check_parts(input: Input, task: &Task) -> Result<()> {
    let mut zip = open_zip(input)?;
    let has_workbook = zip.file_names().any(|name| name.to_ascii_lowercase().ends_with("workbook.xml"));
    ensure!(has_workbook, "it is a zip archive, and no .xlsx workbook; to search an archive, name it .zip");
    for index in 0..zip.len() {
        let part = zip.by_index(index).map_err(unreadable)?;
        let name = part.name().to_ascii_lowercase();
        let size = part.size();
        check_nesting(name.split('/').count())?;
        task.reserve("the workbook", size as f64 / 4.0)?;
        let mut contents = part.take(size + 1);
        if name.ends_with(".xml") || name.ends_with(".rels") {
            check_xml(&mut contents, size, task).map_err(|error| error.within(excerpt(&name)))?;
        }
        std::io::copy(&mut contents, &mut std::io::sink())?;
        ensure!(contents.limit() == 1, "its part {} does not have the size that it declares", excerpt(&name));
    }
    Ok(())
}

fn check_xml(part: impl Read, size: u64, task: &Task) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(part));
    reader.config_mut().expand_empty_elements = true;
    let mut buffer = Vec::new();
    let mut depth = 0;
    loop {
        task.check()?;
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => {
                depth += 1;
                check_nesting(depth)?;
                if tag.local_name().as_ref() == b"sst" {
                    let number = |value: &[u8]| String::from_utf8_lossy(value).parse::<f64>();
                    let mut counts = tag.attributes().flatten().filter(|one| one.key.as_ref() == b"uniqueCount");
                    let is_beyond = counts.any(|count| number(&count.value).is_ok_and(|count| count > size as f64));
                    ensure!(!is_beyond, "it declares more texts than it has room for");
                }
            }
            Event::End(_) => depth -= 1,
            Event::Eof if depth > 0 => return Err(invalid!("it ends too early, so it is truncated")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn read_checked(input: Input, task: &Task) -> Result<Vec<Worksheet>> {
    let (file, packed) = input.stored()?;
    let mut workbook = Xlsx::new(BufReader::new(file)).map_err(damaged)?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);

    // Shared texts, merged cells and far-off ones all make the text longer than the XML.
    let mut unpacked = 0;
    let mut grow = |bytes: usize| {
        unpacked += bytes as u64;
        check_unpacked(unpacked, packed).and(task.reserve("the workbook", unpacked as f64 / 8.0)).and(task.check())
    };
    let mut read_sheet = |name: String| {
        let text = cells(&mut workbook, &name, &mut grow).and_then(|cells| as_text(&cells, &mut grow));
        let text = text.map_err(in_worksheet(&name))?;
        Ok(Worksheet { name, text })
    };
    sheets.into_iter().map(|sheet| read_sheet(sheet.name)).collect()
}

/// The cells that have something in them, row by row. A value that is merged over rows stands in each.
fn cells<R: Read + Seek>(
    workbook: &mut Xlsx<R>,
    name: &str,
    grow: &mut impl FnMut(usize) -> Result<()>,
) -> Result<Vec<Cell>> {
    let merged = workbook.worksheet_merge_cells(name).transpose().map_err(damaged)?.unwrap_or_default();
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut cells: Vec<Cell> = Vec::new();
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        ensure!(row < ROWS && column < COLUMNS, "a cell lies beyond the last row or column that Excel has");
        let text = cell_text(cell.get_value());
        grow(text.len())?;
        cells.extend((!text.is_empty()).then_some(((row, column), text)));
    }
    cells.sort_by_key(|cell| cell.0);

    let last_row = cells.last().map_or(0, |((row, _), _)| *row);
    let mut copies = Vec::new();
    for Dimensions { start, end } in merged {
        let Ok(first) = cells.binary_search_by_key(&start, |cell| cell.0) else { continue };
        for row in start.0 + 1..=end.0.min(last_row) {
            grow(size_of::<Cell>() + cells[first].1.len())?;
            copies.push(((row, start.1), cells[first].1.clone()));
        }
    }
    cells.append(&mut copies);
    cells.sort_by_key(|cell| cell.0);
    cells.dedup_by_key(|cell| cell.0);
    Ok(cells)
}

fn cell_text(value: &DataRef) -> String {
    let field = |text: &str| {
        let text = text.replace(char::is_control, " ");
        if text.contains('"') { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
    };
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(flag) => flag.to_string().to_ascii_uppercase(),
        DataRef::SharedString(text) => field(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => field(text),
        DataRef::DateTime(date) => date_text(date),
        DataRef::Error(_) => "#N/A".to_owned(),
    }
}

fn date_text(date: &ExcelDateTime) -> String {
    if date.is_duration() || !(1.0..LAST_DAY).contains(&date.as_f64()) {
        return date.as_f64().to_string();
    }
    match date.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}

fn as_text(cells: &[Cell], grow: &mut impl FnMut(usize) -> Result<()>) -> Result<String> {
    let mut text = String::new();
    let mut last = (0, 0);
    for &((row, column), ref value) in cells {
        let line_ends = (row - last.0) as usize;
        let tabs = if line_ends > 0 { column } else { column - last.1 } as usize;
        grow(line_ends + tabs)?;
        text.extend(std::iter::repeat_n('\n', line_ends).chain(std::iter::repeat_n('\t', tabs)));
        text.push_str(value);
        last = (row, column);
    }
    Ok(text)
}
