//! Gives freed memory back to the system once a changed world has settled.
//!
//! Each change frees a world's chunks and tiles, scattered over several threads' heaps. glibc keeps
//! such memory, so without this the process would stay at the size of its worst moment.

use bevy::{prelude::*, tasks::AsyncComputeTaskPool};

use super::{ShownTerrain, StreamingStatus};

pub(super) fn release_when_settled(
    shown: Res<ShownTerrain>,
    status: Res<StreamingStatus>,
    mut is_due: Local<bool>,
) {
    *is_due |= shown.is_changed();
    if status.complete
        && std::mem::take(&mut *is_due)
        && let Some(pool) = AsyncComputeTaskPool::try_get()
    {
        pool.spawn(async { trim_heaps() }).detach();
    }
}

#[allow(unsafe_code, reason = "only to declare a C function that takes no pointer and is thread-safe")]
fn trim_heaps() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        unsafe extern "C" {
            safe fn malloc_trim(bytes_to_keep: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}
