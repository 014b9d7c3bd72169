//! Cuts the points of a run into ion traces, and keeps the stretches in which an ion is seen scan after scan.
//!
//! A run is held once. Each trace is a slice of it, and every step works in place.

use rayon::prelude::*;
use serde::Deserialize;

use super::points::{Point, height, merge_by_time, span, times_and_intensities, times_of_traces};
use super::run::Run;
use crate::numeric::kernel::{kernel_density, kernel_smooth};
use crate::numeric::order::{quantile, sorted};
use crate::numeric::vector::range;
use crate::peaks::turns::Turns;
use crate::runtime::{Result, Task};

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Threshold {
    Height(f64),
    /// This quantile of the heights of the traces that are too short to be anything but noise.
    NoiseQuantile(f64),
}

#[derive(Debug, Deserialize)]
pub struct Extraction {
    /// An ion must be in this share of the scans of a stretch that lasts `min_run`.
    pub min_presence: f64,
    pub min_run: f64,
    /// Relative to the m/z.
    pub tolerance: f64,
    pub threshold: Threshold,
    pub weighted: bool,
}

type Trace<'a> = &'a mut [Point];

impl Extraction {
    /// The traces by rising m/z, each in order of time.
    pub fn run<'a>(&self, run: &'a mut Run, task: &Task) -> Result<Vec<Trace<'a>>> {
        let Run { points, times } = run;
        if times.len() < 2 {
            return Ok(Vec::new());
        }
        let needed = self.min_presence * self.min_run * times.len() as f64 / span(times);
        let greatest = points[points.len() - 1].mz;
        let nodes = 1 << points.len().ilog2().saturating_sub(2).clamp(1, 15);
        let bins = self.cut(points, greatest, nodes);
        let traces = task.part(0.7, |task| task.map(bins, |bin, task| self.traces_of_bin(bin, times, needed, task)))?;

        let threshold = self.least_height(traces.iter().flatten(), needed);
        let is_kept = |trace: &Trace| trace.len() as f64 >= needed && height(trace) > threshold;
        task.part(0.3, |task| self.filter_runs(traces.into_iter().flatten().filter(is_kept).collect(), task))
    }

    /// Cuts points that are sorted by m/z wherever their density has a valley or vanishes.
    fn cut<'a>(&self, points: &'a mut [Point], typical_mz: f64, nodes: usize) -> Vec<&'a mut [Point]> {
        let weighted = points.iter().map(|point| (point.mz, if self.weighted { point.intensity } else { 1.0 }));
        let deviation = (self.tolerance * typical_mz / 2.0).max(f64::MIN_POSITIVE);
        let ends = (points[0].mz, points[points.len() - 1].mz);
        let (positions, mut density) = kernel_density(weighted, ends, deviation, nodes);
        let (_, highest) = range(density.iter().copied());
        let negligible = 1e-14 * highest;
        density.iter_mut().filter(|value| **value <= negligible).for_each(|value| *value = 0.0);
        Turns::new(&density).valleys.into_iter().for_each(|valley| density[valley] = 0.0);

        let mut rest = points;
        let mut pieces = Vec::new();
        let cuts =
            positions.into_iter().zip(density).filter(|&(_, density)| density == 0.0).map(|(position, _)| position);
        for cut in cuts.chain([f64::INFINITY]) {
            let below = rest.iter().take_while(|point| point.mz <= cut).count();
            let (piece, above) = rest.split_at_mut(below);
            pieces.extend(Some(piece).filter(|piece| !piece.is_empty()));
            rest = above;
        }
        pieces
    }

    fn traces_of_bin<'a>(
        &self,
        bin: &'a mut [Point],
        times: &[f64],
        needed: f64,
        task: &Task,
    ) -> Result<Vec<Trace<'a>>> {
        if !has_distinct_times(bin, needed) {
            return Ok(vec![merge_by_time(bin)]);
        }
        let median = bin[(bin.len() - 1) / 2].mz.midpoint(bin[bin.len() / 2].mz);
        let finish = |piece| task.check().map(|()| self.lower_ridge(merge_by_time(piece), times));
        self.cut(bin, median, 512).into_iter().map(finish).collect()
    }

    /// Subtracts the background from a trace that runs densely through most of the run.
    fn lower_ridge<'a>(&self, trace: Trace<'a>, scans: &[f64]) -> Trace<'a> {
        let first = trace[0].time;
        let last = trace[trace.len() - 1].time;
        // The count is also compared with seconds, as in apLCMS, so that scans far apart have no ridges.
        let least_count = self.min_presence * (last - first) * (scans.len() as f64 / span(scans)).max(1.0);
        if last - first <= span(scans) / 2.0 || trace.len() as f64 <= least_count {
            return trace;
        }
        let intensities = sorted(trace.iter().map(|point| point.intensity));
        let quartile = quantile(&intensities, 0.75);
        let is_low = |point: &&Point| point.intensity < quartile || point.intensity == intensities[0];
        let (time, low) = times_and_intensities(trace.iter().filter(is_low));
        let places: Vec<f64> = trace.iter().map(|point| point.time.clamp(time[0], time[time.len() - 1])).collect();
        let background = kernel_smooth(&time, &low, (10.0 * self.min_run).max((last - first) / 2.0), &places);
        if background.iter().any(|level| level.is_nan()) {
            return trace;
        }
        keep(trace, |index, point| {
            let above = point.intensity - background[index];
            (above > 1e-9 * point.intensity).then_some(Point { intensity: above, ..point })
        })
    }

    fn least_height<'a>(&self, traces: impl Iterator<Item = &'a Trace<'a>>, needed: f64) -> f64 {
        match self.threshold {
            Threshold::Height(height) => height,
            Threshold::NoiseQuantile(probability) => {
                let short = traces.filter(|trace| !trace.is_empty() && trace.len() as f64 <= (needed / 2.0).max(2.0));
                let logarithms = sorted(short.map(|trace| height(trace).log10()));
                if logarithms.is_empty() { 0.0 } else { 10_f64.powf(quantile(&logarithms, probability)) }
            }
        }
    }

    /// Keeps the points near a scan around which the trace is present often enough.
    fn filter_runs<'a>(&self, mut traces: Vec<Trace<'a>>, task: &Task) -> Result<Vec<Trace<'a>>> {
        let scans = times_of_traces(&traces);
        let run = self.min_run * scans.len() as f64 / span(&scans);
        traces.retain(|trace| trace.len() as f64 >= (run * self.min_presence).max(2.0));
        let reach = run.round_ties_even();
        let half = (reach / 2.0).floor();
        let count = (self.min_presence * (2.0 * half + 1.0) - 1e-9).ceil().max(1.0) as usize;
        let mut traces = task.map(traces, |trace, _| {
            let present: Vec<f64> =
                trace.iter().map(|point| scans.partition_point(|&time| time < point.time) as f64).collect();
            // Each `count` points that fit into a window make the scans good on which such a window can be centred.
            let dense = present.windows(count).filter(|points| span(points) <= 2.0 * half);
            let mut stretches =
                dense.map(|points| (points[count - 1] - half - reach, points[0] + half + reach)).peekable();
            Ok(keep(trace, |index, point| {
                while stretches.next_if(|&(_, end)| end < present[index]).is_some() {}
                stretches.peek().filter(|(start, _)| *start <= present[index]).map(|_| point)
            }))
        })?;
        traces.retain(|trace| !trace.is_empty());
        Ok(traces)
    }
}

