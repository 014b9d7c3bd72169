//! Linear interpolation.

/// The straight line through two points, read at `at`.
#[inline(always)]
pub fn between((x0, y0): (f64, f64), (x1, y1): (f64, f64), at: f64) -> f64 {
    y0 + (y1 - y0) * ((at - x0) / (x1 - x0))
}

/// The line through the points `(x, y)` at each of `at`: exact at the points, and NaN outside them.
/// Both `x` and `at` are ascending.
pub fn resample<'a>(x: &'a [f64], y: &'a [f64], at: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    let mut next = at.first().map_or(0, |&first| x.partition_point(|&x| x < first));
    at.iter().map(move |&at| {
        while x.get(next).is_some_and(|&x| x < at) {
            next += 1;
        }
        match x.get(next) {
            Some(&right) if right == at => y[next],
            Some(&right) if next > 0 => between((x[next - 1], y[next - 1]), (right, y[next]), at),
            _ => f64::NAN,
        }
    })
}

/// For a position counted in steps along two or more even nodes: the node below it, and the share of the next node.
#[inline]
pub fn linear_shares(position: f64, nodes: usize) -> (usize, f64) {
    let below = (position as usize).min(nodes - 2);
    (below, (position - below as f64).clamp(0.0, 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_at_the_points_and_missing_outside() {
        let got: Vec<f64> = resample(&[1.0, 2.0, 4.0], &[10.0, 20.0, 0.0], &[0.5, 1.0, 1.5, 3.0, 4.0, 4.1]).collect();
        assert!(got[0].is_nan() && got[5].is_nan());
        assert_eq!(got[1..5], [10.0, 15.0, 10.0, 0.0]);
    }
}
