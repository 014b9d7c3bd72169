//! The search for the best cut of a large node with many classes.
//!
//! Here the Gini score is updated row by row, whatever the number of classes. Such nodes also tend to
//! shed a few rows at a time, so each column keeps the order in which it was last seen, and a later
//! node only strikes out the rows that have left.

use super::bag::Entry;
use super::lanes::LANES;
use super::split::{Candidate, Cut, gini_score};
use super::table::Table;
use crate::runtime::simd::vectorised;

/// The most columns whose order is kept.
const KEPT_ORDERS: usize = 512;
/// Up to this many classes, sixteen columns at once are scanned faster.
const FEW_CLASSES: usize = 16;
/// Rows and ranks have 16 bits, and a buffer of this length needs no check of its bounds.
const CAPACITY: usize = 1 << 16;
/// Three sums over the classes left of a cut travel in one word. From below: the squares of their
/// weights, the products of those with their weights in the whole node, and the weights themselves.
const SQUARE_BITS: u32 = 24;

type Buffer<T> = Box<[T; CAPACITY]>;

/// The classes of a node: the position of each among the `totals` of those that are present.
pub struct Classes<'a> {
    pub slots: &'a [u32],
    pub totals: &'a [(u32, f64)],
    pub weight: f64,
}

impl Classes<'_> {
    fn squares(&self) -> f64 {
        self.totals.iter().map(|(_, total)| total * total).sum()
    }
}

#[derive(Debug, Default)]
struct Order {
    column: usize,
    /// Each row of the table below its rank, and those that were in the node that last tried the column.
    all: Vec<u32>,
    keys: Vec<u32>,
}

/// A row's part in the node. It is all 0 if it has none.
#[derive(Debug, Clone, Copy, Default)]
struct Part {
    /// What it adds to the sums if it is the first of its class.
    sums: u64,
    weight: u32,
    slot: u16,
}

#[derive(Debug)]
struct Sums {
    of_row: Buffer<Part>,
    /// For each slot, twice the weight so far.
    of_class: Buffer<u32>,
    of_cut: Buffer<u64>,
    scores: Buffer<f32>,
}

#[derive(Debug)]
pub struct OrderedScan {
    orders: Vec<Order>,
    rows: Vec<u32>,
    sums: Sums,
    had_synthetic: bool,
}

fn buffer<T: Copy + Default + std::fmt::Debug>() -> Buffer<T> {
    vec![T::default(); CAPACITY].try_into().expect("the length is the capacity")
}

impl Default for OrderedScan {
    fn default() -> Self {
        let sums = Sums { of_row: buffer(), of_class: buffer(), of_cut: buffer(), scores: buffer() };
        let orders = std::iter::repeat_with(Order::default).take(KEPT_ORDERS).collect();
        Self { orders, rows: Vec::new(), sums, had_synthetic: true }
    }
}

impl OrderedScan {
    /// Putting a column in order takes a pass over all rows, which a small node does not repay.
    pub fn suits(table: &Table, entries: usize, classes: &Classes) -> bool {
        let count = classes.totals.len();
        let fits = table.rank_count().max(table.row_count()).max(classes.weight as usize) < CAPACITY;
        let is_worth = count > FEW_CLASSES && entries * count > table.row_count();
        is_worth && fits && classes.squares() < f64::from(1 << SQUARE_BITS)
    }

    /// Each tree has synthetic rows of its own.
    pub fn start_tree(&mut self, table: &Table) {
        if std::mem::replace(&mut self.had_synthetic, table.has_synthetic()) || self.had_synthetic {
            self.orders.iter_mut().for_each(|order| order.all.clear());
        }
    }

    pub fn best_cut(
        &mut self,
        table: &Table,
        entries: &[Entry],
        classes: &Classes,
        columns: &[usize],
    ) -> Option<Candidate> {
        let squares = classes.squares() as u32;
        self.load(entries, classes);

        let mut best: Option<Candidate> = None;
        for &column in columns {
            let kept = self.accumulate(table, column, classes.totals.len());
            let keys = &mut self.orders[kept].keys;
            let score = self.sums.score(keys, classes.weight as f32, squares);
            if f64::from(score) > best.map_or(-0.5, |best| best.score) {
                let at = self.sums.scores.iter().take_while(|&&own| own != score).count();
                best = Some(Candidate {
                    column,
                    cut: Cut::Ranks(keys[at] >> 16, keys[at + 1] >> 16),
                    score: score.into(),
                });
            }
        }

        self.rows.iter().for_each(|&row| self.sums.of_row[usize::from(row as u16)] = Part::default());
        best
    }

