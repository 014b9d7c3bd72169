//! Converts times between a run's own clock and the corrected one.

use crate::numeric::interpolate::resample;
use crate::numeric::order::ascending_order;
use crate::numeric::vector::mean;

/// The shift is straight between the times of the features, and constant beyond them.
#[derive(Debug)]
pub struct Clock {
    times: Vec<f64>,
    shifts: Vec<f64>,
}

impl Clock {
    /// From the times of the same features on either clock.
    pub fn new(from: &[f64], to: &[f64]) -> Self {
        let order = ascending_order(from);
        let knot = |same: &[usize]| {
            let shifts: Vec<f64> = same.iter().map(|&row| to[row] - from[row]).collect();
            (from[same[0]], mean(&shifts))
        };
        let (times, shifts) = order.chunk_by(|&a, &b| from[a] == from[b]).map(knot).unzip();
        Self { times, shifts }
    }

    pub fn convert(&self, time: f64) -> f64 {
        let Some((&first, &last)) = self.times.first().zip(self.times.last()) else { return time };
        time + resample(&self.times, &self.shifts, &[time.clamp(first, last)]).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shift_is_straight_within_and_constant_beyond() {
        let clock = Clock::new(&[20.0, 10.0, 10.0], &[24.0, 11.0, 13.0]);
        assert_eq!([0.0, 15.0, 99.0].map(|time| clock.convert(time)), [2.0, 18.0, 103.0]);
        assert_eq!(Clock::new(&[], &[]).convert(5.0), 5.0);
    }
}
