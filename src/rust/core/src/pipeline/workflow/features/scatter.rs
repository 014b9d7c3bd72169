//! Bins for peak lists that are as narrow as the scatter of their masses allows: one for each summit in the density of
//! all masses. Two peaks that a fixed tolerance would join stay apart if the instrument can tell them apart.

use serde::Serialize;

use crate::learn::groups::Strata;
use crate::numeric::exponential::{exp, ln};
use crate::numeric::kernel::kernel_density;
use crate::numeric::order::{descending_order, quantile, sorted};
use crate::numeric::vector::{gather, mean};
use crate::peaks::matching::nearest;
use crate::peaks::similarity::PeakList;
use crate::peaks::turns::Turns;
use crate::runtime::{Result, Task, ensure};

/// The tallest peaks of a list, which are looked for in another.
const MEASURED_PEAKS: usize = 20;
/// The lower quartile of the distance between two standard normal values. Most peaks need not have a match.
const QUARTILE_DISTANCE: f64 = 0.4506;
/// The limits of the scatter, relative to the mass.
const SCATTER: [f64; 2] = [1e-5, 1e-3];
/// In units of the scatter.
const TOLERANCE: f64 = 8.0;
const MOST_BINS: usize = 8192;

#[derive(Debug, Serialize)]
pub struct Bins {
    /// Ascending masses, and how near a peak must be to one, relative to it.
    pub bins: Vec<f64>,
    pub tolerance: f64,
}

pub fn narrow_bins(lists: &[PeakList], strata: &Strata, task: &Task) -> Result<Bins> {
    let scatter = scatter(lists, strata);
    let pooled = sorted(lists.iter().flat_map(|list| list.0).filter(|&&mass| mass > 0.0).map(|&mass| ln(mass)));
    ensure!(!pooled.is_empty(), "the peaks have no positive mass");
    let runs: Vec<&[f64]> = pooled.chunk_by(|a, b| b - a < 4.0 * scatter).collect();
    let mut clusters = task.map(runs, |run, _| Ok(cut_at_valleys(run, scatter)))?.concat();

    // A peak that only one list has says nothing of the others, unless there is no other kind.
    clusters.sort_by_key(|cluster| std::cmp::Reverse(cluster.len()));
    let shared = clusters.partition_point(|cluster| cluster.len() > 1);
    clusters.truncate(if shared > 0 { shared.min(MOST_BINS) } else { MOST_BINS });
    Ok(Bins { bins: sorted(clusters.iter().map(|cluster| exp(mean(cluster)))), tolerance: TOLERANCE * scatter })
}

/// The relative standard deviation of one peak's mass. Each list is compared with one of its stratum that was measured
/// long before or after it, so that drift counts.
pub fn scatter(lists: &[PeakList], strata: &Strata) -> f64 {
    let mut alike = strata.members();
    alike.retain(|members| members.len() > 1);
    if alike.is_empty() {
        alike.push(strata.all_rows());
    }
    let mut distances = Vec::new();
    for members in alike {
        for (&own, &other) in members.iter().zip(members.iter().cycle().skip(members.len() / 2)) {
            let (mass, heights) = lists[own];
            let others = lists[other].0;
            let tallest = gather(mass, &descending_order(heights)).into_iter().take(MEASURED_PEAKS);
            distances.extend(tallest.map(|mass| (others[nearest(others, mass)] / mass - 1.0).abs()));
        }
    }
    let deviation = quantile(&sorted(distances), 0.25) / QUARTILE_DISTANCE;
    if deviation > SCATTER[0] { deviation.min(SCATTER[1]) } else { SCATTER[0] }
}

fn cut_at_valleys(run: &[f64], bandwidth: f64) -> Vec<&[f64]> {
    let ends = (run[0], run[run.len() - 1]);
    let extent = (ends.1 - ends.0) / bandwidth;
    if extent <= 2.0 {
        return vec![run];
    }
    let (places, density) = kernel_density(run.iter().map(|&at| (at, 1.0)), ends, bandwidth, 4 * (extent as usize + 7));
    let cuts = gather(&places, &Turns::new(&density).valleys);
    let side = |at: &f64| cuts.partition_point(|cut| cut < at);
    run.chunk_by(|a, b| side(a) == side(b)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    #[test]
    fn near_peaks_stay_apart_only_if_the_scatter_allows() {
        let bins_at = |scatter: f64| {
            let truth = |list: u64| [3000.0, 4000.0, [7000.0, 7007.0][list as usize % 2], 9000.0];
            let jittered =
                |list| truth(list).iter().zip(noise(list, 4)).map(|(mass, z)| mass * (1.0 + scatter * z)).collect();
            let masses: Vec<Vec<f64>> = (0..80).map(jittered).collect();
            let lists: Vec<PeakList> = masses.iter().map(|mass| (&mass[..], &[1.0; 4][..])).collect();
            narrow_bins(&lists, &Strata::new((0..80).map(|list| list % 2).collect(), 2), &Task::default()).unwrap().bins
        };
        assert_close(&bins_at(1e-4), &[3000.0, 4000.0, 7000.0, 7007.0, 9000.0], 0.5);
        assert_close(&bins_at(7e-4), &[3000.0, 4000.0, 7003.5, 9000.0], 2.0);
    }
}
