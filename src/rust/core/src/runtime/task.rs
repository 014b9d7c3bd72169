//! Cancellation, progress, warnings, notes and the memory limit, for work that may run on many threads.
//!
//! A computation takes a [`Task`], which stands for a share of the whole job, and divides it among its steps with
//! [`Task::part`] and [`Task::map`]. Those check for cancellation and count progress, so a function behaves the same
//! whether it is the whole job or one fit among hundreds.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::error::{Error, Result};
use super::spares::{Loan, Spares};

/// The units of progress in a whole job.
const WHOLE: u64 = 1 << 52;
/// How many spectra or files a warning names before it only counts the rest.
const NAMED_IN_WARNING: usize = 5;

/// What a warning is about.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Spectrum(usize),
    File(String),
}

/// The state that a job shares with whoever watches it.
#[derive(Debug)]
pub struct Control {
    cancelled: AtomicBool,
    memory_limit: f64,
    warnings: Remarks,
    /// What was guessed, and is probably right.
    notes: Remarks,
}

/// Each distinct message, with what it is about.
#[derive(Debug, Default)]
struct Remarks(Mutex<BTreeMap<String, BTreeSet<Subject>>>);

impl Remarks {
    fn record(&self, message: String, subject: Option<Subject>) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(message).or_default().extend(subject);
    }

    fn texts(&self) -> Vec<String> {
        let remarks = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        remarks.iter().map(|(message, subjects)| format!("{}{message}", name_subjects(subjects))).collect()
    }
}

impl Control {
    /// `memory_limit` is the size in bytes above which a single request is refused.
    pub fn new(memory_limit: f64) -> Arc<Self> {
        Arc::new(Self {
            cancelled: AtomicBool::new(false),
            memory_limit,
            warnings: Remarks::default(),
            notes: Remarks::default(),
        })
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Refuses a request for `count` values of 8 bytes that is over the limit. A failed allocation would abort the
    /// process, so anything whose size is not bounded by the input's asks here first.
    pub fn reserve(&self, what: &str, count: f64) -> Result<()> {
        let bytes = 8.0 * count;
        if bytes <= self.memory_limit {
            return Ok(());
        }
        Err(Error::TooLarge { what: what.to_owned(), bytes, limit: self.memory_limit })
    }

    /// Each warning once, in an order that does not depend on the threads.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.texts()
    }

    /// The same of the notes.
    pub fn notes(&self) -> Vec<String> {
        self.notes.texts()
    }
}

fn name_subjects(subjects: &BTreeSet<Subject>) -> String {
    let noun = match (subjects.first(), subjects.len()) {
        (None, _) => return String::new(),
        (Some(Subject::Spectrum(_)), 1) => "spectrum",
        (Some(Subject::Spectrum(_)), _) => "spectra",
        (Some(Subject::File(_)), 1) => "file",
        (Some(Subject::File(_)), _) => "files",
    };
    let name = |subject: &Subject| match subject {
        Subject::Spectrum(index) => (index + 1).to_string(),
        Subject::File(path) => format!("\"{path}\""),
    };
    let named: Vec<String> = subjects.iter().take(NAMED_IN_WARNING).map(name).collect();
    let rest = if subjects.len() > named.len() {
        format!(" and {} more", subjects.len() - named.len())
    } else {
        String::new()
    };
    format!("{noun} {}{rest}: ", named.join(", "))
}

/// A share of a job.
#[derive(Debug)]
pub struct Task<'a> {
    control: Arc<Control>,
    parent: Option<&'a Task<'a>>,
    share: u64,
    spent: AtomicU64,
}

impl Default for Task<'_> {
    /// A whole job that nobody watches, with 4 GB to spend.
    fn default() -> Self {
        Self::new(Control::new(4e9))
    }
}

