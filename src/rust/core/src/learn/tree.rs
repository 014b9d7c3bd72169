//! A binary decision tree as flat arrays.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::data::Subset;
use super::learner::intact;
use crate::numeric::matrix::Matrix;
use crate::runtime::{Result, Task};

/// The rows that go down a tree together.
const BLOCK: usize = 512;

/// Split `i` is `i`, and leaf `i` is `-1 - i`.
pub type Node = i32;

/// Where a new node hangs: its parent, and whether it is the right child. The root has none.
pub type Link = Option<(Node, bool)>;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Tree {
    /// For each split, parents before their children: a row goes left if its value is at most the threshold.
    column: Vec<u32>,
    threshold: Vec<f64>,
    /// The left and the right child of each split.
    children: Vec<Node>,
    /// Each leaf adds values to some outputs, the largest value first. This is where its pairs end.
    leaf_end: Vec<u32>,
    output: Vec<u32>,
    value: Vec<f64>,
}

/// The threshold midway between two values, but always below the upper one.
pub fn cut_between(lower: f64, upper: f64) -> f64 {
    let middle = f64::midpoint(lower, upper);
    if middle < upper { middle } else { lower }
}

impl Tree {
    pub fn clear(&mut self) {
        [&mut self.column, &mut self.leaf_end, &mut self.output].into_iter().for_each(Vec::clear);
        [&mut self.threshold, &mut self.value].into_iter().for_each(Vec::clear);
        self.children.clear();
    }

    fn attach(&mut self, link: Link, node: Node) {
        if let Some((parent, is_right)) = link {
            self.children[2 * parent as usize + usize::from(is_right)] = node;
        }
    }

    pub fn add_split(&mut self, link: Link, column: usize, threshold: f64) -> Node {
        let node = self.column.len() as Node;
        self.attach(link, node);
        self.column.push(column as u32);
        self.threshold.push(threshold);
        self.children.extend([0, 0]);
        node
    }

    /// Adds a leaf with one or more `(output, value)` pairs.
    pub fn add_leaf(&mut self, link: Link, pairs: impl IntoIterator<Item = (u32, f64)>) {
        self.attach(link, !(self.leaf_end.len() as Node));
        let first = self.value.len();
        for (output, value) in pairs {
            let last = self.value.len();
            self.output.push(output);
            self.value.push(value);
            if value > self.value[first] {
                self.output.swap(first, last);
                self.value.swap(first, last);
            }
        }
        self.leaf_end.push(self.value.len() as u32);
    }

    pub fn root(&self) -> Node {
        if self.column.is_empty() { !0 } else { 0 }
    }

