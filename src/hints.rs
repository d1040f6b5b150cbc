//! Hints to the allocator and the scheduler on Linux with glibc. Elsewhere they do nothing.

/// Keeps freed memory for reuse, for a process that does one job and ends.
///
/// Otherwise the heaps grow and shrink with every block of land, and each such step stalls all threads.
pub(crate) fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        const HEAP_PAD_BYTES: std::ffi::c_int = 64 << 20;
        const MAX_MMAP_THRESHOLD_BYTES: std::ffi::c_int = 32 << 20;
        glibc::mallopt(glibc::M_TOP_PAD, HEAP_PAD_BYTES);
        // Setting any option turns off glibc's dynamic mmap threshold, so it is set to its maximum.
        glibc::mallopt(glibc::M_MMAP_THRESHOLD, MAX_MMAP_THRESHOLD_BYTES);
    }
}

/// Gives freed memory back to the system.
#[cfg(feature = "renderer")]
pub(crate) fn trim_heaps() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    glibc::malloc_trim(0);
}

/// Stops this thread from preempting the thread that wakes it. Its share of time is unchanged.
#[cfg(feature = "renderer")]
pub(crate) fn work_in_background() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        const SCHED_BATCH: std::ffi::c_int = 3;
        glibc::sched_setscheduler(0, SCHED_BATCH, &0);
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code, reason = "only to declare C functions that no argument can misuse")]
mod glibc {
    use std::ffi::c_int;

    pub(super) const M_TOP_PAD: c_int = -2;
    pub(super) const M_MMAP_THRESHOLD: c_int = -3;

    unsafe extern "C" {
        pub(super) safe fn mallopt(option: c_int, bytes: c_int) -> c_int;
        #[cfg(feature = "renderer")]
        pub(super) safe fn malloc_trim(bytes_to_keep: usize) -> c_int;
        /// glibc's `sched_param` holds the priority and nothing else.
        #[cfg(feature = "renderer")]
        pub(super) safe fn sched_setscheduler(thread: c_int, policy: c_int, priority: &c_int) -> c_int;
    }
}
