//! Large data, without copies.

use std::mem::MaybeUninit;

use extendr_api::prelude::*;
use extendr_api::robj::AsTypedSlice;
use ferrospec_core::numeric::matrix::Matrix;
use ferrospec_core::runtime::{Error, Result, Task};
use ferrospec_core::signal::spectrum::{Intensities, SpectrumMut, SpectrumView};
use rayon::prelude::*;

use super::allocate::{Fresh, copied, zeroed};
use super::field;
use crate::pages::{ask_for_huge_pages, expect_batches_of, provide};
use crate::runtime::Job;

fn expected(what: &str) -> Error {
    Error::Invalid(format!("expected {what}"))
}

pub fn reals(vector: &Robj) -> Result<&[f64]> {
    vector.as_real_slice().ok_or_else(|| expected("a vector of doubles"))
}

/// extendr lends a vector's values for any lifetime. Callers tie it to a list that keeps the vector alive.
fn borrow_matrix<'a>(x: &Robj) -> Result<Matrix<'a>> {
    let dimensions = x.get_attrib(dim_symbol());
    let values = x.as_typed_slice();
    match (dimensions.as_ref().and_then(Robj::as_integer_slice), values) {
        (Some(&[rows, columns]), Some(values)) => Ok(Matrix::new(rows as usize, columns as usize, values as &[f64])),
        _ => Err(expected("a matrix of doubles")),
    }
}

pub fn matrix(x: &Robj) -> Result<Matrix<'_>> {
    borrow_matrix(x)
}

pub fn matrices(list: &Robj) -> Result<Vec<Matrix<'_>>> {
    elements(list)?.map(|x| borrow_matrix(&x)).collect()
}

/// The vectors of doubles in a list.
pub fn columns(list: &Robj) -> Result<Vec<&[f64]>> {
    elements(list)?.map(|column| column.as_typed_slice().ok_or_else(|| expected("a list of doubles"))).collect()
}

/// The raw vectors in a list.
pub fn bytes(list: &Robj) -> Result<Vec<&[u8]>> {
    elements(list)?.map(|raw| raw.as_typed_slice().ok_or_else(|| expected("a list of raw vectors"))).collect()
}

fn elements(list: &Robj) -> Result<ListIter> {
    list.as_list().map(|list| list.values()).ok_or_else(|| expected("a list"))
}

/// The spectra or peak lists of a batch, which is a list of the lists `mass` and `intensity`.
pub fn spectra(batch: &Robj) -> Result<Vec<SpectrumView<'_>>> {
    let view = |(mass, intensity): (Robj, Robj)| {
        let intensity = intensity
            .as_typed_slice()
            .map(Intensities::Real)
            .or_else(|| intensity.as_typed_slice().map(Intensities::Counts));
        let parts = mass.as_typed_slice().zip(intensity).ok_or_else(|| expected("numeric masses and intensities"));
        parts.map(|(mass, intensity)| SpectrumView { mass, intensity })
    };
    elements(&field(batch, "mass")?)?.zip(elements(&field(batch, "intensity")?)?).map(view).collect()
}

/// The masses and intensities of a batch that is known to hold doubles.
pub fn pairs(batch: &Robj) -> Result<Vec<(&[f64], &[f64])>> {
    let pair = |(mass, intensity): (Robj, Robj)| {
        mass.as_typed_slice().zip(intensity.as_typed_slice()).ok_or_else(|| expected("doubles"))
    };
    elements(&field(batch, "mass")?)?.zip(elements(&field(batch, "intensity")?)?).map(pair).collect()
}

/// A new R vector of doubles for workers to fill.
pub struct Doubles(Fresh<f64>);

impl Doubles {
    pub fn new(length: usize) -> Self {
        let mut fresh = Fresh::new(length);
        ask_for_huge_pages(fresh.room());
        Self(fresh)
    }

    pub fn for_matrix(rows: usize, columns: usize, job: &Job) -> Result<Self> {
        job.reserve(&format!("a matrix of {rows} rows and {columns} columns"), rows as f64 * columns as f64)?;
        let mut values = Self::new(rows * columns);
        values
            .0
            .vector
            .set_attrib(dim_symbol(), [rows as i32, columns as i32])
            .map_err(|_| expected("a smaller matrix"))?;
        Ok(values)
    }

