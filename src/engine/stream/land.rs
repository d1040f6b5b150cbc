//! The loaded chunks of one world, and the choice of which to draw.

use std::sync::Arc;
use std::time::Instant;

use bevy::platform::collections::HashMap;
use glam::{DVec2, DVec3, Vec2, Vec3Swizzles};

use super::workshop::{Builder, Job, Workshop};
use crate::mesh::chunk::Chunk;
use crate::mesh::lod::{ChunkKey, Focus, ROOT_LEVEL};
use crate::mesh::solid::CAVE_LEVEL;
use crate::terrain::Terrain;

/// How long a new chunk takes to grow out of its parent.
const ARRIVAL_SECONDS: f32 = 0.35;
/// A chunk is freed when it is this many times further than its range.
const KEEP_SLACK: f64 = 1.2;

/// The chunks in use, parents before children. Their drawn quadrants cover the view once.
#[derive(Default)]
pub(crate) struct Layout {
    pub chunks: Vec<Placed>,
    /// Nothing is missing or still growing, so neighbours meet exactly.
    pub settled: bool,
}

pub(crate) struct Placed {
    pub chunk: Arc<Chunk>,
    /// An index into the layout. A root is its own parent.
    pub parent: usize,
    /// The quadrants that no child covers.
    pub drawn: [bool; 4],
    /// 1 when the chunk has just arrived and looks like its parent, falling to 0.
    pub newness: f32,
}

struct Resident {
    chunk: Arc<Chunk>,
    /// `None` for a chunk that is shown as it is from the start.
    arrived: Option<Instant>,
    in_use: bool,
    /// Copies, so that a frame's bookkeeping need not fetch every chunk from memory.
    id: u64,
    bytes: usize,
}

/// What a survey found missing.
#[derive(Clone, Copy, Default)]
pub(super) struct Missing {
    pub all: usize,
    pub coarse: usize,
}

pub(crate) struct Land {
    pub(super) workshop: Workshop,
    residents: HashMap<ChunkKey, Resident>,
}

impl Land {
    pub(super) fn new(terrain: Terrain, builder: Builder) -> Self {
        Self { workshop: Workshop::new(terrain, builder), residents: HashMap::default() }
    }

    pub fn terrain(&self) -> &Terrain {
        self.workshop.terrain()
    }

    pub fn chunks(&self) -> impl Iterator<Item = &Arc<Chunk>> {
        self.residents.values().map(|resident| &resident.chunk)
    }

    /// The key and id of each loaded chunk.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = (ChunkKey, u64)> {
        self.residents.iter().map(|(&key, resident)| (key, resident.id))
    }

    pub fn id_at(&self, key: ChunkKey) -> Option<u64> {
        self.residents.get(&key).map(|resident| resident.id)
    }

    pub fn bytes(&self) -> usize {
        self.residents.values().map(|resident| resident.bytes).sum()
    }

    /// The finest loaded chunk over a point.
    pub fn chunk_at(&self, point: DVec2) -> Option<&Chunk> {
        let found =
            (0..=ROOT_LEVEL).find_map(|level| self.residents.get(&ChunkKey::containing(level, point)));
        found.map(|resident| &*resident.chunk)
    }

    /// The heights of ground and water at a point.
    pub fn levels_at(&self, point: DVec2) -> Option<Vec2> {
        self.chunk_at(point).filter(|_| point.is_finite()).map(|chunk| chunk.levels_at(point))
    }

    /// Metres from a point to the nearest rock, negative inside it, where caves are loaded.
    pub fn cave_clearance(&self, point: DVec3) -> Option<f32> {
        let resident = self.residents.get(&ChunkKey::containing(CAVE_LEVEL, point.xz()))?;
        resident.chunk.caves.as_ref()?.patch.clearance(point.to_array())
    }

    /// Where a ray first meets the ground within `max_m` metres.
    pub fn raycast(&self, from: DVec3, direction: DVec3, max_m: f64) -> Option<DVec3> {
        let clearance = |along: f64| {
            let point = from + direction * along;
            Some(point.y - f64::from(self.levels_at(point.xz())?.x))
        };
        let (mut near, mut far) = (0.0, 0.0);
        loop {
            let above = clearance(far)?;
            if above <= 0.0 {
                break;
            }
            if far >= max_m || !far.is_finite() {
                return None;
            }
            near = far;
            far = (far + (above * 0.3).max(0.25 + far * 0.002)).min(max_m);
        }
        for _ in 0..24 {
            let middle = (near + far) / 2.0;
            if clearance(middle)? > 0.0 {
                near = middle;
            } else {
                far = middle;
            }
        }
        Some(from + direction * far)
    }

    pub(super) fn admit(&mut self, chunk: Arc<Chunk>, arrived: Option<Instant>) {
        let (id, bytes) = (chunk.id, chunk.bytes());
        self.residents.insert(chunk.key, Resident { chunk, arrived, in_use: false, id, bytes });
    }

    /// Walks down the quadtree as far as chunks are both wanted and loaded.
    pub(super) fn survey(&mut self, focus: &Focus) -> (Layout, Vec<Job>) {
        let now = Instant::now();
        let mut layout = Layout { chunks: Vec::with_capacity(self.residents.len()), settled: false };
        let mut jobs = Vec::new();
        let mut place = |layout: &mut Layout, key: ChunkKey, bounds, parent| {
            let Some(resident) = self.residents.get_mut(&key) else {
                jobs.push(Job::new(key, &bounds, focus, self.workshop.terrain()));
                return false;
            };
            resident.in_use = true;
            let age = resident.arrived.map_or(f32::MAX, |then| (now - then).as_secs_f32());
            let newness = (1.0 - age / ARRIVAL_SECONDS).max(0.0);
            layout.chunks.push(Placed {
                chunk: Arc::clone(&resident.chunk),
                parent,
                drawn: [true; 4],
                newness,
            });
            true
        };
        for key in focus.roots() {
            let own_index = layout.chunks.len();
            place(&mut layout, key, key.bounds(0.0, 0.0), own_index);
        }
        let mut index = 0;
        while index < layout.chunks.len() {
            for quadrant in 0..4 {
                if let Some((key, bounds)) = layout.chunks[index].chunk.wanted_child(quadrant, focus) {
                    layout.chunks[index].drawn[quadrant] = !place(&mut layout, key, bounds, index);
                }
            }
            index += 1;
        }
        layout.settled = jobs.is_empty() && layout.chunks.iter().all(|placed| placed.newness == 0.0);
        self.residents.retain(|key, resident| {
            std::mem::take(&mut resident.in_use)
                || focus.wants(key.level, &resident.chunk.bounds(), KEEP_SLACK)
        });
        (layout, jobs)
    }

    /// Takes in finished chunks, surveys, and orders what is missing.
    pub(super) fn advance(&mut self, focus: &Focus, arrived: Option<Instant>) -> (Layout, Missing) {
        for chunk in self.workshop.collect() {
            self.admit(chunk, arrived);
        }
        let (layout, jobs) = self.survey(focus);
        let missing = Missing { all: jobs.len(), coarse: jobs.iter().filter(|job| job.coarse).count() };
        self.workshop.order(jobs, *focus);
        (layout, missing)
    }
}
