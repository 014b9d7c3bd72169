//! JCAMP-DX: labelled records in blocks, each data block being one spectrum.

mod asdf;
mod tables;

use std::collections::HashMap;

use super::bytes::even_axis;
use super::excerpt::{excerpt, numbered_lines, on_line};
use super::limits::{check_nesting, parse_points};
use super::table::number::parse_finite;
use super::units::Units;
use super::{Scan, Sink};
use crate::runtime::{Result, Task, ensure, invalid};

const TABLES: [&str; 3] = ["XYDATA", "XYPOINTS", "PEAKTABLE"];

/// A line's label in its plain form, and its value.
fn record(line: &str) -> Option<(String, &str)> {
    let record = line.trim().strip_prefix("##")?;
    let (label, value) = record.split_once('=').or(record.eq_ignore_ascii_case("END").then_some((record, "")))?;
    Some((label.replace([' ', '-', '/', '_'], "").to_ascii_uppercase(), value.trim()))
}

/// Whether a text has a JCAMP-DX table, or should have one. Some exports only borrow the labels for their titles.
pub fn is_jcamp(text: &str, is_named_so: bool) -> bool {
    let is_telling = |label: &str| TABLES.contains(&label) || label == "NTUPLES" || (is_named_so && label == "JCAMPDX");
    text.contains("##") && text.lines().filter_map(record).any(|(label, _)| is_telling(&label))
}

