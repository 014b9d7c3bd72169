//! The search for a node's best split.
//!
//! Both criteria maximise the same score: over the two sides, the sum of squared totals divided by the side's
//! weight. The totals are those of each class for the Gini impurity, and that of the response for the variance.

use super::bag::{Entry, MAX_WEIGHT, WEIGHT_BITS};
use super::lanes::{self, LANES, Lanes};
use super::ordered::{Classes, OrderedScan};
use super::table::Table;
use crate::learn::data::Response;
use crate::numeric::order::{bit_mask, set_bits};
use crate::numeric::vector::range;
use crate::runtime::Rng;
use crate::runtime::random::uniform;
use crate::runtime::simd::vectorised;

#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    /// The position of the column in the subset.
    pub column: usize,
    pub cut: Cut,
    pub score: f64,
}

#[derive(Debug, Clone, Copy)]
pub enum Cut {
    /// Between two ranks that are neighbours within the node.
    Ranks(u32, u32),
    Value(f64),
}

/// The totals of the node that is being split, and buffers for the search.
#[derive(Debug, Default)]
pub struct Splitter {
    pub weight: f64,
    /// The classes that are present, and the weight of each; or class 0 and the sum of the response.
    pub totals: Vec<(u32, f64)>,
    pub is_pure: bool,
    /// It has large buffers, which few classes never need.
    pub ordered: Option<OrderedScan>,
    /// For each class, its weight while a node is being measured, and then its position in `totals`.
    slots: Vec<u32>,
    /// The row and the payload of each entry.
    rows: Vec<(u32, u32)>,
    /// In a regression, each entry's weight and its weighted deviation from the node's mean.
    deviations: Vec<(f64, f64)>,
    keys: Vec<Lanes>,
    left: Vec<ClassLanes>,
}

/// A class's weight in the node, and to the left of the cut in each lane.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct ClassLanes {
    left: [f32; LANES],
    total: [f32; LANES],
}

/// For each lane, the best score and the position of the last key to the left of that cut. No cut scores below 0.
type Best = ([f64; LANES], [u32; LANES]);

impl Splitter {
    pub fn measure(&mut self, table: &Table, entries: &[Entry]) {
        self.weight = entries.iter().map(|entry| entry.weight).sum::<u32>().into();
        self.totals.clear();
        match table.response {
            Response::Classes(labels) => {
                self.count_classes(entries, labels.classes);
                self.is_pure = self.totals.len() == 1;
            }
            Response::Values(y) => {
                let value = |entry: &Entry| y[entry.row as usize];
                self.totals.push((0, entries.iter().map(|entry| f64::from(entry.weight) * value(entry)).sum()));
                self.is_pure = entries.iter().all(|entry| value(entry) == value(&entries[0]));
            }
        }
    }

    fn count_classes(&mut self, entries: &[Entry], classes: usize) {
        self.slots.clear();
        self.slots.resize(classes, 0);
        entries.iter().for_each(|entry| self.slots[entry.class as usize] += entry.weight);

        // A small node's classes are found sooner among its entries.
        if 8 * entries.len() < classes {
            self.totals.extend(entries.iter().map(|entry| (entry.class, 0.0)));
            self.totals.sort_unstable_by_key(|&(class, _)| class);
            self.totals.dedup_by_key(|&mut (class, _)| class);
        } else {
            for (first, weights) in (0..).step_by(64).zip(self.slots.chunks(64)) {
                let present = set_bits(bit_mask(weights.iter().map(|&weight| weight > 0)));
                self.totals.extend(present.map(|offset| (first + offset as u32, 0.0)));
            }
        }

        for (slot, (class, total)) in (0..).zip(&mut self.totals) {
            *total = std::mem::replace(&mut self.slots[*class as usize], slot).into();
        }
    }

    /// The score of the node as it is. Deviations from the mean sum to zero.
    pub fn unsplit_score(&self, table: &Table) -> f64 {
        match table.response {
            Response::Classes(_) => self.totals.iter().map(|(_, total)| total * total).sum::<f64>() / self.weight,
            Response::Values(_) => 0.0,
        }
    }

    fn load(&mut self, table: &Table, entries: &[Entry]) {
        self.rows.clear();
        match table.response {
            Response::Classes(_) => {
                let payload = |entry: &Entry| self.slots[entry.class as usize] << WEIGHT_BITS | entry.weight;
                self.rows.extend(entries.iter().map(|entry| (entry.row, payload(entry))));
            }
            Response::Values(y) => {
                let (_, total) = self.totals[0];
                let mean = total / self.weight;
                let deviation = |weight: f64, row: u32| (weight, weight * (y[row as usize] - mean));
                self.rows.extend(entries.iter().map(|entry| entry.row).zip(0..));
                self.deviations.clear();
                self.deviations.extend(entries.iter().map(|entry| deviation(entry.weight.into(), entry.row)));
            }
        }
    }

