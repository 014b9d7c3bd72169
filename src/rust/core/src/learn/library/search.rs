//! The best classes for each query. The references pass by in runs of whole classes, so memory follows
//! the queries and not the library.

use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, ShapeBuilder};
use rayon::prelude::*;
use serde::Serialize;

use super::index::{BLOCK, Index};
use super::references::{References, about};
use crate::learn::groups::Groups;
use crate::learn::learner::intact;
use crate::numeric::matrix::{Matrix, block};
use crate::numeric::nearest::nearest;
use crate::runtime::{Result, Task};

/// The queries that the references pass at once.
pub const QUERIES: usize = 2048;

#[derive(Debug, Clone, Copy)]
pub struct Hit {
    pub class: usize,
    pub score: f64,
    /// The nearest row of the class.
    pub reference: usize,
}

#[derive(Debug, Clone, Default)]
pub struct Hits {
    pub best: Vec<Hit>,
    /// The best of each of the two best parents.
    pub of_parents: Vec<Hit>,
    /// Of a query that is itself a reference: its class without what is left out. That class is not
    /// among the `best`.
    pub own: Option<Hit>,
}

/// For queries that are references: their classes, the rows that those must do without, and the
/// lengths that the classes then have.
pub struct LeftOut<'a> {
    pub classes: &'a [usize],
    pub is_left_out: &'a [bool],
    pub class_lengths: &'a [f64],
}

pub struct Scan<'a> {
    pub references: &'a References<'a>,
    pub index: &'a Index,
    pub top: usize,
    pub left_out: Option<LeftOut<'a>>,
}

/// The hits of one query after another, the best first.
#[derive(Debug, Default, Serialize)]
pub struct Found {
    pub class: Vec<usize>,
    pub score: Vec<f64>,
    pub reference: Vec<usize>,
    /// For each query, the best score under another parent than that of its best class.
    pub rival_parent: Vec<Option<f64>>,
}

/// The finite `table` has a row for each spectrum. Those of a group are one query.
pub fn search(
    references: &References,
    index: &Index,
    table: &Matrix,
    groups: &Groups,
    top: usize,
    task: &Task,
) -> Result<Found> {
    index.validate(references)?;
    intact(table.columns() == references.columns, "its spectra do not match its axis")?;
    let units = groups.units((0..table.rows()).collect());
    let scan = Scan { references, index, top: top.min(references.members.len()), left_out: None };
    task.reserve("the hits", 6.0 * units.len() as f64 * scan.top as f64)?;

    let mut found = Found::default();
    for some in units.chunks(QUERIES) {
        let seen = |units: &[Vec<usize>], task: &Task| references.view().directions(table, units, task);
        for hits in task.part(some.len() as f64 / units.len() as f64, |task| scan.run(some, seen, task))? {
            intact(hits.best.len() == scan.top, "its spectra have values that are not finite")?;
            found.class.extend(hits.best.iter().map(|hit| hit.class));
            found.score.extend(hits.best.iter().map(|hit| hit.score));
            found.reference.extend(hits.best.iter().map(|hit| hit.reference));
            found.rival_parent.push(hits.of_parents.get(1).map(|hit| hit.score));
        }
    }
    Ok(found)
}

