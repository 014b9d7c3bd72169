//! Grows one tree, depth first.

use super::bag::Entry;
use super::growth::{Growth, SplitRule};
use super::split::{Candidate, Cut, Splitter};
use super::table::Table;
use crate::learn::tree::{Node, Tree, cut_between};
use crate::runtime::random::choose;
use crate::runtime::{Result, Rng, Task};

/// A thread's buffers.
#[derive(Debug, Default)]
pub struct Grower {
    /// The fall in impurity at each split of the last tree.
    pub gains: Vec<f64>,
    splitter: Splitter,
    columns: Vec<usize>,
    sides: [Vec<Entry>; 2],
    tree: Tree,
}

impl Grower {
    pub fn grow(
        &mut self,
        table: &Table,
        entries: &mut [Entry],
        growth: &Growth,
        rng: &mut Rng,
        task: &Task,
    ) -> Result<Tree> {
        let mtry = growth.mtry_for(table.x.columns.len(), table.response);
        self.columns.clear();
        self.columns.extend(0..table.x.columns.len());
        self.gains.clear();
        self.tree.clear();
        self.splitter.ordered.iter_mut().for_each(|ordered| ordered.start_tree(table));

        let mut pending = vec![(entries, None)];
        while let Some((entries, link)) = pending.pop() {
            task.check()?;
            let Some(Candidate { column, cut, score }) = self.find_split(table, entries, mtry, growth, rng) else {
                let Splitter { totals, weight, .. } = &self.splitter;
                self.tree.add_leaf(link, totals.iter().map(|&(class, total)| (class, total / weight)));
                continue;
            };
            let (threshold, left_count) = self.partition(table, entries, column, cut);
            let split: Node = self.tree.add_split(link, column, threshold);
            self.gains.push((score - self.splitter.unsplit_score(table)).max(0.0));
            let (left, right) = entries.split_at_mut(left_count);
            pending.extend([(right, Some((split, true))), (left, Some((split, false)))]);
        }
        Ok(self.tree.clone())
    }

    fn find_split(
        &mut self,
        table: &Table,
        entries: &[Entry],
        mtry: usize,
        growth: &Growth,
        rng: &mut Rng,
    ) -> Option<Candidate> {
        self.splitter.measure(table, entries);
        if self.splitter.is_pure || self.splitter.weight <= growth.min_node_size as f64 {
            return None;
        }
        let tried = choose(rng, &mut self.columns, mtry);
        match growth.rule {
            SplitRule::Gini => self.splitter.best_cut(table, entries, tried),
            SplitRule::ExtraTrees => self.splitter.random_cut(table, entries, tried, rng),
        }
    }

    /// Moves the entries left of the cut to the front. Returns the threshold and their number.
    fn partition(&mut self, table: &Table, entries: &mut [Entry], column: usize, cut: Cut) -> (f64, usize) {
        let [left, right] = &mut self.sides;
        if left.len() < entries.len() {
            left.resize(entries.len(), entries[0]);
            right.resize(entries.len(), entries[0]);
        }
        let mut lefts = 0;
        let mut rights = 0;
        // Writing to both sides and counting on one avoids a branch that could not be predicted.
        let mut place = |entry: Entry, goes_left: bool| {
            left[lefts] = entry;
            right[rights] = entry;
            lefts += usize::from(goes_left);
            rights += usize::from(!goes_left);
        };
        let threshold = match cut {
            Cut::Value(threshold) => {
                entries.iter().for_each(|&entry| place(entry, table.value(entry.row, column) <= threshold));
                threshold
            }
            Cut::Ranks(lower, upper) => {
                let mut below = 0;
                let mut above = 0;
                table.for_each_rank(column, entries.iter().map(|&entry| (entry.row, entry)), |entry, rank| {
                    below = if rank == lower { entry.row } else { below };
                    above = if rank == upper { entry.row } else { above };
                    place(entry, rank <= lower);
                });
                cut_between(table.value(below, column), table.value(above, column))
            }
        };
        entries[..lefts].copy_from_slice(&left[..lefts]);
        entries[lefts..].copy_from_slice(&right[..rights]);
        (threshold, lefts)
    }
}
