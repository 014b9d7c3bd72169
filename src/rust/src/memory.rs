//! How much memory the machine has.

#[cfg(unix)]
pub fn physical_bytes() -> Option<f64> {
    // SAFETY: sysconf takes no pointer, and returns -1 for what it does not know.
    let [pages, page_size] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    (pages > 0 && page_size > 0).then_some(pages as f64 * page_size as f64)
}

#[cfg(windows)]
pub fn physical_bytes() -> Option<f64> {
    /// `MEMORYSTATUSEX`.
    #[repr(C)]
    #[derive(Default)]
    struct Status {
        length: u32,
        load: u32,
        physical: u64,
        other_sizes: [u64; 6],
    }
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GlobalMemoryStatusEx(status: *mut Status) -> i32;
    }
    let mut status = Status { length: size_of::<Status>() as u32, ..Status::default() };
    // SAFETY: the structure has the layout that Windows documents, and states its own length.
    let is_filled = unsafe { GlobalMemoryStatusEx(&raw mut status) } != 0;
    is_filled.then_some(status.physical as f64)
}
