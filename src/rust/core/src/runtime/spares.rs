//! Scratch space that outlives a run of items. New buffers would have to be faulted in again for every run.

use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Debug)]
pub struct Spares<S>(Mutex<Vec<S>>);

/// Scratch space that goes back to the spares when it is dropped.
#[derive(Debug)]
pub struct Loan<'a, S> {
    spares: &'a Spares<S>,
    scratch: Option<S>,
}

impl<S> Spares<S> {
    pub fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub fn lend(&self) -> Loan<'_, S> {
        Loan { spares: self, scratch: self.shelf().pop() }
    }

    fn shelf(&self) -> MutexGuard<'_, Vec<S>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<S> Loan<'_, S> {
    /// The scratch space, which is made if there was none to spare.
    pub fn get(&mut self, make: impl FnOnce() -> S) -> &mut S {
        self.scratch.get_or_insert_with(make)
    }
}

impl<S> Drop for Loan<'_, S> {
    fn drop(&mut self) {
        self.spares.shelf().extend(self.scratch.take());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scratch_is_lent_again_once_it_is_back() {
        let spares = Spares::new();
        let mut first = spares.lend();
        assert_eq!(*first.get(|| 1), 1);
        drop(first);
        let mut second = spares.lend();
        assert_eq!([*second.get(|| 2), *spares.lend().get(|| 3)], [1, 3]);
    }
}
