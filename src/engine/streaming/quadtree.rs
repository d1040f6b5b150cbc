//! The loaded chunks of one world, and CDLOD's selection of which to draw.

use std::sync::Arc;
use std::time::Instant;

use bevy::platform::collections::{HashMap, HashSet};
use glam::{DVec2, DVec3, Vec2, Vec3Swizzles};

use super::{
    chunk::Chunk,
    chunk_mesh::CAVE_LOD,
    lod::{ChunkKey, LodFocus, ROOT_LOD},
    ray::first_hit,
    scheduler::{Builder, Job, Scheduler},
    selection::{SelectedChunk, Selection},
};
use crate::terrain::Terrain;

/// How long a new chunk takes to geomorph out of its parent.
const ARRIVAL_SECONDS: f32 = 0.35;
/// A chunk is freed at this many times its range. The hysteresis keeps it from being built again and again.
const KEEP_SLACK: f64 = 1.2;

struct Resident {
    chunk: Arc<Chunk>,
    /// When its geomorph out of its parent began; `None` if it has none.
    arrived: Option<Instant>,
    in_use: bool,
    /// Copies, so that a frame's bookkeeping need not fetch every chunk from memory.
    id: u64,
    bytes: usize,
}

/// Counts of chunks that are wanted and not loaded.
#[derive(Clone, Copy, Default)]
pub(crate) struct Missing {
    pub all: usize,
    pub coarse: usize,
    pub faced: usize,
    pub prominent: usize,
}

impl Missing {
    pub(super) fn of(jobs: &[Job]) -> Self {
        let count = |counts: fn(&&Job) -> bool| jobs.iter().filter(counts).count();
        Self {
            all: jobs.len(),
            coarse: count(|job| job.is_coarse),
            faced: count(|job| job.is_faced),
            prominent: count(|job| job.is_prominent),
        }
    }
}

pub(crate) struct Quadtree {
    pub(super) scheduler: Scheduler,
    residents: HashMap<ChunkKey, Resident>,
}

impl Quadtree {
    pub(super) fn new(terrain: Terrain, builder: Builder) -> Self {
        Self { scheduler: Scheduler::new(terrain, builder), residents: HashMap::default() }
    }

    pub fn terrain(&self) -> &Terrain {
        self.scheduler.terrain()
    }

    pub fn chunks(&self) -> impl Iterator<Item = &Arc<Chunk>> {
        self.residents.values().map(|resident| &resident.chunk)
    }

