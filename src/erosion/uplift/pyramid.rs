//! The tiers, made on demand and cached: continents on tier 0, and tiles on the rest.

use glam::Vec2;

use super::{
    continent::Continent,
    field::Field,
    layout::{TILE_OVERLAP, TILE_PADDING},
    parameters::Parameters,
    plates::Plates,
    reach::Reach,
    tile::Tile,
};
use crate::erosion::{
    cache::{CacheStage, Key, TileCache},
    cancel::{Cancel, Cancelled},
    window::Window,
};

/// A reach counts for a tile if it begins this near to it, in the tile's cells.
const REACH_MARGIN_CELLS: usize = 4;

/// A reach that a tile inherits begins at most this far outside its core, in cells.
const INHERITED_OVERHANG_CELLS: usize = 8;

/// Which reaches are wanted with a window.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// Every one that begins in it.
    All,
    /// Those of earlier tiers that begin this near to it. A tier's own are too small to show at its cell.
    Inherited { within_cells: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Tier(u32);

impl CacheStage for Tier {
    /// A coarse tile serves four of the next tier, so it is kept longer.
    fn age_shift(self) -> u32 {
        self.0.min(12)
    }
}

#[derive(Debug)]
pub(super) struct Pyramid {
    pub(super) parameters: Parameters,
    cache: TileCache<Tier>,
}

impl Pyramid {
    pub(super) fn new(parameters: Parameters, cache_bytes: usize) -> Self {
        Self { parameters, cache: TileCache::new(cache_bytes) }
    }

    pub(super) fn cached_bytes(&self) -> usize {
        self.cache.bytes()
    }

    /// A tier's rasters over a window. `visit` is given the lists of reaches that `wanted` asks for, each
    /// with the cell that its places count from.
    pub(super) fn gather(
        &self,
        tier: u32,
        window: Window,
        wanted: Wanted,
        cancel: &Cancel,
        mut visit: impl FnMut([i64; 2], &[Reach]),
    ) -> Result<Field, Cancelled> {
        let margin = match wanted {
            Wanted::All => TILE_PADDING + 1,
            Wanted::Inherited { within_cells } => (within_cells + INHERITED_OVERHANG_CELLS).max(TILE_OVERLAP),
        };
        let Parameters { layout, tectonics, .. } = &self.parameters;
        let keys = |tiles: &[[i64; 2]]| -> Vec<Key<Tier>> {
            tiles.iter().map(|&tile| (Tier(tier), layout.original(tier, tile))).collect()
        };
        if tier == 0 {
            let mut field = Continent::ocean(window, layout.cell_m(0) as f32);
            let plate_margin = if let Wanted::Inherited { within_cells } = wanted { within_cells } else { 0 };
            let mut plates = layout.tiles(0, window.padded(Plates::overhang(layout) + plate_margin));
            plates.retain(|&plate| tectonics.has_land(layout.original(0, plate)));
            let make = |plate: [i64; 2]| Ok(Continent::new(&self.parameters, plate));
            self.cache.visit(&keys(&plates), cancel, make, |i, continent: &Continent| {
                let place = Plates::extent(layout, plates[i]);
                continent.draw(&mut field, place);
                visit(place.corner, &continent.reaches);
            })?;
            return Ok(field);
        }
        let mut field = Field::zeroed(window);
        let tiles = layout.tiles(tier, window.padded(margin));
        let make = |tile: [i64; 2]| self.make_tile(tier, tile, cancel);
        self.cache.visit(&keys(&tiles), cancel, make, |i, tile: &Tile| {
            let core = layout.core(tier, tiles[i]);
            field.blend_in(&tile.field, core.padded(TILE_OVERLAP), TILE_OVERLAP);
            let count = if wanted == Wanted::All { tile.reaches.len() } else { tile.inherited };
            visit(core.corner, &tile.reaches[..count]);
        })?;
        Ok(field)
    }

    fn make_tile(&self, tier: u32, index: [i64; 2], cancel: &Cancel) -> Result<Tile, Cancelled> {
        let core = self.parameters.layout.core(tier, index);
        let window = core.padded(TILE_PADDING);
        let (mut older, mut is_owned) = (Vec::new(), Vec::new());
        let parent =
            self.gather(tier - 1, Field::parent_window(window), Wanted::All, cancel, |corner, reaches| {
                let shift = [0, 1].map(|axis| 2 * corner[axis] - window.corner[axis]);
                for reach in reaches {
                    // Whole cells, so that no rounding can give a reach two owners, or none.
                    let cell = [0, 1].map(|axis| 2 * (corner[axis] + floor(reach.ends[0].place[axis])));
                    if window.padded(REACH_MARGIN_CELLS).contains(cell) {
                        let shift = Vec2::new(shift[0] as f32, shift[1] as f32);
                        older.push(reach.moved(2.0, shift));
                        is_owned.push(core.contains(cell));
                    }
                }
            })?;
        cancel.check()?;
        Ok(Tile::new(&self.parameters, (tier, index), parent.refined(window), &older, &is_owned))
    }
}

/// `f32::floor` is a library call on baseline x86.
fn floor(value: f32) -> i64 {
    crate::noise::math::split(value).0.into()
}
