//! Builds chunks in order of priority, on Bevy's async task pool.
//!
//! A worker that finishes a chunk queues that chunk's children and takes the next job itself, so
//! the land fills in at the same speed however slowly frames are drawn.

use std::collections::BinaryHeap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bevy::platform::collections::{HashMap, HashSet};
use bevy::tasks::{AsyncComputeTaskPool, TaskPoolBuilder};

use super::chunk::Chunk;
use super::lod::{Bounds, ChunkKey, LodFocus, ROOT_LOD};
use crate::terrain::{Cancel, Cancelled, Redraw, Terrain};

/// The coarse view has no cells finer than this.
const FINEST_COARSE_CELL_M: f64 = 16.0;
/// The range of each LOD in the coarse view, in widths of its chunks.
const COARSE_RANGE: f64 = 0.6;
/// Without the chunks beyond this share of their range, the land is less than one LOD coarser than it should be.
const PROMINENT_SHARE: f64 = 0.6;

/// Makes a chunk. Tests put a failing one in the place of [`Chunk::build`].
pub(crate) type Builder = fn(&Terrain, ChunkKey, &Cancel) -> Result<Chunk, Cancelled>;

/// A chunk that is wanted and missing. The greatest job is the most urgent.
#[derive(Clone)]
pub(super) struct Job {
    pub key: ChunkKey,
    /// None for a root.
    parent: Option<Arc<Chunk>>,
    /// Part of the coarse view, which a new world needs before it may be shown.
    pub is_coarse: bool,
    /// In front of the camera.
    pub is_faced: bool,
    /// In front of the camera, and so near that the land is a blur without it.
    pub is_prominent: bool,
    /// From the eye, in widths of the chunk, so near and large chunks come first.
    distance_in_widths: f64,
}

impl Job {
    pub fn new(
        key: ChunkKey,
        parent: Option<&Arc<Chunk>>,
        bounds: &Bounds,
        focus: &LodFocus,
        terrain: &Terrain,
    ) -> Self {
        let distance_in_widths = bounds.distance(focus.eye) / key.size();
        let is_cheap = key.cell() >= terrain.coarse_cell().max(FINEST_COARSE_CELL_M);
        let is_coarse = key.lod == ROOT_LOD || (is_cheap && distance_in_widths < COARSE_RANGE);
        let is_faced = focus.faces(bounds);
        let is_prominent =
            is_faced && distance_in_widths * key.size() < PROMINENT_SHARE * focus.range(key.lod);
        Self { key, parent: parent.cloned(), is_coarse, is_faced, is_prominent, distance_in_widths }
    }
}

impl Ord for Job {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        (self.is_coarse, self.is_faced)
            .cmp(&(other.is_coarse, other.is_faced))
            .then(other.distance_in_widths.total_cmp(&self.distance_in_widths))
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
pub(super) struct Scheduler(Arc<Shared>);

struct Shared {
    terrain: Terrain,
    builder: Builder,
    cancel: Cancel,
    queue: Mutex<Queue>,
}

#[derive(Default)]
struct Queue {
    /// Empty while paused.
    foci: Vec<LodFocus>,
    jobs: BinaryHeap<Job>,
    /// Being built, or built and not yet collected.
    claimed: HashSet<ChunkKey>,
    finished: Vec<Arc<Chunk>>,
    workers: usize,
    failure: Option<String>,
    /// Chunks of the world before, which serve again if the strokes have not reached them.
    offered: HashMap<ChunkKey, (Arc<Redraw>, Arc<Chunk>)>,
}

impl Scheduler {
    pub fn new(terrain: Terrain, builder: Builder) -> Self {
        Self(Arc::new(Shared { terrain, builder, cancel: Cancel::default(), queue: Mutex::default() }))
    }

    pub fn terrain(&self) -> &Terrain {
        &self.0.terrain
    }

