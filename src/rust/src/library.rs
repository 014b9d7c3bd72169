//! Libraries of references.

use extendr_api::prelude::*;
use ferrospec_core::learn::groups::{Groups, Strata};
use ferrospec_core::learn::library::{Checks, Cuts, Index, Kinds, References, hold_out, pack_rows, search, unpack};
use ferrospec_core::pipeline::workflow::features::peak_grid::{learn_grid, spread_peaks};

use crate::convert::{Doubles, bytes, damaged, field, from_r, matrix, pairs, reals, to_r};
use crate::runtime::respond;

/// What R's `as_rust_library()` makes.
struct Stored {
    blocks: Robj,
    columns: usize,
    kinds: Kinds,
}

impl Stored {
    fn new(library: &Robj) -> ferrospec_core::runtime::Result<Self> {
        Ok(Self {
            blocks: field(library, "blocks").map_err(damaged)?,
            columns: from_r(&field(library, "columns")?).map_err(damaged)?,
            kinds: from_r(&field(library, "kinds")?).map_err(damaged)?,
        })
    }

    fn references(&self) -> ferrospec_core::runtime::Result<References<'_>> {
        References::new(&bytes(&self.blocks).map_err(damaged)?, self.columns, &self.kinds)
    }
}

struct Bytes(Vec<u8>);

impl serde::Serialize for Bytes {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

#[extendr]
fn rust_pack_rows(table: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&Bytes(pack_rows(&matrix(&table)?))))
}

/// `blocks` is a list of one.
#[extendr]
fn rust_unpack(blocks: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&bytes(&blocks).map_err(damaged)?.into_iter().flat_map(unpack).collect::<Vec<_>>()))
}

/// With an `earlier` index of the first `known` references, only the others are measured and checked.
#[extendr]
fn rust_index_library(library: Robj, groups: Robj, earlier: Robj, known: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let stored = Stored::new(&library)?;
        let references = stored.references()?;
        let (groups, known): (Groups, usize) = (from_r(&groups)?, from_r(&known)?);
        let earlier: Option<Index> = from_r(&earlier).map_err(damaged)?;

        let (index, checks) = job.run(|task| {
            let is_kept = earlier.is_some();
            let index = task.part(0.1, |task| match earlier {
                Some(index) => index.extended(&references, task),
                None => Index::learn(&references, &(0..references.count()).collect::<Vec<_>>(), task),
            })?;
            index.validate(&references)?;
            let checks =
                task.part(0.9, |task| hold_out(&references, &groups, is_kept.then_some((&index, known)), task))?;
            Ok((index, checks))
        })?;
        Ok(list!(index = to_r(&index)?, checks = to_r(&checks)?).into())
    })
}

#[extendr]
fn rust_judge_library(checks: Robj, job: Robj) -> Robj {
    respond(&job, |_| {
        let checks: Checks = from_r(&checks).map_err(damaged)?;
        let cuts = Cuts::learn(&checks);
        Ok(list!(cuts = to_r(&cuts)?, doubts = to_r(&cuts.doubts(&checks))?).into())
    })
}

#[extendr]
fn rust_search_library(library: Robj, table: Robj, groups: Robj, top: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let stored = Stored::new(&library)?;
        let references = stored.references()?;
        let index: Index = from_r(&field(&library, "index")?).map_err(damaged)?;
        let cuts: Cuts = from_r(&field(&library, "cuts")?).map_err(damaged)?;
        let (table, groups, top) = (matrix(&table)?, from_r(&groups)?, from_r(&top)?);

        let found = job.run(|task| search(&references, &index, &table, &groups, top, task))?;
        let best = found.score.iter().step_by(found.score.len() / found.rival_parent.len().max(1));
        let is_parent_sure: Vec<bool> =
            best.zip(&found.rival_parent).map(|(&score, &rival)| cuts.is_parent_sure(score, rival)).collect();
        Ok(list!(hits = to_r(&found)?, is_parent_sure = to_r(&is_parent_sure)?).into())
    })
}

#[extendr]
fn rust_learn_peak_grid(peaks: Robj, strata: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&learn_grid(&pairs(&peaks)?, &from_r::<Strata>(&strata)?)?))
}

#[extendr]
fn rust_spread_peaks(peaks: Robj, bins: Robj, most: Robj, job: Robj) -> Robj {
    respond(&job, |job| {
        let (lists, bins) = (pairs(&peaks)?, reals(&bins).map_err(damaged)?);
        let most: Vec<usize> = from_r(&most).map_err(damaged)?;
        Doubles::from_rows(lists.len(), bins.len(), job, |index| spread_peaks(lists[index], bins, most[index]))
    })
}

extendr_module! {
    mod library;
    fn rust_pack_rows;
    fn rust_unpack;
    fn rust_index_library;
    fn rust_judge_library;
    fn rust_search_library;
    fn rust_learn_peak_grid;
    fn rust_spread_peaks;
}
