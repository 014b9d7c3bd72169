//! Fits the linear support vector machine, logistic regression and the forest of ferrospec and of smartcore to the same
//! simulated data on one thread, and fails if their predictions differ too much.
//!
//! ```sh
//! cargo run --release --locked --manifest-path src/rust/peers/Cargo.toml
//! ```

mod learners;
mod study;

use std::process::ExitCode;
use std::time::Duration;

use cpu_time::ProcessTime;

use learners::{CONTESTS, Side};
use study::{COLUMNS, HELD_OUT_ROWS, Study, TRAINING_ROWS};

/// Each gives other data. The times are medians over them.
const SEEDS: [u64; 3] = [1, 2, 3];
/// A quick fit is repeated until it has taken this long.
const LEAST_TIME: Duration = Duration::from_millis(300);
/// How far the held-out accuracies may differ, and what both must reach. Guessing gives a half.
const ACCURACY_GAP: f64 = 0.03;
const LEAST_ACCURACY: f64 = 0.75;

/// One side on one study.
struct Outcome {
    /// Of processor time, which other work on the machine hardly changes.
    milliseconds: f64,
    predicted: Vec<usize>,
    accuracy: f64,
}

impl Outcome {
    fn new(side: Side, study: &Study) -> Self {
        let start = ProcessTime::now();
        let predicted = side(study);
        let mut runs = 1;
        while start.elapsed() < LEAST_TIME {
            std::hint::black_box(side(study));
            runs += 1;
        }
        let milliseconds = 1e3 * start.elapsed().as_secs_f64() / f64::from(runs);
        Self { milliseconds, accuracy: agreement(&predicted, &study.held_out.labels.of_row), predicted }
    }
}

fn agreement(a: &[usize], b: &[usize]) -> f64 {
    a.iter().zip(b).filter(|(a, b)| a == b).count() as f64 / a.len() as f64
}

fn median_time(outcomes: &[Outcome]) -> f64 {
    let mut times: Vec<f64> = outcomes.iter().map(|outcome| outcome.milliseconds).collect();
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn mean_accuracy(outcomes: &[Outcome]) -> f64 {
    outcomes.iter().map(|outcome| outcome.accuracy).sum::<f64>() / outcomes.len() as f64
}

fn main() -> ExitCode {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().expect("a pool of one thread");
    let studies = SEEDS.map(Study::simulate);
    println!("Fitting {TRAINING_ROWS} rows of {COLUMNS} columns and predicting {HELD_OUT_ROWS}, in processor time\n");
    println!("| Learner | ferrospec | smartcore | Ratio | Accuracy | smartcore's | Least agreement |");
    println!("|---|---|---|---|---|---|---|");
    let mut status = ExitCode::SUCCESS;
    for contest in CONTESTS {
        let ours = studies.each_ref().map(|study| Outcome::new(contest.ours, study));
        let theirs = studies.each_ref().map(|study| Outcome::new(contest.theirs, study));
        let agreements = ours.iter().zip(&theirs).map(|(a, b)| agreement(&a.predicted, &b.predicted));
        let agreement = agreements.fold(1.0, f64::min);
        let [our_time, their_time] = [&ours, &theirs].map(|side| median_time(side));
        let [our_accuracy, their_accuracy] = [&ours, &theirs].map(|side| mean_accuracy(side));
        println!(
            "| {} | {our_time:.1} ms | {their_time:.1} ms | {:.1} | {our_accuracy:.3} | {their_accuracy:.3} | \
             {agreement:.3} |",
            contest.name,
            their_time / our_time
        );
        let are_accurate = our_accuracy.min(their_accuracy) >= LEAST_ACCURACY;
        let are_alike = (our_accuracy - their_accuracy).abs() <= ACCURACY_GAP && agreement >= contest.least_agreement;
        if !(are_accurate && are_alike) {
            eprintln!(
                "{} fails: it needs accuracies of {LEAST_ACCURACY}, within {ACCURACY_GAP} of each other, and an \
                 agreement of {}",
                contest.name, contest.least_agreement
            );
            status = ExitCode::FAILURE;
        }
    }
    status
}
