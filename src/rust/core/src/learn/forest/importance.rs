//! What the out-of-bag rows tell: a forest's error, and how much worse a tree does when a column is shuffled.
//!
//! Only the rows that pass a split on that column can change their leaf, so only they draw a shuffled value, and
//! they go down again from that split.

use std::ops::Range;

use super::engine::Grown;
use super::growth::Growth;
use crate::learn::data::{Response, Sample, Subset};
use crate::learn::tree::{Node, Tree};
use crate::numeric::matrix::Matrix;
use crate::numeric::vector::{mean, position_of_max};
use crate::runtime::random::below;
use crate::runtime::{Result, Seed, Task};

/// Whose loss is averaged.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Over {
    AllRows,
    /// Each class's rows, separately.
    EachClass,
}

/// A row for each column of the subset, and a column for all rows or for each class.
#[derive(Debug, PartialEq)]
pub struct Importance {
    /// The mean over trees of the fall in accuracy, or of the rise in mean squared error.
    pub mean: Matrix<'static>,
    /// That mean over its standard error, or 0 where there is none.
    pub scaled: Matrix<'static>,
}

/// Sums over the trees, for one cell of the importance matrix.
#[derive(Debug, Clone, Copy, Default)]
struct Sums {
    rises: f64,
    squares: f64,
}

/// A split, and the positions of the out-of-bag rows that reach it.
struct Reached {
    column: usize,
    node: Node,
    span: Range<usize>,
}

pub fn permutation_importance(
    x: Subset,
    response: Response,
    growth: &Growth,
    over: Over,
    seed: Seed,
    task: &Task,
) -> Result<Importance> {
    grow_with_importance(x, response, growth, over, seed, task, drop)
}

/// [`permutation_importance`], which also hands each tree to `keep`.
pub fn grow_with_importance(
    x: Subset,
    response: Response,
    growth: &Growth,
    over: Over,
    seed: Seed,
    task: &Task,
    mut keep: impl FnMut(Tree),
) -> Result<Importance> {
    let (groups, group_of_row) = match (response, over) {
        (Response::Classes(labels), Over::EachClass) => (labels.classes, Some(&labels.of_row[..])),
        _ => (1, None),
    };
    let columns = x.columns.len();
    let mut sums = vec![Sums::default(); columns * groups];
    let add = |(tree, rises): (Tree, Vec<(usize, f64)>)| {
        keep(tree);
        for (cell, rise) in rises {
            sums[cell].rises += rise;
            sums[cell].squares += rise * rise;
        }
    };
    let group = |row: usize| group_of_row.map_or(0, |of_row| of_row[row]);
    growth.grow(x, response, seed, task, |grown| rises_in_loss(grown, x, response, groups, group), add)?;

    let trees = growth.trees as f64;
    let mean = Matrix::from_fn(columns, groups, |column, group| sums[group * columns + column].rises / trees);
    let scaled = Matrix::from_fn(columns, groups, |column, group| {
        let mean = mean.at(column, group);
        let mean_square = sums[group * columns + column].squares / trees;
        let variance = mean_square - mean * mean;
        if variance > 1e-12 * mean_square { mean / (variance / trees).sqrt() } else { 0.0 }
    });
    Ok(Importance { mean, scaled })
}

/// The share of rows that the majority of the trees that did not see them get wrong.
pub fn out_of_bag_error(sample: Sample, growth: &Growth, seed: Seed, task: &Task) -> Result<f64> {
    let Sample { x, labels } = sample;
    let mut votes = Matrix::zeros(labels.classes, labels.of_row.len());
    let vote = |Grown { tree, out_of_bag, .. }: Grown| -> Vec<(usize, usize)> {
        let cast = |&row: &usize| {
            let leaf = tree.descend(tree.root(), |j| x.column(j)[row]);
            let (class, _) = tree.verdict(leaf);
            (row, class)
        };
        out_of_bag.iter().map(cast).collect()
    };
    let count = |cast: Vec<(usize, usize)>| {
        for (row, class) in cast {
            votes.column_mut(row)[class] += 1.0;
        }
    };
    growth.grow(x, Response::Classes(labels), seed, task, vote, count)?;

    let judged = x.rows.iter().filter(|&&row| votes.column(row).iter().any(|&count| count > 0.0));
    let is_wrong = |&row: &usize| f64::from(position_of_max(votes.column(row).iter().copied()) != labels.of_row[row]);
    Ok(mean(&judged.map(is_wrong).collect::<Vec<_>>()))
}

