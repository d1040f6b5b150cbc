//! Which land a change of strokes leaves as it was, so that it need not be made again.

use glam::DVec2;

use super::{finishing, stages::Terrain};
use crate::{
    erosion::{Cancel, Cancelled},
    noise::{Grid, Wrap},
    strokes::Line,
    world::{Stroke, WrapMode},
};

/// Normals, meshes and plants read this many cells around a grid.
const MARGIN_CELLS: usize = 8;
/// Caves follow the ground this far away, and show on cells up to this.
const CAVE_MARGIN_M: f64 = 2000.0;
const CAVE_CELL_M: f64 = 4.0;

/// What a change of strokes does to a grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Effect {
    None,
    /// Erosion might carry it there. [`Redraw::keeps_erosion`] tells.
    Possible,
    Certain,
}

/// The difference between two terrains whose worlds differ only in their strokes.
pub(crate) struct Redraw {
    old: Terrain,
    new: Terrain,
    /// Boxes in which strokes themselves change samples.
    direct: Vec<[DVec2; 2]>,
    /// Those to which erosion may spread that, each at cells under the size that comes with it.
    spread: Vec<(f64, [DVec2; 2])>,
}

fn overlap([low, high]: [DVec2; 2], other: &[DVec2; 2]) -> bool {
    (low.cmple(other[1]) & high.cmpge(other[0])).all()
}

impl Redraw {
    /// None if any of the land may differ.
    pub(crate) fn between(old: &Terrain, new: &Terrain) -> Option<Self> {
        let (before, after) = (old.world(), new.world());
        if after.changes_of_settings_since(before).plants
            || after.has_plants() != before.has_plants()
            || after.wrap.mode != WrapMode::None
        {
            return None;
        }
        let spread = match (&old.0.erosion, &new.0.erosion) {
            (Some(old), Some(new)) => new.spread_of_strokes(old.as_ref())?,
            _ => Vec::new(),
        };
        let pairs = || before.strokes.iter().zip(&after.strokes);
        let first = pairs().take_while(|(old, new)| old == new).count();
        let [removed, added] = [&before.strokes[first..], &after.strokes[first..]];
        let same_end =
            removed.iter().rev().zip(added.iter().rev()).take_while(|(old, new)| old == new).count();
        let changed = [removed, added].into_iter().flat_map(|strokes| &strokes[..strokes.len() - same_end]);
        let line = |stroke: &Stroke| Line::new(stroke, Wrap::default());
        let mut direct: Vec<_> = changed.map(|stroke| line(stroke).bounds()).collect();
        // A stroke that follows the ground changes all along with any part of that.
        for line in after.strokes.iter().filter(|stroke| finishing::follows_ground(stroke.tool)).map(line) {
            let surveyed = finishing::surveyed_bounds(&line);
            if direct
                .iter()
                .chain(spread.iter().map(|(_, bounds)| bounds))
                .any(|bounds| overlap(surveyed, bounds))
            {
                direct.push(line.bounds());
            }
        }
        Some(Self { old: old.clone(), new: new.clone(), direct, spread })
    }

    pub(crate) fn effect_on(&self, grid: &Grid) -> Effect {
        let has_caves = self.new.world().caves.enabled && grid.cell() <= CAVE_CELL_M;
        let margin_m = if has_caves { CAVE_MARGIN_M } else { 0.0 };
        let [low, high] = grid.padded(MARGIN_CELLS).bounds();
        let is_touched = |bounds: &[DVec2; 2]| overlap([low - margin_m, high + margin_m], bounds);
        let may_spread =
            self.spread.iter().any(|(cell_m, bounds)| grid.cell() < *cell_m && is_touched(bounds));
        match may_spread {
            _ if self.direct.iter().any(is_touched) => Effect::Certain,
            true if has_caves => Effect::Certain,
            true => Effect::Possible,
            false => Effect::None,
        }
    }

    /// Whether a grid is eroded from the same tiles as before. This makes those that are missing.
    pub(crate) fn keeps_erosion(&self, grid: &Grid, cancel: &Cancel) -> Result<bool, Cancelled> {
        let digest = |terrain: &Terrain| {
            terrain
                .0
                .erosion
                .as_ref()
                .map(|erosion| erosion.digest(&grid.padded(MARGIN_CELLS), cancel))
                .transpose()
        };
        Ok(digest(&self.old)? == digest(&self.new)?)
    }
}