impl Scan<'_> {
    /// `seen` makes a column of unit length for each of some `queries`.
    pub fn run<T: Sync>(
        &self,
        queries: &[T],
        seen: impl Fn(&[T], &Task) -> Result<Matrix<'static>> + Sync,
        task: &Task,
    ) -> Result<Vec<Hits>> {
        let metric = &self.index.metric;
        let products = metric.products();
        let prepare = |some: &[T], task: &Task| Ok(products.prepare(about(&metric.centre, &seen(some, task)?)));
        let mut prepared = Array2::zeros((self.references.columns, queries.len()).f());
        for (index, part) in
            task.part(0.1, |task| task.map(queries.par_chunks(BLOCK), prepare))?.into_iter().enumerate()
        {
            block(prepared.view_mut(), .., index * BLOCK..index * BLOCK + part.ncols()).assign(&part);
        }

        let runs = self.runs();
        let mut found = vec![Hits::default(); queries.len()];
        for some in runs.chunks(16) {
            let share = 0.9 * some.len() as f64 / runs.len() as f64;
            for part in task.part(share, |task| task.map(some, |classes, task| self.pass(classes, &prepared, task)))? {
                found.iter_mut().zip(part).for_each(|(hits, more)| self.merge(hits, more));
            }
        }
        Ok(found)
    }

    fn runs(&self) -> Vec<Vec<usize>> {
        let mut runs: Vec<Vec<usize>> = Vec::new();
        let mut rows = 0;
        for (class, members) in self.references.members.iter().enumerate() {
            match runs.last_mut() {
                Some(run) if rows + members.len() <= 2 * BLOCK => run.push(class),
                _ => {
                    runs.push(vec![class]);
                    rows = 0;
                }
            }
            rows += members.len();
        }
        runs
    }

    /// The hits among some `classes`.
    fn pass(&self, classes: &[usize], queries: &Array2<f32>, task: &Task) -> Result<Vec<Hits>> {
        let rows: Vec<usize> = classes.iter().flat_map(|&class| &self.references.members[class]).copied().collect();
        let mut cosines = Array2::zeros((rows.len(), queries.ncols()).f());
        for (index, some) in rows.chunks(2 * BLOCK).enumerate() {
            task.check()?;
            let mut points = about(&self.index.metric.centre, &self.references.seen(some, task)?);
            points
                .columns_mut()
                .into_iter()
                .zip(some)
                .for_each(|(mut point, &row)| point /= self.index.lengths[row] as f32);
            let span = index * 2 * BLOCK..index * 2 * BLOCK + some.len();
            general_mat_mul(1.0, &points.t(), queries, 0.0, &mut block(cosines.view_mut(), span, ..));
        }

        let by_query = cosines.as_slice_memory_order().unwrap_or_default().chunks_exact(rows.len());
        let mut all = Vec::new();
        Ok(by_query.enumerate().map(|(query, cosines)| self.hits_of(query, classes, cosines, &mut all)).collect())
    }

    /// The `cosines` are those to the members of one class after another. `all` is a buffer.
    fn hits_of(&self, query: usize, classes: &[usize], mut cosines: &[f32], all: &mut Vec<Hit>) -> Hits {
        let mut hits = Hits::default();
        all.clear();
        for &class in classes {
            let members = &self.references.members[class];
            let own;
            (own, cosines) = cosines.split_at(members.len());
            let pairs = members.iter().copied().zip(own.iter().copied());

            match self.left_out.as_ref().filter(|left_out| left_out.classes[query] == class) {
                Some(left_out) => {
                    let rest = pairs.filter(|&(row, _)| !left_out.is_left_out[row]);
                    hits.own = Hit::of(class, rest, left_out.class_lengths[class]);
                }
                None => all.extend(Hit::of(class, pairs, self.index.class_lengths[class])),
            }
        }

        hits.best = best_of(all, self.top);
        all.iter().for_each(|&hit| self.offer_parent(&mut hits.of_parents, hit));
        hits
    }

    fn merge(&self, hits: &mut Hits, more: Hits) {
        hits.best.extend(more.best);
        hits.best = best_of(&hits.best, self.top);
        more.of_parents.into_iter().for_each(|hit| self.offer_parent(&mut hits.of_parents, hit));
        hits.own = hits.own.or(more.own);
    }

    /// A class without a parent is one of its own.
    fn offer_parent(&self, best: &mut Vec<Hit>, hit: Hit) {
        if best.len() == 2 && hit.score <= best[1].score {
            return;
        }
        let parents = &self.references.kinds.parents;
        let is_kin = |other: &Hit| parents[hit.class].is_some() && parents[other.class] == parents[hit.class];
        match best.iter_mut().find(|other| is_kin(other)) {
            Some(kin) if kin.score < hit.score => *kin = hit,
            Some(_) => {}
            None => best.push(hit),
        }
        best.sort_by(|a, b| b.score.total_cmp(&a.score));
        best.truncate(2);
    }
}

fn best_of(hits: &[Hit], top: usize) -> Vec<Hit> {
    nearest(top, hits.iter().map(|hit| -hit.score).enumerate()).iter().map(|found| hits[found.index]).collect()
}

impl Hit {
    /// From the cosines to some rows of a class, whose sum has the given `length`.
    fn of(class: usize, cosines: impl Iterator<Item = (usize, f32)>, length: f64) -> Option<Self> {
        let (mut reference, mut greatest, mut sum) = (None, f32::NEG_INFINITY, 0.0);
        for (row, cosine) in cosines {
            sum += f64::from(cosine);
            if cosine > greatest {
                (reference, greatest) = (Some(row), cosine);
            }
        }
        let score = f64::midpoint(greatest.into(), sum / length).clamp(-1.0, 1.0);
        reference.map(|reference| Self { class, score, reference })
    }
}