    /// The key and id of each loaded chunk.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = (ChunkKey, u64)> {
        self.residents.iter().map(|(&key, resident)| (key, resident.id))
    }

    pub fn get(&self, key: ChunkKey) -> Option<&Arc<Chunk>> {
        self.residents.get(&key).map(|resident| &resident.chunk)
    }

    pub fn id_at(&self, key: ChunkKey) -> Option<u64> {
        self.residents.get(&key).map(|resident| resident.id)
    }

    pub fn bytes(&self) -> usize {
        self.residents.values().map(|resident| resident.bytes).sum()
    }

    /// The finest loaded chunk over a point.
    pub fn chunk_at(&self, point: DVec2) -> Option<&Chunk> {
        let found = (0..=ROOT_LOD).find_map(|lod| self.residents.get(&ChunkKey::containing(lod, point)));
        found.map(|resident| &*resident.chunk)
    }

    /// The heights of ground and water at a point.
    pub fn heights_at(&self, point: DVec2) -> Option<Vec2> {
        self.chunk_at(point).filter(|_| point.is_finite()).map(|chunk| chunk.heights_at(point))
    }

    /// Metres from a point to the nearest rock, negative inside it, where caves are loaded.
    pub fn cave_clearance(&self, point: DVec3) -> Option<f32> {
        let resident = self.residents.get(&ChunkKey::containing(CAVE_LOD, point.xz()))?;
        resident.chunk.caves.as_ref()?.patch.clearance(point.to_array())
    }

    fn height_above(&self, point: DVec3) -> Option<f64> {
        Some(point.y - f64::from(self.heights_at(point.xz())?.x))
    }

    /// To the nearest rock where caves are loaded, and elsewhere the height above the ground.
    pub fn clearance(&self, point: DVec3) -> Option<f64> {
        self.cave_clearance(point).map(f64::from).or_else(|| self.height_above(point))
    }

    /// Where a ray first meets the ground within `max_m` metres.
    pub fn raycast(&self, from: DVec3, direction: DVec3, max_m: f64) -> Option<DVec3> {
        self.curved_raycast(from, direction, max_m, 0.0)
    }

    /// The same on land that is drawn with this curvature.
    pub fn curved_raycast(
        &self,
        from: DVec3,
        direction: DVec3,
        max_m: f64,
        curvature_per_m: f64,
    ) -> Option<DVec3> {
        let at = |along: f64| {
            from + direction * along + DVec3::Y * curvature_per_m * (direction.xz() * along).length_squared()
        };
        first_hit(at, |point| self.height_above(point), max_m)
    }

    /// The same for any rock, so the ray may enter a cave.
    #[cfg(feature = "engine")]
    pub fn solid_raycast(&self, from: DVec3, direction: DVec3, max_m: f64) -> Option<DVec3> {
        first_hit(|along| from + direction * along, |point| self.clearance(point), max_m)
    }

    pub(super) fn insert(&mut self, chunk: Arc<Chunk>, arrived: Option<Instant>) {
        let (id, bytes) = (chunk.id, chunk.bytes());
        self.residents.insert(chunk.key, Resident { chunk, arrived, in_use: false, id, bytes });
    }

    /// Selects for each focus, frees the chunks that none is near, and lists the missing ones.
    pub(super) fn select(&mut self, foci: &[LodFocus]) -> (Vec<Arc<Selection>>, Vec<Job>) {
        self.prefetch();
        let mut jobs = Vec::new();
        let selections = foci.iter().map(|focus| Arc::new(self.select_one(focus, &mut jobs))).collect();
        self.residents.retain(|key, resident| {
            std::mem::take(&mut resident.in_use)
                || foci.iter().any(|focus| focus.wants(key.lod, &resident.chunk.bounds(), KEEP_SLACK))
        });
        // Two foci may miss the same chunk. Its most urgent job is kept.
        jobs.sort_unstable_by(|a, b| b.cmp(a));
        let mut keys = HashSet::new();
        jobs.retain(|job| keys.insert(job.key));
        (selections, jobs)
    }

    /// Chunks have left the processor's cache since the last frame. These reads overlap, and the walk's would each wait.
    fn prefetch(&self) {
        for Resident { chunk, .. } in self.residents.values() {
            let heights = chunk.quadrants.each_ref().map(|quadrant| quadrant.highest_m);
            std::hint::black_box((
                Arc::strong_count(chunk),
                chunk.key,
                heights,
                chunk.plants.tallest_m,
                chunk.plants.instances.len(),
            ));
        }
    }

    /// Walks down, breadth first, as far as chunks are both wanted and loaded.
    fn select_one(&mut self, focus: &LodFocus, jobs: &mut Vec<Job>) -> Selection {
        let now = Instant::now();
        let mut chunks = Vec::with_capacity(if focus.disc.is_some() { 0 } else { self.residents.len() });
        let (mut wanted, earlier_jobs) = (0, jobs.len());
        let mut try_select = |chunks: &mut Vec<SelectedChunk>, key: ChunkKey, bounds, parent| {
            wanted += 1;
            if wanted > focus.max_chunks {
                return false;
            }
            let Some(resident) = self.residents.get_mut(&key) else {
                let parent = chunks.get(parent).map(|selected: &SelectedChunk| &selected.chunk);
                jobs.push(Job::new(key, parent, &bounds, focus, self.scheduler.terrain()));
                return false;
            };
            resident.in_use = true;
            let age = resident.arrived.map_or(f32::MAX, |then| (now - then).as_secs_f32());
            let min_morph = (1.0 - age / ARRIVAL_SECONDS).max(0.0);
            chunks.push(SelectedChunk {
                chunk: Arc::clone(&resident.chunk),
                parent,
                drawn: [true; 4],
                min_morph,
            });
            true
        };
        for key in focus.roots() {
            let own_index = chunks.len();
            try_select(&mut chunks, key, key.bounds(0.0, 0.0), own_index);
        }
        let mut index = 0;
        while index < chunks.len() {
            for quadrant in 0..4 {
                if let Some((key, bounds)) = chunks[index].chunk.wanted_child(quadrant, focus) {
                    chunks[index].drawn[quadrant] = !try_select(&mut chunks, key, bounds, index);
                }
            }
            index += 1;
        }
        let is_settled =
            jobs.len() == earlier_jobs && chunks.iter().all(|selected| selected.min_morph == 0.0);
        Selection { focus: *focus, chunks, is_settled, is_truncated: wanted > focus.max_chunks }
    }

    /// Takes in finished chunks, selects, and schedules what is missing.
    pub(super) fn advance(
        &mut self,
        foci: &[LodFocus],
        arrived: Option<Instant>,
    ) -> (Vec<Arc<Selection>>, Missing) {
        for chunk in self.scheduler.collect() {
            self.insert(chunk, arrived);
        }
        let (selections, jobs) = self.select(foci);
        let missing = Missing::of(&jobs);
        self.scheduler.schedule(jobs, foci);
        (selections, missing)
    }
}