    /// The best cut of any of the columns, the first in a tie; `None` if all are constant in the node.
    pub fn best_cut(&mut self, table: &Table, entries: &[Entry], columns: &[usize]) -> Option<Candidate> {
        let classes = Classes { slots: &self.slots, totals: &self.totals, weight: self.weight };
        if OrderedScan::suits(table, entries.len(), &classes) {
            return self.ordered.get_or_insert_default().best_cut(table, entries, &classes, columns);
        }

        self.load(table, entries);
        let count = entries.len();
        let shift = table.payload_bits;
        if self.keys.len() < count {
            self.keys.resize(count, Lanes::default());
        }
        let mut best: Option<Candidate> = None;
        for group in columns.chunks(LANES) {
            let keys = &mut self.keys[..count];
            table.write_keys(group, &self.rows, keys);
            lanes::sort(keys);
            let (scores, positions) = match table.response {
                Response::Classes(_) => scan_classes(keys, shift, &self.totals, self.weight, &mut self.left),
                Response::Values(_) => scan_values(keys, shift, group.len(), &self.deviations, self.weight),
            };
            for (lane, &column) in group.iter().enumerate() {
                if scores[lane] > best.map_or(-0.5, |best| best.score) {
                    let rank = |offset: usize| keys[positions[lane] as usize + offset].0[lane] >> shift;
                    best = Some(Candidate { column, cut: Cut::Ranks(rank(0), rank(1)), score: scores[lane] });
                }
            }
        }
        best
    }

    /// The best of one random cut for each column.
    pub fn random_cut(
        &mut self,
        table: &Table,
        entries: &[Entry],
        columns: &[usize],
        rng: &mut Rng,
    ) -> Option<Candidate> {
        self.load(table, entries);
        let mut best: Option<Candidate> = None;
        let mut sides = vec![[0.0; 2]; self.totals.len()];
        for &column in columns {
            let (low, high) = range(entries.iter().map(|entry| table.value(entry.row, column)));
            if low == high {
                continue;
            }
            // Rounding can reach the upper end, which would leave nothing on the right.
            let cut = Some(uniform(rng, low, high)).filter(|&cut| cut < high).unwrap_or(low);
            let mut weights = [0.0; 2];
            sides.fill([0.0; 2]);
            for (position, entry) in entries.iter().enumerate() {
                let side = usize::from(table.value(entry.row, column) > cut);
                weights[side] += f64::from(entry.weight);
                match table.response {
                    Response::Classes(_) => {
                        sides[self.slots[entry.class as usize] as usize][side] += f64::from(entry.weight)
                    }
                    Response::Values(_) => {
                        let (_, deviation) = self.deviations[position];
                        sides[0][side] += deviation;
                    }
                }
            }
            let score = sides.iter().map(|[left, right]| left * left / weights[0] + right * right / weights[1]).sum();
            if score > best.map_or(-0.5, |best| best.score) {
                best = Some(Candidate { column, cut: Cut::Value(cut), score });
            }
        }
        best
    }
}

/// From the summed squares of the classes' weights on each side, and the weights of the sides.
#[inline(always)]
pub fn gini_score([left_squares, right_squares]: [f32; 2], [left, right]: [f32; 2]) -> f32 {
    (left_squares * right + right_squares * left) / (left * right)
}

/// Moves the cut up all lanes together. The squares are summed afresh at each step, so single precision suffices:
/// no error accumulates and nothing cancels.
fn scan_classes(keys: &[Lanes], shift: u32, totals: &[(u32, f64)], weight: f64, classes: &mut Vec<ClassLanes>) -> Best {
    vectorised!({
        classes.clear();
        let at_start = |&(_, total): &(u32, f64)| ClassLanes { left: [0.0; LANES], total: [total as f32; LANES] };
        classes.extend(totals.iter().map(at_start));
        let payload_mask = (1 << shift) - 1;
        let weight = weight as f32;
        let mut best = [-1.0_f32; LANES];
        let mut best_at = [0_u32; LANES];
        let mut left_weight = [0.0_f32; LANES];
        for (position, pair) in (0..).zip(keys.windows(2)) {
            let key = pair[0].0;
            let next = pair[1].0;
            let moved = key.map(|key| (key & MAX_WEIGHT) as i32 as f32);
            let moved_class = key.map(|key| (key & payload_mask) >> WEIGHT_BITS);
            let mut left_squares = [0.0_f32; LANES];
            let mut right_squares = [0.0_f32; LANES];
            for (class, ClassLanes { left, total }) in (0..).zip(classes.iter_mut()) {
                for lane in 0..LANES {
                    left[lane] += if moved_class[lane] == class { moved[lane] } else { 0.0 };
                    left_squares[lane] += left[lane] * left[lane];
                    right_squares[lane] += (total[lane] - left[lane]) * (total[lane] - left[lane]);
                }
            }
            for lane in 0..LANES {
                left_weight[lane] += moved[lane];
                let left = left_weight[lane];
                let score = gini_score([left_squares[lane], right_squares[lane]], [left, weight - left]);
                let is_better = (key[lane] ^ next[lane] > payload_mask) & (score > best[lane]);
                best[lane] = if is_better { score } else { best[lane] };
                best_at[lane] = if is_better { position } else { best_at[lane] };
            }
        }
        (best.map(f64::from), best_at)
    })
}

