//! Times each step of the default preprocessing on one thread, beside a mere copy of the spectrum:
//! `cargo run --release --package ferrospec-core --example stages`.

use std::hint::black_box;
use std::time::Instant;

use ferrospec_core::peaks::anchors::Anchors;
use ferrospec_core::peaks::detection::Detection;
use ferrospec_core::peaks::warping::{Warp, WarpMethod};
use ferrospec_core::pipeline::maldi::simulate::Simulation;
use ferrospec_core::runtime::{Result, Seed, Task};
use ferrospec_core::signal::{
    noise::NoiseMethod, snip::subtract_snip, spectrum::SpectrumMut, transform::Transform, wavelet::Denoiser,
};

const POINTS: usize = 33_000;

/// Prints the median of many runs.
fn time<T>(step: &str, mut work: impl FnMut() -> T) {
    let once = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed()
    };
    let mut times: Vec<_> = (0..501).map(once).collect();
    times.sort_unstable();
    println!("{step:<12} {:>5} microseconds", times[times.len() / 2].as_micros());
}

fn main() -> Result<()> {
    let mut mass = vec![0.0; POINTS];
    let mut raw = vec![0.0; POINTS];
    let simulation = Simulation {
        classes: 1,
        class: vec![0],
        mass_range: (2e3, 2e4),
        shared_peaks: 100,
        markers_per_class: 0,
        variation: 0.3,
        mass_error: 0.0,
        seed: Seed::new(1),
    };
    simulation.run(&mut [SpectrumMut { mass: &mut mass, intensity: &mut raw }], &Task::default())?;
    let mut y = raw.clone();
    let mut out = raw.clone();
    let mut scratch = Vec::new();
    let mut denoiser = Denoiser::default();

    time("copy", || (black_box(&mut out).copy_from_slice(&mass), black_box(&mut y).copy_from_slice(&raw)));
    time("square root", || Transform::Sqrt.apply(&raw, &mut y));
    time("wavelet", || denoiser.denoise(&y, 4, &mut out));
    time("SNIP", || subtract_snip(&out, 25, &mut y, &mut scratch));

    let detection = Detection { half_window: 11, noise: NoiseMethod::Mad, snr: 3.0 };
    time("peaks", || detection.find(&mass, &y, &mut scratch));
    let peaks = detection.find(&mass, &y, &mut scratch)?.mass;
    let anchors = Anchors { shift: peaks.iter().map(|mass| mass.sin()).collect(), mass: peaks };
    time("warp", || Warp::fit(WarpMethod::Lowess, &anchors).map(|warp| warp.apply(&mass, &mut out)));
    Ok(())
}