fn loss(tree: &Tree, leaf: Node, response: Response, row: usize) -> f64 {
    let (class, value) = tree.verdict(leaf);
    match response {
        Response::Classes(labels) => f64::from(class != labels.of_row[row]),
        Response::Values(y) => (value - y[row]).powi(2),
    }
}

/// A tree, and the cells of the importance matrix that it changes with its values for them.
fn rises_in_loss(
    Grown { tree, out_of_bag: rows, rng, .. }: Grown,
    x: Subset,
    response: Response,
    groups: usize,
    group: impl Fn(usize) -> usize,
) -> (Tree, Vec<(usize, f64)>) {
    let split_columns: Vec<usize> = tree.columns().collect();
    let mut before = vec![0.0; rows.len()];
    let mut splits = Vec::new();
    let visit = |node: Node, span: Range<usize>, rows: &[usize]| match usize::try_from(node) {
        Ok(split) => splits.push(Reached { column: split_columns[split], node, span }),
        Err(_) => {
            for (before, &row) in before[span].iter_mut().zip(rows) {
                *before = loss(&tree, node, response, row);
            }
        }
    };
    tree.route(x, rows, |row| row, visit);
    splits.sort_by_key(|split| split.column);
    let mut sizes = vec![0.0; groups];
    rows.iter().for_each(|&row| sizes[group(row)] += 1.0);

    let mut donors = rows.to_vec();
    let mut totals = vec![0.0; groups];
    let mut rises = Vec::new();
    for of_column in splits.chunk_by(|a, b| a.column == b.column) {
        let column = of_column[0].column;
        let mut drawn = 0;
        let mut covered = 0;
        for Reached { node, span, .. } in of_column {
            // The rows of a split below another on the same column have already been down.
            for position in span.start.max(covered)..span.end {
                donors.swap(drawn, drawn + below(rng, rows.len() - drawn));
                let row = rows[position];
                let donor = donors[drawn];
                let leaf = tree.descend(*node, |asked| x.column(asked)[if asked == column { donor } else { row }]);
                totals[group(row)] += loss(&tree, leaf, response, row) - before[position];
                drawn += 1;
            }
            covered = covered.max(span.end);
        }
        for (group, total) in totals.iter_mut().enumerate().filter(|(_, total)| **total != 0.0) {
            rises.push((group * x.columns.len() + column, std::mem::take(total) / sizes[group]));
        }
    }
    (tree, rises)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::data::{Dataset, Labels};
    use crate::testing::{assert_close, planted};

    #[test]
    fn shuffling_the_only_clue_leaves_chance() {
        // Three classes in turn along one column take two splits on it, one below the other.
        let value = |row: usize, column| if column == 0 { (row % 3) as f64 } else { 1.0 };
        let data = Dataset::new(Matrix::from_fn(300, 2, value));
        let labels = Labels::new((0..300).map(|row| row % 3).collect(), 3);
        let growth = Growth { mtry: Some(2), ..Growth::new(300) };
        let task = Task::default();
        let response = Response::Classes(&labels);
        let got = permutation_importance(data.all(), response, &growth, Over::AllRows, Seed::new(1), &task);
        assert_close(got.unwrap().mean.values(), &[2.0 / 3.0, 0.0], 0.015);
    }

    #[test]
    fn the_result_does_not_depend_on_the_threads() {
        let (data, labels) = planted(1, 60, 30, 3);
        let on_threads = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let response = Response::Classes(&labels);
            let growth = Growth::new(200);
            let task = Task::default();
            let grow = || permutation_importance(data.all(), response, &growth, Over::EachClass, Seed::new(1), &task);
            pool.install(grow).unwrap()
        };
        let one = on_threads(1);
        assert_eq!(one, on_threads(3));
        assert!((0..3).all(|class| one.scaled.at(class, class) > 5.0));
    }
}
