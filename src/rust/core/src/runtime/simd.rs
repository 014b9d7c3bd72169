//! Vector instructions, chosen at run time.
//!
//! Kernels are plain loops that the compiler vectorises once for each instruction set. They fix their order of
//! summation and never fuse a multiply with an add, so every set gives the same bits.

use std::sync::LazyLock;

use pulp::Arch;

/// The widest set that the processor has, unless `FERROSPEC_SIMD` is `portable`.
static ARCH: LazyLock<Arch> = LazyLock::new(|| match std::env::var("FERROSPEC_SIMD").as_deref() {
    Ok("portable") => Arch::Scalar,
    _ => Arch::new(),
});

#[inline(always)]
pub fn dispatch<T>(kernel: impl FnOnce() -> T) -> T {
    ARCH.dispatch(kernel)
}

/// Compiles a block for each instruction set. Only code that is inlined into the block benefits, so the helpers
/// that it calls are marked `#[inline(always)]`.
macro_rules! vectorised {
    ($body:expr) => {
        $crate::runtime::simd::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}

pub(crate) use vectorised;

/// The smaller of two numbers in one instruction. Unlike [`f64::min`] it gives NaN no special treatment.
#[inline(always)]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The larger of two numbers; see [`lesser`].
#[inline(always)]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
