//! The tiers, made on demand and cached: continents on tier 0, and tiles on the rest.

use std::sync::Arc;

use glam::Vec2;

use super::{
    continent::Continent,
    digest::{Digest, Inheritance},
    field::{Field, Layer, refined_heights},
    frame::Frame,
    landforms::{volcanoes, waterfalls::Waterfall},
    layout::{Layout, TILE_OVERLAP, TILE_PADDING, TRIBUTARY_OVERHANG},
    parameters::{Parameters, without_texture},
    patches::{Plan, Visit},
    plates::Plates,
    provinces::{Locale, Province, Provinces},
    sites::Sites,
    survey::Surveyed,
    tile::Tile,
};
use crate::{
    erosion::{
        cache::{CacheStage, Key, TileCache},
        cancel::{Cancel, Cancelled},
        window::Window,
    },
    noise::{math::split, vectorised},
    shape::Imported,
    world::World,
};

/// Tiers with larger cells than this are *broad*. Settings of texture leave them alone, so those sliders keep
/// the main valleys in place, and answer sooner.
const BROAD_CELL_M: f64 = 700.0;
/// The usual number of them get a tenth of the cache, and each further one another, up to this many tenths.
/// A tier that cannot keep its tiles has them made again for every tile of the next.
const USUAL_BROAD_TIERS: usize = 3;
const MAX_BROAD_TENTHS: usize = 6;
/// What a few continents take, which even a small cache gives them if that limit allows.
const LEAST_BROAD_BYTES: usize = 24_000_000;

/// Patches have a cache of their own, because a survey's is large and slow to make again.
const PATCH_BYTES: usize = 96_000_000;
const DIGEST_BYTES: usize = 500_000;

/// A reach counts for a tile if it begins this near to it, in the tile's cells.
const REACH_MARGIN_CELLS: usize = 4;

/// A reach that a tile inherits begins at most this far outside its core, in cells.
const INHERITED_OVERHANG_CELLS: usize = 8;

/// The side of a square of provinces, in cells of tier 0. A plate is a whole number of them.
const PROVINCE_SQUARE_CELLS: i64 = 16;

