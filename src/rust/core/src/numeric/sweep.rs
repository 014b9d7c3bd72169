//! The smoother of [`kernel_smooth`] at evenly spaced places, where it needs hardly any exponential.
//!
//! From one place to the next a point's weight is multiplied by a ratio, and that ratio by a constant. A long series
//! that is mostly zero needs only its other points for the weighted sums, if the sums of the weights come from a table.

use std::f64::consts::TAU;
use std::ops::Range;

use super::exponential::exp;
use super::kernel::{DEVIATION_PER_BANDWIDTH, REACH, kernel_smooth};
use super::vector::sums_of_pairs;
use crate::runtime::simd::{map_pairs, vectorised};

/// With more points than this in a window, the series of [`kernel_smooth`] is faster.
const CROWDED: f64 = 2000.0;
/// Within its reach the kernel is a sum of cosines of this period, in deviations. With so many it is exact to 1e-14.
const PERIOD: f64 = 12.0;
const WAVES: usize = 16;

/// The places that one point is added to at once.
const LANES: usize = 8;
type Block = [f64; LANES];
/// For each count, a block with 1 in so many lanes and 0 in the rest.
const FIRST_LANES: [Block; LANES + 1] = {
    let mut blocks = [[0.0; LANES]; LANES + 1];
    let mut count = 1;
    while count <= LANES {
        blocks[count] = blocks[count - 1];
        blocks[count][count - 1] = 1.0;
        count += 1;
    }
    blocks
};

/// A cosine and a sine for each wave.
type Phases = [[f64; WAVES]; 2];

/// Gives the sum of the weights of any run of some positions, at a cost that does not depend on its length.
#[derive(Debug)]
pub struct WeightSums {
    origin: f64,
    deviation: f64,
    /// The phases of all positions before each, summed.
    cumulative: Vec<Phases>,
}

fn phases(deviations: f64) -> Phases {
    let waves: [(f64, f64); WAVES] =
        std::array::from_fn(|wave| (TAU * wave as f64 * (deviations / PERIOD).fract()).sin_cos());
    [waves.map(|(_, cosine)| cosine), waves.map(|(sine, _)| sine)]
}

impl WeightSums {
    pub fn new(x: &[f64], bandwidth: f64) -> Self {
        let deviation = DEVIATION_PER_BANDWIDTH * bandwidth;
        let mut total = [[0.0; WAVES]; 2];
        let mut cumulative = vec![total];
        for position in x {
            let own = phases((position - x[0]) / deviation);
            total.as_flattened_mut().iter_mut().zip(own.as_flattened()).for_each(|(sum, phase)| *sum += phase);
            cumulative.push(total);
        }
        Self { origin: x[0], deviation, cumulative }
    }

    /// For each of the even places `at`, over its window of the positions from `first` on.
    fn over(&self, first: usize, windows: &[Range<usize>], at: &[f64]) -> Vec<f64> {
        let turn = phases(step(at) / self.deviation);
        let mut waves = phases((at[0] - self.origin) / self.deviation);
        for (index, wave) in waves.as_flattened_mut().iter_mut().enumerate() {
            let frequency = TAU * (index % WAVES) as f64 / PERIOD;
            *wave *= if frequency == 0.0 { 1.0 } else { 2.0 } * TAU.sqrt() / PERIOD * exp(-0.5 * frequency * frequency);
        }
        let mut sums = vec![0.0; at.len()];
        vectorised!(for (sum, window) in sums.iter_mut().zip(windows) {
            let [before, after] = [&self.cumulative[first + window.start], &self.cumulative[first + window.end]];
            let mut terms = [0.0; WAVES];
            for wave in 0..WAVES {
                let [cosine, sine] = [waves[0][wave], waves[1][wave]];
                terms[wave] = cosine * (after[0][wave] - before[0][wave]) + sine * (after[1][wave] - before[1][wave]);
                waves[0][wave] = cosine * turn[0][wave] - sine * turn[1][wave];
                waves[1][wave] = sine * turn[0][wave] + cosine * turn[1][wave];
            }
            [*sum] = sums_of_pairs(&terms, &terms, |term, _| [term]);
        });
        sums
    }
}

