//! How alike two lists of peaks are.

/// Masses in ascending order, and their heights.
pub type PeakList<'a> = (&'a [f64], &'a [f64]);

/// The sum of the products of the heights of paired peaks. A peak pairs at most once: with one that is within a
/// relative `tolerance`, and not if the next peak of either list would be nearer.
pub fn paired_product((a, heights_a): PeakList, (b, heights_b): PeakList, tolerance: f64) -> f64 {
    let next = |masses: &[f64], i: usize| masses.get(i + 1).copied().unwrap_or(f64::INFINITY);
    let mut i = 0;
    let mut j = 0;
    let mut product = 0.0;
    // Which list moves on cannot be predicted, so it is counted, not branched on.
    while i < a.len() && j < b.len() {
        let gap = (a[i] - b[j]).abs();
        let are_pair =
            (gap <= tolerance * a[i]) & (gap <= (next(a, i) - b[j]).abs()) & (gap <= (next(b, j) - a[i]).abs());
        product += f64::from(are_pair) * heights_a[i] * heights_b[j];
        let is_behind = a[i] < b[j];
        (i, j) = (i + usize::from(are_pair | is_behind), j + usize::from(are_pair | !is_behind));
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_neighbour_does_not_steal_a_partner() {
        let a: PeakList = (&[99.0, 100.1, 200.0], &[1.0, 5.0, 7.0]);
        let b: PeakList = (&[100.0, 210.0], &[3.0, 2.0]);
        assert_eq!(
            [paired_product(a, b, 0.02), paired_product(b, a, 0.02), paired_product(a, a, 0.02)],
            [15.0, 15.0, 75.0]
        );
    }
}
