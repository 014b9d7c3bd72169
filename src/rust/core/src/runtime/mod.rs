//! What every computation shares: errors, cancellation and progress, random streams and vector instructions.

mod error;
pub mod random;
pub mod simd;
mod spares;
mod task;

pub use error::{Error, Result};
pub(crate) use error::{ensure, invalid};
pub use random::{Rng, Seed};
pub use task::{Control, Task};