fn step(at: &[f64]) -> f64 {
    (at[at.len() - 1] - at[0]) / (at.len() - 1) as f64
}

/// The positions that are in reach of each place.
fn windows(x: &[f64], reach: f64, at: &[f64]) -> Vec<Range<usize>> {
    let mut window = 0..0;
    let advance = |&place: &f64| {
        while x.get(window.start).is_some_and(|&x| x < place - reach) {
            window.start += 1;
        }
        while x.get(window.end).is_some_and(|&x| x <= place + reach) {
            window.end += 1;
        }
        window.clone()
    };
    at.iter().map(advance).collect()
}

#[inline(always)]
fn times(mut a: Block, b: Block) -> Block {
    for lane in 0..LANES {
        a[lane] *= b[lane];
    }
    a
}

#[inline(always)]
fn add_block<const SERIES: usize>(
    sums: &mut [&mut [f64]; SERIES],
    start: usize,
    weights: Block,
    values: [f64; SERIES],
) {
    for series in 0..SERIES {
        let place = &mut sums[series][start..start + LANES];
        let mut block = times(weights, [values[series]; LANES]);
        for lane in 0..LANES {
            block[lane] += place[lane];
        }
        place.copy_from_slice(&block);
    }
}

/// Adds the weight of each point at each place, times the point's value in each of some series.
fn sweep<const SERIES: usize>(
    x: &[f64],
    values: impl Fn(usize) -> [f64; SERIES],
    deviation: f64,
    at: &[f64],
) -> [Vec<f64>; SERIES] {
    let reach = REACH * deviation;
    let factor = -0.5 / (deviation * deviation);
    let step = step(at);
    let mut places = 0..0;
    let in_reach = |&x: &f64| {
        places.start += at[places.start..].iter().take_while(|&&place| x > place + reach).count();
        places.end += at[places.end..].iter().take_while(|&&place| x >= place - reach).count();
        places.clone()
    };
    let windows: Vec<Range<usize>> = x.iter().map(in_reach).collect();
    let distances: Vec<f64> =
        x.iter().zip(&windows).map(|(x, window)| at.get(window.start).map_or(0.0, |place| x - place)).collect();

    // At n steps on, a weight has been multiplied by the n-th power of its point's growth, and by the decay of n^2.
    let decay = |squared_steps: usize| (factor * step * step * squared_steps as f64).exp();
    let lane_decays: Block = std::array::from_fn(|lane| decay(lane * lane));
    let block_decays: Block = std::array::from_fn(|lane| decay(LANES * (LANES + 2 * lane)));
    let constant = decay(2 * LANES * LANES);
    let mut first_weights = vec![0.0; x.len()];
    let mut growths = vec![0.0; x.len()];
    let mut sums: [Vec<f64>; SERIES] = std::array::from_fn(|_| vec![0.0; at.len() + LANES]);
    vectorised!({
        map_pairs(
            &distances,
            &distances,
            &mut first_weights,
            #[inline(always)]
            |distance, _| exp(factor * distance * distance),
        );
        map_pairs(
            &distances,
            &distances,
            &mut growths,
            #[inline(always)]
            |distance, _| exp(-2.0 * factor * step * distance),
        );
        let mut sums = sums.each_mut().map(Vec::as_mut_slice);
        for (point, window) in windows.iter().enumerate() {
            // A point with a single place in reach never grows, and its growth could overflow.
            let growth = if window.len() > 1 { growths[point] } else { 0.0 };
            let square = growth * growth;
            let fourth = square * square;
            let powers = [
                1.0,
                growth,
                square,
                square * growth,
                fourth,
                fourth * growth,
                fourth * square,
                fourth * square * growth,
            ];
            let mut weights: Block =
                std::array::from_fn(|lane| first_weights[point] * powers[lane] * lane_decays[lane]);
            let mut ratios = block_decays.map(|decay| fourth * fourth * decay);
            let values = values(point);
            let mut start = window.start;
            while start + LANES < window.end {
                add_block(&mut sums, start, weights, values);
                weights = times(weights, ratios);
                ratios = times(ratios, [constant; LANES]);
                start += LANES;
            }
            add_block(&mut sums, start, times(weights, FIRST_LANES[window.end - start]), values);
        }
    });
    sums
}

