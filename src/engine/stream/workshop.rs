//! Builds chunks on Bevy's async task pool.
//!
//! A worker that finishes a chunk queues that chunk's children and takes the next job itself, so
//! the land fills in at the same speed however slowly frames are drawn.

use std::collections::BinaryHeap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::platform::collections::HashSet;
use bevy::tasks::{AsyncComputeTaskPool, TaskPoolBuilder};

use crate::mesh::chunk::Chunk;
use crate::mesh::lod::{Bounds, ChunkKey, Focus, ROOT_LEVEL};
use crate::terrain::{Cancel, Cancelled, Terrain};

/// The coarse view has no cells finer than this, in metres.
const FINEST_COARSE_CELL: f64 = 16.0;
/// How far each level of the coarse view reaches, in widths of its chunks.
const COARSE_RANGE: f64 = 0.6;

/// Makes a chunk. Tests put a failing one in the place of [`Chunk::build`].
pub(super) type Builder = fn(&Terrain, ChunkKey, &Cancel) -> Result<Chunk, Cancelled>;

/// A chunk that is wanted and missing. The greatest job is the most urgent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Job {
    pub key: ChunkKey,
    /// Part of the least that may be shown of a new world.
    pub coarse: bool,
    /// Distance in widths of the chunk: the nearest and the coarsest come first.
    remoteness: f64,
}

impl Job {
    pub fn new(key: ChunkKey, bounds: &Bounds, focus: &Focus, terrain: &Terrain) -> Self {
        let remoteness = bounds.distance(focus.eye) / key.size();
        let is_cheap = key.cell() >= terrain.coarse_cell().max(FINEST_COARSE_CELL);
        let coarse = key.level == ROOT_LEVEL || (is_cheap && remoteness < COARSE_RANGE);
        Self { key, coarse, remoteness }
    }
}

impl Ord for Job {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.coarse.cmp(&other.coarse).then(other.remoteness.total_cmp(&self.remoteness))
    }
}

impl PartialOrd for Job {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Job {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Job {}

/// The work on one world. Dropping it cancels that work.
pub(super) struct Workshop(Arc<Shared>);

struct Shared {
    terrain: Terrain,
    builder: Builder,
    cancel: Cancel,
    desk: Mutex<Desk>,
}

#[derive(Default)]
struct Desk {
    focus: Option<Focus>,
    queue: BinaryHeap<Job>,
    /// Being built, or built and not yet collected.
    claimed: HashSet<ChunkKey>,
    finished: Vec<Arc<Chunk>>,
    workers: usize,
    failure: Option<String>,
}

impl Workshop {
    pub fn new(terrain: Terrain, builder: Builder) -> Self {
        Self(Arc::new(Shared { terrain, builder, cancel: Cancel::default(), desk: Mutex::default() }))
    }

    pub fn terrain(&self) -> &Terrain {
        &self.0.terrain
    }

    pub fn collect(&self) -> Vec<Arc<Chunk>> {
        let mut desk = self.0.desk();
        let finished = std::mem::take(&mut desk.finished);
        for chunk in &finished {
            desk.claimed.remove(&chunk.key);
        }
        finished
    }

    /// Why the work stopped, if a chunk could not be built.
    pub fn failure(&self) -> Option<String> {
        self.0.desk().failure.clone()
    }

    /// Replaces the queue.
    pub fn order(&self, jobs: Vec<Job>, focus: Focus) {
        let mut desk = self.0.desk();
        desk.focus = Some(focus);
        desk.queue = jobs.into();
        for chunk in desk.finished.clone() {
            self.0.queue_children(&mut desk, &chunk);
        }
        self.0.hire(&mut desk);
    }

    /// Empties the queue. Chunks that are under way still arrive.
    pub fn pause(&self) {
        let mut desk = self.0.desk();
        desk.focus = None;
        desk.queue.clear();
    }
}

impl Drop for Workshop {
    fn drop(&mut self) {
        self.pause();
        self.0.cancel.cancel();
    }
}

impl Shared {
    fn desk(&self) -> MutexGuard<'_, Desk> {
        self.desk.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn queue_children(&self, desk: &mut Desk, chunk: &Chunk) {
        let Some(focus) = desk.focus else { return };
        for (key, bounds) in (0..4).filter_map(|quadrant| chunk.wanted_child(quadrant, &focus)) {
            desk.queue.push(Job::new(key, &bounds, &focus, &self.terrain));
        }
    }

    /// Gives a job to each idle thread. Every job is a task of its own, so that other users of
    /// the pool get their turn.
    fn hire(self: &Arc<Self>, desk: &mut Desk) {
        let pool = AsyncComputeTaskPool::get_or_init(|| {
            // Without an app there is no pool yet, and `--threads` has sized rayon's.
            TaskPoolBuilder::new().num_threads(rayon::current_num_threads()).build()
        });
        while desk.workers < pool.thread_num().max(1) && desk.failure.is_none() {
            let Some(job) = desk.queue.pop() else { return };
            if desk.claimed.insert(job.key) {
                desk.workers += 1;
                let shared = Arc::clone(self);
                pool.spawn(async move { shared.work(job.key) }).detach();
            }
        }
    }

    fn work(self: &Arc<Self>, key: ChunkKey) {
        let built = catch_unwind(AssertUnwindSafe(|| (self.builder)(&self.terrain, key, &self.cancel)));
        let mut desk = self.desk();
        desk.workers -= 1;
        match built {
            Ok(Ok(chunk)) => {
                self.queue_children(&mut desk, &chunk);
                desk.finished.push(Arc::new(chunk));
            }
            Ok(Err(Cancelled)) => return,
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause was given");
                let [x, z] = key.corner().to_array();
                desk.failure = Some(format!(
                    "the land at {x}, {z} ({} m cells) could not be built: {cause}",
                    key.cell()
                ));
            }
        }
        self.hire(&mut desk);
    }
}
