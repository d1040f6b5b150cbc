//! Sizes Bevy's task pools for streaming.

use bevy::app::{TaskPoolOptions, TaskPoolPlugin};

/// Bevy's task pools with a thread for each core in the pool that makes chunks. By default that
/// pool has a quarter of the cores.
pub fn task_pools() -> TaskPoolPlugin {
    task_pools_with(bevy::tasks::available_parallelism())
}

/// As [`task_pools`], with this many threads making chunks.
pub fn task_pools_with(threads: usize) -> TaskPoolPlugin {
    let mut options = TaskPoolOptions::default();
    options.async_compute.min_threads = threads.max(1);
    options.async_compute.max_threads = threads.max(1);
    options.async_compute.on_thread_spawn = Some(std::sync::Arc::new(crate::hints::work_in_background));
    // The frame's own systems would otherwise be left with a single thread.
    options.compute.min_threads = (bevy::tasks::available_parallelism() / 2).max(1);
    TaskPoolPlugin { task_pool_options: options }
}