    /// Lets `work` write the values, which start as zeros, on the job's threads.
    pub fn fill<T: Send>(&mut self, job: &Job, work: impl FnOnce(&mut [f64], &Task) -> Result<T> + Send) -> Result<T> {
        let room = self.0.room();
        job.run(|task| work(zeroed(room), task))
    }

    /// [`Doubles::fill`] for work that is quick and cannot fail.
    pub fn write(&mut self, job: &Job, work: impl FnOnce(&mut [f64]) + Send) -> Result<()> {
        self.fill(job, |out, _| {
            work(out);
            Ok(())
        })
    }

    /// A matrix whose rows are computed one by one.
    pub fn from_rows(rows: usize, columns: usize, job: &Job, row: impl Fn(usize) -> Vec<f64> + Sync) -> Result<Robj> {
        const BLOCK: usize = 128;
        let mut matrix = Self::for_matrix(rows, columns, job)?;
        matrix.fill(job, |out, task| {
            for first in (0..rows).step_by(BLOCK) {
                let span = first..rows.min(first + BLOCK);
                let share = span.len() as f64 / rows as f64;
                let block = task.part(share, |task| task.map(span.clone(), |index, _| Ok(row(index))))?;
                for (column, out) in out.chunks_exact_mut(rows).enumerate() {
                    out[span.clone()].iter_mut().zip(&block).for_each(|(out, row)| *out = row[column]);
                }
            }
            Ok(())
        })?;
        Ok(matrix.into())
    }

    /// The first `length` values, once it is filled.
    fn first(self, length: usize) -> Robj {
        let vector = self.0.vector;
        if length == vector.len() { vector } else { copied(&vector.as_real_slice().unwrap_or_default()[..length]) }
    }
}

impl From<Doubles> for Robj {
    fn from(doubles: Doubles) -> Self {
        doubles.0.vector
    }
}

/// R widens its heap by little more than it needs, and each time collects all garbage first. One request for `count`
/// doubles, which are never touched, spares the many vectors that follow those collections.
pub fn make_room(count: f64) {
    const WORTH_A_COLLECTION: f64 = 2e7;
    if count > WORTH_A_COLLECTION {
        drop(Fresh::<f64>::new(count as usize));
    }
}

type Room<'a> = &'a mut [MaybeUninit<f64>];

/// Makes the room for a spectrum's masses or intensities ready to be written.
pub fn open(room: Room<'_>) -> &mut [f64] {
    zeroed(provide(room))
}

/// R vectors for the masses and intensities of new spectra.
pub struct SpectrumBuffers(Vec<(Doubles, Doubles)>);

impl SpectrumBuffers {
    pub fn new(lengths: impl Iterator<Item = usize> + Clone, job: &Job) -> Result<Self> {
        let total = lengths.clone().map(|length| 2.0 * length as f64 + 32.0).sum();
        job.reserve("the spectra", total)?;
        make_room(total);
        expect_batches_of(total);
        Ok(Self(lengths.map(|length| (Doubles::new(length), Doubles::new(length))).collect()))
    }

    /// Lets `work` fill the spectra on the job's threads. Returns them as a batch, with its result.
    pub fn fill<T: Send>(
        self,
        job: &Job,
        work: impl FnOnce(&mut [SpectrumMut], &Task) -> Result<T> + Send,
    ) -> Result<(List, T)> {
        self.lend(job, |rooms, task| {
            let opened = rooms.into_par_iter().map(|(x, y)| SpectrumMut { mass: open(x), intensity: open(y) });
            let mut spectra: Vec<SpectrumMut> = opened.collect();
            let result = work(&mut spectra, task)?;
            Ok((spectra.iter().map(|spectrum| spectrum.mass.len()).collect(), result))
        })
    }

    /// The same for work that calls [`open`] on every room itself, and returns how much of each it has used.
    pub fn lend<T: Send>(
        mut self,
        job: &Job,
        work: impl for<'a> FnOnce(Vec<(Room<'a>, Room<'a>)>, &Task) -> Result<(Vec<usize>, T)> + Send,
    ) -> Result<(List, T)> {
        let rooms: Vec<_> = self.0.iter_mut().map(|(x, y)| (x.0.room(), y.0.room())).collect();
        let (lengths, result) = job.run(|task| work(rooms, task))?;
        let (mass, intensity): (Vec<Robj>, Vec<Robj>) =
            self.0.into_iter().zip(lengths).map(|((x, y), length)| (x.first(length), y.first(length))).unzip();
        Ok((list!(mass = List::from_values(mass), intensity = List::from_values(intensity)), result))
    }
}
