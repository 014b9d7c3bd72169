//! Grows the trees of a forest on all threads, and shows each to a visitor.

use super::bag::{Bag, Bagger};
use super::grow::Grower;
use super::growth::Growth;
use super::table::Table;
use crate::learn::data::{Response, Subset};
use crate::learn::tree::Tree;
use crate::runtime::{Result, Rng, Seed, Task};

/// Trees are grown in batches of this many, which bounds the memory that their results take.
const BATCH: usize = 2048;

/// A tree that has just been grown.
pub struct Grown<'a> {
    pub tree: Tree,
    /// The fall in impurity at each of its splits.
    pub gains: &'a [f64],
    pub out_of_bag: &'a mut [usize],
    pub rng: &'a mut Rng,
}

impl Growth {
    /// Grows the trees in parallel. Each goes through `visit`, and the results reach `collect` in the trees' order.
    pub fn grow<T: Send>(
        &self,
        x: Subset,
        response: Response,
        seed: Seed,
        task: &Task,
        visit: impl Fn(Grown) -> T + Sync,
        mut collect: impl FnMut(T),
    ) -> Result<()> {
        let bagger = Bagger::new(x, response, self, task)?;
        let table = Table::new(x, response, bagger.synthesises(), task)?;
        for first in (0..self.trees).step_by(BATCH) {
            let batch = first..self.trees.min(first + BATCH);
            let results = task.part(batch.len() as f64 / self.trees as f64, |task| {
                task.map_with(batch, <(Bag, Grower)>::default, |(bag, grower), index, task| {
                    let rng = &mut seed.child(index).rng();
                    bagger.fill(bag, rng);
                    let tree = grower.grow(&table.with_synthetic(&bag.synthetic), &mut bag.entries, self, rng, task)?;
                    Ok(visit(Grown { tree, gains: &grower.gains, out_of_bag: &mut bag.out_of_bag, rng }))
                })
            })?;
            results.into_iter().for_each(&mut collect);
        }
        Ok(())
    }
}
