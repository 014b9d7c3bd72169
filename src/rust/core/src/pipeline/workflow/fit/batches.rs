//! Validation by batch: which batches are left out together, and how far they give the stratum away.

use crate::learn::groups::Strata;
use crate::numeric::order::descending_order;
use crate::numeric::vector::position_of_max;
use crate::stats::univariate::Anova;

/// The set of each batch. The largest go first, each to the set that has the fewest spectra.
pub fn deal(sizes: &[f64], most_sets: usize) -> Vec<usize> {
    let mut loads = vec![0.0; sizes.len().min(most_sets)];
    let mut sets = vec![0; sizes.len()];
    for batch in descending_order(sizes) {
        sets[batch] = position_of_max(loads.iter().map(|load: &f64| -load));
        loads[sets[batch]] += sizes[batch];
    }
    sets
}

/// The share of the errors of guessing the stratum that knowing the batch spares: Goodman and Kruskal's (1954) lambda.
/// It is 1 if there are none to spare.
pub fn confounding(strata: &Strata, batches: &Strata) -> f64 {
    let errors = |rows: &[usize]| rows.len() - strata.select(rows).members().iter().map(Vec::len).max().unwrap_or(0);
    let all = strata.all_rows();
    let without = errors(&all);
    let with: usize = batches.members().iter().map(|rows| errors(rows)).sum();
    if without == 0 { 1.0 } else { (without - with) as f64 / without as f64 }
}

/// The strata that come almost wholly from batches which hold little else. Knowing the batch then gives a rare stratum
/// away, although it spares few errors overall.
pub fn secluded(strata: &Strata, batches: &Strata) -> Vec<usize> {
    const MOSTLY: f64 = 0.7;
    const ALMOST_ALL: f64 = 0.85;
    let mut own = vec![0.0; strata.count];
    let mut others = vec![0.0; strata.count];
    for rows in batches.members() {
        for (stratum, members) in strata.select(&rows).members().iter().enumerate() {
            if members.len() as f64 >= MOSTLY * rows.len() as f64 {
                own[stratum] += members.len() as f64;
                others[stratum] += (rows.len() - members.len()) as f64;
            }
        }
    }

    // The commonest stratum fills most batches of any lopsided study, and they then hold most of the others too.
    let all = strata.of_row.len() as f64;
    let sizes = strata.members().into_iter().map(|rows| rows.len() as f64).enumerate();
    let found = sizes.filter(|&(stratum, size)| {
        size <= all / 2.0 && own[stratum] >= ALMOST_ALL * size && others[stratum] <= (1.0 - MOSTLY) * (all - size)
    });
    found.map(|(stratum, _)| stratum).collect()
}

/// The share of the variance of some values that lies between the batches, beyond what chance puts there.
pub fn share_between(values: &[f64], batches: &Strata) -> f64 {
    let members = batches.members();
    let share = Anova::new(members.iter().map(|rows| rows.iter().map(|&row| values[row]))).share();
    let (all, count) = (values.len() as f64, members.len() as f64);
    if all > count { 1.0 - (1.0 - share) * (all - 1.0) / (all - count) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sets_end_up_about_as_large() {
        assert_eq!(deal(&[2.0, 9.0, 4.0, 4.0], 2), [1, 0, 1, 1]);
    }

    #[test]
    fn cases_from_two_plates_are_secluded_and_cases_on_every_plate_are_not() {
        let plates = Strata::new((0..200).map(|row| row / 20).collect(), 10);
        let of = |is_case: fn(usize) -> bool| {
            secluded(&Strata::new((0..200).map(is_case).map(usize::from).collect(), 2), &plates)
        };
        assert_eq!(of(|row| row < 40 && row % 20 < 16), [1]);
        assert!(of(|row| row % 20 < 3).is_empty());
    }

    #[test]
    fn lambda_runs_from_crossed_batches_to_nested_ones() {
        let strata = Strata::new(vec![0, 0, 1, 1], 2);
        let lambda = |batches: [usize; 4]| confounding(&strata, &Strata::new(batches.to_vec(), 2));
        assert_eq!([[0, 1, 0, 1], [0, 0, 0, 1], [1, 1, 0, 0]].map(lambda), [0.0, 0.5, 1.0]);
    }
}
