//! Libraries of fractions: consolidating, filtering and ranking their compounds.

use extendr_api::prelude::*;
use ferrospec_core::pipeline::peptides::consolidate::{Consolidation, Features};
use ferrospec_core::pipeline::peptides::rank::{Activity, Profiles, Ranking};
use ferrospec_core::pipeline::peptides::{filter::Filter, labels, simulate::Simulation, stability::Bootstrap};

use crate::convert::{Doubles, columns, from_r, matrix, reals, to_r};
use crate::runtime::respond;

#[extendr]
fn rust_compound_labels(mz: Robj, charge: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&labels(reals(&mz)?, reals(&charge)?)))
}

/// `traits` has the m/z, the charge, the time and perhaps the mass.
#[extendr]
fn rust_consolidate(traits: Robj, fractions: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let traits = columns(&traits)?;
        let fractions = columns(&fractions)?;
        let consolidation: Consolidation = from_r(&options)?;
        let features =
            Features { mz: traits[0], charge: traits[1], time: traits[2], mass: traits.get(3).copied(), fractions };
        job.answer(|task| consolidation.run(&features, task))
    })
}

#[extendr]
fn rust_filter_compounds(intensity: Robj, charge: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let intensity = matrix(&intensity)?;
        let charge = reals(&charge)?;
        let filter: Filter = from_r(&options)?;
        job.answer(|_| Ok(filter.run(&intensity, charge)))
    })
}

#[extendr]
fn rust_rank_compounds(intensity: Robj, replicates: Robj, options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let activity = Activity::new(&matrix(&replicates)?)?;
        let profiles = Profiles::new(&matrix(&intensity)?)?;
        let ranking: Ranking = from_r(&options)?;
        let (order, trace) = job.run(|task| ranking.trace(&profiles, &activity, task))?;
        let mut coefficients = Doubles::for_matrix(trace.penalty.len(), order.entered.len(), job)?;
        coefficients.fill(job, |out, _| {
            trace.write_coefficients(&order, &profiles, out);
            Ok(())
        })?;
        let found = list!(
            profiles = to_r(&profiles)?,
            activity = to_r(&activity)?,
            order = to_r(&order)?,
            trace = to_r(&trace)?,
            coefficients = coefficients
        );
        Ok(found.into())
    })
}

#[extendr]
fn rust_rank_stability(intensity: Robj, replicates: Robj, options: Robj, bootstrap: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let intensity = matrix(&intensity)?;
        let replicates = matrix(&replicates)?;
        let ranking: Ranking = from_r(&options)?;
        let bootstrap: Bootstrap = from_r(&bootstrap)?;
        job.answer(|task| bootstrap.run(&ranking, &intensity, &replicates, task))
    })
}

#[extendr]
fn rust_simulate_library(options: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let simulation: Simulation = from_r(&options)?;
        job.answer(|task| simulation.run(task))
    })
}

extendr_module! {
    mod peptides;
    fn rust_compound_labels;
    fn rust_consolidate;
    fn rust_filter_compounds;
    fn rust_rank_compounds;
    fn rust_rank_stability;
    fn rust_simulate_library;
}
