//! New land grows out of the old: heights and colours are blended from one world to the next.
//!
//! It begins as soon as the new world has a coarse view. The old chunks are drawn at first, each blended up to
//! halfway towards its counterpart, the finest new chunk over it. Once the new world has its detail, they hand
//! over: the new chunks are drawn, and the old ones are their counterparts. So the picture never loses its detail.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::platform::collections::HashMap;
use glam::{DVec2, FloatExt, Vec2, Vec3Swizzles};

use super::{
    chunk::{Chunk, FRESH_ABOVE_SEA_M},
    lod::{ChunkKey, LodFocus, ROOT_LOD},
    quadtree::{Missing, Quadtree},
    region::Region,
    selection::Selection,
};
use crate::world::World;

/// The new world's share eases towards the first before the handover, and towards the second after it.
const TARGET_SHARES: [f32; 2] = [0.5, 1.05];
const MIN_HANDOVER_SHARE: f32 = 0.3;
/// The time constant of that easing. While yet another world waits, as in a drag, it has these for the two targets.
const EASING_S: f32 = 0.16;
const HURRIED_EASING_S: [f32; 2] = [0.1, 0.025];
/// A longer frame counts as this, so that a slow machine shows a few steps too.
const MAX_STEP_S: f32 = 0.14;
/// The old chunks are no longer refined, so they hand over once the eye has moved this far, or after this long.
const HANDOVER_DISTANCE_M: f64 = 300.0;
const MAX_WAIT: Duration = Duration::from_secs(10);
/// Beyond this they might not reach the horizon.
const MAX_DISTANCE_M: f64 = 3000.0;

#[derive(Clone)]
pub(crate) struct Growth {
    old_world: Arc<World>,
    /// What each camera drew last of the old world, and all their chunks.
    old_selections: Vec<Arc<Selection>>,
    old_chunks: Arc<HashMap<ChunkKey, Arc<Chunk>>>,
    /// Of the new world, from 0 to 1.
    pub share: f32,
    /// The share at the handover, once that has come.
    handover: Option<f32>,
    begun: Instant,
}

/// What one camera's chunks are blended with.
pub(crate) struct Blend {
    /// For each chunk of the selection that is drawn.
    pub counterparts: Vec<Option<Arc<Chunk>>>,
    pub counterparts_are_new: bool,
    /// The weight of the counterparts, and that of their horizon maps. New chunks have none before the handover.
    pub share: f32,
    pub horizon_share: f32,
    /// In the world of the chunks that are drawn, and in that of their counterparts.
    pub sea_levels_m: [f32; 2],
}

fn distance_m(selection: &Selection, focus: &LodFocus) -> f64 {
    selection.focus.eye.xz().distance(focus.eye.xz())
}

impl Growth {
    /// None if no camera had the old world all around it.
    pub(super) fn new(old_world: &World, selections: &[Arc<Selection>]) -> Option<Self> {
        let is_whole = |selection: &&Arc<Selection>| {
            let roots = selection.chunks.iter().filter(|selected| selected.chunk.key.lod == ROOT_LOD);
            roots.count() == selection.focus.roots().count()
        };
        let old_selections: Vec<_> = selections
            .iter()
            .filter(|selection| selection.focus.disc.is_none())
            .filter(is_whole)
            .cloned()
            .collect();
        let chunks = old_selections.iter().flat_map(|selection| &selection.chunks);
        let old_chunks = chunks.map(|selected| (selected.chunk.key, Arc::clone(&selected.chunk))).collect();
        (!old_selections.is_empty()).then(|| Self {
            old_world: Arc::new(old_world.clone()),
            old_selections,
            old_chunks: Arc::new(old_chunks),
            share: 0.0,
            handover: None,
            begun: Instant::now(),
        })
    }

    pub(super) fn old_region(&self, point: DVec2) -> Option<Region> {
        Region::around(point, |key| self.old_chunks.get(&key).map(Arc::as_ref))
    }

    pub(super) fn has_handed_over(&self) -> bool {
        self.handover.is_some()
    }