    /// A row may have several entries.
    fn load(&mut self, entries: &[Entry], classes: &Classes) {
        self.rows.clear();
        for entry in entries {
            let part = &mut self.sums.of_row[usize::from(entry.row as u16)];
            if part.weight == 0 {
                self.rows.push(entry.row);
            }

            let slot = classes.slots[entry.class as usize];
            let total = u64::from(classes.totals[slot as usize].1 as u32);
            let weight = u64::from(part.weight + entry.weight);
            let sums = (weight << SQUARE_BITS | (weight * total)) << SQUARE_BITS | (weight * weight);
            *part = Part { sums, weight: weight as u32, slot: slot as u16 };
        }
    }

    /// Fills the sums for a column, and returns where its order is kept.
    fn accumulate(&mut self, table: &Table, column: usize, classes: usize) -> usize {
        let kept = column % KEPT_ORDERS;
        let order = &mut self.orders[kept];
        if order.column != column || order.all.is_empty() {
            order.sort(table, column);
        }

        if order.keys.len() >= self.rows.len() {
            self.sums.fill(&mut order.keys, classes);
        }
        if order.keys.len() < self.rows.len() {
            order.keys.clone_from(&order.all);
            self.sums.fill(&mut order.keys, classes);
        }
        kept
    }
}

impl Order {
    /// A counting sort.
    fn sort(&mut self, table: &Table, column: usize) {
        let each_row = || (0..table.row_count() as u32).map(|row| (row, row));
        let starts = &mut self.keys;
        starts.clear();
        starts.resize(table.rank_count(), 0);
        table.for_each_rank(column, each_row(), |_, rank| starts[rank as usize] += 1);
        starts.iter_mut().fold(0, |before, start| before + std::mem::replace(start, before));

        self.all.resize(table.row_count(), 0);
        table.for_each_rank(column, each_row(), |row, rank| {
            let start = &mut starts[rank as usize];
            self.all[*start as usize] = rank << 16 | row;
            *start += 1;
        });
        self.column = column;
        self.keys.clear();
    }
}

impl Sums {
    /// The rows that are not in the node are struck from the `order` on the way.
    fn fill(&mut self, order: &mut Vec<u32>, classes: usize) {
        self.of_class[..classes].fill(0);
        let kept = strike_and_add(order, &self.of_row, &mut self.of_class, &mut self.of_cut);
        order.truncate(kept);
    }

    /// Scores each cut, or gives it -1 between equal values, and returns the greatest score.
    fn score(&mut self, keys: &mut Vec<u32>, weight: f32, all_squares: u32) -> f32 {
        // Copies of the last key fill up the last block with cuts between equal values.
        let count = keys.len();
        let cuts = count.next_multiple_of(LANES);
        keys.resize(cuts + 1, keys[count - 1]);

        // Scores that are not negative are in the order of their bits.
        let mut greatest = [(-1.0_f32).to_bits() as i32; LANES];
        vectorised!(for first in (0..cuts).step_by(LANES) {
            let sums = &self.of_cut[first..][..LANES];
            let (lower, upper) = (&keys[first..][..LANES], &keys[first + 1..][..LANES]);
            let mut scores = [0.0; LANES];
            for lane in 0..LANES {
                let field = |place: u32| (sums[lane] >> (place * SQUARE_BITS)) as u32 & ((1 << SQUARE_BITS) - 1);
                let (left_squares, products) = (field(0), field(1));
                let right_squares = all_squares.wrapping_add(left_squares).wrapping_sub(products << 1);
                let left = field(2) as i32 as f32;
                let score =
                    gini_score([left_squares as i32 as f32, right_squares as i32 as f32], [left, weight - left]);
                scores[lane] = if (lower[lane] ^ upper[lane]) >> 16 == 0 { -1.0 } else { score };
                greatest[lane] = greatest[lane].max(scores[lane].to_bits() as i32);
            }
            self.scores[first..][..LANES].copy_from_slice(&scores);
        });

        keys.truncate(count);
        f32::from_bits(greatest.into_iter().fold(i32::MIN, i32::max) as u32)
    }
}

/// Returns how many keys are left. Apart from its callers, it has the registers to itself.
#[inline(never)]
fn strike_and_add(
    keys: &mut [u32],
    of_row: &[Part; CAPACITY],
    of_class: &mut [u32; CAPACITY],
    of_cut: &mut [u64; CAPACITY],
) -> usize {
    let of_cut = &mut of_cut[..keys.len()];
    let (mut kept, mut sums) = (0, 0);
    for position in 0..keys.len() {
        let key = keys[position];
        let part = &of_row[usize::from(key as u16)];
        let before = &mut of_class[usize::from(part.slot)];
        sums += part.sums + u64::from(part.weight * *before);
        *before += 2 * part.weight;

        (keys[kept], of_cut[kept]) = (key, sums);
        kept += usize::from(part.weight > 0);
    }
    kept
}