/// The smooth at two or more even places. `table` has the weights of positions of which `x` are a run, and the number
/// of those before it.
pub fn smooth_evenly(
    x: &[f64],
    y: &[f64],
    bandwidth: f64,
    at: &[f64],
    table: Option<(&WeightSums, usize)>,
) -> Vec<f64> {
    let deviation = DEVIATION_PER_BANDWIDTH * bandwidth;
    let reach = REACH * deviation;
    let swept = if table.is_some() { y.iter().filter(|&&y| y != 0.0).count() } else { x.len() };
    if (2.0 * reach / (x[x.len() - 1] - x[0])).min(1.0) * swept as f64 > CROWDED {
        return kernel_smooth(x, y, bandwidth, at);
    }
    let in_reach = windows(x, reach, at);
    let [weighted, weights] = match table {
        None => sweep(x, |point| [y[point], 1.0], deviation, at),
        Some((table, first)) => {
            let (x, y): (Vec<f64>, Vec<f64>) = x.iter().zip(y).filter(|(_, y)| **y != 0.0).unzip();
            let [weighted] = sweep(&x, |point| [y[point]], deviation, at);
            [weighted, table.over(first, &in_reach, at)]
        }
    };
    let mut smooth: Vec<f64> =
        weighted[..at.len()].iter().zip(weights).map(|(weighted, weight)| weighted / weight).collect();
    // Rounding would make a row of false summits out of a plateau.
    let mut plateau = 0..0;
    for (smooth, window) in smooth.iter_mut().zip(in_reach).filter(|(_, window)| !window.is_empty()) {
        if window.start >= plateau.end {
            let length = y[window.start..].iter().take_while(|&&value| value == y[window.start]).count();
            plateau = window.start..window.start + length;
        }
        if window.end <= plateau.end {
            *smooth = y[window.start];
        }
    }
    smooth
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::kernel::even_positions;
    use crate::numeric::order::sorted;
    use crate::testing::{assert_close, noise};

    #[test]
    fn the_sweep_and_the_table_equal_the_sums() {
        let all: Vec<f64> = sorted((0..900).zip(noise(1, 900)).map(|(scan, jitter)| f64::from(scan) + 0.3 * jitter));
        let x = &all[37..811];
        let y: Vec<f64> =
            noise(2, x.len()).iter().enumerate().map(|(i, y)| if i % 300 < 60 { y.exp() } else { 0.0 }).collect();
        for (bandwidth, places) in [(3.0, 100), (20.0, 774), (150.0, 774), (5000.0, 2)] {
            let at = even_positions(x[0], x[x.len() - 1], places);
            let table = WeightSums::new(&all, bandwidth);
            for table in [None, Some((&table, 37))] {
                assert_close(&smooth_evenly(x, &y, bandwidth, &at, table), &kernel_smooth(x, &y, bandwidth, &at), 1e-9);
            }
        }
    }

    #[test]
    fn a_plateau_is_level_and_a_place_out_of_reach_undefined() {
        let smooth =
            smooth_evenly(&[0.0, 1.0, 2.0, 9.0], &[0.3, 0.3, 0.3, 5.0], 1.0, &even_positions(0.0, 9.0, 10), None);
        assert!(smooth[..4] == [0.3; 4] && smooth[5].is_nan() && smooth[9] == 5.0);
    }
}
