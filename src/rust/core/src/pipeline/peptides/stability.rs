//! How firm a ranking is: the bootstrap (Efron 1979) over the replicates of the assay.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::rank::{Activity, Profiles, Ranking};
use crate::numeric::matrix::Matrix;
use crate::runtime::{Result, Seed, Task, ensure, random::below};

#[derive(Debug, Deserialize)]
pub struct Bootstrap {
    pub resamples: usize,
    /// The ranks that count as the top.
    pub top: usize,
    /// The share of the resamples that the interval covers.
    pub level: f64,
    pub seed: Seed,
}

/// For each compound that varies. A compound that a ranking leaves out has an infinite rank in it.
#[derive(Debug, Default, Serialize)]
pub struct Stability {
    pub rows: Vec<usize>,
    pub rank: Vec<f64>,
    pub median: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub share_in_top: Vec<f64>,
}

impl Bootstrap {
    pub fn run(&self, ranking: &Ranking, intensity: &Matrix, replicates: &Matrix, task: &Task) -> Result<Stability> {
        let profiles = Profiles::new(intensity)?;
        let observed = Activity::new(replicates)?;
        let resamples = self.distinct_resamples(replicates, profiles.rows.len(), task)?;
        let activities: Vec<&Activity> = resamples.iter().map(|(activity, _)| activity).chain([&observed]).collect();
        let mut ranks = task.map(activities, |activity, task| {
            let mut ranks = vec![f64::INFINITY; profiles.rows.len()];
            for (place, compound) in ranking.order(&profiles, activity, task)?.ranked.into_iter().enumerate() {
                ranks[compound] = (place + 1) as f64;
            }
            Ok(ranks)
        })?;

        let mut stability = Stability { rank: ranks.pop().unwrap_or_default(), ..Stability::default() };
        for compound in 0..profiles.rows.len() {
            task.check()?;
            let seen = ranks.iter().zip(&resamples).map(|(ranks, (_, count))| (ranks[compound], *count));
            self.summarise(seen.collect(), &mut stability);
        }
        Ok(Stability { rows: profiles.rows, ..stability })
    }

    /// A few replicates can be drawn in only a few ways, so each way is ranked once and weighted by its count.
    fn distinct_resamples(&self, replicates: &Matrix, compounds: usize, task: &Task) -> Result<Vec<(Activity, f64)>> {
        let mut rng = self.seed.rng();
        let count = replicates.rows();
        let mut draws: BTreeMap<Vec<usize>, f64> = BTreeMap::new();
        for _ in 0..self.resamples {
            task.check()?;
            let mut rows: Vec<usize> = (0..count).map(|_| below(&mut rng, count)).collect();
            rows.sort_unstable();
            *draws.entry(rows).or_default() += 1.0;
            task.reserve("the ranks of the resamples", (draws.len() * (compounds + count)) as f64)?;
        }
        let activity = |(rows, &count): (&Vec<usize>, _)| {
            let activity = Activity::new(&replicates.select_rows(rows)).ok()?;
            Some((activity, count))
        };
        let usable: Vec<(Activity, f64)> = draws.iter().filter_map(activity).collect();
        ensure!(!usable.is_empty(), "every resample of `bioact` is the same in every fraction");
        if usable.len() < draws.len() {
            task.warn("resamples of `bioact` that are the same in every fraction were left out");
        }
        Ok(usable)
    }

    /// The quantiles are ranks that occurred, because an infinite one cannot be interpolated.
    fn summarise(&self, mut seen: Vec<(f64, f64)>, stability: &mut Stability) {
        seen.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let total: f64 = seen.iter().map(|(_, count)| count).sum();
        let quantile = |share: f64| {
            let mut needed = share * total;
            let reached = seen.iter().find(|(_, count)| {
                needed -= count;
                needed <= 1e-9
            });
            reached.map_or(f64::INFINITY, |&(rank, _)| rank)
        };
        stability.median.push(quantile(0.5));
        stability.lower.push(quantile((1.0 - self.level) / 2.0));
        stability.upper.push(quantile((1.0 + self.level) / 2.0));
        let in_top = seen.iter().filter(|(rank, _)| *rank <= self.top as f64).fold(0.0, |sum, (_, count)| sum + count);
        stability.share_in_top.push(in_top / total);
    }
}
