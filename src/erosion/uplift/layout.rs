//! Model space, and the lattices of plates, tiers and tiles in it.
//!
//! Cell `i` of a tier lies on cell `2i` of the next. Tile `i` is centred on cell `i * side`, so that a
//! tile needs at most two of the tier before along each axis.

use crate::{
    erosion::window::Window,
    noise::{Grid, Wrap},
    world::{IslandShape, World, WrapMode, WrapSettings},
};

/// The `noise.scale` and `shape.height` at which a metre of model space is a metre of the world.
pub(super) const MODEL_SCALE_M: f64 = 16_000.0;
pub(super) const MODEL_HEIGHT_M: f32 = 6000.0;
/// The sea level that coasts and shelves are made for: the default `water.level`.
pub(super) const DATUM_M: f32 = 0.2 * MODEL_HEIGHT_M;

/// The spacing of the plates, in wavelengths of the continents, and in radii of islands.
const PLATE_WAVELENGTHS: f64 = 4.0;
const ARCHIPELAGO_PLATE_RADII: f64 = 2.2;
pub(super) const LONE_PLATE_RADII: f64 = 2.4;
/// Tier 0 has cells of about this size, if a plate then has this many across.
const COARSEST_CELL_M: f64 = 4000.0;
const PLATE_CELLS: [i64; 2] = [32, 128];
/// The last tier is the first whose cell is under this.
const FINEST_CELL_M: f64 = 22.0;
/// Coasts are shaped and waterfalls chosen on the tier with about this cell.
const LANDMARK_CELL_M: f64 = 500.0;
/// A grid takes the coarsest tier whose cell is at most this many of its own.
const MAX_MAGNIFICATION: f64 = 1.2;

/// The side of a tile, in cells. Coarse tiers have small ones, because a view needs few of their cells.
const TILE_CELLS: i64 = 128;
const COARSE_TILE_CELLS: i64 = 64;
const COARSE_TIERS: u32 = 2;
/// A tile is solved with this many more cells on every side.
pub(super) const TILE_PADDING: usize = 16;
/// A new tributary is followed at most this many cells into that padding.
pub(super) const TRIBUTARY_OVERHANG: usize = 9;
/// Neighbours are blended over this many cells to either side of their border.
pub(super) const TILE_OVERLAP: usize = 6;

/// A sample depends on no tile or patch that is more than this many of its tier's cells away.
pub(super) const SAMPLED_CELLS: usize = 28;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Layout {
    /// The spacing of the plates.
    pub(super) plate_m: f64,
    /// The same in cells of tier 0.
    pub(super) plate_cells: i64,
    pub(super) finest_tier: u32,
    /// The plates after which the world repeats, along x and z.
    pub(super) periods: [Option<i64>; 2],
}

/// Whether the plates grow with `noise.scale`. Islands and a period hold them in place.
pub(super) fn follows_scale(world: &World) -> bool {
    world.island.shape == IslandShape::None && world.wrap.mode == WrapMode::None
}

/// Where in the world the zero of model space lies.
pub(super) fn model_origin(world: &World) -> [f64; 2] {
    if follows_scale(world) { world.origin.place() } else { [0.0; 2] }
}

/// The world's origin, counted from that zero, in the world's metres.
pub(super) fn noise_origin(world: &World) -> [f64; 2] {
    if follows_scale(world) { [0.0; 2] } else { world.origin.place() }
}

impl Layout {
    pub(super) fn new(world: &World) -> Self {
        let per_metre = MODEL_SCALE_M / world.noise.scale;
        let wanted_m = match world.island.shape {
            IslandShape::None => PLATE_WAVELENGTHS * world.continents.scale * MODEL_SCALE_M,
            IslandShape::Archipelago => ARCHIPELAGO_PLATE_RADII * world.island.radius * per_metre,
            _ => LONE_PLATE_RADII * world.island.radius * per_metre,
        };
        let wrap = Wrap::new(&world.wrap);
        let period_m = wrap.period(0).map(|period| period * per_metre);
        let plates = period_m.map(|period| (period / wanted_m).round().max(1.0));
        let plate_m = period_m.zip(plates).map_or(wanted_m, |(period, plates)| period / plates);
        let plate_cells = (((0.75 * plate_m / COARSEST_CELL_M) as u64).next_power_of_two() as i64)
            .clamp(PLATE_CELLS[0], PLATE_CELLS[1]);
        let periods = [0, 1].map(|axis| wrap.period(axis).and(plates).map(|plates| plates as i64));
        let mut layout = Self { plate_m, plate_cells, finest_tier: 1, periods };
        while layout.cell_m(layout.finest_tier) >= FINEST_CELL_M {
            layout.finest_tier += 1;
        }
        layout
    }

    /// How noise repeats in model space.
    pub(super) fn wrap(&self) -> Wrap {
        let mode = match self.periods {
            [None, _] => WrapMode::None,
            [_, None] => WrapMode::EastWest,
            _ => WrapMode::Both,
        };
        Wrap::new(&WrapSettings { mode, period: self.plate_m * self.periods[0].unwrap_or(1) as f64 })
    }

    pub(super) fn cell_m(&self, tier: u32) -> f64 {
        self.plate_m / (self.plate_cells << tier) as f64
    }

    pub(super) fn tier_for(&self, cell_m: f64) -> u32 {
        let is_fine_enough = |tier: &u32| self.cell_m(*tier) <= MAX_MAGNIFICATION * cell_m;
        (0..self.finest_tier).find(is_fine_enough).unwrap_or(self.finest_tier)
    }

    pub(super) fn landmark_tier(&self) -> u32 {
        self.tier_for(LANDMARK_CELL_M).max(1)
    }

    /// The cells after which a tier repeats along an axis.
    pub(super) fn period_cells(&self, tier: u32, axis: usize) -> Option<i64> {
        self.periods[axis].map(|plates| plates * (self.plate_cells << tier))
    }

    /// The spacing of a tier's tiles, in cells. The tiles of tier 0 are the plates.
    pub(super) fn tile_cells(&self, tier: u32) -> i64 {
        match tier {
            0 => self.plate_cells,
            1..=COARSE_TIERS => COARSE_TILE_CELLS,
            _ => TILE_CELLS,
        }
    }

    /// The cells that belong to a tile.
    pub(super) fn core(&self, tier: u32, tile: [i64; 2]) -> Window {
        let side = self.tile_cells(tier);
        Window { corner: tile.map(|along| along * side - side / 2), size: [side as usize; 2] }
    }

    /// The tiles whose cores touch a window.
    pub(super) fn tiles(&self, tier: u32, window: Window) -> Vec<[i64; 2]> {
        let side = self.tile_cells(tier);
        Window { corner: window.corner.map(|cell| cell + side / 2), ..window }.squares(side)
    }

    /// The first of a tile's copies in a world that repeats.
    pub(super) fn original(&self, tier: u32, tile: [i64; 2]) -> [i64; 2] {
        [0, 1].map(|axis| {
            let period = self.period_cells(tier, axis);
            period.map_or(tile[axis], |cells| tile[axis].rem_euclid(cells / self.tile_cells(tier)))
        })
    }

    /// A window's cells, as places in model space.
    pub(super) fn grid(&self, tier: u32, window: Window) -> Grid {
        let Window { corner: [i, j], size: [width, height] } = window;
        Grid::new([0.0; 2], self.cell_m(tier), 0, 0).window(i, j, width, height)
    }
}
