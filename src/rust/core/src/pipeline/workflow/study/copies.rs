//! Finds the same spectrum under two names, by a signature of a few numbers that survives rounding and a change of scale.

use crate::learn::groups::Groups;
use crate::numeric::matrix::Matrix;
use crate::numeric::order::{ascending_order, median_in_place};
use crate::numeric::vector::{add_scaled, all, norm};

pub const LENGTH: usize = 8;
/// The values are summed in so many lanes. It is prime, so that no regular pattern stays in one.
const LANES: usize = 61;
/// Samples with fewer values, or fewer that differ, can be equal by chance.
const LEAST_VALUES: usize = 8;
const LEAST_DISTINCT: usize = 6;
/// Copies differ by at most this share of the usual difference between signatures, and by rounding.
const TOLERANCE: f64 = 5e-4;
const ROUNDING: f64 = 1e-10;

/// NaN for values that cannot identify a sample. Models store these, so the formula never changes.
pub fn signature(values: &[f64]) -> Vec<f64> {
    if values.len() < LEAST_VALUES || !is_distinctive(values) {
        return vec![f64::NAN; LENGTH];
    }
    if !all(values, f64::is_finite) {
        return signature(Matrix::new(values.len(), 1, values).finite_or_zero().values());
    }

    let mut lanes = [0.0; LANES];
    values.chunks(LANES).for_each(|chunk| add_scaled(&mut lanes[..chunk.len()], 1.0, chunk));
    let length = Some(norm(values)).filter(|length| length.is_normal()).unwrap_or(f64::NAN);

    // Each number is a wave over the lanes, so that a level and broad bands all but cancel.
    let waves = (0..LENGTH).map(|wave| {
        let heights =
            (0..LANES).map(|lane| (lane * (7 + 3 * wave) + 5 * wave) % LANES).map(|phase| phase as f64 / 30.0 - 1.0);
        heights.zip(lanes).map(|(height, sum)| height * sum).sum::<f64>() / length
    });
    waves.collect()
}

fn is_distinctive(values: &[f64]) -> bool {
    let mut seen = Vec::with_capacity(LEAST_DISTINCT);
    values.iter().filter(|value| value.is_finite()).any(|value| {
        if !seen.contains(value) {
            seen.push(*value);
        }
        seen.len() == LEAST_DISTINCT
    })
}

/// For each column of `signatures`, the first that it is a copy of, which may be itself.
pub fn first_copies(signatures: &Matrix) -> Vec<usize> {
    let mut first: Vec<usize> = (0..signatures.columns()).collect();
    let mut usable = first.clone();
    usable
        .retain(|&sample| signatures.rows() == LENGTH && signatures.column(sample).iter().all(|part| part.is_finite()));
    if usable.is_empty() {
        return first;
    }

    let parts = |part: usize| usable.iter().map(|&sample| signatures.at(part, sample)).collect::<Vec<_>>();
    let reach: Vec<f64> = (0..LENGTH).map(|part| TOLERANCE * median_deviation(parts(part)) + ROUNDING).collect();
    let in_order: Vec<usize> = ascending_order(&parts(0)).into_iter().map(|position| usable[position]).collect();
    for (position, &sample) in in_order.iter().enumerate() {
        let is_near =
            |other: usize, part| (signatures.at(part, sample) - signatures.at(part, other)).abs() <= reach[part];
        let mut earlier = in_order[..position].iter().rev().take_while(|&&other| is_near(other, 0));
        if let Some(&other) = earlier.find(|&&other| (1..LENGTH).all(|part| is_near(other, part))) {
            join(&mut first, sample, other);
        }
    }
    roots(first)
}

/// For each row, the first of those that share its group or a copy, however indirectly.
pub fn joined_groups(groups: &Groups, first_copies: &[usize]) -> Vec<usize> {
    let mut first = first_copies.to_vec();
    for unit in groups.units((0..first.len()).collect()) {
        unit.iter().for_each(|&row| join(&mut first, row, unit[0]));
    }
    roots(first)
}

fn median_deviation(mut values: Vec<f64>) -> f64 {
    let centre = median_in_place(&mut values);
    values.iter_mut().for_each(|value| *value = (*value - centre).abs());
    median_in_place(&mut values)
}

/// Of a forest in which each member points at an earlier one, or at itself.
fn join(parents: &mut [usize], one: usize, other: usize) {
    let [one, other] = [one, other].map(|mut member| {
        while parents[member] != member {
            parents[member] = parents[parents[member]];
            member = parents[member];
        }
        member
    });
    parents[one.max(other)] = one.min(other);
}

fn roots(mut parents: Vec<usize>) -> Vec<usize> {
    (0..parents.len()).for_each(|member| parents[member] = parents[parents[member]]);
    parents
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    #[test]
    fn rounded_and_rescaled_copies_are_found_and_replicates_are_not() {
        let mut samples: Vec<Vec<f64>> = (0..300).map(|seed| noise(seed, 200)).collect();
        samples[7] = samples[250].iter().map(|value| (1e6 * value).round()).collect();
        samples[9] = samples[3].iter().zip(noise(999, 200)).map(|(value, error)| value + 0.01 * error).collect();
        samples[20..22].fill((0..200).map(|column| f64::from(column % 2)).collect());

        let signatures: Vec<Vec<f64>> = samples.iter().map(|sample| signature(sample)).collect();
        let expected: Vec<usize> = (0..300).map(|sample| if sample == 250 { 7 } else { sample }).collect();
        assert_eq!(first_copies(&Matrix::from_columns(LENGTH, &signatures)), expected);
    }

    #[test]
    fn copies_chain_their_groups() {
        let groups = [0, 0, 1, 1, 2, 3].into_iter().collect();
        assert_eq!(joined_groups(&groups, &[0, 1, 1, 3, 4, 3]), [0, 0, 0, 0, 4, 0]);
    }
}
