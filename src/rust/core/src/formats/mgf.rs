//! Mascot generic format: peak lists between `BEGIN IONS` and `END IONS`, each after its `KEY=value` lines.

use super::excerpt::{excerpt, numbered_lines, on_line};
use super::table::number::parse_plain;
use super::{Scan, Sink};
use crate::runtime::{Result, Task, ensure, invalid};

pub fn is_mgf(text: &str) -> bool {
    text.lines().take(100).any(|line| line.trim().eq_ignore_ascii_case("BEGIN IONS"))
}

pub fn read(text: &str, sink: &mut dyn Sink, task: &Task) -> Result<()> {
    let mut open: Option<Scan> = None;
    let mut spectra = 0;
    for (number, line) in numbered_lines(text) {
        task.check()?;
        let line = line.trim();
        if line.eq_ignore_ascii_case("BEGIN IONS") {
            ensure!(open.is_none(), "line {number}: a spectrum begins within another");
            open = Some(Scan { centroided: true, ..Scan::default() });
        } else if line.eq_ignore_ascii_case("END IONS") {
            sink.scan(open.take().ok_or_else(|| invalid!("line {number}: END IONS has no BEGIN IONS before it"))?)?;
            spectra += 1;
        } else if !line.is_empty() && !line.starts_with(['#', ';', '!', '/']) {
            match (&mut open, line.split_once('=')) {
                (Some(scan), Some((key, value))) => add_field(scan, key.trim(), value.trim()),
                (Some(scan), None) => add_peak(scan, line).map_err(on_line(number))?,
                // The settings of a search.
                (None, Some(_)) => {}
                (None, None) => return Err(invalid!("line {number}: {} stands outside any spectrum", excerpt(line))),
            }
        }
    }
    ensure!(open.is_none(), "it ends without END IONS, so it is truncated");
    ensure!(spectra > 0, "it has no BEGIN IONS");
    Ok(())
}

fn add_field(scan: &mut Scan, key: &str, value: &str) {
    match key.to_ascii_uppercase().as_str() {
        "TITLE" if !value.is_empty() => scan.name = Some(value.to_owned()),
        "MSLEVEL" => scan.about.ms_level = value.parse().ok(),
        "RTINSECONDS" => scan.about.retention_time = parse_plain(value).ok(),
        _ => {}
    }
    scan.about.fields.push([key, value].map(str::to_owned));
}

/// A charge may follow the height.
fn add_peak(scan: &mut Scan, line: &str) -> Result<()> {
    let mut fields = line.split_whitespace();
    let (Some(mass), Some(height)) = (fields.next(), fields.next()) else {
        return Err(invalid!("{} is not a mass and a height", excerpt(line)));
    };
    scan.mass.push(parse_plain(mass)?);
    scan.intensity.push(parse_plain(height)?);
    Ok(())
}
