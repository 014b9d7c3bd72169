//! Roots of a function of one variable.

/// Where a rising function crosses zero between `low` and `high`, or the nearer end if it does not.
/// The function may be infinite in places.
pub fn bisect(mut low: f64, mut high: f64, rising: impl Fn(f64) -> f64) -> f64 {
    // Enough halvings to reach the precision of the ends.
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = f64::midpoint(low, high);
        if rising(middle) < 0.0 { low = middle } else { high = middle }
    }
    f64::midpoint(low, high)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn finds_a_root_or_the_nearer_end() {
        assert_close(&[bisect(0.0, 9.0, |x| x * x - 2.0), bisect(0.0, 1.0, |x| x - 5.0)], &[2_f64.sqrt(), 1.0], 1e-14);
    }
}
