//! The search for the k nearest, by whatever distance. Every candidate is looked at, since spectra
//! have too many dimensions for a tree to pass any over.

use std::cmp::Ordering;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Neighbour {
    pub index: usize,
    pub distance: f64,
}

/// The `k` nearest of some `(index, distance)`: the nearest first, and the lower index in a tie. A
/// candidate whose distance is NaN is passed over, so there may be fewer.
pub fn nearest(k: usize, candidates: impl IntoIterator<Item = (usize, f64)>) -> Vec<Neighbour> {
    let mut best = Vec::new();
    let mut reach = f64::INFINITY;
    for (index, distance) in candidates {
        if distance <= reach {
            best.push(Neighbour { index, distance });
        }
        // Sorting out twice as many at a time keeps the work linear in the candidates.
        if best.len() > k.saturating_mul(2) {
            reach = best.select_nth_unstable_by(k, by_nearness).1.distance;
            best.truncate(k);
        }
    }

    best.sort_unstable_by(by_nearness);
    best.truncate(k);
    best
}

fn by_nearness(a: &Neighbour, b: &Neighbour) -> Ordering {
    a.distance.total_cmp(&b.distance).then(a.index.cmp(&b.index))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::order::ascending_order;
    use crate::testing::noise;

    #[test]
    fn they_are_the_first_of_a_stable_sort() {
        let distances: Vec<f64> = noise(1, 500).iter().map(|value| (20.0 * value.abs()).round()).collect();
        for k in [0, 1, 7, 499, 600] {
            let found: Vec<usize> =
                nearest(k, distances.iter().copied().enumerate()).iter().map(|one| one.index).collect();
            assert_eq!(found, ascending_order(&distances)[..k.min(500)]);
        }
    }

    #[test]
    fn an_undefined_distance_is_no_neighbour() {
        assert_eq!(nearest(2, [(0, f64::NAN), (1, 3.0)]), [Neighbour { index: 1, distance: 3.0 }]);
    }
}
