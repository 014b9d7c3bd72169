//! NIST's MSP: records of `Key: value` lines, of which `Num Peaks` is the last, and then that many pairs.

use super::excerpt::{excerpt, numbered_lines, on_line};
use super::limits::parse_points;
use super::table::number::parse_plain;
use super::{Scan, Sink};
use crate::runtime::{Result, Task, ensure, invalid};

fn is_count(key: &str) -> bool {
    key.replace([' ', '_'], "").eq_ignore_ascii_case("numpeaks")
}

pub fn is_msp(text: &str) -> bool {
    let keys = || text.lines().take(100).filter_map(|line| Some(line.split_once(':')?.0.trim()));
    keys().next().is_some_and(|key| key.eq_ignore_ascii_case("name")) && keys().any(is_count)
}

pub fn read(text: &str, sink: &mut dyn Sink, task: &Task) -> Result<()> {
    let is_content = |&(_, line): &(usize, &str)| !line.trim().is_empty() && !line.starts_with('#');
    let mut lines = numbered_lines(text).filter(is_content).peekable();
    ensure!(lines.peek().is_some(), "it is empty");
    while lines.peek().is_some() {
        task.check()?;
        let mut scan = Scan { centroided: true, ..Scan::default() };
        let count = read_fields(&mut lines, &mut scan)?;
        while scan.mass.len() < count {
            let truncated = || invalid!("it ends within the peaks, so it is truncated");
            let (number, line) = lines.next().ok_or_else(truncated)?;
            task.check().and(add_peaks(&mut scan, line)).map_err(on_line(number))?;
            ensure!(scan.mass.len() <= count, "line {number}: there are more than the {count} peaks of Num Peaks");
        }
        sink.scan(scan)?;
    }
    Ok(())
}

/// Reads on to the number of peaks, and returns that.
fn read_fields<'a>(lines: impl Iterator<Item = (usize, &'a str)>, scan: &mut Scan) -> Result<usize> {
    for (number, line) in lines {
        let misplaced = || invalid!("line {number}: {} is no field, and no peak that Num Peaks counts", excerpt(line));
        let (key, value) = line.split_once(':').ok_or_else(misplaced)?;
        if is_count(key) {
            return parse_points(value).map_err(on_line(number));
        }
        if key.trim().eq_ignore_ascii_case("name") {
            ensure!(scan.name.is_none(), "line {number}: the record before this one lacks Num Peaks");
            scan.name = Some(value.trim().to_owned()).filter(|name| !name.is_empty());
        }
        scan.about.fields.push([key, value].map(|text| text.trim().to_owned()));
    }
    Err(invalid!("its last record lacks Num Peaks, so it is truncated"))
}

/// A pair may stand in brackets, and be followed by a comment.
fn add_peaks(scan: &mut Scan, line: &str) -> Result<()> {
    let unquoted: Vec<&str> = line.split('"').step_by(2).collect();
    let before = scan.mass.len();
    for group in unquoted.join(" ").split([';', ')']) {
        // Where blanks separate two numbers, a comma within them is decimal.
        let has_decimal_commas = !group.contains(['.', '(']) && group.split_whitespace().count() == 2;
        let separates = |c: char| c.is_whitespace() || "(:".contains(c) || (c == ',' && !has_decimal_commas);
        let fields = group.split(separates).map(|field| field.trim_end_matches(',')).filter(|field| !field.is_empty());
        let numbers: Vec<f64> = fields.map_while(|field| parse_plain(field).ok()).collect();
        ensure!(numbers.len() % 2 == 0, "{} does not hold whole pairs of a mass and a height", excerpt(line));
        scan.mass.extend(numbers.iter().step_by(2));
        scan.intensity.extend(numbers.iter().skip(1).step_by(2));
    }
    ensure!(scan.mass.len() > before, "{} stands where Num Peaks promises more peaks", excerpt(line));
    Ok(())
}