    /// The growth `seconds` later, or None if it has ended. `missing` is of the new world.
    pub(super) fn advanced(
        mut self,
        seconds: f32,
        foci: &[LodFocus],
        missing: Missing,
        is_hurried: bool,
    ) -> Option<Self> {
        let cameras = || foci.iter().filter(|focus| focus.disc.is_none());
        let moved_m =
            |old: &Arc<Selection>| cameras().map(|focus| distance_m(old, focus)).fold(f64::MAX, f64::min);
        let has_detail = if is_hurried { missing.prominent == 0 } else { missing.faced == 0 };
        let is_due = has_detail
            || self.begun.elapsed() > MAX_WAIT
            || self.old_selections.iter().any(|old| moved_m(old) > HANDOVER_DISTANCE_M);
        let stage = usize::from(is_due || self.has_handed_over());
        let easing_s = if is_hurried { HURRIED_EASING_S[stage] } else { EASING_S };
        self.share = self.share.lerp(TARGET_SHARES[stage], 1.0 - (-seconds.min(MAX_STEP_S) / easing_s).exp());
        if is_due && self.share >= MIN_HANDOVER_SHARE {
            self.handover.get_or_insert(self.share);
        }
        (self.share < 1.0).then_some(self)
    }

    /// A quantity of the world, between its old value and its new one.
    pub fn between(&self, new_world: &World, quantity: impl Fn(&World) -> f64) -> f64 {
        quantity(&self.old_world).lerp(quantity(new_world), self.share.into())
    }

    /// The heights of ground and water at a point, given the new ones. `grown_surface` in cdlod.wgsl does the same.
    pub(super) fn heights_at(&self, point: DVec2, new: Vec2, new_world: &World) -> Vec2 {
        let chunk = (0..=ROOT_LOD).find_map(|lod| self.old_chunks.get(&ChunkKey::containing(lod, point)));
        let Some(old) = chunk.map(|chunk| chunk.heights_at(point)) else { return new };
        let is_sea = |heights: Vec2, world: &World| {
            heights.y > heights.x && heights.y <= world.sea_level_m() as f32 + FRESH_ABOVE_SEA_M
        };
        let mut heights = old.lerp(new, self.share);
        if is_sea(old, &self.old_world) || is_sea(new, new_world) {
            heights.y = self.between(new_world, World::sea_level_m) as f32;
        }
        heights
    }

    /// What to draw in the place of a selection of the new world. None if its camera takes no part.
    pub(super) fn blend(&self, new: &Arc<Selection>, quadtree: &Quadtree) -> Option<(Arc<Selection>, Blend)> {
        let distance_m = |old: &&Arc<Selection>| distance_m(old, &new.focus);
        let old = self.old_selections.iter().min_by(|a, b| distance_m(a).total_cmp(&distance_m(b)))?;
        // The atlas must have room for both worlds.
        let fits = old.chunks.len().max(new.chunks.len()) <= new.focus.max_chunks / 2;
        if distance_m(&old) > MAX_DISTANCE_M || !fits {
            return None;
        }
        let [old_sea_m, new_sea_m] =
            [&self.old_world, quadtree.terrain().world()].map(|world| world.sea_level_m() as f32);
        Some(match self.handover {
            None => {
                let mut focus = old.focus;
                focus.eye = new.focus.eye;
                let drawn = Selection {
                    focus,
                    chunks: old.chunks.clone(),
                    is_settled: false,
                    is_truncated: old.is_truncated,
                };
                let counterparts = counterparts(&drawn, |key| quadtree.get(key));
                let sea_levels_m = [old_sea_m, new_sea_m];
                (
                    Arc::new(drawn),
                    Blend {
                        counterparts,
                        counterparts_are_new: true,
                        share: self.share,
                        horizon_share: 0.0,
                        sea_levels_m,
                    },
                )
            }
            Some(handover) => {
                let (counterparts, share) =
                    (counterparts(new, |key| self.old_chunks.get(&key)), 1.0 - self.share);
                let sea_levels_m = [new_sea_m, old_sea_m];
                (
                    Arc::clone(new),
                    Blend {
                        counterparts,
                        counterparts_are_new: false,
                        share,
                        horizon_share: share / (1.0 - handover),
                        sea_levels_m,
                    },
                )
            }
        })
    }
}

/// For each selected chunk, the other world's chunk with its key or, failing that, its parent's counterpart.
fn counterparts<'a>(
    selection: &Selection,
    find: impl Fn(ChunkKey) -> Option<&'a Arc<Chunk>>,
) -> Vec<Option<Arc<Chunk>>> {
    let mut found: Vec<Option<Arc<Chunk>>> = Vec::with_capacity(selection.chunks.len());
    for selected in &selection.chunks {
        found.push(find(selected.chunk.key).cloned().or_else(|| found.get(selected.parent)?.clone()));
    }
    found
}
