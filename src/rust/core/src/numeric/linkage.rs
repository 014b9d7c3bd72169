//! Average linkage by chains of nearest neighbours (Müllner 2011), in time and memory that grow with
//! the pairs.

use serde::Serialize;

use crate::numeric::product::mirror_lower;
use crate::runtime::{Result, Task};

/// Between all pairs, column by column. Single precision halves what is by far the largest cost.
pub struct Distances {
    pub size: usize,
    pub values: Vec<f32>,
}

/// Joins the clusters of two points. The `second` point stands for both from then on.
#[derive(Debug, Clone, Copy)]
pub struct Merge {
    pub first: usize,
    pub second: usize,
    pub height: f64,
}

/// As R's `hclust` has them: a point is negative, a merge positive, and both count from 1.
#[derive(Debug, Serialize)]
pub struct Dendrogram {
    pub left: Vec<i32>,
    pub right: Vec<i32>,
    pub height: Vec<f64>,
    /// The points from 0, so that no branches cross.
    pub order: Vec<usize>,
}

impl Distances {
    pub fn column(&self, point: usize) -> &[f32] {
        &self.values[point * self.size..][..self.size]
    }

    /// The position of a pair in the upper triangle.
    fn above(&self, a: usize, b: usize) -> usize {
        a.max(b) * self.size + a.min(b)
    }

    /// From the lowest merge up. The upper triangle is worked in, and then restored from the lower.
    pub fn average_linkage(&mut self, task: &Task) -> Result<Vec<Merge>> {
        let mut active: Vec<usize> = (0..self.size).collect();
        let mut sizes = vec![1.0_f32; self.size];
        let mut heights = vec![0.0_f64; self.size];
        let (mut chain, mut merges) = (Vec::new(), Vec::new());

        while active.len() > 1 {
            task.advance(1.0 / self.size as f64)?;
            let [first, second] = self.mutual_neighbours(&mut chain, &active);
            active.retain(|&point| point != first);

            // Rounding must not put a merge below one that it builds on.
            let height = f64::from(self.values[self.above(first, second)]).max(heights[first]).max(heights[second]);
            merges.push(Merge { first, second, height });
            heights[second] = height;

            sizes[second] += sizes[first];
            let share = sizes[first] / sizes[second];
            for &other in active.iter().filter(|&&other| other != second) {
                let (from, to) = (self.above(first, other), self.above(second, other));
                self.values[to] += share * (self.values[from] - self.values[to]);
            }
        }

        mirror_lower(&mut self.values, self.size);
        merges.sort_by(|a, b| a.height.total_cmp(&b.height));
        Ok(merges)
    }

    /// Follows the chain to its end, and takes that off. A tie goes to the way back, so it cannot loop.
    fn mutual_neighbours(&self, chain: &mut Vec<usize>, active: &[usize]) -> [usize; 2] {
        if chain.is_empty() {
            chain.push(active[0]);
        }
        loop {
            let last = chain[chain.len() - 1];
            let before = chain.len().checked_sub(2).map(|position| chain[position]);
            let mut nearest = before.unwrap_or(active[usize::from(active[0] == last)]);
            let mut least = self.values[self.above(last, nearest)];
            for &other in active.iter().filter(|&&other| other != last) {
                let distance = self.values[self.above(last, other)];
                if distance < least {
                    (nearest, least) = (other, distance);
                }
            }

            if before == Some(nearest) {
                chain.truncate(chain.len() - 2);
                return [last.min(nearest), last.max(nearest)];
            }
            chain.push(nearest);
        }
    }
}

impl Dendrogram {
    pub fn new(merges: &[Merge]) -> Self {
        let mut nodes: Vec<i32> = (1..=merges.len() as i32 + 1).map(|point| -point).collect();
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for (number, merge) in (1..).zip(merges) {
            let mut pair = [nodes[merge.first], nodes[merge.second]];
            pair.sort_by_key(|&node| (node > 0, node.abs()));
            left.push(pair[0]);
            right.push(pair[1]);
            nodes[merge.second] = number;
        }

        let mut order = Vec::new();
        let mut pending = vec![if merges.is_empty() { -1 } else { merges.len() as i32 }];
        while let Some(node) = pending.pop() {
            match usize::try_from(node - 1) {
                Ok(merge) => pending.extend([right[merge], left[merge]]),
                Err(_) => order.push((-node - 1) as usize),
            }
        }
        Self { left, right, height: merges.iter().map(|merge| merge.height).collect(), order }
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub fn on_a_line(places: &[f32]) -> Distances {
        Distances {
            size: places.len(),
            values: places.iter().flat_map(|a| places.iter().map(move |b| (a - b).abs())).collect(),
        }
    }

    #[test]
    fn clusters_join_at_the_mean_of_their_distances() {
        let mut distances = on_a_line(&[10.0, 0.0, 13.0, 1.0, 30.0]);
        let tree = Dendrogram::new(&distances.average_linkage(&Task::default()).unwrap());

        assert_eq!(tree.height, [1.0, 3.0, 11.0, 24.0]);
        assert_eq!((tree.left, tree.right), (vec![-2, -1, 1, -5], vec![-4, -3, 2, 3]));
        assert_eq!(tree.order, [4, 1, 3, 0, 2]);
        assert_eq!(distances.values, on_a_line(&[10.0, 0.0, 13.0, 1.0, 30.0]).values);
    }
}
