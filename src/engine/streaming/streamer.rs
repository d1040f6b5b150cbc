//! Keeps the right chunks loaded as the camera moves and the world changes.
//!
//! One world is on screen at a time. Its successor is built out of sight and replaces it in one
//! step. Changes that come meanwhile wait, and only the latest is kept: so a dragged slider
//! shows a steady run of whole worlds.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::prelude::Resource;

use super::{
    chunk::Chunk,
    lod::LodFocus,
    quadtree::{Missing, Quadtree},
    scheduler::Builder,
    selection::Selection,
};
use crate::terrain::Terrain;

/// How long new colours or plants may wait for full detail before they are shown without it.
const MAX_DETAIL_WAIT: Duration = Duration::from_secs(2);

#[derive(Resource)]
pub(crate) struct Streamer {
    shown: Quadtree,
    successor: Option<Successor>,
    /// The latest world, if work on it has not begun.
    waiting: Option<Terrain>,
    /// The world on screen, with the latest sky.
    terrain: Terrain,
    builder: Builder,
    /// One for each focus of the last update.
    selections: Vec<Arc<Selection>>,
    missing: Missing,
    /// Whether new chunks geomorph out of their parents. Still pictures turn this off.
    pub animated: bool,
}

struct Successor {
    quadtree: Quadtree,
    /// When it may be shown with its coarse view alone.
    due: Instant,
}

impl Streamer {
    pub fn new(terrain: Terrain) -> Self {
        Self::with_builder(terrain, Chunk::build)
    }

    pub(super) fn with_builder(terrain: Terrain, builder: Builder) -> Self {
        Self {
            shown: Quadtree::new(terrain.clone(), builder),
            successor: None,
            waiting: None,
            terrain,
            builder,
            selections: Vec::new(),
            missing: Missing { all: 1, coarse: 1, faced: 1 },
            animated: true,
        }
    }

    pub fn quadtree(&self) -> &Quadtree {
        &self.shown
    }

    pub fn terrain(&self) -> &Terrain {
        &self.terrain
    }

    /// The last terrain that was asked for, which may not be on screen yet.
    pub fn latest(&self) -> &Terrain {
        let successor = self.successor.as_ref().map(|successor| successor.quadtree.terrain());
        self.waiting.as_ref().or(successor).unwrap_or(&self.terrain)
    }

    pub fn selections(&self) -> &[Arc<Selection>] {
        &self.selections
    }

    /// Chunks known to be missing. Each may bring children that are missing too.
    pub fn pending(&self) -> Missing {
        self.missing
    }

    pub fn is_complete(&self) -> bool {
        self.missing.all == 0 && self.successor.is_none() && self.waiting.is_none()
    }

    pub fn failure(&self) -> Option<String> {
        self.successor.as_ref().map_or(&self.shown, |successor| &successor.quadtree).scheduler.failure()
    }

    pub fn request(&mut self, terrain: Terrain) {
        self.waiting = Some(terrain);
    }

    /// Each quadtree gets the ranges of its own world, whichever world the foci were made for.
    pub fn update(&mut self, foci: &[LodFocus]) {
        let foci_in =
            |terrain: &Terrain| foci.iter().map(|focus| focus.in_world(terrain.world())).collect::<Vec<_>>();
        self.begin_waiting_world();
        if let Some(successor) = &mut self.successor {
            let (selections, missing) =
                successor.quadtree.advance(&foci_in(successor.quadtree.terrain()), None);
            self.missing = missing;
            if missing.all > 0 && (missing.coarse > 0 || Instant::now() < successor.due) {
                self.selections = self.shown.select(&foci_in(&self.terrain)).0;
                return;
            }
            self.selections = selections;
        }
        if let Some(successor) = self.successor.take() {
            self.terrain = successor.quadtree.terrain().clone();
            self.shown = successor.quadtree;
            self.begin_waiting_world();
            if let Some(next) = &mut self.successor {
                next.quadtree.advance(&foci_in(next.quadtree.terrain()), None);
            }
            return;
        }
        let (selections, missing) =
            self.shown.advance(&foci_in(&self.terrain), self.animated.then(Instant::now));
        self.selections = selections;
        self.missing = missing;
    }

    fn begin_waiting_world(&mut self) {
        // A successor is not interrupted, or a dragged slider would never show anything.
        if self.successor.is_some() && self.failure().is_none() {
            return;
        }
        let Some(terrain) = self.waiting.take() else { return };
        self.successor = None;
        let (old, new) = (self.terrain.world(), terrain.world());
        let Some(stale_lod) = Chunk::coarsest_lod_changed(old, new) else {
            self.terrain = terrain;
            return;
        };
        let wait = if new.changes_since(old).heights { Duration::ZERO } else { MAX_DETAIL_WAIT };
        let mut quadtree = Quadtree::new(terrain, self.builder);
        for chunk in self.shown.chunks().filter(|chunk| chunk.key.lod > stale_lod) {
            quadtree.insert(Arc::clone(chunk), None);
        }
        self.shown.scheduler.pause();
        self.successor = Some(Successor { quadtree, due: Instant::now() + wait });
    }
}
