//! A spectrum as delimited text: masses or wavenumbers in the first column, and intensities in the second.

use super::input::{excerpt, numbered_lines, on_line, with_text};
use super::table::Table;
use super::table::frame::{Frame, Sought};
use super::{Scan, Sink};
use crate::runtime::{Error, Result, Task, ensure, invalid};

/// The fields before the points of a line export: time, polarity, source, level, precursor, kind, range and count.
const LINE_HEADER: usize = 8;
/// A table of one or two rows and more columns than this is a spectrum on its side.
const WIDEST_SHORT_TABLE: usize = 8;

/// `None` if the text has no numeric rows.
pub fn read(text: &str, sink: &mut dyn Sink, task: &Task) -> Result<Option<Scan>> {
    let Some(Table { header, mut columns }) = Table::of_numbers(text, &mut |message| sink.warn(message), task)? else {
        return by_header(text, sink, task);
    };
    let (rows, width) = (columns[0].len(), columns.len());
    ensure!(width >= 2, "it has only one column of numbers");
    ensure!(
        rows > 2 || width <= WIDEST_SHORT_TABLE,
        "it has {width} numbers in a row, but each point needs a row of its own"
    );
    let names: Vec<String> =
        header.iter().map(|name| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")).collect();
    let is_mass = |name: &String| ["mz", "mass", "wavenumber"].contains(&name.as_str());
    if names.iter().skip(1).any(is_mass) && !is_mass(&names[0]) {
        sink.warn("the first column was read as the mass, although the header gives that name to another");
    }
    let snr = names
        .iter()
        .position(|name| name == "sn")
        .filter(|&column| (2..width).contains(&column))
        .map(|column| columns.swap_remove(column));
    let (intensity, mass) = (columns.swap_remove(1), columns.swap_remove(0));
    Ok(Some(Scan { mass, intensity, centroided: snr.is_some(), snr, ..Scan::default() }))
}

/// In a table that also has columns of words, only the header can tell which columns are meant.
fn by_header(text: &str, sink: &mut dyn Sink, task: &Task) -> Result<Option<Scan>> {
    for mass in ["m/z", "mz", "mass", "wavenumber"] {
        let sought = Sought::Numbers(vec![mass.to_owned(), "intensity".to_owned()]);
        match Frame::parse(text, &sought, &mut |message| sink.warn(message), task) {
            Ok(Frame { numbers, .. }) => {
                return Ok(Some(Scan {
                    mass: numbers.column(0).to_vec(),
                    intensity: numbers.column(1).to_vec(),
                    ..Scan::default()
                }));
            }
            Err(Error::Invalid(_)) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(None)
}

/// Whether the text is Bruker's ASCII export, in which a whole scan is one line.
pub fn is_line_export(text: &str) -> bool {
    let start = &text.as_bytes()[..text.len().min(200)];
    let fields: Vec<&[u8]> = start.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).collect();
    fields.len() > LINE_HEADER && [&b"+"[..], b"-"].contains(&fields[1]) && fields[3].starts_with(b"ms")
}

pub fn read_line_export(text: &str, sink: &mut dyn Sink, task: &Task) -> Result<()> {
    for (number, line) in numbered_lines(text).filter(|(_, line)| !line.trim().is_empty()) {
        let (scan, declared) = parse_line(line, task).map_err(on_line(number))?;
        if declared != Some(scan.mass.len()) {
            sink.warn("a scan has another number of points than it declares, so the file may be truncated");
        }
        sink.scan(scan)?;
    }
    Ok(())
}

/// The points of a file that has one such scan, as they come.
pub fn read_single_line(path: &str, task: &Task) -> Result<Scan> {
    with_text(path, task, |text| {
        let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        ensure!(lines.len() == 1, "it must have one line, and has {}; read_spectra() reads several scans", lines.len());
        Ok(parse_line(lines[0], task)?.0)
    })
}

/// The scan of one line, with its points as they come, and the number of them that the line declares.
fn parse_line(line: &str, task: &Task) -> Result<(Scan, Option<usize>)> {
    let fields: Vec<&str> = line.splitn(LINE_HEADER + 1, ',').map(str::trim).collect();
    ensure!(fields.len() > LINE_HEADER, "it must have {LINE_HEADER} fields of header and then the points");
    let mut points = [Vec::new(), Vec::new()];
    for (index, field) in fields[LINE_HEADER].split([',', ' ']).filter(|field| !field.is_empty()).enumerate() {
        task.check()?;
        points[index % 2].push(field.parse().map_err(|_| invalid!("{} is not a number", excerpt(field)))?);
    }
    let [mass, intensity] = points;
    ensure!(mass.len() == intensity.len(), "its last mass has no intensity, so it may be truncated");
    let ms_level = fields[3].strip_prefix("ms").and_then(|level| level.parse().ok());
    Ok((Scan { mass, intensity, centroided: fields[5] == "line", ms_level, ..Scan::default() }, fields[7].parse().ok()))
}
