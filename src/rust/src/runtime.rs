//! Threads, progress, interrupts and errors, for every function of the bridge.
//!
//! R may only be called from its main thread. So that thread hands the work to a pool and, while it waits, lets R
//! draw the progress bar and look for an interrupt. No R error and no panic crosses the bridge: the outcome travels
//! as a list, which `R/runtime-job.R` turns into a value or a condition.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::{c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use extendr_api::prelude::*;
use ferrospec_core::numeric::vector::first_not_finite;
use ferrospec_core::runtime::{Control, Error, Result, Task};
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::{Deserialize, Serialize};

use crate::convert::{OutOfMemory, from_r, reals, to_r};

const NO_MEMORY: &str = "R has no memory left for the result";
/// Work may hold this many arrays as large as the largest that it asks about.
const COPIES: f64 = 4.0;
const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// How far the workers may run ahead of R.
const QUEUED_ITEMS: usize = 16;
/// A thread that waits for helpers takes on other work meanwhile, on top of its own stack.
const STACK_BYTES: usize = 16 << 20;

#[derive(Deserialize)]
struct Settings {
    threads: usize,
    memory_limit: f64,
}

/// One call from R.
pub struct Job {
    control: Arc<Control>,
    threads: usize,
    /// An R function that takes the progress, and returns whether to go on.
    poll: Robj,
}

/// Runs the body of a bridge function, and packs its outcome for R.
pub fn respond(job: &Robj, body: impl FnOnce(&Job) -> Result<Robj>) -> Robj {
    let attempt = || {
        let job = Job::new(job)?;
        let value = body(&job)?;
        Ok(list!(value = value, warnings = to_r(&job.control.warnings())?, notes = to_r(&job.control.notes())?))
    };
    // A message may quote from a damaged file, and R's strings cannot hold every character.
    let failure = |kind: &str, message: String| list!(failure = kind, message = to_r(&message).unwrap_or_default());
    let outcome = match catch_unwind(AssertUnwindSafe(attempt)) {
        Ok(Ok(outcome)) => outcome,
        Ok(Err(error @ Error::Invalid(_))) => failure("input", error.to_string()),
        Ok(Err(error @ Error::TooLarge { .. })) => failure("size", error.to_string()),
        Ok(Err(error @ Error::DamagedModel(_))) => failure("model", error.to_string()),
        Ok(Err(error @ Error::Interrupted)) => failure("interrupt", error.to_string()),
        Err(panic) if panic.is::<OutOfMemory>() => failure("input", NO_MEMORY.to_owned()),
        Err(panic) => failure("internal", describe(&*panic)),
    };
    outcome.into()
}

fn describe(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
    text.unwrap_or_default().to_owned()
}

impl Job {
    fn new(job: &Robj) -> Result<Self> {
        let Settings { threads, memory_limit } = from_r(job)?;
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let memory_limit = crate::memory::address_room().map_or(memory_limit, |room| memory_limit.min(room / COPIES));
        let poll = crate::convert::field(job, "poll")?;
        Ok(Self { control: Control::new(memory_limit), threads: threads.clamp(1, cores), poll })
    }

    /// Refuses a result of `count` doubles that would be over the memory limit.
    pub fn reserve(&self, what: &str, count: f64) -> Result<()> {
        self.control.reserve(what, count)
    }

    /// Runs `work` on the job's threads. It returns only once they are done with what `work` borrows.
    pub fn run<T: Send>(&self, work: impl FnOnce(&Task) -> Result<T> + Send) -> Result<T> {
        self.stream(|_, task| work(task), |()| Ok(()))
    }

    /// Like [`Job::run`]. Whatever `work` emits meanwhile goes to `consume`, on R's thread.
    pub fn stream<I: Send, T: Send>(
        &self,
        work: impl FnOnce(&(dyn Fn(I) -> Result<()> + Sync), &Task) -> Result<T> + Send,
        mut consume: impl FnMut(I) -> Result<()>,
    ) -> Result<T> {
        let task = &Task::new(Arc::clone(&self.control));
        let (sender, receiver) = sync_channel(QUEUED_ITEMS);
        // The receiver moves into the scope, so that leaving it by any way frees a worker that waits to send.
        pool(self.threads)?.in_place_scope(move |scope| {
            scope.spawn(move |_| {
                let emit = |item| sender.send(Message::Item(item)).map_err(|_| Error::Interrupted);
                drop(sender.send(Message::Done(work(&emit, task))));
            });
            let mut next_poll = Instant::now() + POLL_INTERVAL;
            loop {
                let step = match receiver.recv_timeout(next_poll.saturating_duration_since(Instant::now())) {
                    Ok(Message::Done(result)) => return result,
                    Ok(Message::Item(item)) => without_jumps(|| consume(item)),
                    Err(RecvTimeoutError::Timeout) => Ok(()),
                    // The work panicked, and the scope is about to pass that on.
                    Err(RecvTimeoutError::Disconnected) => Err(Error::Interrupted),
                };
                step.and_then(|()| self.poll_if_due(&mut next_poll, task)).inspect_err(|_| self.control.cancel())?;
            }
        })
    }

