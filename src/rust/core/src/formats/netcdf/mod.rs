//! ANDI-MS (ASTM E2077): the points of all scans in two long netCDF variables, and an index into them.

mod classic;

use std::io::{BufRead, BufReader, Cursor, Read, Seek};
use std::path::Path;

use super::input::{is_gzip, open_regular, read_bytes};
use super::{Scan, Sink};
use crate::runtime::{Result, Task, ensure};
use classic::Container;

pub fn read_file(path: &Path, sink: &mut dyn Sink, task: &Task) -> Result<()> {
    let mut file = BufReader::new(open_regular(path)?);
    if is_gzip(file.fill_buf()?) {
        // It cannot be read from the middle, so it is unpacked into memory.
        return read(Cursor::new(task.part(0.0, |task| read_bytes(path, task))?), sink, task);
    }
    read(file, sink, task)
}

fn read(file: impl Read + Seek, sink: &mut dyn Sink, task: &Task) -> Result<()> {
    let mut file = Container::new(file)?;
    let (masses, intensities) = (file.variable("mass_values")?, file.variable("intensity_values")?);
    ensure!(
        masses.length == intensities.length,
        "it has {} masses and {} intensities",
        masses.length,
        intensities.length
    );
    let is_in_minutes = file.variable("scan_acquisition_time")?.attributes.text("units").starts_with("min");
    let (centroided, has_counts) =
        (!file.attributes.text("experiment_type").contains("continuum"), file.has("point_count"));

    let mut by_scan = |name: &str| {
        let variable = file.variable(name)?;
        task.reserve("the index of the scans", 4.0 * variable.length as f64)?;
        file.values(&variable, 0..variable.length)
    };
    let (times, starts) = (by_scan("scan_acquisition_time")?, by_scan("scan_index")?);
    let ends: Vec<f64> = if has_counts {
        by_scan("point_count")?.iter().zip(&starts).map(|(count, start)| start + count).collect()
    } else {
        starts.iter().skip(1).copied().chain([masses.length as f64]).take(starts.len()).collect()
    };
    ensure!(times.len() == starts.len() && times.len() == ends.len(), "its index does not have an entry for each scan");

    let mut unread = masses.length as f64;
    for (number, ((time, start), end)) in (1..).zip(times.iter().zip(starts).zip(ends)) {
        task.advance(1.0 / times.len() as f64)?;
        unread -= end - start;
        let is_inside = 0.0 <= start && start <= end && end <= masses.length as f64 && unread >= 0.0;
        ensure!(is_inside || start == end, "the index of scan {number} does not fit its {} points", masses.length);
        task.reserve("a scan", 4.0 * (end - start))?;
        sink.scan(Scan {
            mass: file.values(&masses, start as u64..end as u64)?,
            intensity: file.values(&intensities, start as u64..end as u64)?,
            centroided,
            ms_level: Some(1),
            retention_time: Some(if is_in_minutes { 60.0 * time } else { *time }).filter(|time| time.is_finite()),
            ..Scan::default()
        })?;
    }
    Ok(())
}
