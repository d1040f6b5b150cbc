//! Keeps the right chunks loaded as the camera moves and the world changes.
//!
//! One world is shown at a time. Its successor is built out of sight and replaces it in one step,
//! after which the picture grows from one to the other. Changes that come meanwhile wait, and only
//! the latest is kept: so a dragged slider shows a steady run of whole worlds.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::prelude::Resource;
use glam::{DVec2, Vec2};

use super::{
    chunk::Chunk,
    growth::{Blend, Growth},
    lod::LodFocus,
    quadtree::{Missing, Quadtree},
    region::Region,
    retired::Retired,
    scheduler::Builder,
    selection::Selection,
};
use crate::terrain::{Effect, Redraw, Terrain};

/// How long new colours or plants may wait for full detail before they are shown without it.
const MAX_DETAIL_WAIT: Duration = Duration::from_secs(2);
/// How long new heights get to gain their detail before work turns to the next world.
const MAX_TURN: Duration = Duration::from_millis(600);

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
    /// As the next update will draw it. It is a frame ahead, so that a camera can keep clear of the ground.
    growth: Option<Growth>,
    drawn_growth: Option<Growth>,
    retired: Retired,
    last_update: Instant,
    shown_since: Instant,
    /// Whether new chunks geomorph out of their parents, and new worlds grow. Still pictures turn this off.
    pub animated: bool,
}

struct Successor {
    quadtree: Quadtree,
    /// When it may be shown with its coarse view alone.
    due: Instant,
    has_new_heights: bool,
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
            missing: Missing { all: 1, coarse: 1, faced: 1, prominent: 1 },
            growth: None,
            drawn_growth: None,
            retired: Retired::default(),
            last_update: Instant::now(),
            shown_since: Instant::now(),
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

    /// Whether it holds nothing of an earlier world.
    pub(super) fn is_tidy(&self) -> bool {
        self.drawn_growth.is_none() && self.retired.is_empty()
    }

    /// The quadtree that is being worked on.
    fn newest(&self) -> &Quadtree {
        self.successor.as_ref().map_or(&self.shown, |successor| &successor.quadtree)
    }

    pub fn failure(&self) -> Option<String> {
        self.newest().scheduler.failure()
    }

    pub fn request(&mut self, terrain: Terrain) {
        self.waiting = Some(terrain);
    }

    #[cfg(feature = "explorer")]
    pub fn growth(&self) -> Option<&Growth> {
        self.growth.as_ref()
    }

    /// The growth in the frame of the last update.
    pub fn drawn_growth(&self) -> Option<&Growth> {
        self.drawn_growth.as_ref()
    }

    /// What to draw for one of the selections in that frame.
    pub fn drawn(&self, selection: &Arc<Selection>) -> (Arc<Selection>, Option<Blend>) {
        match self.drawn_growth().and_then(|growth| growth.blend(selection, &self.shown)) {
            Some((drawn, blend)) => (drawn, Some(blend)),
            None => (Arc::clone(selection), None),
        }
    }

    /// The heights of ground and water at a point, at a stage of the growth.
    pub fn heights_at(&self, point: DVec2, growth: Option<&Growth>) -> Option<Vec2> {
        let heights = self.shown.heights_at(point)?;
        Some(growth.map_or(heights, |growth| growth.heights_at(point, heights, self.terrain.world())))
    }

    /// The land around a point in the frame of the last update. Where none is loaded, it is taken for sea.
    pub fn region(&self, point: DVec2) -> Region {
        let sea_m = self.terrain.world().sea_level_m() as f32;
        let new = Region::around(point, |key| self.shown.get(key).map(Arc::as_ref))
            .unwrap_or(Region { mean_m: sea_m, valley_floor_m: sea_m });
        self.drawn_growth()
            .and_then(|growth| Some(growth.old_region(point)?.lerp(new, growth.share)))
            .unwrap_or(new)
    }

