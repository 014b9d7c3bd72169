//! Two classes of normal noise that overlap, and differ in a few columns.

use ferrospec_core::learn::data::{Dataset, Labels};
use ferrospec_core::learn::scaling::Scaling;
use ferrospec_core::numeric::matrix::Matrix;
use ferrospec_core::runtime::Seed;
use ferrospec_core::runtime::random::normal;
use smartcore::linalg::basic::matrix::DenseMatrix;

pub const TRAINING_ROWS: usize = 1000;
pub const HELD_OUT_ROWS: usize = 1000;
pub const COLUMNS: usize = 80;
const TELLING_COLUMNS: usize = 10;
/// In standard deviations. The best possible accuracy is then 0.90.
const SHIFT: f64 = 0.8;

/// The same rows, as each side takes them.
pub struct Table {
    pub ours: Matrix<'static>,
    pub theirs: DenseMatrix<f64>,
    pub labels: Labels,
}

pub struct Study {
    pub seed: u64,
    pub training: Table,
    pub held_out: Table,
}

impl Study {
    /// Our linear learners standardise and smartcore's do not, so both get columns that are standardised already.
    pub fn simulate(seed: u64) -> Self {
        let training = Dataset::new(draw(TRAINING_ROWS, Seed::new(seed).named("training")));
        let held_out = Dataset::new(draw(HELD_OUT_ROWS, Seed::new(seed).named("held out")));
        let scaling = Scaling::standardise(training.all()).expect("finite columns");
        let table = |data: &Dataset| Table::new(scaling.apply(data.all(), 0));
        Self { seed, training: table(&training), held_out: table(&held_out) }
    }
}

impl Table {
    fn new(x: Matrix<'static>) -> Self {
        let rows: Vec<Vec<f64>> = (0..x.rows()).map(|row| x.row(row).collect()).collect();
        let theirs = DenseMatrix::from_2d_vec(&rows).expect("rows of one length");
        let labels = Labels::new((0..x.rows()).map(|row| row % 2).collect(), 2);
        Self { ours: x, theirs, labels }
    }
}

/// The classes take turns.
fn draw(rows: usize, seed: Seed) -> Matrix<'static> {
    let mut rng = seed.rng();
    let noise: Vec<f64> = (0..rows * COLUMNS).map(|_| normal(&mut rng)).collect();
    let mut x = Matrix::new(rows, COLUMNS, noise);
    for column in 0..TELLING_COLUMNS {
        x.column_mut(column).iter_mut().skip(1).step_by(2).for_each(|value| *value += SHIFT);
    }
    x
}
