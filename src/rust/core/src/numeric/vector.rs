//! Sums, products and moments of slices.

use pulp::as_arrays;

use crate::runtime::simd::{greater, lesser, vectorised};

/// Independent partial sums, which let a reduction use vector instructions.
const PARTS: usize = 16;

/// The sum of `term(a[i], b[i])`, in an order that is the same for every instruction set.
#[inline(always)]
pub fn sum_pairs(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    debug_assert_eq!(a.len(), b.len());
    let (a_blocks, a_rest) = as_arrays::<PARTS, _>(a);
    let (b_blocks, b_rest) = as_arrays::<PARTS, _>(b);
    let mut parts = [0.0; PARTS];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for i in 0..PARTS {
            parts[i] += term(a[i], b[i]);
        }
    }
    let quarters: [f64; 4] = std::array::from_fn(|i| (parts[i] + parts[i + 8]) + (parts[i + 4] + parts[i + 12]));
    let rest = a_rest.iter().zip(b_rest).fold(0.0, |sum, (&a, &b)| sum + term(a, b));
    (quarters[0] + quarters[2]) + (quarters[1] + quarters[3]) + rest
}

/// Several sums at once, of terms that depend on `a[i]` and `b[i]`. It has less overhead for few values than
/// [`sum_pairs`], and likewise one order for every instruction set.
#[inline(always)]
pub fn sums_of_pairs<const SUMS: usize>(a: &[f64], b: &[f64], terms: impl Fn(f64, f64) -> [f64; SUMS]) -> [f64; SUMS] {
    let (a_blocks, a_rest) = as_arrays::<4, _>(a);
    let (b_blocks, b_rest) = as_arrays::<4, _>(b);
    let mut parts = [[0.0; 4]; SUMS];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..4 {
            let terms = terms(a[lane], b[lane]);
            for sum in 0..SUMS {
                parts[sum][lane] += terms[sum];
            }
        }
    }
    // Hiding the lanes keeps the compiler from packing the sums of one lane together instead.
    let mut sums = std::hint::black_box(parts).map(|[a, b, c, d]| (a + c) + (b + d));
    for (&a, &b) in a_rest.iter().zip(b_rest) {
        let terms = terms(a, b);
        for sum in 0..SUMS {
            sums[sum] += terms[sum];
        }
    }
    sums
}

pub fn sum(values: &[f64]) -> f64 {
    vectorised!(sum_pairs(values, values, |value, _| value))
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    vectorised!(sum_pairs(a, b, |a, b| a * b))
}

pub fn norm(values: &[f64]) -> f64 {
    dot(values, values).sqrt()
}

/// Copies values, with -0 becoming 0. That keeps the compiler from calling `memcpy`, which on some processors is
/// several times slower for thousands of values that are aligned otherwise than their target.
pub fn copy(target: &mut [f64], source: &[f64]) {
    debug_assert_eq!(target.len(), source.len());
    vectorised!(target.iter_mut().zip(source).for_each(|(target, source)| *target = source + 0.0));
}

/// `out = a - b`.
pub fn subtract(out: &mut [f64], a: &[f64], b: &[f64]) {
    vectorised!(out.iter_mut().zip(a.iter().zip(b)).for_each(|(out, (a, b))| *out = a - b));
}

/// `target += factor * source`.
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    vectorised!(target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source));
}

pub fn divide(values: &mut [f64], divisor: f64) {
    vectorised!(values.iter_mut().for_each(|value| *value /= divisor));
}

/// Sets negative values to zero.
pub fn clip(values: &mut [f64]) {
    vectorised!(values.iter_mut().for_each(|value| *value = greater(*value, 0.0)));
}

/// Moves a value towards zero by `amount`, but not past it.
#[inline]
pub fn soft_threshold(value: f64, amount: f64) -> f64 {
    value - lesser(greater(value, -amount), amount)
}

pub fn mean(values: &[f64]) -> f64 {
    sum(values) / values.len() as f64
}

/// The sum of squared deviations from `centre`.
pub fn squares_about(values: &[f64], centre: f64) -> f64 {
    vectorised!(sum_pairs(values, values, |value, _| (value - centre) * (value - centre)))
}

