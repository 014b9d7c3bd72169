//! Finds the spectra among columns: one, one in each column, or one below another.

use std::collections::{HashMap, HashSet};

use super::columns::{Column, Columns};
use super::options::{Layout, Options};
use super::peak_lists::are_peaks;
use crate::formats::excerpt::{excerpt, excerpts};
use crate::formats::table::axis_row::is_monotone;
use crate::formats::table::heading::Role;
use crate::formats::units::Units;
use crate::formats::{About, Scan, Sink};
use crate::numeric::vector::{gather, range};
use crate::runtime::{Result, ensure, invalid};

/// A peak list without a header has at most so many columns.
const WIDEST_BARE_LIST: usize = 8;

/// A table, and which of its columns is what.
struct Reader<'a> {
    columns: &'a Columns,
    axis: usize,
    /// The other columns of numbers.
    others: Vec<usize>,
    options: Options<'a>,
}

pub fn read(columns: &Columns, options: Options, sink: &mut dyn Sink) -> Result<Vec<Scan>> {
    let all = &columns.all;
    let mut others: Vec<usize> = (0..all.len()).filter(|&column| !all[column].numbers().is_empty()).collect();
    ensure!(others.len() >= 2, "it has only one column of numbers");
    let axis = others.remove(axis_among(&others.iter().map(|&column| &all[column]).collect::<Vec<_>>()));
    let reader = Reader { columns, axis, others, options };

    let dividers = reader.dividers();
    match options.layout {
        Some(Layout::Columns) => Ok(reader.side_by_side(sink)),
        Some(Layout::Long) => reader.stacked(&dividers, sink),
        None if !dividers.is_empty() => reader.stacked(&dividers, sink),
        None if reader.has_many() => Ok(reader.side_by_side(sink)),
        _ => reader.single(sink).map(|scan| vec![scan]),
    }
}

/// The first column, unless the headings clearly say otherwise. The last line of a title can look like a header.
fn axis_among(columns: &[&Column]) -> usize {
    let with_role = |role| columns.iter().position(|column| column.role == role);
    let is_in_order = |&index: &usize| is_monotone(columns[index].numbers());
    let has_heights = [Role::Intensity, Role::Relative].into_iter().any(|role| with_role(role).is_some());
    let is_wide = columns.len() > 2;
    let beats_first = |axis: usize| is_in_order(&axis) || !is_in_order(&0) || columns[0].role.is_property();
    match with_role(Role::Axis) {
        Some(axis) if has_heights || (is_wide && beats_first(axis)) => axis,
        None if is_wide => with_role(Role::Unknown).filter(is_in_order).unwrap_or(0),
        _ => 0,
    }
}

