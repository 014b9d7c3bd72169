//! Rounding to decimals as R 4 does it, so that rounded masses equal those that users compute.

/// The nearer of the two candidates with `decimals` places, as doubles measure it; in a tie, the even one.
#[inline]
pub fn round_to(x: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    let size = x.abs();
    let scaled = size * scale;
    if scaled >= 1e15 {
        return x;
    }
    let whole = scaled as i64;
    let low = whole as f64 / scale;
    let high = (whole + i64::from(scaled > whole as f64)) as f64 / scale;
    let goes_down = size - low < high - size || (size - low == high - size && whole % 2 == 0);
    (if goes_down { low } else { high }).copysign(x)
}

#[cfg(test)]
mod tests {
    #[test]
    fn halves_go_where_the_double_lies() {
        let rounded = [0.15, 0.25, 0.35, 0.45, 0.65, -0.75].map(|x| super::round_to(x, 1));
        assert_eq!(rounded, [0.1, 0.2, 0.3, 0.4, 0.7, -0.8]);
    }
}
