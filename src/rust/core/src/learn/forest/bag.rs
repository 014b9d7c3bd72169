//! The bootstrap sample of one tree, with repeats kept as weights.

use super::growth::Growth;
use crate::learn::balance::{Sampling, extra_copies, shortfalls};
use crate::learn::data::{Labels, Response, Subset};
use crate::learn::smote::{Blend, Smote, draw_blends};
use crate::runtime::random::below;
use crate::runtime::{Result, Rng, Task};

/// A weight fits into this many bits of a sort key. A row that is drawn more often takes several entries.
pub const WEIGHT_BITS: u32 = 4;
pub const MAX_WEIGHT: u32 = (1 << WEIGHT_BITS) - 1;
/// A row's SMOTE neighbours in a bag are sought among this many of its neighbours in the whole class.
const NEIGHBOURS_KEPT: usize = 64;

#[derive(Debug, Clone, Copy)]
pub struct Entry {
    /// A row of the dataset. The synthetic rows are numbered on from its last.
    pub row: u32,
    /// Always 0 in a regression.
    pub class: u32,
    pub weight: u32,
}

#[derive(Debug, Default)]
pub struct Bag {
    pub entries: Vec<Entry>,
    pub synthetic: Vec<Blend>,
    pub out_of_bag: Vec<usize>,
    drawn: Vec<usize>,
    /// For each row of the dataset, how often it is in the bag.
    counts: Vec<u32>,
}

/// What the bags of one forest share.
pub struct Bagger<'a> {
    x: Subset<'a>,
    labels: Option<&'a Labels>,
    draws: usize,
    sampling: Sampling,
    /// For SMOTE: each dataset row's nearest rows of the same class.
    neighbours: Vec<Vec<usize>>,
}

impl<'a> Bagger<'a> {
    pub fn new(x: Subset<'a>, response: Response<'a>, growth: &Growth, task: &Task) -> Result<Self> {
        let labels = if let Response::Classes(labels) = response { Some(labels) } else { None };
        let mut neighbours = Vec::new();
        if let (Some(labels), Sampling::Smote) = (labels, growth.sampling) {
            neighbours.resize(x.data.x().rows(), Vec::new());
            let search = Smote { neighbours: NEIGHBOURS_KEPT, ..Smote::default() };
            for rows in labels.members(x.rows) {
                let found = task.part(0.0, |task| search.neighbours(x.data.x(), &rows, x.columns, task))?;
                rows.into_iter().zip(found).for_each(|(row, nearest)| neighbours[row] = nearest);
            }
        }
        let draws = ((x.rows.len() as f64 * growth.sample_fraction) as usize).max(1);
        Ok(Self { x, labels, draws, sampling: growth.sampling, neighbours })
    }

    pub fn synthesises(&self) -> bool {
        !self.neighbours.is_empty()
    }

    pub fn fill(&self, bag: &mut Bag, rng: &mut Rng) {
        let rows = self.x.rows;
        let dataset_rows = self.x.data.x().rows();
        bag.drawn.clear();
        bag.drawn.extend((0..self.draws).map(|_| rows[below(rng, rows.len())]));
        if let (Some(labels), Sampling::Up) = (self.labels, self.sampling) {
            bag.drawn.extend(extra_copies(&labels.members(&bag.drawn), rng));
        }
        bag.counts.resize(dataset_rows, 0);
        bag.drawn.iter().for_each(|&row| bag.counts[row] += 1);
        bag.out_of_bag.clear();
        bag.out_of_bag.extend(rows.iter().filter(|&&row| bag.counts[row] == 0));
        if let (Some(labels), Sampling::Smote) = (self.labels, self.sampling) {
            bag.synthetic = self.synthesise(labels.members(&bag.drawn), &bag.counts, rng);
        }

        let class_of = |row: usize| self.labels.map_or(0, |labels| labels.of_row[row] as u32);
        bag.entries.clear();
        for &row in rows {
            while bag.counts[row] > 0 {
                let weight = bag.counts[row].min(MAX_WEIGHT);
                bag.counts[row] -= weight;
                bag.entries.push(Entry { row: row as u32, class: class_of(row), weight });
            }
        }
        let numbered = bag.synthetic.iter().zip(dataset_rows as u32..);
        bag.entries.extend(numbered.map(|(blend, row)| Entry { row, class: class_of(blend.from), weight: 1 }));
    }

    fn synthesise(&self, members: Vec<Vec<usize>>, counts: &[u32], rng: &mut Rng) -> Vec<Blend> {
        let nearest_in_bag = |&row: &usize| {
            let in_bag = self.neighbours[row].iter().copied().filter(|&other| counts[other] > 0);
            in_bag.take(Smote::default().neighbours).collect()
        };
        let mut blends = Vec::new();
        for (lacking, mut rows) in shortfalls(&members).into_iter().zip(members).filter(|(lacking, _)| *lacking > 0) {
            rows.sort_unstable();
            rows.dedup();
            let neighbours: Vec<Vec<usize>> = rows.iter().map(nearest_in_bag).collect();
            blends.extend(draw_blends(&rows, &neighbours, lacking, rng));
        }
        blends
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Seed;
    use crate::testing::planted;

    #[test]
    fn balanced_bags_use_nothing_that_is_out_of_the_bag() {
        let (data, mut labels) = planted(1, 200, 3, 2);
        labels.of_row[12..].fill(0);
        for sampling in [Sampling::Up, Sampling::Smote] {
            let growth = Growth { sampling, ..Growth::new(1) };
            let mut bag = Bag::default();
            let bagger = Bagger::new(data.all(), Response::Classes(&labels), &growth, &Task::default()).unwrap();
            bagger.fill(&mut bag, &mut Seed::new(1).rng());

            let weight =
                |class| bag.entries.iter().filter(|entry| entry.class == class).map(|entry| entry.weight).sum::<u32>();
            assert_eq!(weight(0), weight(1));
            let real = bag.entries.iter().map(|entry| entry.row as usize);
            let mut used = real.chain(bag.synthetic.iter().flat_map(|blend| [blend.from, blend.to]));
            assert!(bag.out_of_bag.len() > 50 && used.all(|row| !bag.out_of_bag.contains(&row)));
        }
    }
}
