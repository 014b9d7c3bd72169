//! Advice to Linux on fresh memory. Faulting it in by 4 kB pages takes longer than most of the work that fills it.

pub use system::{ask_for_huge_pages, provide};

/// Lets a batch of `count` doubles, once it is freed, serve the next one, as when plate after plate is processed.
///
/// glibc hands free memory back to the system beyond twice the largest block that it has seen freed, and counts blocks
/// of up to 32 MiB (see mallopt(3)). A batch is many small blocks, so it is shown a large one, which is never touched.
pub fn expect_batches_of(count: f64) {
    const LARGEST_COUNTED: usize = 32_000_000;
    let bytes = (count as usize).saturating_mul(size_of::<f64>()).min(LARGEST_COUNTED);
    drop(std::hint::black_box(Vec::<u8>::with_capacity(bytes)));
}

#[cfg(target_os = "linux")]
mod system {
    /// `MADV_POPULATE_WRITE`, from Linux 5.14.
    const POPULATE: libc::c_int = 23;

    pub fn ask_for_huge_pages<T>(values: &mut [T]) {
        advise(values, 2 << 20, libc::MADV_HUGEPAGE);
    }

    /// Has all pages of a vector that is too short for huge ones faulted in by one call.
    pub fn provide<T>(values: &mut [T]) -> &mut [T] {
        advise(values, 4 << 10, POPULATE);
        values
    }

    fn advise<T>(values: &mut [T], page_bytes: usize, advice: libc::c_int) {
        let start = values.as_ptr().align_offset(page_bytes).min(values.len());
        let per_page = page_bytes / size_of::<T>();
        let length = (values.len() - start) / per_page * per_page;
        let pages = &mut values[start..][..length];
        if !pages.is_empty() {
            // SAFETY: the range is whole pages of a slice that is borrowed exclusively, and neither advice changes
            // their contents or their protection. If it is refused, nothing changes at all.
            unsafe { libc::madvise(pages.as_mut_ptr().cast(), size_of_val(pages), advice) };
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    pub fn ask_for_huge_pages<T>(_: &mut [T]) {}

    pub fn provide<T>(values: &mut [T]) -> &mut [T] {
        values
    }
}