    pub fn update(&mut self, foci: &[LodFocus]) {
        self.retired.advance();
        let missing_in_shown = self.update_quadtrees(foci);
        let seconds = std::mem::replace(&mut self.last_update, Instant::now()).elapsed().as_secs_f32();
        let is_hurried = self.waiting.is_some() || self.successor.is_some();
        let ended = std::mem::replace(&mut self.drawn_growth, self.growth.take())
            .filter(|_| self.drawn_growth.is_none());
        ended.into_iter().for_each(|growth| self.retired.add(growth));
        self.growth = self
            .drawn_growth
            .clone()
            .and_then(|growth| growth.advanced(seconds, foci, missing_in_shown, is_hurried));
    }

    /// Starts on what the last update found missing.
    pub fn wake_workers(&self) {
        self.newest().scheduler.wake_workers();
    }

    /// Returns what the shown quadtree lacks. Each quadtree gets the ranges of its own world, whichever world
    /// the foci were made for.
    fn update_quadtrees(&mut self, foci: &[LodFocus]) -> Missing {
        let foci_in =
            |terrain: &Terrain| foci.iter().map(|focus| focus.in_world(terrain.world())).collect::<Vec<_>>();
        self.begin_waiting_world();
        if let Some(successor) = &mut self.successor {
            let (selections, missing) =
                successor.quadtree.advance(&foci_in(successor.quadtree.terrain()), None);
            self.missing = missing;
            let is_ready = missing.all == 0 || (missing.coarse == 0 && Instant::now() >= successor.due);
            // Only two worlds can be blended. Before the handover the newer one can be replaced.
            let must_wait = self.growth.as_ref().is_some_and(Growth::has_handed_over);
            if !is_ready || must_wait {
                let (selections, jobs) = self.shown.select(&foci_in(&self.terrain));
                self.selections = selections;
                return Missing::of(&jobs);
            }
            if self.animated && successor.has_new_heights && self.growth.is_none() {
                let old = self.shown.select(&foci_in(&self.terrain)).0;
                self.growth = Growth::new(self.terrain.world(), &old);
            }
            self.selections = selections;
        }
        if let Some(successor) = self.successor.take() {
            self.terrain = successor.quadtree.terrain().clone();
            self.retired.add(std::mem::replace(&mut self.shown, successor.quadtree));
            self.shown_since = Instant::now();
            let missing = self.missing;
            self.begin_waiting_world();
            if let Some(next) = &mut self.successor {
                next.quadtree.advance(&foci_in(next.quadtree.terrain()), None);
            }
            return missing;
        }
        let (selections, missing) =
            self.shown.advance(&foci_in(&self.terrain), self.animated.then(Instant::now));
        self.selections = selections;
        self.missing = missing;
        missing
    }

    fn begin_waiting_world(&mut self) {
        // A successor is not interrupted, or a dragged slider would never show anything.
        let is_gaining_detail = self.growth.as_ref().is_some_and(|growth| !growth.has_handed_over())
            && self.shown_since.elapsed() < MAX_TURN;
        if (self.successor.is_some() || is_gaining_detail) && self.failure().is_none() {
            return;
        }
        let Some(terrain) = self.waiting.take() else { return };
        self.successor = None;
        let (old, new) = (self.terrain.world(), terrain.world());
        let Some(stale_lod) = Chunk::coarsest_lod_changed(old, new) else {
            self.terrain = terrain;
            return;
        };
        let has_new_heights = new.changes_since(old).heights;
        let wait = if has_new_heights { Duration::ZERO } else { MAX_DETAIL_WAIT };
        let redraw = Redraw::between(&self.terrain, &terrain);
        let (mut quadtree, mut doubtful) = (Quadtree::new(terrain, self.builder), Vec::new());
        for chunk in self.shown.chunks().cloned() {
            match redraw.as_ref().map_or(Effect::Certain, |redraw| redraw.effect_on(&Chunk::grid(chunk.key)))
            {
                Effect::None => quadtree.insert(chunk, None),
                Effect::Possible => doubtful.push(chunk),
                Effect::Certain if chunk.key.lod > stale_lod => quadtree.insert(chunk, None),
                Effect::Certain => {}
            }
        }
        redraw.into_iter().for_each(|redraw| quadtree.scheduler.offer(redraw, std::mem::take(&mut doubtful)));
        self.shown.scheduler.pause();
        self.successor = Some(Successor { quadtree, due: Instant::now() + wait, has_new_heights });
    }
}
