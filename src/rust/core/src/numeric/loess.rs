//! Local quadratic regression (Cleveland and Grosse 1991), with the defaults of R's `loess`. It fits at the vertices
//! of a k-d tree only, and joins those fits by cubic pieces.

use super::least_squares::taylor_weights;
use super::order::ascending_order;
use super::vector::{dot, gather};
use crate::runtime::{Result, Task};

/// The share of the points in a local fit, and the greatest share in a cell of the tree.
const SPAN: f64 = 0.75;
const CELL: f64 = 0.15;
/// How far the outer vertices lie beyond the points, relative to their range.
const MARGIN: f64 = 0.005;

struct Vertex {
    x: f64,
    value: f64,
    slope: f64,
}

/// The smooth of `y` at each `x`, which may be in any order and has at least two distinct values.
pub fn loess(x: &[f64], y: &[f64], task: &Task) -> Result<Vec<f64>> {
    let order = ascending_order(x);
    let sorted_x = gather(x, &order);
    let sorted_y = gather(y, &order);
    let low = sorted_x[0];
    let high = sorted_x[x.len() - 1];
    let mut places = vec![low - MARGIN * (high - low)];
    split(&sorted_x, ((CELL * x.len() as f64) as usize).max(1), &mut places);
    places.push(high + MARGIN * (high - low));
    places.dedup();
    let vertices = task.map(places, |place, _| Ok(fit_at(place, &sorted_x, &sorted_y)))?;
    let interpolate = |&x: &f64| {
        let right = vertices.partition_point(|vertex| vertex.x < x).clamp(1, vertices.len() - 1);
        hermite(&vertices[right - 1], &vertices[right], x)
    };
    Ok(x.iter().map(interpolate).collect())
}

fn split(x: &[f64], cell: usize, places: &mut Vec<f64>) {
    if x.len() > cell {
        let (left, right) = x.split_at(x.len().div_ceil(2));
        split(left, cell, places);
        places.push(left[left.len() - 1]);
        split(right, cell, places);
    }
}

fn fit_at(place: f64, x: &[f64], y: &[f64]) -> Vertex {
    let count = ((SPAN * x.len() as f64) as usize).max(1);
    let last_start = x.len() - count;
    let start = (0..last_start).find(|&start| place - x[start] <= x[start + count] - place).unwrap_or(last_start);
    let x = &x[start..start + count];
    let y = &y[start..start + count];
    let reach = (place - x[0]).max(x[count - 1] - place).max(f64::MIN_POSITIVE);
    let offsets: Vec<f64> = x.iter().map(|x| (x - place) / reach).collect();
    let mut weights: Vec<f64> = offsets.iter().map(|offset| (1.0 - offset.abs().powi(3)).powi(3)).collect();
    if weights.iter().all(|&weight| weight == 0.0) {
        weights.fill(1.0);
    }
    let terms = taylor_weights(&offsets, &weights, 2);
    let coefficient = |power: usize| terms.get(power).map_or(0.0, |term| dot(term, y));
    Vertex { x: place, value: coefficient(0), slope: coefficient(1) / reach }
}

fn hermite(left: &Vertex, right: &Vertex, x: f64) -> f64 {
    let width = right.x - left.x;
    let t = (x - left.x) / width;
    let from = |vertex: &Vertex, t: f64, width: f64| {
        (1.0 - t).powi(2) * (vertex.value * (1.0 + 2.0 * t) + vertex.slope * width * t)
    };
    from(left, t, width) + from(right, 1.0 - t, -width)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, noise};

    #[test]
    fn a_parabola_is_its_own_smooth() {
        let x = noise(1, 200);
        let y: Vec<f64> = x.iter().map(|x| 3.0 - x + 2.0 * x * x).collect();
        assert_close(&loess(&x, &y, &Task::default()).unwrap(), &y, 1e-10);
    }
}
