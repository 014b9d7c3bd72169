//! Looks in a run's raw points for the rows of a study that it lacks, where the other runs say that they must be. A
//! peak that was too weak to pass the filters alone is believed there (Yu et al. 2009).

use serde::{Deserialize, Serialize};

use super::clock::Clock;
use super::hills;
use super::points::{Point, merge_by_time, times_and_intensities};
use super::run::Run;
use super::scans::{Scans, Smoothing};
use crate::peaks::mixture::Hill;
use crate::peaks::mixture::shape::{Estimator, Points};
use crate::runtime::{Result, Task};

/// A trace with fewer points than this is neither smoothed nor fitted.
const FEWEST_FITTED: usize = 10;
/// The points around an m/z that its density is taken from reach so many deviations beyond the range.
const MARGIN: f64 = 8.0;
/// The range in m/z over the distance at which a summit still counts.
const RANGE_PER_REACH: f64 = 1.5;

#[derive(Debug, Deserialize)]
pub struct Recovery {
    /// How far from a row a peak may be, relative to its m/z and in seconds.
    pub mz_range: f64,
    pub time_range: f64,
    /// The spread of one ion's m/z, relative to it.
    pub tolerance: f64,
    pub smoothing: Smoothing,
    /// A peak has more points than this.
    pub min_count: usize,
    pub weighted: bool,
}

/// What one run lacks.
#[derive(Debug, Deserialize)]
pub struct Gaps {
    pub mz: Vec<f64>,
    /// On the corrected clock.
    pub time: Vec<f64>,
    /// Of the run's features, on its own clock and on the corrected one.
    pub own_times: Vec<f64>,
    pub corrected_times: Vec<f64>,
}

/// For each gap; NaN where nothing was found.
#[derive(Debug, Serialize)]
pub struct Recovered {
    pub mz: Vec<f64>,
    pub own_time: Vec<f64>,
    pub corrected_time: Vec<f64>,
    pub area: Vec<f64>,
}

#[derive(Debug, Clone, Copy)]
struct Peak {
    mz: f64,
    time: f64,
    area: f64,
}

impl Recovery {
    pub fn run(&self, run: &Run, gaps: &Gaps, task: &Task) -> Result<Recovered> {
        let scans = Scans::new(run.times.clone(), &self.smoothing);
        let to_own = Clock::new(&gaps.corrected_times, &gaps.own_times);
        let to_corrected = Clock::new(&gaps.own_times, &gaps.corrected_times);
        let search = |gap: usize, _: &Task| Ok(self.find(run, &scans, gaps.mz[gap], to_own.convert(gaps.time[gap])));
        let peaks = task.map(0..gaps.mz.len(), search)?;
        let column = |part: &dyn Fn(Peak) -> f64| peaks.iter().map(|peak| peak.map_or(f64::NAN, part)).collect();
        Ok(Recovered {
            mz: column(&|peak| peak.mz),
            own_time: column(&|peak| peak.time),
            corrected_time: column(&|peak| to_corrected.convert(peak.time)),
            area: column(&|peak| peak.area),
        })
    }

    /// The nearest peak within both ranges.
    fn find(&self, run: &Run, scans: &Scans, mz: f64, time: f64) -> Option<Peak> {
        let mz_range = self.mz_range * mz;
        let deviation = self.tolerance * mz / 2.0;
        let reach = mz_range + MARGIN * deviation;
        let near = Some(run.between(mz - reach, mz + reach)).filter(|near| near.len() > self.min_count)?;
        let weighted = near.iter().map(|point| (point.mz, if self.weighted { point.intensity } else { 1.0 }));
        let peak_on = |ion: Hill| {
            let mut trace: Vec<Point> =
                near.iter().copied().filter(|point| ion.start < point.mz && point.mz <= ion.end).collect();
            (trace.len() > self.min_count).then(|| self.peak_of(merge_by_time(&mut trace), scans, time))?
        };
        let ions = hills::of_density(weighted, deviation).into_iter();
        let peaks = ions.filter(|ion| (ion.summit - mz).abs() < mz_range / RANGE_PER_REACH).filter_map(peak_on);
        let distance = |peak: &Peak| ((peak.time - time) / self.time_range).hypot((peak.mz - mz) / mz_range);
        let in_time = peaks.filter(|peak| (peak.time - time).abs() < self.time_range);
        in_time.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// The peak of one ion's trace that is nearest to a time.
    fn peak_of(&self, trace: &[Point], scans: &Scans, time: f64) -> Option<Peak> {
        let total: f64 = trace.iter().map(|point| point.intensity).sum();
        let mz = trace.iter().map(|point| point.mz * (point.intensity / total)).sum();
        let points = self.points_of_peak(trace, scans, time);
        if points.len() <= self.min_count.max(1) {
            return None;
        }
        let shape = if points.len() < FEWEST_FITTED {
            scans.sum_up(&points)
        } else {
            let (time, y) = times_and_intensities(&points);
            Estimator { power: 1.0, ratio: [1.0; 2] }.gaussian(&Points { time: &time, y: &y })
        };
        shape.area().is_normal().then_some(Peak { mz, time: shape.apex, area: shape.area() })
    }

    fn points_of_peak(&self, trace: &[Point], scans: &Scans, time: f64) -> Vec<Point> {
        let those =
            |test: &dyn Fn(f64) -> bool| trace.iter().copied().filter(|point| test(point.time)).collect::<Vec<Point>>();
        if trace.len() < FEWEST_FITTED {
            return those(&|own| (own - time).abs() < 2.0 * self.time_range);
        }
        let mut hills = scans.hills(trace, scans.bandwidth(trace));
        hills.sort_by(|a, b| (a.summit - time).abs().total_cmp(&(b.summit - time).abs()));
        let on_hill = |hill: Hill| those(&|own| (hill.start..=hill.end).contains(&own));
        hills.into_iter().map(on_hill).find(|points| !points.is_empty()).unwrap_or_default()
    }
}