impl Reader<'_> {
    fn column(&self, index: usize) -> &Column {
        &self.columns.all[index]
    }

    fn places(&self) -> &[f64] {
        self.column(self.axis).numbers()
    }

    fn count(&self, test: impl Fn(Role) -> bool) -> usize {
        self.others.iter().filter(|&&column| test(self.column(column).role)).count()
    }

    fn any_changes_at(&self, row: usize, columns: &[usize]) -> bool {
        columns.iter().any(|&index| self.column(index).changes_at(row))
    }

    /// Whether the columns beside the axis are spectra, and not the properties of one.
    fn has_many(&self) -> bool {
        if self.columns.all.iter().all(|column| column.heading().is_empty()) {
            return self.others.len() > 1 && !(self.others.len() < WIDEST_BARE_LIST && are_peaks(self.places()));
        }
        let properties = self.count(Role::is_property);
        let heights = self.count(|role| role == Role::Intensity);
        let is_mostly_explained = 2 * (properties + heights) >= self.others.len();
        let is_one = (properties > 0 && is_mostly_explained)
            || (properties > 1 && heights == 1)
            || (heights == 1 && is_mostly_explained);
        self.others.len() > 1 && !is_one
    }

    /// The rows in which the axis goes against its usual direction.
    fn restarts(&self) -> Vec<usize> {
        let places = self.places();
        let later_rows = || 1..places.len();
        let rows = |test: fn(&f64, &f64) -> bool| later_rows().filter(move |&row| test(&places[row], &places[row - 1]));
        let falls: Vec<usize> = rows(f64::lt).collect();
        if falls.len() <= rows(f64::gt).count() { falls } else { rows(f64::gt).collect() }
    }

    /// The columns that say which spectrum a row belongs to. They change where the axis starts again, or, if the rows
    /// are sorted by the axis, where it stands still.
    fn dividers(&self) -> Vec<usize> {
        let places = self.places();
        let is_free = |role| matches!(role, Role::Unknown | Role::Aside);
        let is_candidate = |&index: &usize| index != self.axis && is_free(self.column(index).role);
        let candidates = (0..self.columns.all.len()).filter(is_candidate);
        if self.column(self.axis).role != Role::Axis || self.columns.all.len() < 3 {
            return Vec::new();
        }
        let ties: Vec<usize> = (1..places.len()).filter(|&row| places[row] == places[row - 1]).collect();
        if 2 * ties.len() >= places.len() && self.count(|role| role == Role::Intensity) == 1 {
            let takes_turns = |&index: &usize| {
                let column = self.column(index);
                column.role == Role::Unknown
                    && ties.iter().all(|&row| column.changes_at(row))
                    && 2 * self.groups(&[index]).len() <= places.len()
            };
            return candidates.filter(takes_turns).take(1).collect();
        }
        let restarts = self.restarts();
        let follows_axis = |&index: &usize| {
            let changes = (1..places.len()).filter(|&row| self.column(index).changes_at(row)).count();
            let together = restarts.iter().filter(|&&row| self.column(index).changes_at(row)).count();
            together > 0 && 5 * together >= 3 * changes
        };
        let dividers: Vec<usize> = candidates.filter(|_| !restarts.is_empty()).filter(follows_axis).collect();
        let explained = restarts.iter().filter(|&&row| self.any_changes_at(row, &dividers));
        if 5 * explained.count() >= 4 * restarts.len() { dividers } else { Vec::new() }
    }

    /// The rows that have the same values in some columns, in the order in which those first occur.
    fn groups(&self, dividers: &[usize]) -> Vec<Vec<usize>> {
        let mut numbers = HashMap::new();
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut group = 0;
        for row in 0..self.places().len() {
            if row == 0 || self.any_changes_at(row, dividers) {
                let key: Vec<String> = dividers.iter().map(|&index| self.column(index).text(row)).collect();
                group = *numbers.entry(key).or_insert(groups.len());
                groups.resize_with(numbers.len(), Vec::new);
            }
            groups[group].push(row);
        }
        groups
    }

    /// The spectrum of all rows, from the columns that are not `apart`. It warns of any that it drops unexplained.
    fn points(&self, apart: &[usize], sink: &mut dyn Sink) -> Result<Scan> {
        let free: Vec<usize> = self.others.iter().copied().filter(|index| !apart.contains(index)).collect();
        let with_role = |role| free.iter().copied().find(|&index| self.column(index).role == role);
        let is_unknown = |index: usize| self.column(index).role == Role::Unknown;
        let after_axis = free.iter().copied().find(|&index| index > self.axis && is_unknown(index));
        let height = with_role(Role::Intensity)
            .or(after_axis)
            .or_else(|| [Role::Relative, Role::Area, Role::Ratio].into_iter().find_map(with_role))
            .or(free.first().copied())
            .ok_or_else(|| invalid!("it has no column of intensities"))?;
        let heading = self.column(height).heading();
        if free.len() > 1 && self.column(height).role != Role::Intensity && !heading.is_empty() {
            sink.note(&format!("the column {} was taken for the intensity", excerpt(&heading)));
        }
        let is_unexplained = |&&index: &&usize| {
            let column = self.column(index);
            let is_constant = !apart.is_empty() && !(1..self.places().len()).any(|row| column.changes_at(row));
            index != height
                && !column.role.is_property()
                && !is_constant
                && !column.numbers().iter().all(|value| value.is_nan())
        };
        let name = |&index: &usize| {
            let heading = self.column(index).heading();
            if heading.is_empty() { format!("column {}", index + 1) } else { heading }
        };
        let left_out: Vec<String> = free.iter().filter(is_unexplained).map(name).collect();
        if !left_out.is_empty() {
            sink.warn(&format!(
                "these columns of numbers were left out: {}; \
                 `layout = \"columns\"` in read_spectra() makes a spectrum of each",
                excerpts(&left_out)
            ));
        }
        let snr = with_role(Role::Ratio).map(|index| self.column(index).numbers().to_vec());
        Ok(Scan { snr, centroided: self.columns.are_of_peaks, ..self.scan(self.axis, height) })
    }

    fn scan(&self, axis: usize, height: usize) -> Scan {
        let [axis, height] = [axis, height].map(|index| self.column(index));
        let units_by = |heading: &String| Units::named(&axis.heading(), heading);
        let names_quantity = height.role == Role::Intensity || self.others.len() == 1;
        let headings = height.headings.iter().rev().filter(|_| names_quantity);
        let units = headings.map(units_by).fold(Units::default(), Units::or).or(units_by(&String::new()));
        let about = About { units, ..About::default() };
        Scan { mass: axis.numbers().to_vec(), intensity: height.numbers().to_vec(), about, ..Scan::default() }
    }

    fn single(&self, sink: &mut dyn Sink) -> Result<Scan> {
        let places = self.places();
        let (low, high) = range(places.iter().copied());
        let restarts = self.restarts();
        let goes_far_back = |&row: &usize| (places[row] - places[row - 1]).abs() > 0.5 * (high - low);
        if !restarts.is_empty() && 5 * restarts.len() < places.len() && restarts.iter().all(goes_far_back) {
            let reading = "it was read as one spectrum, although its axis starts again as in a \"long\" table";
            self.options.say_layout(reading, sink);
        }
        self.points(&[], sink)
    }

    fn stacked(&self, dividers: &[usize], sink: &mut dyn Sink) -> Result<Vec<Scan>> {
        let whole = self.points(dividers, sink)?;
        self.options.say_layout("it was read as a \"long\" table, of one spectrum below another", sink);
        let groups = if dividers.is_empty() {
            let bounds: Vec<usize> = [0].into_iter().chain(self.restarts()).chain([whole.mass.len()]).collect();
            bounds.windows(2).map(|run| (run[0]..run[1]).collect()).collect()
        } else {
            self.groups(dividers)
        };
        // Only a column that tells all spectra apart names them, which a coordinate or a class does not.
        let naming = dividers.iter().position(|&index| self.groups(&[index]).len() == groups.len());
        let part = |rows: Vec<usize>| {
            let field = |&index: &usize| [self.column(index).heading(), self.column(index).text(rows[0])];
            let fields: Vec<[String; 2]> = dividers.iter().map(field).collect();
            Scan {
                mass: gather(&whole.mass, &rows),
                intensity: gather(&whole.intensity, &rows),
                snr: whole.snr.as_ref().map(|ratios| gather(ratios, &rows)),
                centroided: whole.centroided,
                name: naming.map(|position| fields[position][1].clone()),
                about: About { fields, ..whole.about.clone() },
            }
        };
        Ok(groups.into_iter().map(part).collect())
    }

    /// A further column that is headed as an axis, and is one, serves those after it.
    fn side_by_side(&self, sink: &mut dyn Sink) -> Vec<Scan> {
        self.options.say_layout("each column after the axis was read as a spectrum", sink);
        let is_axis = |column: &Column| {
            let known = || column.numbers().iter().filter(|place| !place.is_nan());
            let is_repeat = column.numbers() == self.places();
            is_repeat || (column.role == Role::Axis && (known().is_sorted() || known().rev().is_sorted()))
        };
        let mut axis = self.axis;
        let mut pairs = Vec::new();
        for &index in &self.others {
            if index > self.axis && index != self.columns.all.len() - 1 && is_axis(self.column(index)) {
                axis = index;
            } else if index > self.axis || !self.column(index).role.is_property() {
                pairs.push([axis, index]);
            }
        }
        // Where each spectrum has its own axis, its name may stand above that.
        let has_own_axes = pairs.iter().all(|&[axis, height]| height == axis + 1) && pairs.len() > 1;
        let name_at = |row: usize, [axis, height]: [usize; 2]| {
            let own = &self.column(height).headings[row];
            if own.is_empty() && has_own_axes { &self.column(axis).headings[row] } else { own }
        };
        let distinct = |&row: &usize| pairs.iter().map(|&pair| name_at(row, pair)).collect::<HashSet<_>>().len();
        let header_rows = 0..self.column(self.axis).headings.len();
        let names = header_rows.max_by_key(distinct).filter(|row| distinct(row) > 1 || pairs.len() == 1);
        let spectrum = |&pair: &[usize; 2]| {
            let mut scan = self.scan(pair[0], pair[1]);
            // Lists of different lengths end in empty cells.
            let length = scan.mass.iter().rposition(|place| !place.is_nan()).map_or(0, |last| last + 1);
            scan.mass.truncate(length);
            scan.intensity.truncate(length);
            Scan { name: names.map(|row| name_at(row, pair).clone()).filter(|name| !name.is_empty()), ..scan }
        };
        pairs.iter().map(spectrum).collect()
    }
}
