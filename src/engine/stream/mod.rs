//! Keeps the right chunks loaded as the camera moves and the world changes.
//!
//! One world is on screen at a time. Its successor is built out of sight and replaces it in one
//! step. Changes that come meanwhile wait, and only the latest is kept: so a dragged slider
//! shows a steady run of whole worlds.

mod land;
#[cfg(test)]
mod tests;
mod workshop;

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::prelude::Resource;

pub(crate) use land::{Land, Layout, Placed};
use workshop::Builder;

use crate::mesh::chunk::Chunk;
use crate::mesh::lod::Focus;
use crate::terrain::Terrain;
use crate::world::World;

/// How long new colours or plants may wait for full detail before they are shown without it.
const REPAINT_PATIENCE: Duration = Duration::from_secs(2);

#[derive(Resource)]
pub(crate) struct Streamer {
    shown: Land,
    successor: Option<Successor>,
    /// The latest world, if work on it has not begun.
    waiting: Option<Terrain>,
    /// The world on screen, with the latest sky.
    terrain: Terrain,
    builder: Builder,
    layout: Arc<Layout>,
    missing: usize,
    /// New chunks grow out of their parents. A still picture has no use for that.
    pub animated: bool,
}

struct Successor {
    land: Land,
    /// When it may be shown with its coarse view alone.
    due: Instant,
}

impl Streamer {
    pub fn new(terrain: Terrain) -> Self {
        Self::with_builder(terrain, Chunk::build)
    }

    pub(super) fn with_builder(terrain: Terrain, builder: Builder) -> Self {
        Self {
            shown: Land::new(terrain.clone(), builder),
            successor: None,
            waiting: None,
            terrain,
            builder,
            layout: Arc::default(),
            missing: 1,
            animated: true,
        }
    }

    pub fn land(&self) -> &Land {
        &self.shown
    }

    pub fn terrain(&self) -> &Terrain {
        &self.terrain
    }

    /// The last terrain that was asked for, which may not be on screen yet.
    pub fn latest(&self) -> &Terrain {
        let successor = self.successor.as_ref().map(|successor| successor.land.terrain());
        self.waiting.as_ref().or(successor).unwrap_or(&self.terrain)
    }

    pub fn layout(&self) -> &Arc<Layout> {
        &self.layout
    }

    /// Chunks known to be missing. Each may bring children that are missing too.
    pub fn pending(&self) -> usize {
        self.missing
    }

    pub fn is_complete(&self) -> bool {
        self.missing == 0 && self.successor.is_none() && self.waiting.is_none()
    }

    pub fn failure(&self) -> Option<String> {
        self.successor.as_ref().map_or(&self.shown, |successor| &successor.land).workshop.failure()
    }

    pub fn request(&mut self, terrain: Terrain) {
        self.waiting = Some(terrain);
    }

    pub fn update(&mut self, focus: &Focus) {
        self.begin_waiting_world();
        if let Some(successor) = &mut self.successor {
            let (layout, missing) = successor.land.advance(focus, None);
            self.missing = missing.all;
            if missing.all > 0 && (missing.coarse > 0 || Instant::now() < successor.due) {
                self.layout = Arc::new(self.shown.survey(focus).0);
                return;
            }
            self.layout = Arc::new(layout);
        }
        if let Some(successor) = self.successor.take() {
            self.terrain = successor.land.terrain().clone();
            self.shown = successor.land;
            self.begin_waiting_world();
            if let Some(next) = &mut self.successor {
                next.land.advance(focus, None);
            }
            return;
        }
        let (layout, missing) = self.shown.advance(focus, self.animated.then(Instant::now));
        self.layout = Arc::new(layout);
        self.missing = missing.all;
    }

    fn begin_waiting_world(&mut self) {
        // A successor that is nearly due is left to finish, or a drag would never show anything.
        if self.successor.is_some() && self.failure().is_none() {
            return;
        }
        let Some(terrain) = self.waiting.take() else { return };
        self.successor = None;
        let (old, new) = (self.terrain.world(), terrain.world());
        let Some(stale_level) = Chunk::coarsest_level_changed(old, new) else {
            self.terrain = terrain;
            return;
        };
        let patience = if moves_land(old, new) { Duration::ZERO } else { REPAINT_PATIENCE };
        let mut land = Land::new(terrain, self.builder);
        for chunk in self.shown.chunks().filter(|chunk| chunk.key.level > stale_level) {
            land.admit(Arc::clone(chunk), None);
        }
        self.shown.workshop.pause();
        self.successor = Some(Successor { land, due: Instant::now() + patience });
    }
}

fn moves_land(old: &World, new: &World) -> bool {
    new.changes_since(old).heights
}
