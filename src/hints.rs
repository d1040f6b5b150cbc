//! Hints to the allocator, the scheduler and the graphics driver. Where a system has no such hint, they do nothing.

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

/// Makes this thread yield to those that draw the frame.
#[cfg(feature = "renderer")]
pub(crate) fn work_in_background() {
    // It no longer preempts the thread that wakes it. Its share of time is unchanged, which a software driver needs.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        const SCHED_BATCH: std::ffi::c_int = 3;
        glibc::sched_setscheduler(0, SCHED_BATCH, &0);
    }
    #[cfg(windows)]
    windows::SetThreadPriority(windows::GetCurrentThread(), windows::THREAD_PRIORITY_BELOW_NORMAL);
    #[cfg(target_os = "macos")]
    macos::pthread_set_qos_class_self_np(macos::QOS_CLASS_UTILITY, 0);
}

/// Call it before any thread starts.
///
/// Mesa asks Wayland which card is the default one, and without a desktop that prints errors about
/// `XDG_RUNTIME_DIR`. It is spared the question unless the user has chosen a card.
pub(crate) fn hush_mesa() {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(target_os = "linux")
        && !["XDG_RUNTIME_DIR", "MESA_VK_DEVICE_SELECT", "DRI_PRIME"].into_iter().any(is_set)
    {
        #[allow(unsafe_code, reason = "there is no other thread yet to read the environment")]
        unsafe {
            std::env::set_var("NODEVICE_SELECT", "1");
        }
    }
}

#[cfg(all(windows, feature = "renderer"))]
#[allow(unsafe_code, reason = "only to declare functions that no argument can misuse")]
mod windows {
    pub(super) const THREAD_PRIORITY_BELOW_NORMAL: i32 = -1;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        pub(super) safe fn GetCurrentThread() -> isize;
        pub(super) safe fn SetThreadPriority(thread: isize, priority: i32) -> i32;
    }
}

#[cfg(all(target_os = "macos", feature = "renderer"))]
#[allow(unsafe_code, reason = "only to declare a C function that no argument can misuse")]
mod macos {
    use std::ffi::{c_int, c_uint};

    pub(super) const QOS_CLASS_UTILITY: c_uint = 0x11;

    unsafe extern "C" {
        pub(super) safe fn pthread_set_qos_class_self_np(class: c_uint, relative_priority: c_int) -> c_int;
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
