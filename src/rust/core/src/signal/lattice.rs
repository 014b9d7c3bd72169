//! An orthogonal bank of two filters as a lattice of rotations (Vaidyanathan and Hoang 1988). It takes little more
//! than half the arithmetic of the filters themselves, and reads each value once.

use crate::runtime::simd::vectorised;

/// The rotations, after each of which one input is delayed by a row.
const STAGES: usize = 3;
const LANES: usize = 4;
type Lanes = [f64; LANES];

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

    /// Filters two series that are laid out in rows of `width`, a multiple of 4. Every whole row of the outputs is
    /// written, the second through `finish`. The inputs are three rows longer.
    pub fn apply(
        &self,
        inputs: [&[f64]; 2],
        width: usize,
        outputs: [&mut [f64]; 2],
        finish: impl Fn(f64) -> f64 + Copy,
    ) {
        let [first, second] = outputs;
        vectorised!({
            // Copies stay in registers, and so do the delayed values while a few columns are walked down.
            let lattice = *self;
            let own_finish = finish;
            for lanes in (0..width).step_by(LANES).map(|column| column..column + LANES) {
                let mut delayed = [[0.0; LANES]; STAGES];
                let mut rows = inputs[0].chunks_exact(width).zip(inputs[1].chunks_exact(width));
                for (u, v) in rows.by_ref().take(STAGES) {
                    lattice.step(&u[lanes.clone()], &v[lanes.clone()], &mut delayed, own_finish);
                }
                let written = first.chunks_exact_mut(width).zip(second.chunks_exact_mut(width));
                for ((u, v), (first, second)) in rows.zip(written) {
                    let mixed = lattice.step(&u[lanes.clone()], &v[lanes.clone()], &mut delayed, own_finish);
                    first[lanes.clone()].copy_from_slice(&mixed[0]);
                    second[lanes.clone()].copy_from_slice(&mixed[1]);
                }
            }
        });
    }

    /// Takes in a row, and gives the outputs of the third before it.
    #[inline(always)]
    fn step(
        &self,
        first: &[f64],
        second: &[f64],
        delayed: &mut [Lanes; STAGES],
        finish: impl Fn(f64) -> f64,
    ) -> [Lanes; 2] {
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
        let [[a, b], [c, d]] = self.last;
        let mut mixed = [[0.0; LANES]; 2];
        for lane in 0..LANES {
            mixed[0][lane] = a * u[lane] + b * v[lane];
            mixed[1][lane] = finish(c * u[lane] + d * v[lane]);
        }
        mixed
    }
}
