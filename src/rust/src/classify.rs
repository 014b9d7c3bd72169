//! Balancing, training and prediction.

use extendr_api::prelude::*;
use ferrospec_core::learn::data::{Dataset, Labels, Sample};
use ferrospec_core::learn::kinds::{Kind, Model};
use ferrospec_core::learn::smote::Smote;
use ferrospec_core::learn::tune::Tuning;
use ferrospec_core::numeric::distance::{Metric, nearest_neighbours};
use ferrospec_core::stats::confusion::{Confusion, Score};
use ferrospec_core::stats::ensemble::{Verdict, combine};

use crate::convert::{damaged, from_r, matrices, matrix, reals, to_r};
use crate::runtime::respond;

#[extendr]
fn rust_distance(a: Robj, b: Robj, numeric: Robj, metric: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&from_r::<Metric>(&metric)?.distance(reals(&a)?, reals(&b)?, from_r(&numeric)?)))
}

#[extendr]
fn rust_neighbours(x: Robj, numeric: Robj, metric: Robj, k: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let numeric = from_r(&numeric)?;
        let metric = from_r(&metric)?;
        let k = from_r(&k)?;
        job.answer(|task| Ok(nearest_neighbours(&x, numeric, metric, k, task)?.concat()))
    })
}

#[extendr]
fn rust_smote(x: Robj, members: Robj, counts: Robj, options: Robj, seed: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let smote: Smote = from_r(&options)?;
        let seed = from_r(&seed)?;
        let members: Vec<Vec<usize>> = from_r(&members)?;
        let counts: Vec<usize> = from_r(&counts)?;
        job.answer(|task| smote.generate(&x, &members, &counts, seed, task))
    })
}

#[extendr]
fn rust_train(x: Robj, labels: Robj, kind: Robj, tuning: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let x = matrix(&x)?;
        let labels: Labels = from_r(&labels)?;
        let kind: Kind = from_r(&kind)?;
        let tuning: Tuning = from_r(&tuning)?;
        let (model, search, fitted) = job.run(|task| {
            let data = Dataset::new(x);
            let (model, search) = kind.train(Sample::new(&data, &labels)?, &tuning, task)?;
            let fitted = Verdict::new(model.classifier().probabilities(data.all(), task)?).class;
            Ok((model, search, fitted))
        })?;
        Ok(list!(model = to_r(&model)?, search = to_r(&search)?, fitted = to_r(&fitted)?).into())
    })
}

#[extendr]
fn rust_predict(model: Robj, x: Robj, classes: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let model: Model = from_r(&model).map_err(damaged)?;
        let x = matrix(&x)?;
        let classes = from_r(&classes)?;
        job.answer(|task| model.predict(Dataset::new(x).all(), classes, task).map(Verdict::new))
    })
}

#[extendr]
fn rust_model_importance(model: Robj, columns: Robj, classes: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let model: Model = from_r(&model).map_err(damaged)?;
        let columns = from_r(&columns)?;
        let classes = from_r(&classes)?;
        job.answer(|_| model.importance(columns, classes))
    })
}

#[extendr]
fn rust_combine_models(probabilities: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let probabilities = matrices(&probabilities)?;
        job.answer(|_| Ok(combine(&probabilities)))
    })
}

#[extendr]
fn rust_confusion(predicted: Robj, truth: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let predicted: Labels = from_r(&predicted)?;
        let truth: Labels = from_r(&truth)?;
        job.reserve("the confusion matrix", 4.0 * (truth.classes as f64).powi(2))?;
        let table = Confusion::new(truth.classes, predicted.of_row.into_iter().zip(truth.of_row));
        let found = list!(
            counts = to_r(&table)?,
            overall = to_r(&table.overall())?,
            by_class = to_r(&table.by_class())?,
            diagnostics = to_r(&table.diagnostics())?,
            matthews = table.score(Score::Matthews),
            adjusted_rand = table.score(Score::AdjustedRand)
        );
        Ok(found.into())
    })
}

extendr_module! {
    mod classify;
    fn rust_distance;
    fn rust_neighbours;
    fn rust_smote;
    fn rust_train;
    fn rust_predict;
    fn rust_model_importance;
    fn rust_combine_models;
    fn rust_confusion;
}
