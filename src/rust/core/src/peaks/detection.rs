//! Peaks as local maxima that stand above the noise.

use serde::Deserialize;

use super::Peaks;
use crate::numeric::order::{bit_mask, set_bits};
use crate::numeric::vector::gather;
use crate::runtime::Result;
use crate::runtime::simd::vectorised;
use crate::signal::noise::{Noise, NoiseMethod};
use crate::signal::spectrum::check_half_window;

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Detection {
    /// In points.
    pub half_window: usize,
    pub noise: NoiseMethod,
    /// A peak is more than this many times as high as the noise.
    pub snr: f64,
}

impl Detection {
    pub fn find(&self, mass: &[f64], intensity: &[f64], scratch: &mut Vec<f64>) -> Result<Peaks> {
        check_half_window("peak detection", self.half_window, intensity.len())?;
        let noise = Noise::estimate(self.noise, mass, intensity, scratch);
        let floor = if let Noise::Constant(level) = noise { self.snr * level } else { f64::NEG_INFINITY };
        let mut points = local_maxima(intensity, self.half_window, floor);
        points.retain(|&i| intensity[i] > self.snr * noise.at(i));
        let snr = points.iter().map(|&i| intensity[i] / noise.at(i)).collect();
        Ok(Peaks { mass: gather(mass, &points), intensity: gather(intensity, &points), snr })
    }
}

/// The points above `floor` that exceed the `half` before them and are not exceeded by the `half` after them.
/// Values beyond the ends count as zero. There are at least three values.
pub fn local_maxima(y: &[f64], half: usize, floor: f64) -> Vec<usize> {
    let n = y.len();
    let mut candidates = vec![0];
    vectorised!({
        let blocks = y.chunks(64).zip(y[1..n - 1].chunks(64)).zip(y[2..].chunks(64));
        for (index, ((before, own), after)) in blocks.enumerate() {
            let triples = before.iter().zip(own).zip(after);
            let tops = bit_mask(triples.map(|((before, own), after)| (*own > floor) & (own > before) & (own >= after)));
            candidates.extend(set_bits(tops).map(|bit| 64 * index + bit + 1));
        }
    });
    candidates.push(n - 1);

    let value = |position: usize| y.get(position).copied().unwrap_or(0.0);
    candidates.retain(|&i| y[i] > floor && (1..=half).all(|k| y[i] > value(i.wrapping_sub(k)) && y[i] >= value(i + k)));
    candidates
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::noise;

    #[test]
    fn ends_count_and_the_first_of_a_tie_wins() {
        assert_eq!(local_maxima(&[5.0, 1.0, 3.0, 3.0, 1.0, 0.0, 2.0], 1, 0.0), [0, 2, 6]);
        assert_eq!(local_maxima(&[0.0; 9], 1, -1.0), [0_usize; 0]);
    }

    #[test]
    fn maxima_agree_with_a_plain_search() {
        let y: Vec<f64> = noise(1, 1000).iter().map(|value| (3.0 * value).round()).collect();
        for half in [1, 3, 20] {
            let padded = [vec![0.0; half], y.clone(), vec![0.0; half]].concat();
            let is_peak = |i: &usize| {
                let (before, after) = padded[*i..=i + 2 * half].split_at(half);
                y[*i] > 1.0 && before.iter().all(|&v| v < y[*i]) && after.iter().all(|&v| v <= y[*i])
            };
            assert_eq!(local_maxima(&y, half, 1.0), (0..1000).filter(is_peak).collect::<Vec<_>>());
        }
    }
}
