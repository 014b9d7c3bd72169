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

/// `function` of each pair, for a costly function and few values. A plain loop would leave most of so few to its scalar
/// end; here the last block overlaps the one before it.
#[inline(always)]
pub fn map_pairs(a: &[f64], b: &[f64], out: &mut [f64], function: impl Fn(f64, f64) -> f64) {
    const BLOCK: usize = 8;
    let Some(last) = out.len().checked_sub(BLOCK) else {
        return out.iter_mut().zip(a.iter().zip(b)).for_each(|(out, (&a, &b))| *out = function(a, b));
    };
    for start in (0..out.len()).step_by(BLOCK).map(|start| start.min(last)) {
        let a = &a[start..][..BLOCK];
        let b = &b[start..][..BLOCK];
        let out = &mut out[start..][..BLOCK];
        let mut block = [0.0; BLOCK];
        for i in 0..BLOCK {
            block[i] = function(a[i], b[i]);
        }
        out.copy_from_slice(&block);
    }
}

/// `length` values of the buffer that start on a page, and are not cleared. Fewer loads then straddle two cache lines,
/// and none is held up by a store to another such buffer whose address happens to end in the same bits.
pub fn aligned(buffer: &mut Vec<f64>, length: usize) -> &mut [f64] {
    const PAGE: usize = 4096;
    let spare = PAGE / size_of::<f64>();
    buffer.resize(buffer.len().max(length + spare), 0.0);
    let start = buffer.as_ptr().align_offset(PAGE).min(spare);
    &mut buffer[start..][..length]
}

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
