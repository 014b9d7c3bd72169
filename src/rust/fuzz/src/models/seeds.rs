//! Small, sound parts of models, each after the position of its variant in [`Stored`].

use std::path::Path;

use ferrospec_core::learn::data::{Dataset, Sample, Values};
use ferrospec_core::learn::ensemble::{Ensemble, Limits, Target, Trained, train};
use ferrospec_core::learn::groups::Groups;
use ferrospec_core::learn::kinds::{Kind, Model};
use ferrospec_core::learn::layout::Layout;
use ferrospec_core::learn::library::{Index, Kinds, References, pack_rows};
use ferrospec_core::learn::pls::Calibration;
use ferrospec_core::learn::typicality::Typical;
use ferrospec_core::learn::view::Content;
use ferrospec_core::numeric::matrix::Matrix;
use ferrospec_core::pipeline::workflow::features::axis::Usual;
use ferrospec_core::pipeline::workflow::features::domain::Domain;
use ferrospec_core::pipeline::workflow::features::peak_bins::PeakBins;
use ferrospec_core::pipeline::workflow::study::profile::Grid;
use ferrospec_core::runtime::{Seed, Task};
use ferrospec_fuzz::small_task;
use serde::Serialize;
use serde_json::{Value, from_value, json, to_value};

use crate::samples::{CLASSES, COLUMNS, PEAKS, PROFILE, SPECTRUM, labels, table};
use crate::stored::Stored;

const ROWS: usize = 18;

pub fn write(folder: &Path) {
    for kind in ["linear", "nnet", "rf", "svm", "xgb"] {
        save(folder, kind, (0_u8, model(kind)));
    }
    save(folder, "ridges", (1_u8, ensemble(&table(ROWS, 3.0), Limits::default())));
    save(folder, "ridges-and-trees", (1_u8, ensemble_with_trees()));
    save(folder, "typical", (2_u8, Typical::learn(&table(ROWS, 0.0), &labels(ROWS).strata())));
    for method in ["lowess", "linear", "quadratic", "cubic", "landmark_cpp", "none"] {
        save(folder, method, (3_u8, blueprint(method), &*PEAKS));
    }
    save(folder, "grid", (4_u8, Grid::learn(&[PROFILE.span]).unwrap()));
    save(folder, "wavelet", (5_u8, reduction((0_u8, 3_usize), (0_u8, 20_usize), false), false));
    save(folder, "savitzky-golay", (5_u8, reduction((1_u8, 3_usize, 2_usize), 1_u8, true), false));
    save(folder, "moving-average", (5_u8, reduction((2_u8, 2_usize, true), 2_u8, false), false));
    save(folder, "known-rows", (6_u8, table(CLASSES, 3.0)));
    save(folder, "known-peaks", (7_u8, vec![&*PEAKS; 2], 0.002));
    save(folder, "axis", (8_u8, &SPECTRUM.mass[..10]));
    save(folder, "usual", (9_u8, Usual::of(&table(ROWS, 0.0))));
    write_regressions_and_domain(folder);
    write_library_and_steps(folder);
}

fn write_library_and_steps(folder: &Path) {
    let (of_row, parents) = (labels(2 * CLASSES).of_row, vec![Some(0_usize); CLASSES]);
    let spectra = pack_rows(&table(of_row.len(), 3.0));
    let kinds = Kinds { of_row: of_row.clone(), parents: parents.clone(), content: Content::Amounts };
    let references = References::new(&[&spectra], COLUMNS, &kinds).unwrap();
    let index = Index::learn(&references, &[0, 1, 2], &Task::default()).unwrap();
    save(folder, "library", (14_u8, index, of_row, parents, 0_u8, spectra));

    save(folder, "despike", (15_u8, 0_u8, Some(vec![1_usize])));
    save(folder, "baseline", (15_u8, 2_u8, 10.0, 0.01));
}

