//! ANDI-MS (ASTM E2077): the points of all scans in two long netCDF variables, and an index into them.

mod classic;

use std::io::{BufRead, BufReader, Cursor, Read, Seek};

use super::input::{Input, is_gzip, read_bytes};
use super::{About, Polarity, Scan, Sink};
use crate::runtime::{Result, Task, ensure};
use classic::Container;

pub fn read_file(input: Input, sink: &mut dyn Sink, task: &Task) -> Result<()> {
    let (file, _) = input.stored()?;
    let mut file = BufReader::new(file);
    if is_gzip(file.fill_buf()?) {
        // It cannot be read from the middle, so it is unpacked into memory.
        return read(Cursor::new(task.part(0.0, |task| read_bytes(input, task))?), sink, task);
    }
    read(file, sink, task)
}

fn read(file: impl Read + Seek, sink: &mut dyn Sink, task: &Task) -> Result<()> {
    let mut file = Container::new(file)?;
    let masses = file.variable("mass_values")?;
    let intensities = file.variable("intensity_values")?;
    let points = masses.length;
    ensure!(points == intensities.length, "it has {points} masses and {} intensities", intensities.length);
    let is_in_minutes = file.variable("scan_acquisition_time")?.attributes.text("units").starts_with("min");
    let centroided = !file.attributes.text("experiment_type").contains("continuum");
    let polarity = Polarity::named(&file.attributes.text("test_ionization_polarity"));

    let mut by_scan = |name: &str| {
        let variable = file.variable(name)?;
        task.reserve("the index of the scans", 4.0 * variable.length as f64)?;
        file.values(&variable, 0..variable.length)
    };
    let times = by_scan("scan_acquisition_time")?;
    let starts = by_scan("scan_index")?;
    ensure!(times.len() == starts.len(), "its index does not have an entry for each scan");
    let starts = with_empty_scans(starts, &by_scan("point_count").unwrap_or_default(), points as f64);
    let ends = starts.iter().skip(1).copied().chain([points as f64]);

    for (number, ((time, &start), end)) in (1..).zip(times.iter().zip(&starts).zip(ends)) {
        task.advance(1.0 / times.len() as f64)?;
        let is_inside = 0.0 <= start && start <= end && end <= points as f64;
        ensure!(is_inside, "the index of scan {number} does not fit its {points} points");
        task.reserve("a scan", 4.0 * (end - start))?;
        let retention_time = Some(if is_in_minutes { 60.0 * time } else { *time }).filter(|time| time.is_finite());
        sink.scan(Scan {
            mass: file.values(&masses, start as u64..end as u64)?,
            intensity: file.values(&intensities, start as u64..end as u64)?,
            centroided,
            about: About { ms_level: Some(1), retention_time, polarity, ..About::default() },
            ..Scan::default()
        })?;
    }
    Ok(())
}

/// A scan without points may have the index -1 or 0. It gets that of the next scan, so that each ends where the next
/// starts. `counts` tells only which are empty, since tools that cut a file down leave it as it was.
fn with_empty_scans(mut starts: Vec<f64>, counts: &[f64], points: f64) -> Vec<f64> {
    let first_later = starts.iter().position(|&start| start > 0.0).unwrap_or(starts.len());
    let has_counts = counts.iter().any(|&count| count > 0.0);
    let mut next = points;
    for (scan, start) in starts.iter_mut().enumerate().rev() {
        let is_empty_at_zero = scan > first_later || (has_counts && counts.get(scan) == Some(&0.0));
        if *start == -1.0 || start.is_nan() || (*start == 0.0 && is_empty_at_zero) {
            *start = next;
        }
        next = *start;
    }
    starts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_scan_takes_no_points_from_its_neighbours() {
        assert_eq!(with_empty_scans(vec![-1.0, 0.0, -1.0, 2.0, 0.0], &[], 5.0), [0.0, 0.0, 2.0, 2.0, 5.0]);
        assert_eq!(with_empty_scans(vec![0.0, 0.0, 2.0], &[2.0, 0.0, 3.0], 5.0), [0.0, 2.0, 2.0]);
        assert_eq!(with_empty_scans(vec![0.0, 0.0, 2.0], &[0.0, 2.0, 3.0], 5.0), [0.0, 0.0, 2.0]);
    }
}
