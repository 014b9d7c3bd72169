//! How each reference fares as a query, when its group is left out.
//!
//! A metric that has seen a reference has learnt its noise away, so each fold has one of its own.

use serde::{Deserialize, Serialize};

use super::index::Index;
use super::references::References;
use super::search::{Hits, LeftOut, QUERIES, Scan};
use crate::learn::groups::Groups;
use crate::runtime::{Result, Task};

const FOLDS: usize = 5;

/// An element for each reference.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Checks {
    /// The score of its own class, if that has another group.
    pub own: Vec<Option<f64>>,
    /// The best of the other classes.
    pub rival: Vec<Option<usize>>,
    pub rival_score: Vec<Option<f64>>,
    /// The best score under another parent.
    pub foreign: Vec<Option<f64>>,
}

/// `earlier` has an index of all references whose metric has seen only the first so many. Then just the
/// others are checked.
pub fn hold_out(
    references: &References,
    groups: &Groups,
    earlier: Option<(&Index, usize)>,
    task: &Task,
) -> Result<Checks> {
    let count = references.count();
    let first = earlier.map_or(0, |(_, known)| known);
    let fold_of = deal(references, groups);

    let mut found = vec![Hits::default(); count];
    for fold in 0..FOLDS {
        let is_left_out: Vec<bool> = fold_of.iter().map(|&own| own == fold).collect();
        let queries: Vec<usize> = (first..count).filter(|&row| is_left_out[row]).collect();
        let rest: Vec<usize> = (0..count).filter(|&row| !is_left_out[row]).collect();
        if queries.is_empty() || rest.is_empty() {
            continue;
        }

        let hits = task.part(queries.len() as f64 / (count - first) as f64, |task| match earlier {
            Some((index, _)) => check_fold(references, index, &queries, &is_left_out, task),
            None => {
                let index = task.part(0.2, |task| Index::learn(references, &rest, task))?;
                task.part(0.8, |task| check_fold(references, &index, &queries, &is_left_out, task))
            }
        })?;
        queries.into_iter().zip(hits).for_each(|(row, hits)| found[row] = hits);
    }

    let mut checks = Checks::default();
    (first..count).for_each(|row| checks.push(&found[row], references.kinds.of_row[row], &references.kinds.parents));
    Ok(checks)
}

/// The fold of each row. The groups of a class go to one after another.
fn deal(references: &References, groups: &Groups) -> Vec<usize> {
    let mut of_group = std::collections::HashMap::new();
    for &row in references.members.iter().flatten() {
        let next = of_group.len() % FOLDS;
        of_group.entry(groups.of(row)).or_insert(next);
    }
    (0..references.count()).map(|row| of_group[&groups.of(row)]).collect()
}

fn check_fold(
    references: &References,
    index: &Index,
    queries: &[usize],
    is_left_out: &[bool],
    task: &Task,
) -> Result<Vec<Hits>> {
    let classes: Vec<usize> = queries.iter().map(|&row| references.kinds.of_row[row]).collect();
    let mut rests = vec![Vec::new(); references.members.len()];
    for &class in &classes {
        if rests[class].is_empty() {
            rests[class] = references.members[class].iter().copied().filter(|&row| !is_left_out[row]).collect();
        }
    }
    let class_lengths = &task.part(0.05, |task| index.lengths_of_sums(references, &rests, task))?;

    let mut found = Vec::new();
    for (rows, classes) in queries.chunks(QUERIES).zip(classes.chunks(QUERIES)) {
        let scan = Scan { references, index, top: 1, left_out: Some(LeftOut { classes, is_left_out, class_lengths }) };
        let share = 0.95 * rows.len() as f64 / queries.len() as f64;
        found.extend(task.part(share, |task| scan.run(rows, |rows, task| references.seen(rows, task), task))?);
    }
    Ok(found)
}

impl Checks {
    fn push(&mut self, hits: &Hits, class: usize, parents: &[Option<usize>]) {
        let foreign =
            hits.of_parents.iter().find(|hit| parents[class].is_none() || parents[hit.class] != parents[class]);
        self.own.push(hits.own.map(|hit| hit.score));
        self.rival.push(hits.best.first().map(|hit| hit.class));
        self.rival_score.push(hits.best.first().map(|hit| hit.score));
        self.foreign.push(foreign.map(|hit| hit.score));
    }
}
