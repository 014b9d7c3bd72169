//! A model of each kind with some bytes changed, decoded and used. Postcard stands in for R's lists, since both are
//! decoded through serde.

#![no_main]

use std::sync::LazyLock;

use ferrospec_core::learn::data::{Dataset, Labels, Sample};
use ferrospec_core::learn::kinds::{Kind, Model};
use ferrospec_core::numeric::matrix::Matrix;
use ferrospec_core::runtime::Task;
use serde_json::{from_value, json};

const CLASSES: usize = 3;

static DATA: LazyLock<Dataset> =
    LazyLock::new(|| Dataset::new(Matrix::from_fn(18, 2, |i, j| (i % (CLASSES + j)) as f64)));

static MODELS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let labels = Labels::new((0..18).map(|row| row % CLASSES).collect(), CLASSES);
    let validation =
        json!({"resampling": {"folds": 2, "repeats": 1}, "sampling": "no", "parallel_folds": false, "seed": 1});
    let tuning = from_value(json!({"validation": validation, "score": "Kappa", "reported": []})).unwrap();
    let options = json!({
        "tune_length": 1, "trees": 2, "node_sizes": [1], "max_node_share": 1.0, "sample_fraction": 1.0, "rule": "gini"
    });
    let stored = |name: &str| {
        let kind: Kind = from_value(json!({name: options})).unwrap();
        postcard::to_allocvec(&kind.fit(Sample::new(&DATA, &labels).unwrap(), &tuning, &Task::default()).unwrap())
            .unwrap()
    };
    ["linear", "nnet", "rf", "svm", "xgb"].map(stored).to_vec()
});

libfuzzer_sys::fuzz_target!(|input: (u8, Vec<(u16, u8)>)| {
    let mut bytes = MODELS[usize::from(input.0) % MODELS.len()].clone();
    let length = bytes.len();
    input.1.into_iter().for_each(|(position, byte)| bytes[usize::from(position) % length] = byte);
    let Ok(model) = postcard::from_bytes::<Model>(&bytes) else { return };
    if let Ok(found) = model.predict(DATA.all(), CLASSES, &Task::default()) {
        assert_eq!((found.rows(), found.columns()), (18, CLASSES));
        assert!(found.values().iter().all(|value| value.is_finite()));
    }
});
