//! New R vectors. If R has no memory for one, its error must not jump over Rust's frames, and until one is written it is no
//! slice.

use std::mem::MaybeUninit;
use std::panic::resume_unwind;

use extendr_api::prelude::*;
use extendr_ffi::{INTEGER, R_xlen_t, RAW, REAL, Rf_allocVector, SEXP, SEXPTYPE};
use rayon::prelude::*;

use crate::runtime::without_jumps;

/// The payload with which a failed allocation unwinds to `respond`, freeing all on its way.
pub struct OutOfMemory;

/// What R's vectors hold.
pub trait Element: Copy {
    const KIND: SEXPTYPE;
    const START: unsafe extern "C" fn(SEXP) -> *mut Self;
}

impl Element for f64 {
    const KIND: SEXPTYPE = SEXPTYPE::REALSXP;
    const START: unsafe extern "C" fn(SEXP) -> *mut Self = REAL;
}

impl Element for i32 {
    const KIND: SEXPTYPE = SEXPTYPE::INTSXP;
    const START: unsafe extern "C" fn(SEXP) -> *mut Self = INTEGER;
}

impl Element for u8 {
    const KIND: SEXPTYPE = SEXPTYPE::RAWSXP;
    const START: unsafe extern "C" fn(SEXP) -> *mut Self = RAW;
}

/// A vector whose values are yet to be written.
pub struct Fresh<T> {
    pub vector: Robj,
    start: *mut MaybeUninit<T>,
    length: usize,
}

impl<T: Element> Fresh<T> {
    pub fn new(length: usize) -> Self {
        // SAFETY: this is R's thread, and an error of R's ends in `without_jumps`.
        let allocated = without_jumps(|| Ok(unsafe { Rf_allocVector(T::KIND, length as R_xlen_t) }));
        let Ok(vector) = allocated else { resume_unwind(Box::new(OutOfMemory)) };
        // SAFETY: R has not allocated since it made the vector, which `from_sexp` protects, and its kind is that of `T`.
        let (vector, start) = unsafe { (Robj::from_sexp(vector), T::START(vector).cast()) };
        Self { vector, start, length }
    }

    pub fn room(&mut self) -> &mut [MaybeUninit<T>] {
        if self.length == 0 {
            return &mut [];
        }
        // SAFETY: R never moves a vector, this one has `length` elements, and nothing else has seen it.
        unsafe { std::slice::from_raw_parts_mut(self.start, self.length) }
    }
}

pub fn copied<T: Element>(values: &[T]) -> Robj {
    let mut fresh = Fresh::new(values.len());
    fresh.room().iter_mut().zip(values).for_each(|(place, &value)| _ = place.write(value));
    fresh.vector
}

/// Call this on a job's threads, so that they are the first to touch the pages.
pub fn zeroed(room: &mut [MaybeUninit<f64>]) -> &mut [f64] {
    /// Large enough for a huge page.
    const PART: usize = 1 << 18;
    room.par_chunks_mut(PART).for_each(|part| part.fill(MaybeUninit::new(0.0)));
    // SAFETY: every element has just been written.
    unsafe { &mut *(std::ptr::from_mut(room) as *mut [f64]) }
}