    pub fn offer(&self, redraw: Redraw, chunks: Vec<Arc<Chunk>>) {
        let redraw = Arc::new(redraw);
        self.0.queue().offered =
            chunks.into_iter().map(|chunk| (chunk.key, (Arc::clone(&redraw), chunk))).collect();
    }

    pub fn collect(&self) -> Vec<Arc<Chunk>> {
        let mut queue = self.0.queue();
        let finished = std::mem::take(&mut queue.finished);
        for chunk in &finished {
            queue.claimed.remove(&chunk.key);
        }
        finished
    }

    /// Why the work stopped, if a chunk could not be built.
    pub fn failure(&self) -> Option<String> {
        self.0.queue().failure.clone()
    }

    /// Replaces the jobs that have not begun.
    pub fn schedule(&self, jobs: Vec<Job>, foci: &[LodFocus]) {
        let mut queue = self.0.queue();
        queue.foci = foci.to_vec();
        if jobs.is_empty() {
            queue.offered.clear();
        }
        queue.jobs = jobs.into();
        for chunk in queue.finished.clone() {
            self.0.queue_children(&mut queue, &chunk);
        }
    }

    /// Gives jobs to the threads that are idle.
    pub fn wake_workers(&self) {
        self.0.spawn_workers(&mut self.0.queue());
    }

    /// Empties the queue. Chunks that are under way still arrive.
    pub fn pause(&self) {
        let mut queue = self.0.queue();
        queue.foci.clear();
        queue.jobs.clear();
    }
}

impl Drop for Scheduler {
    fn drop(&mut self) {
        self.pause();
        self.0.cancel.cancel();
    }
}

impl Shared {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn queue_children(&self, queue: &mut Queue, chunk: &Arc<Chunk>) {
        for focus in &queue.foci {
            for (key, bounds) in (0..4).filter_map(|quadrant| chunk.wanted_child(quadrant, focus)) {
                queue.jobs.push(Job::new(key, Some(chunk), &bounds, focus, &self.terrain));
            }
        }
    }

    /// Gives a job to each idle thread. Every job is a task of its own, so that other users of
    /// the pool get their turn.
    fn spawn_workers(self: &Arc<Self>, queue: &mut Queue) {
        let pool = AsyncComputeTaskPool::get_or_init(|| {
            // Without an app there is no pool yet, and `--threads` has sized rayon's.
            TaskPoolBuilder::new().num_threads(rayon::current_num_threads()).build()
        });
        while queue.workers < pool.thread_num().max(1) && queue.failure.is_none() {
            let Some(job) = queue.jobs.pop() else { return };
            if queue.claimed.insert(job.key) {
                queue.workers += 1;
                let shared = Arc::clone(self);
                pool.spawn(async move { shared.work(job) }).detach();
            }
        }
    }

    fn work(self: &Arc<Self>, Job { key, parent, .. }: Job) {
        let offered = self.queue().offered.remove(&key);
        let built = catch_unwind(AssertUnwindSafe(|| {
            if let Some((redraw, chunk)) = offered
                && redraw.keeps_erosion(&Chunk::grid(key), &self.cancel)?
            {
                return Ok(chunk);
            }
            let mut chunk = (self.builder)(&self.terrain, key, &self.cancel)?;
            parent.into_iter().for_each(|parent| chunk.plants.link_to_parent(key, &parent.plants));
            Ok(Arc::new(chunk))
        }));
        let mut queue = self.queue();
        queue.workers -= 1;
        match built {
            Ok(Ok(chunk)) => {
                self.queue_children(&mut queue, &chunk);
                queue.finished.push(chunk);
            }
            Ok(Err(Cancelled)) => return,
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause was given");
                let [x, z] = key.corner().to_array();
                queue.failure = Some(format!(
                    "the land at {x}, {z} ({} m cells) could not be built: {cause}",
                    key.cell()
                ));
            }
        }
        self.spawn_workers(&mut queue);
    }
}
