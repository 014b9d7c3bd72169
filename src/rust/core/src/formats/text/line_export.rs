//! Bruker's ASCII export, in which a whole scan is one line.

use crate::formats::excerpt::{excerpt, filled_lines, on_line};
use crate::formats::input::with_text;
use crate::formats::{About, Polarity, Scan, Sink};
use crate::runtime::{Result, Task, ensure, invalid};

/// The fields before the points: time, polarity, source, level, precursor, kind, range and count.
const LINE_HEADER: usize = 8;

pub fn is_line_export(text: &str) -> bool {
    let start = &text.as_bytes()[..text.len().min(200)];
    let fields: Vec<&[u8]> = start.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).collect();
    fields.len() > LINE_HEADER && [&b"+"[..], b"-"].contains(&fields[1]) && fields[3].starts_with(b"ms")
}

pub fn read(text: &str, sink: &mut dyn Sink, task: &Task) -> Result<()> {
    for (number, line) in filled_lines(text) {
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
    let about = About { ms_level, polarity: Polarity::named(fields[1]), ..About::default() };
    Ok((Scan { mass, intensity, centroided: fields[5] == "line", about, ..Scan::default() }, fields[7].parse().ok()))
}