/// The sample variance: exactly 0 for constant values, and NaN for fewer than two.
pub fn variance(values: &[f64]) -> f64 {
    match values.len() {
        0 | 1 => f64::NAN,
        _ if is_constant(values) => 0.0,
        count => squares_about(values, mean(values)) / (count - 1) as f64,
    }
}

pub fn standard_deviation(values: &[f64]) -> f64 {
    variance(values).sqrt()
}

pub fn is_constant(values: &[f64]) -> bool {
    values.iter().all(|&value| value == values[0])
}

/// The least and the greatest value, leaving out NaN.
pub fn range(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let widen = |(low, high), value| (lesser(value, low), greater(value, high));
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

/// The position of the greatest value, the first in a tie.
pub fn position_of_max(values: impl IntoIterator<Item = f64>) -> usize {
    let keep_better = |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
    values.into_iter().enumerate().fold((0, f64::NEG_INFINITY), keep_better).0
}

/// Whether every value passes. It never stops early, which lets it use vector instructions.
#[inline]
pub fn all(values: &[f64], test: impl Fn(f64) -> bool) -> bool {
    vectorised!(values.iter().fold(true, |passed, &value| passed & test(value)))
}

pub fn first_not_finite(values: &[f64]) -> Option<usize> {
    if all(values, f64::is_finite) { None } else { values.iter().position(|value| !value.is_finite()) }
}

/// Whether the values are finite and never fall.
pub fn is_ascending(values: &[f64]) -> bool {
    let [first, .., last] = values else { return values.iter().all(|value| value.is_finite()) };
    let rising = vectorised!(values.iter().zip(&values[1..]).fold(true, |rising, (a, b)| rising & (a <= b)));
    rising && first.is_finite() && last.is_finite()
}

/// The area under the straight lines that join the points.
pub fn trapezoid(x: &[f64], y: &[f64]) -> f64 {
    let n = x.len();
    if n < 2 {
        return 0.0;
    }
    let mut parts = [0.0; PARTS];
    vectorised!({
        let inner = x.chunks(PARTS).zip(x[2..].chunks(PARTS)).zip(y[1..n - 1].chunks(PARTS));
        for ((before, after), y) in inner {
            for (((part, before), after), y) in parts.iter_mut().zip(before).zip(after).zip(y) {
                *part += y * (after - before);
            }
        }
    });
    (sum(&parts) + y[0] * (x[1] - x[0]) + y[n - 1] * (x[n - 1] - x[n - 2])) / 2.0
}

/// The items at the given positions.
pub fn gather<T: Copy>(items: &[T], positions: &[usize]) -> Vec<T> {
    positions.iter().map(|&position| items[position]).collect()
}

/// At most so many of the items, evenly spread.
pub fn evenly(items: &[usize], most: usize) -> Vec<usize> {
    let count = items.len().min(most);
    (0..count).map(|position| items[position * items.len() / count]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_cover_blocks_and_remainder() {
        for n in [0, 1, 15, 16, 17, 100] {
            let values: Vec<f64> = (1..=n).map(f64::from).collect();
            assert_eq!(sum(&values), f64::from(n * (n + 1) / 2));
            assert_eq!(dot(&values, &values), f64::from(n * (n + 1) * (2 * n + 1) / 6));
        }
    }

    #[test]
    fn trapezoid_is_exact_for_a_line() {
        let x: Vec<f64> = (0..=40).map(|i| f64::from(i * i)).collect();
        assert_eq!(trapezoid(&x, &x), 1600.0 * 1600.0 / 2.0);
        assert_eq!(trapezoid(&[1.0, 3.0], &[2.0, 4.0]), 6.0);
    }

    #[test]
    fn ascending_means_finite_and_in_order() {
        assert!(is_ascending(&[]) && is_ascending(&[1.0, 1.0, 2.0]));
        for bad in [&[2.0, 1.0][..], &[f64::NAN], &[1.0, f64::NAN, 2.0], &[1.0, f64::INFINITY]] {
            assert!(!is_ascending(bad));
        }
    }
}
