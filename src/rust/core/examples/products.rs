//! Times the products of a large matrix with a narrow one, beside ndarray's, on one thread.

use std::hint::black_box;
use std::time::Instant;

use ferrospec_core::numeric::matrix::Matrix;
use ferrospec_core::numeric::product::{cross_multiply_narrow, multiply_narrow, product};

fn seconds(mut work: impl FnMut()) -> f64 {
    let once = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..50).map(once).fold(f64::INFINITY, f64::min)
}

fn main() {
    println!("How many times as long ndarray takes, for x * w and for transpose(x) * y");
    for (rows, columns) in [(200, 40), (600, 900), (2000, 3000)] {
        let x = Matrix::from_fn(rows, columns, |i, j| (i * j % 7) as f64);
        for width in [1, 2, 3, 4, 6, 9, 12, 20] {
            let mut weights = Matrix::from_fn(columns, width, |i, j| (i + j) as f64);
            let mut y = Matrix::zeros(rows, width);
            let forward = seconds(|| drop(black_box(product(x.array(), weights.array()))))
                / seconds(|| multiply_narrow(&x, weights.values(), y.values_mut()));
            let back = seconds(|| drop(black_box(product(x.array().t(), y.array()))))
                / seconds(|| cross_multiply_narrow(&x, y.values(), weights.values_mut()));
            println!("{rows:5} x {columns:4}, {width:2} columns: {forward:5.2} {back:5.2}");
        }
    }
}