fn write_regressions_and_domain(folder: &Path) {
    let (x, seed, task) = (table(ROWS, 3.0), Seed::new(1), Task::default());
    let values = Values { of_row: x.column(0).to_vec(), groups: Groups::default() };
    save(folder, "pls", (10_u8, Calibration::train(&x, &values, Layout::Axis, seed, &task).unwrap()));

    let Trained { ensemble, kept } =
        train(&x, &Target::Values(values), Layout::Axis, Limits::default(), seed, &task).unwrap();
    save(folder, "ridges-of-values", (11_u8, ensemble, x.select_rows(&kept)));
    save(folder, "intervals", (12_u8, 2.0, 1.0));
    save(folder, "domain", (13_u8, Domain::learn(&x, &labels(ROWS).strata(), &task).unwrap(), x));
}

fn save(folder: &Path, name: &str, part: impl Serialize) {
    let bytes = postcard::to_allocvec(&part).unwrap();
    let (stored, rest) = postcard::take_from_bytes::<Stored>(&bytes).expect(name);
    assert!(rest.is_empty(), "the seed {name} is longer than its variant");
    stored.apply(&small_task()).expect(name);
    std::fs::write(folder.join(name), bytes).unwrap();
}

/// Keeps two trees of each booster and two boosters of each ensemble, since a short input is run and changed faster.
fn prune(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(prune),
        Value::Object(fields) => {
            for (name, field) in fields {
                if let ("trees" | "members", Value::Array(items)) = (name.as_str(), &mut *field) {
                    items.truncate(2);
                }
                prune(field);
            }
        }
        _ => {}
    }
}

fn pruned(part: impl Serialize) -> Value {
    let mut value = to_value(part).unwrap();
    prune(&mut value);
    value
}

fn model(kind: &str) -> Model {
    let resampling = json!({"folds": 2, "repeats": 1});
    let validation = json!({"resampling": resampling, "sampling": "no", "parallel_folds": false, "seed": 1});
    let tuning = from_value(json!({"validation": validation, "score": "Kappa", "reported": []})).unwrap();
    let options = json!({
        "tune_length": 1, "trees": 2, "node_sizes": [1], "max_node_share": 1.0, "sample_fraction": 1.0, "rule": "gini"
    });
    let kind: Kind = from_value(json!({kind: options})).unwrap();
    let data = Dataset::new(table(ROWS, 3.0));
    let model = kind.fit(Sample::new(&data, &labels(ROWS)).unwrap(), &tuning, &Task::default()).unwrap();
    from_value(pruned(model)).unwrap()
}

/// With its known samples.
fn ensemble(x: &Matrix, limits: Limits) -> (Ensemble, Matrix<'static>) {
    let Trained { ensemble, kept } =
        train(x, &Target::Labels(labels(x.rows())), Layout::Axis, limits, Seed::new(1), &Task::default()).unwrap();
    (from_value(pruned(ensemble)).unwrap(), x.select_rows(&kept))
}

/// Trees get a vote only where they help, as they do beside ridges that know few samples.
fn ensemble_with_trees() -> (Ensemble, Matrix<'static>) {
    let limits = Limits { searched: 40, exact: 9, landmarks: 9 };
    let has_trees = |ensemble: &Ensemble| ensemble.recipe().learner.iter().any(|learner| learner.contains("trees"));
    let mut ensembles = (90..110).map(|rows| ensemble(&table(rows, 2.5), limits));
    ensembles.find(|(ensemble, _)| has_trees(ensemble)).expect("no ensemble has trees")
}

fn blueprint(method: &str) -> PeakBins {
    let reference: Vec<f64> = PEAKS.mass.iter().map(|mass| 1.0005 * mass).collect();
    let alignment = json!({"method": method, "tolerance": 0.002, "ppm": false});
    from_value(json!({"reference": reference, "alignment": alignment, "bins": reference, "tolerance": 0.002})).unwrap()
}

/// Only R writes a `Reduction`, so these are its fields in their order, with a position for each method.
fn reduction(smoothing: impl Serialize, baseline: impl Serialize, binned: bool) -> impl Serialize {
    let conditioning = (0_u8, smoothing, baseline, 0_u8);
    let detection = (5_usize, 0_u8, 3.0);
    let landmarks = Some((5_usize, 1_u8, 2.0));
    let window = [0.0, f64::INFINITY];
    let typical = vec![&*PEAKS];
    let curves = None::<bool>;
    let reading = (None::<bool>, None::<Vec<u32>>, false, None::<u8>, 0_u8);
    (conditioning, detection, landmarks, window, typical, curves, binned, reading, false, 0_u8)
}
