//! How much memory the machine has, and how much of it this process may still take.

/// The bytes that are left under `ulimit -v` and `ulimit -d`, which Grid Engine sets, if there is such a limit.
#[cfg(target_os = "linux")]
pub fn address_room() -> Option<f64> {
    /// Each limit, and the field of `/proc/self/statm` that counts against it, in pages.
    const LIMITS: [(libc::c_int, usize); 2] = [(libc::RLIMIT_AS as _, 0), (libc::RLIMIT_DATA as _, 5)];
    let rooms = LIMITS.into_iter().filter_map(|(resource, field)| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: getrlimit writes to the structure that it is lent, and sysconf takes no pointer.
        let (_, page) = unsafe { (libc::getrlimit(resource as _, &raw mut limit), libc::sysconf(libc::_SC_PAGESIZE)) };
        (limit.rlim_cur != libc::RLIM_INFINITY).then(|| {
            let sizes = std::fs::read_to_string("/proc/self/statm").unwrap_or_default();
            let pages: f64 = sizes.split(' ').nth(field).and_then(|pages| pages.parse().ok()).unwrap_or(0.0);
            (limit.rlim_cur as f64 - pages * page as f64).max(0.0)
        })
    });
    rooms.reduce(f64::min)
}

/// Other systems do not enforce one.
#[cfg(not(target_os = "linux"))]
pub fn address_room() -> Option<f64> {
    None
}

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
