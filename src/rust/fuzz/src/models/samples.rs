//! The sound samples to which stored parts are applied.

use std::sync::LazyLock;

use ferrospec_core::learn::data::Labels;
use ferrospec_core::numeric::matrix::Matrix;
use ferrospec_core::pipeline::workflow::study::profile::Profile;
use ferrospec_core::runtime::Seed;
use ferrospec_core::runtime::random::normal;
use ferrospec_core::signal::spectrum::Spectrum;

pub const CLASSES: usize = 3;
pub const COLUMNS: usize = 12;
const POINTS: usize = 256;
const APEXES: [usize; 6] = [30, 70, 100, 150, 190, 230];

pub static NEW: LazyLock<Matrix<'static>> = LazyLock::new(|| table(CLASSES, 0.0));

pub static SPECTRUM: LazyLock<Spectrum> = LazyLock::new(|| {
    let mut rng = Seed::new(1).rng();
    let peaks_at = |point: usize| APEXES.map(|apex| (-(point.abs_diff(apex) as f64 / 3.0).powi(2)).exp());
    let height = |point| 50.0 + normal(&mut rng) + 900.0 * peaks_at(point).iter().sum::<f64>();
    Spectrum {
        mass: (0..POINTS).map(|point| 2000.0 + 4.0 * point as f64).collect(),
        intensity: (0..POINTS).map(height).collect(),
    }
});

pub static PEAKS: LazyLock<Spectrum> = LazyLock::new(|| Spectrum {
    mass: APEXES.map(|apex| SPECTRUM.mass[apex]).to_vec(),
    intensity: APEXES.map(|apex| SPECTRUM.intensity[apex]).to_vec(),
});

pub static PROFILE: LazyLock<Profile> =
    LazyLock::new(|| Profile::new(&SPECTRUM.mass, &SPECTRUM.intensity, None).unwrap());

/// The classes take turns.
pub fn labels(rows: usize) -> Labels {
    Labels::new((0..rows).map(|row| row % CLASSES).collect(), CLASSES)
}

/// Noise, in which each class has a column that is raised by `signal`.
pub fn table(rows: usize, signal: f64) -> Matrix<'static> {
    let mut rng = Seed::new(rows as u64).rng();
    let mut table = Matrix::new(rows, COLUMNS, (0..rows * COLUMNS).map(|_| normal(&mut rng)).collect::<Vec<_>>());
    (0..rows).for_each(|row| table.column_mut(row % CLASSES)[row] += signal);
    table
}