impl Task<'_> {
    pub fn new(control: Arc<Control>) -> Self {
        Self { control, parent: None, share: WHOLE, spent: AtomicU64::new(0) }
    }

    /// How much of this task is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        (self.spent.load(Relaxed) as f64 / self.share as f64).min(1.0)
    }

    /// Fails once the job is cancelled. Loops that can run for long call this often.
    pub fn check(&self) -> Result<()> {
        if self.control.cancelled.load(Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// See [`Control::reserve`].
    pub fn reserve(&self, what: &str, count: f64) -> Result<()> {
        self.control.reserve(what, count)
    }

    pub fn warn(&self, message: impl Into<String>) {
        self.control.warnings.record(message.into(), None);
    }

    /// Like [`Task::warn`]; the spectra that share a message are listed in one warning.
    pub fn warn_of_spectrum(&self, spectrum: usize, message: impl Into<String>) {
        self.control.warnings.record(message.into(), Some(Subject::Spectrum(spectrum)));
    }

    /// Like [`Task::warn`]; the files that share a message are listed in one warning.
    pub fn warn_of_file(&self, path: &str, message: impl Into<String>) {
        self.control.warnings.record(message.into(), Some(Subject::File(path.to_owned())));
    }

    /// Says what was guessed.
    pub fn note(&self, message: impl Into<String>) {
        self.control.notes.record(message.into(), None);
    }

    /// Like [`Task::note`]; the files that share a message are listed in one note.
    pub fn note_of_file(&self, path: &str, message: impl Into<String>) {
        self.control.notes.record(message.into(), Some(Subject::File(path.to_owned())));
    }

    /// Counts a fraction of this task as done, and checks for cancellation.
    pub fn advance(&self, fraction: f64) -> Result<()> {
        self.spend((self.share as f64 * fraction) as u64);
        self.check()
    }

    fn spend(&self, units: u64) {
        let before = self.spent.fetch_add(units, Relaxed);
        if let Some(parent) = self.parent {
            parent.spend(units.min(self.share.saturating_sub(before)));
        }
    }

    /// Runs a step that is the given fraction of this task.
    pub fn part<T>(&self, fraction: f64, work: impl FnOnce(&Task) -> Result<T>) -> Result<T> {
        self.check()?;
        let share = (self.share as f64 * fraction) as u64;
        let part = Task { control: Arc::clone(&self.control), parent: Some(self), share, spent: AtomicU64::new(0) };
        let result = work(&part);
        part.spend(share);
        result
    }

    /// Works on the items in parallel, each an equal part of this task. The results are in order, and the error is
    /// that of the first item that fails, whatever the number of threads.
    pub fn map<I, T>(&self, items: I, work: impl Fn(I::Item, &Task) -> Result<T> + Sync) -> Result<Vec<T>>
    where
        I: IntoParallelIterator<Iter: IndexedParallelIterator>,
        T: Send,
    {
        self.map_with(items, || (), |(), item, task| work(item, task))
    }

    /// Like [`Task::map`], with scratch space that a thread reuses from item to item.
    pub fn map_with<I, S, T>(
        &self,
        items: I,
        scratch: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, I::Item, &Task) -> Result<T> + Sync,
    ) -> Result<Vec<T>>
    where
        I: IntoParallelIterator<Iter: IndexedParallelIterator>,
        S: Send,
        T: Send,
    {
        let items = items.into_par_iter();
        let fraction = 1.0 / items.len() as f64;
        // Short runs let an idle thread take over from a busy one until the very end.
        let longest_run = items.len().div_ceil(8 * rayon::current_num_threads()).max(1);
        let first_failure = AtomicUsize::new(usize::MAX);
        let attempt = |loan: &mut Loan<S>, (index, item)| {
            if index > first_failure.load(Relaxed) {
                return Err(Error::Interrupted);
            }
            self.part(fraction, |task| work(loan.get(&scratch), item, task)).inspect_err(|_| {
                first_failure.fetch_min(index, Relaxed);
            })
        };
        let spares = Spares::new();
        let runs = items.enumerate().with_max_len(longest_run);
        let results: Vec<Result<T>> = runs.map_init(|| spares.lend(), attempt).collect();
        results.into_iter().collect()
    }

    /// [`Task::map`] over `0..count`, for items that take much memory. A thread that waits for its helpers could
    /// otherwise start on another item, so that more would be open at once than there are threads.
    pub fn map_one_per_thread<T: Send>(
        &self,
        count: usize,
        work: impl Fn(usize, &Task) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let next = AtomicUsize::new(0);
        let lane = |_| {
            let items = std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&index| index < count);
            let attempt = |index| {
                self.part(1.0 / count as f64, |task| work(index, task)).inspect_err(|_| next.store(count, Relaxed))
            };
            items.map(|index| (index, attempt(index))).collect::<Vec<_>>()
        };
        let mut results: Vec<_> =
            (0..rayon::current_num_threads()).into_par_iter().with_max_len(1).flat_map_iter(lane).collect();
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// [`Task::map`] over `0..count`, or the same one item after another.
    pub fn map_range<T: Send>(
        &self,
        count: usize,
        in_parallel: bool,
        work: impl Fn(usize, &Task) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        if in_parallel {
            return self.map(0..count, work);
        }
        (0..count).map(|index| self.part(1.0 / count as f64, |task| work(index, task))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::invalid;

    #[test]
    fn nested_parts_count_once() {
        let task = Task::default();
        task.part(0.25, |part| part.map(0..7, |_, item| item.advance(0.9).and(item.advance(0.9)))).unwrap();
        assert!((task.progress() - 0.25).abs() < 1e-9);
    }

    #[test]
    fn the_first_failure_is_reported() {
        let result = Task::default().map(0..500, |i, _| if i % 100 == 37 { Err(invalid!("{i}")) } else { Ok(i) });
        assert_eq!(result, Err(invalid!("37")));
    }

    #[test]
    fn cancelling_stops_the_remaining_items() {
        let control = Control::new(1e9);
        let started = AtomicUsize::new(0);
        let result = Task::new(Arc::clone(&control)).map(0..100_000, |_, _| {
            control.cancel();
            Ok(started.fetch_add(1, Relaxed))
        });
        assert_eq!(result, Err(Error::Interrupted));
        assert!(started.into_inner() <= rayon::current_num_threads());
    }

    #[test]
    fn a_refusal_gives_the_size_and_the_limit() {
        let refusal = Control::new(2e9).reserve("the grid", 1e12).unwrap_err();
        assert_eq!(refusal.to_string(), "the grid would take 8.0 TB, and the limit is 2.0 GB");
    }

    #[test]
    fn warnings_are_grouped_by_message() {
        let control = Control::new(1e9);
        let task = Task::new(Arc::clone(&control));
        (0..8).rev().for_each(|i| task.warn_of_spectrum(i, "flat"));
        task.warn("once");
        task.warn("once");
        assert_eq!(control.warnings(), ["spectra 1, 2, 3, 4, 5 and 3 more: flat", "once"]);
    }
}