fn scan_values(keys: &[Lanes], shift: u32, lanes: usize, deviations: &[(f64, f64)], weight: f64) -> Best {
    let payload_mask = (1 << shift) - 1;
    let mut best = [-1.0; LANES];
    let mut best_at = [0; LANES];
    for lane in 0..lanes {
        let mut left = 0.0;
        let mut sum = 0.0;
        for (position, pair) in (0..).zip(keys.windows(2)) {
            let key = pair[0].0[lane];
            let next = pair[1].0[lane];
            let (moved, deviation) = deviations[(key & payload_mask) as usize];
            left += moved;
            sum += deviation;
            let score = sum * sum * weight / (left * (weight - left));
            if key ^ next > payload_mask && score > best[lane] {
                best[lane] = score;
                best_at[lane] = position;
            }
        }
    }
    (best, best_at)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::data::Dataset;
    use crate::numeric::matrix::Matrix;
    use crate::runtime::Task;
    use crate::testing::{noise, planted};

    /// The greatest fall in the summed squared deviation of the outputs, over every cut of every column.
    fn best_gain(data: &Dataset, entries: &[Entry], outputs: &[Vec<f64>]) -> f64 {
        let impurity = |side: &[&Entry]| -> f64 {
            let spread = |y: &Vec<f64>| {
                let moment =
                    |power| side.iter().map(|e| f64::from(e.weight) * y[e.row as usize].powi(power)).sum::<f64>();
                if side.is_empty() { 0.0 } else { moment(2) - moment(1).powi(2) / moment(0) }
            };
            outputs.iter().map(spread).sum()
        };
        let gain = |column: &[f64], cut: f64| {
            let (left, right): (Vec<&Entry>, _) = entries.iter().partition(|entry| column[entry.row as usize] <= cut);
            impurity(&entries.iter().collect::<Vec<_>>()) - impurity(&left) - impurity(&right)
        };
        let gains = data.x().each_column().flat_map(|column| column.iter().map(move |&cut| gain(column, cut)));
        gains.fold(f64::NEG_INFINITY, f64::max)
    }

    #[test]
    fn the_best_cut_is_that_of_an_exhaustive_search() {
        for (rows, classes) in [(6, 2), (40, 3), (150, 7), (150, 20)] {
            let (untied, labels) = planted(rows as u64, rows, 21, classes);
            let data = Dataset::new(Matrix::from_fn(rows, 21, |i, j| (2.0 * untied.x().at(i, j)).round()));
            let entry =
                |row: usize| Entry { row: row as u32, class: labels.of_row[row] as u32, weight: 1 + row as u32 % 15 };
            let entries: Vec<Entry> = (0..rows).map(entry).collect();
            let y = noise(9, rows);
            let indicators =
                (0..classes).map(|k| labels.of_row.iter().map(|&own| f64::from(own == k)).collect()).collect();

            let cases = [(Response::Classes(&labels), indicators), (Response::Values(&y), vec![y.clone()])];
            for (response, outputs) in cases {
                let table = Table::new(data.all(), response, false, &Task::default()).unwrap();
                let mut splitter = Splitter::default();
                splitter.measure(&table, &entries);
                let found = splitter.best_cut(&table, &entries, data.all().columns).unwrap();
                let gain = found.score - splitter.unsplit_score(&table);
                assert!((gain / best_gain(&data, &entries, &outputs) - 1.0).abs() < 1e-5);

                // A part of the node, and then rows that the part lacks.
                for part in [&entries[rows / 4..], &entries[..3 * rows / 4]] {
                    splitter.measure(&table, part);
                    let found = splitter.best_cut(&table, part, data.all().columns).unwrap();
                    let gain = found.score - splitter.unsplit_score(&table);
                    assert!((gain / best_gain(&data, part, &outputs) - 1.0).abs() < 1e-5);
                }
            }
        }
    }
}