#[derive(Default)]
struct Block<'a> {
    values: HashMap<String, &'a str>,
    /// Each table's label, and its lines with their numbers.
    tables: Vec<(String, Vec<(usize, &'a str)>)>,
}

pub fn read(text: &str, sink: &mut dyn Sink, task: &Task) -> Result<()> {
    let mut open: Vec<Block> = Vec::new();
    let mut is_in_table = false;
    let mut spectra = 0;
    for (number, line) in numbered_lines(text) {
        task.check()?;
        let line = line.split("$$").next().unwrap_or_default();
        let Some((label, value)) = record(line) else {
            let table = open.last_mut().and_then(|block| block.tables.last_mut());
            if let Some((_, lines)) = table.filter(|_| is_in_table) {
                lines.push((number, line));
            }
            continue;
        };
        is_in_table = TABLES.contains(&label.as_str());
        ensure!(label != "NTUPLES", "line {number}: NTUPLES tables are not supported");
        if label == "END" {
            let block = open.pop().ok_or_else(|| invalid!("line {number}: ##END= has no ##TITLE= before it"))?;
            if let Some(scan) = block.scan(number, sink, task)? {
                sink.scan(scan)?;
                spectra += 1;
            }
            continue;
        }
        if label == "TITLE" {
            open.push(Block::default());
            check_nesting(open.len()).map_err(on_line(number))?;
        }
        ensure!(!is_in_table || !open.is_empty(), "line {number}: the table has no ##TITLE= before it");
        if let Some(block) = open.last_mut() {
            block.tables.extend(is_in_table.then(|| (label.clone(), Vec::new())));
            block.values.insert(label, value);
        }
    }
    ensure!(open.is_empty(), "line {}: the file ends without ##END=, so it is truncated", text.lines().count());
    ensure!(spectra > 0, "it has no XYDATA, XYPOINTS or PEAK TABLE");
    Ok(())
}

impl Block<'_> {
    fn number(&self, label: &str, default: Option<f64>) -> Result<f64> {
        let Some(text) = self.values.get(label) else {
            return default.ok_or_else(|| invalid!("the block lacks ##{label}="));
        };
        parse_finite(text).ok_or_else(|| invalid!("##{label}= is {}, which is not a number", excerpt(text)))
    }

    fn units(&self) -> Units {
        let text = |label: &str| self.values.get(label).copied().unwrap_or_default();
        let is_raman = text("DATATYPE").to_ascii_uppercase().contains("RAMAN");
        Units::named(&format!("{}{}", text("XUNITS"), if is_raman { " Raman" } else { "" }), text("YUNITS"))
    }

    /// The spectrum of a block that ends on line `end`. Full data goes before a peak table that is derived from it.
    fn scan(&self, end: usize, sink: &mut dyn Sink, task: &Task) -> Result<Option<Scan>> {
        let table_called = |label: &&str| self.tables.iter().find(|(own, _)| own == label);
        let Some((label, lines)) = TABLES.iter().find_map(table_called) else { return Ok(None) };
        let number = |label, default| self.number(label, default).map_err(on_line(end));
        let declared = self.values.get("NPOINTS").map(|text| parse_points(text)).transpose().map_err(on_line(end))?;
        let form = self.values[label].replace(' ', "").to_ascii_uppercase();
        let mut scan = Scan { centroided: label == "PEAKTABLE", ..Scan::default() };
        scan.about.units = self.units();

        if form.starts_with("(X++") {
            let count = declared.ok_or_else(|| invalid!("line {end}: the block lacks ##NPOINTS="))?;
            task.reserve("the spectrum", 4.0 * count as f64)?;
            let decoder = tables::even(lines, count, sink, task)?;
            if decoder.failed_last_check {
                sink.warn("the check value after the last point is wrong");
            }
            scan.mass = even_axis(number("FIRSTX", None)?, number("LASTX", None)?, decoder.values.len())?;
            if decoder.values.len() == count {
                tables::check_starts(&decoder.starts, &scan.mass, number("XFACTOR", Some(1.0)).unwrap_or(1.0), sink)?;
            }
            scan.intensity = decoder.values;
        } else {
            // Peak tables may give a width or a multiplicity after each x and y.
            let width = match form.as_str() {
                "(XY..XY)" => 2,
                "(XYW..XYW)" | "(XYM..XYM)" => 3,
                _ => return Err(invalid!("line {end}: the table's form {} is not supported", excerpt(&form))),
            };
            let x_factor = number("XFACTOR", Some(1.0))?;
            let points = tables::grouped(lines, width, declared, sink)?;
            (scan.mass, scan.intensity) = points.into_iter().map(|(x, y)| (x * x_factor, y)).unzip();
        }
        let y_factor = number("YFACTOR", Some(1.0))?;
        let found = scan.mass.len();
        let declared = declared.unwrap_or(found);
        ensure!(found == declared, "line {end}: the block has {found} points, but NPOINTS is {declared}");
        scan.intensity.iter_mut().for_each(|y| *y *= y_factor);
        Ok(Some(scan))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Collected;

    const LINKED: &str = "##TITLE=all\n##DATA TYPE=LINK\n##TITLE=a\n##n points=3\n##FIRSTX=30\n##LASTX=10\n\
        ##YFACTOR=0.5\n##XYDATA=(X++(Y..Y))\n30BK $$ note\n20DK\n10@\n##END=\n\
        ##TITLE=b\n##XFACTOR=2\n##PEAK TABLE=(XY..XY)\n1,5; 2,6\n##END=\n##END=";

    #[test]
    fn each_block_has_its_own_labels() {
        let mut found = Collected::default();
        read(LINKED, &mut found, &Task::default()).unwrap();
        let scan = |mass: &[f64], intensity: &[f64], centroided| Scan {
            mass: mass.to_vec(),
            intensity: intensity.to_vec(),
            centroided,
            ..Scan::default()
        };
        assert_eq!(
            found.scans,
            [scan(&[30.0, 20.0, 10.0], &[1.0, 2.0, 3.0], false), scan(&[2.0, 4.0], &[5.0, 6.0], true)]
        );
        assert_eq!(found.warnings.len(), 1);
    }

    #[test]
    fn every_truncation_is_an_error() {
        let is_refused = |end| read(&LINKED[..end], &mut Collected::default(), &Task::default()).is_err();
        assert!((0..LINKED.len() - 1).all(is_refused));
    }
}
