//! The points of a JCAMP-DX table, and what the standard leaves open in how they are written.

use std::borrow::Cow;

use super::asdf::{Decoder, LineStart, has_exponents};
use crate::formats::Sink;
use crate::formats::excerpt::{excerpt, on_line};
use crate::formats::table::axis_row::is_monotone;
use crate::runtime::{Result, Task, ensure, invalid};

/// Writers disagree by a point on which one a line's x belongs to.
const STEPS_OFF: f64 = 1.5;
/// Some add up a rounded step, and drift by such a share of the whole range.
const DRIFT: f64 = 1e-3;
const COMMAS: &str = "its commas were taken for decimal marks";

pub type Lines<'a> = [(usize, &'a str)];

/// The lines with decimal points, if their commas could be decimal.
fn with_points<'a>(lines: &Lines<'a>) -> Option<Vec<(usize, Cow<'a, str>)>> {
    let has = |mark: char| lines.iter().any(|(_, line)| line.contains(mark));
    let is_possible = has(',') && !has('.');
    let replaced = |line: &str| line.replace(", ", " ").replace(',', ".").into();
    is_possible.then(|| lines.iter().map(|&(number, line)| (number, replaced(line))).collect())
}

fn borrowed<'a>(lines: &'a [(usize, Cow<str>)]) -> Vec<(usize, &'a str)> {
    lines.iter().map(|(number, line)| (*number, &**line)).collect()
}

/// The values of an `(X++(Y..Y))` table, in the first reading that gives `count` of them.
pub fn even(lines: &Lines, count: usize, sink: &mut dyn Sink, task: &Task) -> Result<Decoder> {
    let decode = |lines: &Lines, signed: bool| {
        let mut decoder = Decoder::new(count, has_exponents(lines.iter().map(|line| line.1), signed));
        for &(number, line) in lines {
            task.check().and(decoder.add_line(number, line)).map_err(on_line(number))?;
        }
        Ok(decoder)
    };
    let is_whole = |decoded: &Result<Decoder>| decoded.as_ref().is_ok_and(|decoder| decoder.values.len() == count);
    let standard = decode(lines, true);
    if is_whole(&standard) {
        return standard;
    }
    let with_commas = || {
        let decoded = Some(decode(&borrowed(&with_points(lines)?), false)).filter(is_whole);
        decoded.inspect(|_| sink.note(COMMAS))
    };
    Some(decode(lines, false)).filter(is_whole).or_else(with_commas).unwrap_or(standard)
}

/// Holds each line's x against the axis of the header, from which the places are taken since the lines' are rounded.
pub fn check_starts(starts: &[LineStart], axis: &[f64], factor: f64, sink: &mut dyn Sink) -> Result<()> {
    let [first, .., last] = axis else { return Ok(()) };
    let span = (last - first).abs();
    let leeway = STEPS_OFF * span / (axis.len() - 1) as f64 + DRIFT * span;
    let is_off = |start: &LineStart| {
        let allowed = leeway + start.rounding * factor.abs();
        axis.get(start.point).is_some_and(|place| (start.x * factor - place).abs() > allowed)
    };
    match starts.iter().position(is_off) {
        // Lines that are off from the first are in another scale, and say nothing of gaps.
        Some(0) => sink.warn("the x of its lines do not agree with FIRSTX and XFACTOR, and the header's axis was used"),
        Some(index) => {
            let LineStart { line, x, point, .. } = starts[index];
            let found = x * factor;
            return Err(invalid!("line {line}: its x is {found}, where the header's even axis has {}", axis[point]));
        }
        None => {}
    }
    Ok(())
}

/// The points of a table of groups with `width` fields. Commas are decimal if only that gives the `declared` count, or
/// else places that are in order.
pub fn grouped(lines: &Lines, width: usize, declared: Option<usize>, sink: &mut dyn Sink) -> Result<Vec<(f64, f64)>> {
    let standard = read_groups(lines, width);
    let is_sound = |points: &Vec<(f64, f64)>| match declared {
        Some(count) => points.len() == count,
        None => is_monotone(&points.iter().map(|point| point.0).collect::<Vec<_>>()),
    };
    if standard.as_ref().is_ok_and(is_sound) {
        return standard;
    }
    let with_commas = with_points(lines).and_then(|lines| read_groups(&borrowed(&lines), width).ok()).filter(is_sound);
    with_commas.inspect(|_| sink.warn(COMMAS)).map_or(standard, Ok)
}

/// The first two numbers of each group of `width` fields.
fn read_groups(lines: &Lines, width: usize) -> Result<Vec<(f64, f64)>> {
    let mut points = Vec::new();
    for &(number, line) in lines {
        let fields: Vec<&str> = line.split([' ', '\t', ',', ';', '(', ')']).filter(|field| !field.is_empty()).collect();
        ensure!(fields.len() % width == 0, "line {number}: {} does not hold whole points", excerpt(line));
        let parse = |field: &str| match field {
            "?" => Ok(f64::NAN),
            _ => field.parse().map_err(|_| invalid!("line {number}: {} is not a number", excerpt(field))),
        };
        for group in fields.chunks(width) {
            points.push((parse(group[0])?, parse(group[1])?));
        }
    }
    Ok(points)
}
