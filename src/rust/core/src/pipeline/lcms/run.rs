//! The MS1 points of a run, of one polarity and as centroids.

use rayon::prelude::*;

use super::centroid::Sampling;
use super::points::{Point, distinct_times, in_scans, merge_by_time};
use crate::formats::read::Reading;
use crate::formats::search::Source;
use crate::formats::{Polarity, Scan};
use crate::runtime::{Result, Task, ensure, invalid};

/// Intensities up to this are zero.
const FAINTEST: f64 = 1e-10;
/// The first scans are held back until they have so many points, by which profiles are told from centroids.
const TELLING_POINTS: usize = 20_000;

#[derive(Debug, Default)]
pub struct Run {
    /// By m/z, and then by time.
    pub(super) points: Vec<Point>,
    /// Of the scans that have a point.
    pub(super) times: Vec<f64>,
}

/// A run while its scans arrive.
#[derive(Default)]
struct Collector {
    run: Run,
    waiting: Vec<Scan>,
    /// Of all the scans that were taken so far.
    points_seen: usize,
    /// Once it is decided, whether the scans are profiles.
    sampling: Option<Option<Sampling>>,
    is_marked_profile: bool,
    polarities: Vec<Option<Polarity>>,
    scans: usize,
}

impl Run {
    /// Scans that do not state their polarity are taken for the one that is wanted.
    pub fn read(path: &str, polarity: Option<Polarity>, task: &Task) -> Result<Self> {
        let mut collector = Collector::default();
        let reading = Reading { ms_levels: Some(vec![1]), ..Reading::default() };
        let read = task.part(0.6, |task| {
            reading.read(&Source::named(path), |scan| collector.add(scan, polarity, task), task)?;
            collector.finish(path, polarity, task)
        });
        read.map_err(|error| error.within(format_args!("cannot read \"{path}\"")))?;
        let Self { mut points, times } = collector.run;
        task.part(0.4, |task| sort_by_mz(&mut points, task))?;
        Ok(Self { points, times: distinct_times(times.into_par_iter()) })
    }

    /// The points from one m/z to another.
    pub(super) fn between(&self, low: f64, high: f64) -> &[Point] {
        let from_low = &self.points[self.points.partition_point(|point| point.mz < low)..];
        &from_low[..from_low.partition_point(|point| point.mz <= high)]
    }

    /// The times of the scans, and the sum of each over a range of m/z.
    pub fn chromatogram(&self, [low, high]: [f64; 2]) -> [Vec<f64>; 2] {
        let mut points = self.between(low, high).to_vec();
        [self.times.clone(), in_scans(merge_by_time(&mut points), &self.times)]
    }
}

impl Collector {
    fn add(&mut self, scan: Scan, wanted: Option<Polarity>, task: &Task) -> Result<()> {
        let own = scan.about.polarity;
        if !self.polarities.contains(&own) {
            self.polarities.push(own);
        }
        self.scans += 1;
        ensure!(scan.about.retention_time.is_some_and(f64::is_finite), "MS1 scan {} has no retention time", self.scans);
        if own.is_some() && wanted.is_some() && own != wanted {
            return Ok(());
        }
        self.is_marked_profile |= !scan.centroided && !scan.mass.is_empty();
        self.points_seen += scan.mass.len();
        self.waiting.push(scan);
        if self.sampling.is_some() || self.points_seen >= TELLING_POINTS { self.take_waiting(task) } else { Ok(()) }
    }

    fn take_waiting(&mut self, task: &Task) -> Result<()> {
        let sampling = *self.sampling.get_or_insert_with(|| Sampling::of(&self.waiting));
        let Run { points, times } = &mut self.run;
        for Scan { mass, intensity, about, .. } in self.waiting.drain(..) {
            let time = about.retention_time.ok_or_else(|| invalid!("a scan has no retention time"))?;
            let before = points.len();
            task.reserve("the points of the run", 7.0 * (before + mass.len()) as f64)?;
            let point = |(mz, intensity)| (intensity > FAINTEST).then_some(Point { mz, time, intensity });
            match sampling {
                Some(sampling) => points.extend(sampling.centroids(&mass, &intensity).into_iter().filter_map(point)),
                None => points.extend(mass.into_iter().zip(intensity).filter_map(point)),
            }
            times.extend((points.len() > before).then_some(time));
        }
        Ok(())
    }

    fn finish(&mut self, path: &str, wanted: Option<Polarity>, task: &Task) -> Result<()> {
        ensure!(self.scans > 0, "it has no MS1 scan");
        self.take_waiting(task)?;
        let has = |polarity| self.polarities.contains(&polarity);
        if wanted.is_some() {
            ensure!(has(wanted) || has(None), "it has no MS1 scan of that `polarity`, only of the other");
        }
        if wanted.is_some() && has(None) {
            task.note_of_file(path, "scans that do not state their polarity were taken for the one that was asked for");
        } else if wanted.is_none() && has(Some(Polarity::Positive)) && has(Some(Polarity::Negative)) {
            task.warn_of_file(
                path,
                "the polarity switches, and pooling both makes areas wrong; choose one with `polarity`",
            );
        }
        if self.sampling.flatten().is_some() {
            task.note_of_file(
                path,
                "the scans are profiles, so each hump was summed into one point at its weighted m/z",
            );
        } else if self.is_marked_profile {
            task.note_of_file(
                path,
                "the scans are not marked as centroids, but their points are such, and stay as they are",
            );
        }
        Ok(())
    }
}

/// Halves the points until a part can be sorted well within a second, so that the work can be interrupted.
fn sort_by_mz(points: &mut [Point], task: &Task) -> Result<()> {
    const SORTED_AT_ONCE: usize = 1 << 20;
    let order = |a: &Point, b: &Point| a.mz.total_cmp(&b.mz).then(a.time.total_cmp(&b.time));
    if points.len() <= SORTED_AT_ONCE {
        points.par_sort_unstable_by(order);
        return Ok(());
    }
    let (lower, _, upper) = points.select_nth_unstable_by(points.len() / 2, order);
    task.map([lower, upper], sort_by_mz).map(drop)
}