    /// [`Job::run`], with the result converted for R.
    pub fn answer<T: Send + Serialize>(&self, work: impl FnOnce(&Task) -> Result<T> + Send) -> Result<Robj> {
        to_r(&self.run(work)?)
    }

    fn poll_if_due(&self, due: &mut Instant, task: &Task) -> Result<()> {
        if Instant::now() < *due {
            return Ok(());
        }
        let answer = without_jumps(|| Ok(self.poll.call(pairlist!(task.progress()))))?;
        *due = Instant::now() + POLL_INTERVAL;
        if answer.is_ok_and(|go_on| go_on.as_bool() == Some(true)) { Ok(()) } else { Err(Error::Interrupted) }
    }
}

/// Runs code that allocates R objects. If R has no memory left it jumps out, which would leak what Rust's frames hold, and
/// free what busy workers are using. This stops the jump, at the price of leaking what `work` itself held.
pub fn without_jumps<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    unsafe extern "C" {
        fn R_ToplevelExec(function: extern "C" fn(*mut c_void), data: *mut c_void) -> c_int;
    }
    extern "C" fn call(data: *mut c_void) {
        // SAFETY: `data` is the pointer below, to a closure that outlives this call and is not otherwise in use.
        unsafe { (*data.cast::<&mut dyn FnMut()>())() }
    }
    let mut work = Some(work);
    let mut outcome = None;
    let mut run: &mut dyn FnMut() = &mut || outcome = work.take().map(|work| catch_unwind(AssertUnwindSafe(work)));
    // SAFETY: this is R's thread, `call` gets the pointer that it expects, and no panic unwinds through R's frames.
    unsafe { R_ToplevelExec(call, (&raw mut run).cast()) };
    let outcome = outcome.ok_or_else(|| Error::Invalid(NO_MEMORY.to_owned()))?;
    outcome.unwrap_or_else(|panic| resume_unwind(panic))
}

enum Message<I, T> {
    Item(I),
    Done(Result<T>),
}

/// The pool of the last job, if it has the right size and belongs to this process.
fn pool(threads: usize) -> Result<Rc<ThreadPool>> {
    thread_local! {
        static LAST: RefCell<Option<(u32, Rc<ThreadPool>)>> = const { RefCell::new(None) };
    }
    LAST.with_borrow_mut(|last| {
        let process = std::process::id();
        // A forked child has the pool's memory but not its threads, and even dropping it could wait for them.
        std::mem::forget(last.take_if(|(owner, _)| *owner != process));
        if let Some((_, pool)) = last.as_ref().filter(|(_, pool)| pool.current_num_threads() == threads) {
            return Ok(Rc::clone(pool));
        }
        let built = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
        let pool = Rc::new(built.map_err(|error| Error::Invalid(format!("cannot start {threads} threads: {error}")))?);
        *last = Some((process, Rc::clone(&pool)));
        Ok(pool)
    })
}

/// Lets R ask the memory limit about an object that it is about to build.
#[extendr]
fn rust_reserve(what: Robj, count: Robj, job: Robj) -> Robj {
    respond(&job, |job| job.reserve(&from_r::<String>(&what)?, from_r(&count)?).map(Robj::from))
}

/// Spares R a logical copy of every column that it checks.
#[extendr]
fn rust_first_not_finite(values: Robj, job: Robj) -> Robj {
    respond(&job, |_| to_r(&first_not_finite(reals(&values)?)))
}

/// In bytes, or `NULL` if the system does not tell.
#[extendr]
fn rust_physical_memory(job: Robj) -> Robj {
    respond(&job, |_| to_r(&crate::memory::physical_bytes()))
}

extendr_module! {
    mod runtime;
    fn rust_physical_memory;
    fn rust_reserve;
    fn rust_first_not_finite;
}