    /// The column of each split.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = usize> {
        self.column.iter().map(|&column| column as usize)
    }

    /// The `(output, value)` pairs of a leaf.
    #[inline]
    pub fn leaf(&self, leaf: Node) -> impl Iterator<Item = (usize, f64)> {
        let index = !leaf as usize;
        let start = index.checked_sub(1).map_or(0, |previous| self.leaf_end[previous]);
        (start as usize..self.leaf_end[index] as usize).map(|i| (self.output[i] as usize, self.value[i]))
    }

    /// A leaf's largest pair: its commonest class, or its mean in a regression.
    #[inline]
    pub fn verdict(&self, leaf: Node) -> (usize, f64) {
        self.leaf(leaf).next().unwrap_or_default()
    }

    /// For each split of a tree with one output, the level of its right side less that of its left. A leaf's level is
    /// its value, and a split's is midway between its sides.
    pub fn steps(&self) -> Vec<f64> {
        let mut levels = vec![0.0; self.column.len()];
        let mut steps = levels.clone();
        for (split, sides) in self.children.chunks_exact(2).enumerate().rev() {
            let level = |node: Node| match usize::try_from(node) {
                Ok(inner) => levels[inner],
                Err(_) => {
                    let (_, value) = self.verdict(node);
                    value
                }
            };
            let left = level(sides[0]);
            let right = level(sides[1]);
            levels[split] = f64::midpoint(left, right);
            steps[split] = right - left;
        }
        steps
    }

    /// The leaf that is reached from `node` by a row whose columns have the given values.
    #[inline]
    pub fn descend(&self, mut node: Node, value: impl Fn(usize) -> f64) -> Node {
        while let Ok(split) = usize::try_from(node) {
            node = self.children[2 * split + usize::from(value(self.column[split] as usize) > self.threshold[split])];
        }
        node
    }

    /// Sends many items down together, which reads one column at a time. `items` is reordered so that those of each
    /// node are together, and `visit` gets every node that has any, parents first and from left to right.
    pub fn route(
        &self,
        x: Subset,
        items: &mut [usize],
        row_of: impl Fn(usize) -> usize,
        mut visit: impl FnMut(Node, Range<usize>, &[usize]),
    ) {
        let mut pending = vec![(self.root(), 0..items.len())];
        while let Some((node, span)) = pending.pop() {
            let here = &mut items[span.clone()];
            if let Ok(split) = usize::try_from(node) {
                let values = x.column(self.column[split] as usize);
                let threshold = self.threshold[split];
                let mut lefts = 0;
                for i in 0..here.len() {
                    let goes_left = values[row_of(here[i])] <= threshold;
                    here.swap(i, lefts);
                    lefts += usize::from(goes_left);
                }
                let middle = span.start + lefts;
                let left = (self.children[2 * split], span.start..middle);
                let right = (self.children[2 * split + 1], middle..span.end);
                pending.extend([right, left].into_iter().filter(|(_, span)| !span.is_empty()));
            }
            visit(node, span, here);
        }
    }

    /// Adds each row's leaf values to its `outputs` sums. `items` holds the positions of the subset's rows, in any
    /// order.
    pub fn add_to(&self, x: Subset, items: &mut [usize], outputs: usize, sums: &mut [f64]) {
        let add_leaf = |node: Node, _, items: &[usize]| {
            if node < 0 {
                for (output, value) in self.leaf(node) {
                    items.iter().for_each(|item| sums[item * outputs + output] += value);
                }
            }
        };
        self.route(x, items, |item| x.rows[item], add_leaf);
    }

    pub fn validate(&self, columns: usize, outputs: usize) -> Result<()> {
        let splits = self.column.len();
        let pairs = self.value.len();
        let lengths = [self.threshold.len(), self.children.len(), self.leaf_end.len(), self.output.len()];
        intact(lengths == [splits, 2 * splits, splits + 1, pairs], "the parts of a tree differ in length")?;
        intact(self.columns().all(|column| column < columns), "a tree uses a feature that the model lacks")?;
        let leads_on = |(slot, &child): (usize, &Node)| match usize::try_from(child) {
            Ok(split) => slot / 2 < split && split < splits,
            Err(_) => !child as usize <= splits,
        };
        intact(self.children.iter().enumerate().all(leads_on), "a branch of a tree leads nowhere, or back")?;
        let ends_rise = self.leaf_end[0] > 0 && self.leaf_end.is_sorted_by(|a, b| a < b);
        intact(ends_rise && self.leaf_end[splits] as usize == pairs, "the leaves of a tree overlap")?;
        let are_classes = self.output.iter().all(|&output| (output as usize) < outputs);
        intact(are_classes, "a leaf has a class that the model lacks")?;
        let is_finite = self.value.iter().chain(&self.threshold).all(|value| value.is_finite());
        intact(is_finite, "a tree has values that are not finite")
    }
}

/// The sum of the trees' leaves, with a row for each of the subset's rows.
pub fn predict_sums(trees: &[Tree], outputs: usize, x: Subset, task: &Task) -> Result<Matrix<'static>> {
    let blocks = task.map(x.rows.par_chunks(BLOCK), |rows, task| {
        let mut items: Vec<usize> = (0..rows.len()).collect();
        let mut sums = vec![0.0; rows.len() * outputs];
        for tree in trees {
            task.check()?;
            tree.add_to(Subset { rows, ..x }, &mut items, outputs, &mut sums);
        }
        Ok(sums)
    })?;
    Ok(Matrix::new(outputs, x.rows.len(), blocks.concat()).transposed())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stump() -> Tree {
        let mut tree = Tree::default();
        let root = tree.add_split(None, 1, 0.5);
        tree.add_leaf(Some((root, false)), [(0, 0.25), (1, 0.75)]);
        tree.add_leaf(Some((root, true)), [(0, 1.0)]);
        tree
    }

    #[test]
    fn a_value_at_the_threshold_goes_left() {
        let tree = stump();
        assert_eq!([0.5, 0.6].map(|value| tree.verdict(tree.descend(0, |_| value))), [(1, 0.75), (0, 1.0)]);
        let just_below = 1.0 - f64::EPSILON / 2.0;
        assert_eq!(cut_between(just_below, 1.0), just_below);
    }

    #[test]
    fn damage_is_found() {
        assert!(stump().validate(2, 2).is_ok());
        assert!(stump().validate(1, 2).is_err() && stump().validate(2, 1).is_err());
        for children in [vec![0, -1], vec![-1, -3], vec![-1]] {
            assert!(Tree { children, ..stump() }.validate(2, 2).is_err());
        }
        assert!(Tree { leaf_end: vec![3, 3], ..stump() }.validate(2, 2).is_err());
    }
}