/// What is wanted with a window.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// For the next tier: every reach that begins in it.
    All,
    /// For samples: the reaches of earlier tiers that begin this near to it. A tier's own are too small to show.
    Inherited { within_cells: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stage {
    /// With the digest of what the tile is made from.
    Tier(u32, Digest),
    Patch(Digest),
    /// Squares cut from the continents' provinces, which are quicker to find than the continents.
    Provinces,
}

impl CacheStage for Stage {
    /// A coarse tile serves four of the next tier, so it is kept longer.
    fn age_shift(self) -> u32 {
        match self {
            Self::Tier(tier, _) => tier.min(12),
            Self::Patch(_) | Self::Provinces => 0,
        }
    }
}

/// What is shared by all worlds that differ only in their strokes.
#[derive(Debug)]
pub(super) struct Store {
    tiles: TileCache<Stage>,
    pub(super) patches: TileCache<Stage>,
    /// The world that it was made for, without strokes.
    world: World,
    tile_bytes: usize,
}

#[derive(Debug)]
pub(super) struct Pyramid {
    pub(super) parameters: Arc<Parameters>,
    pub(super) store: Arc<Store>,
    pub(super) plan: Arc<Plan>,
    /// Which of the store's tiles and patches are this plan's.
    pub(super) digests: TileCache<Stage>,
    /// Holds the broad tiers, for every world that differs from this one only in texture.
    broad: Option<Arc<Pyramid>>,
}

impl Pyramid {
    pub(super) fn new(world: &World, plan: &Arc<Plan>, cache_bytes: usize) -> Arc<Self> {
        let (layout, world) = (Layout::new(world), world.without_strokes());
        let tiers = (0..layout.finest_tier).filter(|&tier| layout.cell_m(tier) > BROAD_CELL_M).count();
        let wanted = (cache_bytes / 10).saturating_mul(1 + tiers.saturating_sub(USUAL_BROAD_TIERS));
        let bytes = wanted.max(LEAST_BROAD_BYTES).min(cache_bytes / 10 * MAX_BROAD_TENTHS);
        let broad = Self::empty(without_texture(&world), plan, bytes, None);
        Self::empty(world, plan, cache_bytes - bytes, Some(broad))
    }

    fn empty(world: World, plan: &Arc<Plan>, tile_bytes: usize, broad: Option<Arc<Self>>) -> Arc<Self> {
        let parameters = Arc::new(Parameters::new(&world));
        let store = Store {
            tiles: TileCache::new(tile_bytes),
            patches: TileCache::new(PATCH_BYTES),
            world,
            tile_bytes,
        };
        Arc::new(Self {
            parameters,
            store: Arc::new(store),
            plan: plan.clone(),
            digests: TileCache::new(DIGEST_BYTES),
            broad,
        })
    }

    /// The same land with another plan's strokes.
    fn replanned(self: &Arc<Self>, plan: &Arc<Plan>) -> Arc<Self> {
        if self.plan.is_like(plan) {
            return self.clone();
        }
        Arc::new(Self {
            parameters: self.parameters.clone(),
            store: self.store.clone(),
            plan: plan.clone(),
            digests: TileCache::new(DIGEST_BYTES),
            broad: self.broad.as_ref().map(|broad| broad.replanned(plan)),
        })
    }

    /// The pyramid of another world, if it can keep some or all of this one's tiers.
    pub(super) fn reuse(self: &Arc<Self>, world: &World, plan: &Arc<Plan>) -> Option<Arc<Self>> {
        let world = world.without_strokes();
        if Parameters::are_alike(&self.store.world, &world) {
            return Some(self.replanned(plan));
        }
        let is_alike =
            |broad: &&Arc<Self>| Parameters::are_alike(&broad.store.world, &without_texture(&world));
        let broad = self.broad.as_ref().filter(is_alike)?.replanned(plan);
        Some(Self::empty(world, plan, self.store.tile_bytes, Some(broad)))
    }

    pub(super) fn cached_bytes(&self) -> usize {
        self.store.tiles.bytes()
            + self.store.patches.bytes()
            + self.broad.as_ref().map_or(0, |broad| broad.cached_bytes())
    }

    /// The survey that holds a tier, and the tier of its patch.
    pub(super) fn survey(&self, tier: u32) -> Option<((&Imported, &Frame), u32)> {
        let imported = self.parameters.imported.as_ref().filter(|imported| imported.is_survey())?;
        Some(((imported, &self.plan.frame), self.plan.imported_tier().filter(|&own| own <= tier)?))
    }

    /// A tier's rasters over a window. `visit` is given the lists of reaches that `wanted` asks for, each
    /// with the cell that its places count from.
    pub(super) fn gather(
        &self,
        tier: u32,
        window: Window,
        wanted: Wanted,
        cancel: &Cancel,
        visit: Visit,
    ) -> Result<Field, Cancelled> {
        self.holder(tier).gather_patched((tier, self.plan.regions.len()), window, wanted, cancel, visit)
    }

    /// The pyramid that holds a tier.
    pub(super) fn holder(&self, tier: u32) -> &Self {
        self.broad.as_deref().filter(|_| self.parameters.layout.cell_m(tier) > BROAD_CELL_M).unwrap_or(self)
    }

    /// The same without the tier's own patches.
    pub(super) fn gather_tiles(
        &self,
        tier: u32,
        window: Window,
        wanted: Wanted,
        cancel: &Cancel,
        visit: Visit,
    ) -> Result<Field, Cancelled> {
        let margin = match wanted {
            Wanted::All => TRIBUTARY_OVERHANG + 1,
            Wanted::Inherited { within_cells } => (within_cells + INHERITED_OVERHANG_CELLS).max(TILE_OVERLAP),
        };
        let layout = &self.parameters.layout;
        if tier == 0 {
            let mut field = Continent::ocean(window, layout.cell_m(0) as f32);
            let plate_margin = if let Wanted::Inherited { within_cells } = wanted { within_cells } else { 0 };
            let near = window.padded(plate_margin + REACH_MARGIN_CELLS);
            self.visit_continents(near, cancel, |continent, place| {
                continent.draw(&mut field, place);
                visit(place.corner, &continent.reaches);
            })?;
            return Ok(field);
        }
        let left_out = if wanted == Wanted::All { Layer::FOR_SAMPLES } else { Layer::FOR_TIERS };
        let mut field = Field::zeroed(window, &left_out);
        self.visit_tiles(tier, window.padded(margin), cancel, |tile, core| {
            vectorised!(field.blend_in(&tile.field, core.padded(TILE_OVERLAP), TILE_OVERLAP));
            let count = if wanted == Wanted::All { tile.reaches.len() } else { tile.inherited };
            visit(core.corner, &tile.reaches[..count]);
        })?;
        Ok(field)
    }

    fn keys(&self, tier: u32, tiles: &[[i64; 2]]) -> Vec<Key<Stage>> {
        tiles
            .iter()
            .map(|&tile| (Stage::Tier(tier, Digest::default()), self.parameters.layout.original(tier, tile)))
            .collect()
    }

    /// Calls `visit` with each continent that has crust in a window, and the cells that it covers.
    fn visit_continents(
        &self,
        window: Window,
        cancel: &Cancel,
        mut visit: impl FnMut(&Continent, Window),
    ) -> Result<(), Cancelled> {
        let Parameters { layout, tectonics, .. } = &*self.parameters;
        let mut plates = layout.tiles(0, window.padded(Plates::overhang(layout)));
        plates.retain(|&plate| tectonics.crust_bounds(plate, window).is_some());
        let make = |plate: [i64; 2]| Ok(Continent::new(&self.parameters, &self.plan.frame, plate));
        self.store.tiles.visit(&self.keys(0, &plates), cancel, make, |i, continent: &Continent| {
            visit(continent, continent.placed_at(plates[i].map(|along| along * layout.plate_cells)));
        })
    }

    /// Calls `visit` with each tile whose core touches a window, and that core.
    fn visit_tiles(
        &self,
        tier: u32,
        window: Window,
        cancel: &Cancel,
        mut visit: impl FnMut(&Tile, Window),
    ) -> Result<(), Cancelled> {
        let layout = &self.parameters.layout;
        let tiles = layout.tiles(tier, window);
        let key =
            |(digest, &tile): (Digest, &[i64; 2])| (Stage::Tier(tier, digest), layout.original(tier, tile));
        let keys: Vec<_> =
            self.tile_digests(tier, &tiles, cancel)?.into_iter().zip(&tiles).map(key).collect();
        let make =
            |tile: [i64; 2]| self.make_tile(tier, tile, &self.inheritance(tier, tile, cancel)?, cancel);
        self.store.tiles.visit(&keys, cancel, make, |i, tile: &Tile| visit(tile, layout.core(tier, tiles[i])))
    }

    /// Also makes the tiles whose digests are new, while what they inherit is at hand.
    pub(super) fn tile_digests(
        &self,
        tier: u32,
        tiles: &[[i64; 2]],
        cancel: &Cancel,
    ) -> Result<Vec<Digest>, Cancelled> {
        let make = |tile: [i64; 2]| {
            let inheritance = self.inheritance(tier, tile, cancel)?;
            let (digest, make) = (inheritance.digest(), |_| self.make_tile(tier, tile, &inheritance, cancel));
            self.store
                .tiles
                .visit(&[(Stage::Tier(tier, digest), tile)], cancel, make, |_, _: &Tile| ())
                .map(|()| digest)
        };
        let mut digests = Vec::with_capacity(tiles.len());
        self.digests
            .visit(&self.keys(tier, tiles), cancel, make, |_, digest: &Digest| digests.push(*digest))?;
        Ok(digests)
    }

    /// The provinces over a window of tier 0.
    pub(super) fn provinces(&self, window: Window, cancel: &Cancel) -> Result<Provinces, Cancelled> {
        if let Some(broad) = &self.broad {
            return broad.provinces(window, cancel);
        }
        let (layout, mut provinces) = (&self.parameters.layout, Provinces::none(window));
        if !self.parameters.has_provinces() {
            return Ok(provinces);
        }
        let (squares, cell_m) = (window.squares(PROVINCE_SQUARE_CELLS), layout.cell_m(0) as f32);
        let original = |square: [i64; 2]| {
            let period =
                |axis: usize| layout.period_cells(0, axis).map(|cells| cells / PROVINCE_SQUARE_CELLS);
            [0, 1].map(|axis| period(axis).map_or(square[axis], |period| square[axis].rem_euclid(period)))
        };
        let shift = |to: Window, from: Window| [0, 1].map(|axis| to.corner[axis] - from.corner[axis]);
        let make = |square: [i64; 2]| {
            let mut cut = Provinces::none(Window::square(square, PROVINCE_SQUARE_CELLS));
            self.visit_continents(cut.window.padded(REACH_MARGIN_CELLS), cancel, |continent, place| {
                cut.add(&continent.provinces, shift(place, continent.provinces.window), cell_m);
            })?;
            Ok(cut)
        };
        let keys: Vec<_> = squares.iter().map(|&square| (Stage::Provinces, original(square))).collect();
        self.store.tiles.visit(&keys, cancel, make, |i, cut: &Provinces| {
            provinces.add(cut, shift(Window::square(squares[i], PROVINCE_SQUARE_CELLS), cut.window), cell_m);
        })?;
        Ok(provinces)
    }

    /// The provinces at sites on tier 0.
    pub(super) fn locale(&self, sites: &Sites, cancel: &Cancel) -> Result<Locale, Cancelled> {
        Ok(Locale::new(
            &self.provinces(sites.window(), cancel)?,
            sites,
            self.parameters.layout.cell_m(0) as f32,
        ))
    }

    /// The waterfalls in a window of the tier of landmarks, each with the cell that its place counts from.
    pub(super) fn waterfalls(
        &self,
        window: Window,
        cancel: &Cancel,
    ) -> Result<Vec<([i64; 2], Waterfall)>, Cancelled> {
        let (tier, mut falls) = (self.parameters.layout.landmark_tier(), Vec::new());
        if self.parameters.landforms.waterfalls > 0.0 {
            self.visit_tiles(tier, window.padded(TRIBUTARY_OVERHANG + 1), cancel, |tile, core| {
                let is_inside = |fall: &&Waterfall| {
                    window.contains([0, 1].map(|axis| core.corner[axis] + floor(fall.place[axis])))
                };
                falls.extend(tile.waterfalls.iter().filter(is_inside).map(|fall| (core.corner, *fall)));
            })?;
        }
        Ok(falls)
    }

    /// The provinces at the cells of a tier's window.
    pub(super) fn locale_of(&self, tier: u32, window: Window, cancel: &Cancel) -> Result<Locale, Cancelled> {
        let layout = &self.parameters.layout;
        self.locale(
            &Sites::new(&layout.grid(tier, window), layout.wrap(), layout, 0, layout.cell_m(0)),
            cancel,
        )
    }

    fn inheritance(&self, tier: u32, index: [i64; 2], cancel: &Cancel) -> Result<Inheritance, Cancelled> {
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
        Ok(Inheritance { parent, reaches: older, is_owned })
    }

    fn make_tile(
        &self,
        tier: u32,
        index: [i64; 2],
        inheritance: &Inheritance,
        cancel: &Cancel,
    ) -> Result<Tile, Cancelled> {
        cancel.check()?;
        let Inheritance { parent, reaches, is_owned } = inheritance;
        let window = self.parameters.layout.core(tier, index).padded(TILE_PADDING);
        let (mut field, mut locale) = (parent.refined(window), self.locale_of(tier, window, cancel)?);
        locale.shares.fade(&Province::OF_LOWLANDS, &field[Layer::Raised]);
        if !locale.volcanoes.is_empty() {
            let coarse =
                volcanoes::cones_m(&self.locale_of(tier - 1, parent.window, cancel)?, parent.window.len());
            volcanoes::restore(&mut field[Layer::Rock], &locale, &refined_heights(&coarse, window));
        }
        let surveyed = self.survey(tier - 1).and_then(|((imported, frame), patch_tier)| {
            Surveyed::add_to(&mut field, imported, frame, [tier, patch_tier])
        });
        Ok(Tile::new(&self.parameters, (tier, index), field, &locale, (reaches, is_owned), surveyed.as_ref()))
    }
}

/// `f32::floor` is a library call on baseline x86.
fn floor(value: f32) -> i64 {
    split(value).0.into()
}
