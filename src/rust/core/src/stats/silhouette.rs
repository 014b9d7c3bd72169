//! The cut of a tree with the best mean silhouette (Rousseeuw 1987).
//!
//! As clusters merge, the columns of their distances are added up, so each cut costs one pass over
//! the columns that are left.

use crate::numeric::linkage::{Distances, Merge};
use crate::numeric::order::descending_order;
use crate::numeric::vector::mean;
use crate::runtime::simd::vectorised;
use crate::runtime::{Result, Task};

/// Every cut is tried up to so many clusters. Above, they grow by this factor from one to the next, and
/// the cuts in the widest gaps between merges are tried too.
const ALL_UP_TO: usize = 200;
const GROWTH: f64 = 1.05;
const WIDEST_GAPS: usize = 10;
/// Distances below this are rounding.
const SAME: f64 = 1e-5;

#[derive(Debug, Clone, Default)]
pub struct Cut {
    pub clusters: usize,
    /// For each point: the point that stands for its cluster, its mean distance to the others there,
    /// and its silhouette, which is 0 for a point on its own.
    pub of_point: Vec<usize>,
    pub within: Vec<f64>,
    pub silhouettes: Vec<f64>,
}

impl Cut {
    pub fn quality(&self) -> f64 {
        mean(&self.silhouettes)
    }
}

/// The numbers of clusters that are worth trying.
pub fn candidate_counts(merges: &[Merge]) -> Vec<usize> {
    let next = |&count: &usize| Some(if count < ALL_UP_TO { count + 1 } else { (count as f64 * GROWTH) as usize });
    let steps = std::iter::successors(Some(2), next).take_while(|&count| count <= merges.len());

    let gaps: Vec<f64> = merges.windows(2).map(|pair| pair[1].height - pair[0].height).collect();
    let in_gaps = descending_order(&gaps).into_iter().take(WIDEST_GAPS).map(|merge| merges.len() - merge);
    steps.chain(in_gaps).collect()
}

/// The best of the cuts into one of the `counts` of clusters, and the coarsest in a tie. It uses up the
/// distances.
pub fn best_cut(mut sums: Distances, merges: &[Merge], counts: &[usize], task: &Task) -> Result<Cut> {
    let size = sums.size;
    let mut members: Vec<Vec<usize>> = (0..size).map(|point| vec![point]).collect();
    let mut of_point: Vec<u32> = (0..size as u32).collect();

    let mut best: Option<Cut> = None;
    for done in 0..size {
        task.advance(1.0 / size as f64)?;
        if counts.contains(&(size - done)) {
            let cut = measure(&sums, &members, &of_point);
            best = best.filter(|best| best.quality() > cut.quality()).or(Some(cut));
        }

        let Some(&Merge { first, second, .. }) = merges.get(done) else { break };
        let (before, from_second) = sums.values.split_at_mut(second * size);
        from_second.iter_mut().zip(&before[first * size..][..size]).for_each(|(sum, other)| *sum += other);
        let moved = std::mem::take(&mut members[first]);
        moved.iter().for_each(|&point| of_point[point] = second as u32);
        members[second].extend(moved);
    }
    Ok(best.unwrap_or_default())
}

fn measure(sums: &Distances, members: &[Vec<usize>], of_point: &[u32]) -> Cut {
    let mut nearest = vec![f32::INFINITY; sums.size];
    let mut clusters = 0;
    for (cluster, own) in members.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
        let share = (own.len() as f32).recip();
        vectorised!(for ((nearest, sum), &of_point) in nearest.iter_mut().zip(sums.column(cluster)).zip(of_point) {
            let distance = sum * share;
            *nearest = if (distance < *nearest) & (of_point != cluster as u32) { distance } else { *nearest };
        });
        clusters += 1;
    }

    let mut cut = Cut { clusters, ..Cut::default() };
    for (point, (&cluster, nearest)) in of_point.iter().zip(nearest).enumerate() {
        let (cluster, nearest) = (cluster as usize, f64::from(nearest));
        let others = members[cluster].len() - 1;
        let within = f64::from(sums.column(cluster)[point]) / others.max(1) as f64;

        cut.of_point.push(cluster);
        cut.within.push(within);
        let has_silhouette = others > 0 && nearest.is_finite();
        cut.silhouettes.push(if has_silhouette { (nearest - within) / nearest.max(within).max(SAME) } else { 0.0 });
    }
    cut
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::linkage::tests::on_a_line;
    use crate::testing::assert_close;

    #[test]
    fn the_best_cut_has_the_silhouettes_of_the_definition() {
        let task = Task::default();
        let mut distances = on_a_line(&[10.0, 0.0, 12.0, 1.0, 30.0]);
        let merges = distances.average_linkage(&task).unwrap();
        let cut = best_cut(distances, &merges, &candidate_counts(&merges), &task).unwrap();

        assert_eq!(cut.of_point, [2, 3, 2, 3, 4]);
        assert_close(&cut.silhouettes, &[7.5 / 9.5, 10.0 / 11.0, 9.5 / 11.5, 0.9, 0.0], 1e-6);
    }
}
