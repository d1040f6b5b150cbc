//! The tiers, made on demand and cached: continents on tier 0, and tiles on the rest.

use std::sync::Arc;

use glam::Vec2;

use super::{
    continent::Continent,
    field::{Field, Layer},
    layout::{TILE_OVERLAP, TILE_PADDING, TRIBUTARY_OVERHANG},
    parameters::{Parameters, without_texture},
    plates::Plates,
    reach::Reach,
    tile::Tile,
};
use crate::{
    erosion::{
        cache::{CacheStage, Key, TileCache},
        cancel::{Cancel, Cancelled},
        window::Window,
    },
    noise::{math::split, vectorised},
    world::World,
};

/// Tiers with larger cells than this are *broad*. Settings of texture leave them alone, so those sliders keep
/// the main valleys in place, and answer sooner.
const BROAD_CELL_M: f64 = 700.0;
/// They get the cache's cap over this.
const BROAD_CACHE_DIVISOR: usize = 10;

/// A reach counts for a tile if it begins this near to it, in the tile's cells.
const REACH_MARGIN_CELLS: usize = 4;

/// A reach that a tile inherits begins at most this far outside its core, in cells.
const INHERITED_OVERHANG_CELLS: usize = 8;

/// What is wanted with a window.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// For the next tier: every reach that begins in it.
    All,
    /// For samples: the reaches of earlier tiers that begin this near to it. A tier's own are too small to show.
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
    /// The world that it was made for, and the cap on its memory and that of `broad` together.
    world: World,
    cache_bytes: usize,
    /// Holds the broad tiers, for every world that differs from this one only in texture.
    broad: Option<Arc<Pyramid>>,
}

impl Pyramid {
    pub(super) fn new(world: &World, cache_bytes: usize) -> Arc<Self> {
        let broad = Self::single(without_texture(world), cache_bytes / BROAD_CACHE_DIVISOR);
        Self::over(Arc::new(broad), world, cache_bytes)
    }

    fn single(world: World, cache_bytes: usize) -> Self {
        Self {
            parameters: Parameters::new(&world),
            cache: TileCache::new(cache_bytes),
            world,
            cache_bytes,
            broad: None,
        }
    }

    fn over(broad: Arc<Self>, world: &World, cache_bytes: usize) -> Arc<Self> {
        let fine = Self::single(world.clone(), cache_bytes - broad.cache_bytes);
        Arc::new(Self { cache_bytes, broad: Some(broad), ..fine })
    }

    /// The pyramid of another world, if it can keep some or all of this one's tiers.
    pub(super) fn reuse(self: &Arc<Self>, world: &World) -> Option<Arc<Self>> {
        if Parameters::are_alike(&self.world, world) {
            return Some(self.clone());
        }
        let broad = self
            .broad
            .as_ref()
            .filter(|broad| Parameters::are_alike(&broad.world, &without_texture(world)))?;
        Some(Self::over(broad.clone(), world, self.cache_bytes))
    }

    pub(super) fn cached_bytes(&self) -> usize {
        self.cache.bytes() + self.broad.as_ref().map_or(0, |broad| broad.cached_bytes())
    }

    /// A tier's rasters over a window. `visit` is given the lists of reaches that `wanted` asks for, each
    /// with the cell that its places count from.
    pub(super) fn gather(
        &self,
        tier: u32,
        window: Window,
        wanted: Wanted,
        cancel: &Cancel,
        visit: &mut dyn FnMut([i64; 2], &[Reach]),
    ) -> Result<Field, Cancelled> {
        if let Some(broad) =
            self.broad.as_ref().filter(|_| self.parameters.layout.cell_m(tier) > BROAD_CELL_M)
        {
            return broad.gather(tier, window, wanted, cancel, visit);
        }
        let margin = match wanted {
            Wanted::All => TRIBUTARY_OVERHANG + 1,
            Wanted::Inherited { within_cells } => (within_cells + INHERITED_OVERHANG_CELLS).max(TILE_OVERLAP),
        };
        let Parameters { layout, tectonics, .. } = &self.parameters;
        let keys = |tiles: &[[i64; 2]]| -> Vec<Key<Tier>> {
            tiles.iter().map(|&tile| (Tier(tier), layout.original(tier, tile))).collect()
        };
        if tier == 0 {
            let mut field = Continent::ocean(window, layout.cell_m(0) as f32);
            let plate_margin = if let Wanted::Inherited { within_cells } = wanted { within_cells } else { 0 };
            let near = window.padded(plate_margin + REACH_MARGIN_CELLS);
            let mut plates = layout.tiles(0, near.padded(Plates::overhang(layout)));
            plates.retain(|&plate| tectonics.crust_bounds(plate, near).is_some());
            let make = |plate: [i64; 2]| Ok(Continent::new(&self.parameters, plate));
            self.cache.visit(&keys(&plates), cancel, make, |i, continent: &Continent| {
                let place = continent.placed_at(plates[i].map(|along| along * layout.plate_cells));
                continent.draw(&mut field, place);
                visit(place.corner, &continent.reaches);
            })?;
            return Ok(field);
        }
        let left_out = if wanted == Wanted::All { Layer::FOR_SAMPLES } else { Layer::FOR_TIERS };
        let mut field = Field::zeroed(window, &left_out);
        let tiles = layout.tiles(tier, window.padded(margin));
        let make = |tile: [i64; 2]| self.make_tile(tier, tile, cancel);
        self.cache.visit(&keys(&tiles), cancel, make, |i, tile: &Tile| {
            let core = layout.core(tier, tiles[i]);
            vectorised!(field.blend_in(&tile.field, core.padded(TILE_OVERLAP), TILE_OVERLAP));
            let count = if wanted == Wanted::All { tile.reaches.len() } else { tile.inherited };
            visit(core.corner, &tile.reaches[..count]);
        })?;
        Ok(field)
    }

    fn make_tile(&self, tier: u32, index: [i64; 2], cancel: &Cancel) -> Result<Tile, Cancelled> {
        let core = self.parameters.layout.core(tier, index);
        let window = core.padded(TILE_PADDING);
        let (mut older, mut is_owned) = (Vec::new(), Vec::new());
        let parent = self.gather(
            tier - 1,
            Field::parent_window(window),
            Wanted::All,
            cancel,
            &mut |corner, reaches| {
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
            },
        )?;
        cancel.check()?;
        Ok(Tile::new(&self.parameters, (tier, index), parent.refined(window), &older, &is_owned))
    }
}

/// `f32::floor` is a library call on baseline x86.
fn floor(value: f32) -> i64 {
    split(value).0.into()
}
