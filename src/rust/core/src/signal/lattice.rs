//! An orthogonal bank of two filters as a lattice of rotations (Vaidyanathan and Hoang 1988). It takes little more
//! than half the arithmetic of the filters themselves, and reads each value once.

use crate::runtime::simd::vectorised;

/// The rotations, after each of which one input is delayed by a row.
const STAGES: usize = 3;

/// For each of two outputs, the weights of two inputs.
pub type Mixture = [[f64; 2]; 2];

#[derive(Debug, Clone, Copy)]
pub struct Lattice {
    tangents: [f64; STAGES],
    last: Mixture,
}

impl Lattice {
    /// `weights(row)` mixes the inputs that lie so many rows ahead, from 0 to 3, into the outputs.
    pub fn new(weights: impl Fn(usize) -> Mixture) -> Self {
        let mut rows: Vec<Mixture> = (0..=STAGES).map(weights).collect();
        let tangents = std::array::from_fn(|_| {
            // After this rotation the nearest row needs only the first input, and the farthest only the second.
            let [first, second] = rows[0][0];
            let tangent = second / first;
            let scale = 1.0 + tangent * tangent;
            let shorten = |pair: &[Mixture]| {
                std::array::from_fn(|output| {
                    let near = pair[0][output];
                    let far = pair[1][output];
                    [(near[0] + tangent * near[1]) / scale, (far[1] - tangent * far[0]) / scale]
                })
            };
            rows = rows.windows(2).map(shorten).collect();
            tangent
        });
        Self { tangents, last: rows[0] }
    }

    /// Filters two series that are laid out in rows of `width`, which is 2 or a multiple of 4. Every whole row of the
    /// outputs is written, the second through `finish`. The inputs are three rows longer.
    #[inline]
    pub fn apply(&self, inputs: [&[f64]; 2], width: usize, outputs: [&mut [f64]; 2], finish: impl Fn(f64) -> f64) {
        let [first, second] = outputs;
        if width == 2 {
            return self.down_columns::<2>(inputs, width, 0, [first, second], &finish);
        }
        for column in (0..width).step_by(4) {
            self.down_columns::<4>(inputs, width, column, [&mut *first, &mut *second], &finish);
        }
    }

    /// Going down a few columns, the delayed values stay in registers.
    fn down_columns<const LANES: usize>(
        self,
        inputs: [&[f64]; 2],
        width: usize,
        column: usize,
        outputs: [&mut [f64]; 2],
        finish: impl Fn(f64) -> f64,
    ) {
        vectorised!({
            let lanes = column..column + LANES;
            let [[a, b], [c, d]] = self.last;
            let mut delayed = [[0.0; LANES]; STAGES];
            let mut rows = inputs[0].chunks_exact(width).zip(inputs[1].chunks_exact(width));
            for (u, v) in rows.by_ref().take(STAGES) {
                self.rotate(&u[lanes.clone()], &v[lanes.clone()], &mut delayed);
            }
            let [first, second] = outputs;
            let written = first.chunks_exact_mut(width).zip(second.chunks_exact_mut(width));
            for ((u, v), (first, second)) in rows.zip(written) {
                let [u, v] = self.rotate(&u[lanes.clone()], &v[lanes.clone()], &mut delayed);
                let mut mixed = [[0.0; LANES]; 2];
                for lane in 0..LANES {
                    mixed[0][lane] = a * u[lane] + b * v[lane];
                    mixed[1][lane] = finish(c * u[lane] + d * v[lane]);
                }
                first[lanes.clone()].copy_from_slice(&mixed[0]);
                second[lanes.clone()].copy_from_slice(&mixed[1]);
            }
        });
    }

    #[inline(always)]
    fn rotate<const LANES: usize>(
        &self,
        first: &[f64],
        second: &[f64],
        delayed: &mut [[f64; LANES]; STAGES],
    ) -> [[f64; LANES]; 2] {
        let mut u = [0.0; LANES];
        let mut v = [0.0; LANES];
        u.copy_from_slice(first);
        v.copy_from_slice(second);
        for (tangent, delayed) in self.tangents.iter().zip(delayed) {
            for lane in 0..LANES {
                let turned = u[lane] + tangent * v[lane];
                v[lane] -= tangent * u[lane];
                u[lane] = std::mem::replace(&mut delayed[lane], turned);
            }
        }
        [u, v]
    }
}
