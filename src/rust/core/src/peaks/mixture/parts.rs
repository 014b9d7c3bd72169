//! Shares the intensity of each point among the components of a mixture, in proportion to their curves.

use super::shape::{Points, Shape};
use crate::numeric::vector::{sum, sums_of_pairs};
use crate::runtime::simd::{greater, vectorised};

/// A peak, with its curve at the times of the data.
#[derive(Debug)]
pub struct Component {
    pub shape: Shape,
    pub unscaled: Vec<f64>,
}

impl Component {
    pub fn new(shape: Shape, time: &[f64]) -> Self {
        Self { shape, unscaled: shape.unscaled(time) }
    }

    #[inline(always)]
    pub fn reshape(&mut self, shape: Shape, time: &[f64]) {
        self.shape = shape;
        shape.write_unscaled(time, &mut self.unscaled);
    }
}

#[derive(Debug, Default)]
pub struct Parts {
    /// One component's after another's.
    intensities: Vec<f64>,
    totals: Vec<f64>,
    /// Whether some curve reaches every point. A point that none reaches goes to none.
    pub covers_all: bool,
}

impl Parts {
    pub fn share(&mut self, data: &Points, components: &[Component]) {
        let Self { intensities, totals, covers_all } = self;
        totals.clear();
        totals.resize(data.y.len(), 0.0);
        intensities.resize(components.len() * data.y.len(), 0.0);
        vectorised!({
            for (heights, Component { shape, unscaled }) in intensities.chunks_exact_mut(data.y.len()).zip(components) {
                let scale = shape.scale;
                for ((height, total), unscaled) in heights.iter_mut().zip(totals.iter_mut()).zip(unscaled) {
                    *height = greater(scale * unscaled, 0.0);
                    *total += *height;
                }
            }
            for heights in intensities.chunks_exact_mut(data.y.len()) {
                for ((height, total), y) in heights.iter_mut().zip(totals.iter()).zip(data.y) {
                    *height = greater(*height / total * y, 0.0);
                }
            }
            *covers_all = totals.iter().fold(true, |all, &total| all & (total > 0.0));
        });
    }

    pub fn each(&self) -> impl Iterator<Item = &[f64]> {
        self.intensities.chunks_exact(self.totals.len())
    }

    /// Of the whole intensity.
    pub fn shares(&self, data: &Points) -> Vec<f64> {
        let whole = sum(data.y);
        self.each().map(|y| vectorised!(sums_of_pairs(y, y, |y, _| [y]))[0] / whole).collect()
    }
}