fn has_distinct_times(points: &[Point], needed: f64) -> bool {
    let mut seen: Vec<f64> = Vec::new();
    points.iter().any(|point| {
        if let Err(place) = seen.binary_search_by(|time| time.total_cmp(&point.time)) {
            seen.insert(place, point.time);
        }
        seen.len() as f64 >= needed
    })
}

/// Moves what `change` returns to the start of the trace, and returns that part.
fn keep(trace: Trace, mut change: impl FnMut(usize, Point) -> Option<Point>) -> Trace {
    let mut kept = 0;
    for index in 0..trace.len() {
        if let Some(point) = change(index, trace[index]) {
            trace[kept] = point;
            kept += 1;
        }
    }
    &mut trace[..kept]
}

/// Writes a column-major matrix of m/z, time, intensity and the number of the trace, from 1.
pub fn write_profile(traces: &[Trace], out: &mut [f64]) {
    let rows = (out.len() / 4).max(1);
    out.par_chunks_mut(rows).enumerate().for_each(|(column, out)| {
        let numbered =
            traces.iter().zip(1..).flat_map(|(trace, number)| trace.iter().map(move |point| (point, number)));
        for (out, (point, number)) in out.iter_mut().zip(numbered) {
            *out = [point.mz, point.time, point.intensity, f64::from(number)][column];
        }
    });
}
