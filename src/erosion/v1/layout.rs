//! Where the cells and tiles of the pyramid lie.
//!
//! A *tier* is one resolution of the pyramid. Tier 0 is the coarsest, and each next tier halves the cell.

use crate::{
    erosion::{
        cache::{CacheStage, Key},
        window::Window,
    },
    noise::{Grid, Wrap, to_fixed},
};

/// The side of a tile without its padding, in cells.
pub(super) const TILE_CELLS: i64 = 128;
pub(super) const MAX_TIERS: u32 = 8;
/// Tier 0 has about this many cells to `noise.scale`.
const CELLS_PER_WAVELENGTH: f64 = 20.0;
const MIN_COARSE_CELL_M: f64 = 4.0;
/// Tiers are added while their cell is at least this.
const FINEST_CELL_M: f64 = 1.5;
/// A grid may sample a tier whose cell is as small as this share of its own.
const MIN_CELL_RATIO: f64 = 0.9;

/// The kinds of tile that are cached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stage {
    /// The eroded ground of one tier.
    Tier(u32),
    /// Flow directions and lakes on tier 0.
    Routing,
    /// The same with drainage areas.
    Network,
}

impl Stage {
    fn tier(self) -> u32 {
        match self {
            Self::Tier(tier) => tier,
            Self::Routing | Self::Network => 0,
        }
    }
}

impl CacheStage for Stage {
    /// Each tier's tiles are half as wide as the last's, so a moving camera leaves them twice as soon.
    fn age_shift(self) -> u32 {
        self.tier()
    }
}

/// A position along one axis, as a cell and the fraction beyond it. It is as precise far from zero as near.
pub(super) type Site = (i64, f32);

/// The positions of a grid's columns and rows among the cells of one tier.
pub(super) struct Sites(pub(super) [Vec<Site>; 2]);

impl Sites {
    /// The positions of a window's cells among the cells of the tier that is `halvings` coarser.
    pub(super) fn of_window(halvings: u32, window: Window) -> Self {
        let site =
            |cell: i64| (cell >> halvings, (cell & ((1 << halvings) - 1)) as f32 / (1 << halvings) as f32);
        Self([0, 1].map(|axis| window.span(axis).map(site).collect()))
    }

    /// The cells that the sites lie in. There is at least one site.
    pub(super) fn window(&self) -> Window {
        let ends = self.0.each_ref().map(|sites| (sites[0].0, sites[sites.len() - 1].0));
        Window {
            corner: ends.map(|(first, _)| first),
            size: ends.map(|(first, last)| (last - first + 1) as usize),
        }
    }

    /// The sites from `from` to `to` cells beyond `node`: the index of the first, and the offset of each.
    pub(super) fn between(
        &self,
        axis: usize,
        node: i64,
        from: f32,
        to: f32,
    ) -> (usize, impl Iterator<Item = f32> + Clone) {
        let offset = move |&(cell, fraction): &Site| (cell - node) as f32 + fraction;
        let sites = &self.0[axis];
        let first = sites.partition_point(|site| offset(site) < from);
        let count = sites[first..].partition_point(|site| offset(site) <= to);
        (first, sites[first..first + count].iter().map(offset))
    }
}

#[derive(Debug)]
pub(super) struct Layout {
    /// `span_m` metres hold exactly `span_cells` cells of tier 0.
    span_m: f64,
    span_cells: i64,
    /// Along x and z.
    wraps: [bool; 2],
    finest_tier: u32,
}

impl Layout {
    pub(super) fn new(scale_m: f64, wrap: Wrap) -> Self {
        // A power of two, so that chunks and most exports fall on the cells and need no resampling.
        let wanted = libm::exp2(libm::log2(scale_m / CELLS_PER_WAVELENGTH).round()).max(MIN_COARSE_CELL_M);
        let (span_m, span_cells) = match wrap.period(0) {
            // A period holds a whole number of tiles.
            Some(period) => (
                period,
                TILE_CELLS
                    * libm::exp2(libm::log2(period / wanted / TILE_CELLS as f64).round().max(0.0)) as i64,
            ),
            None => (wanted, 1),
        };
        let halvings = libm::log2(span_m / span_cells as f64 / FINEST_CELL_M) as u32;
        Self {
            span_m,
            span_cells,
            wraps: [0, 1].map(|axis| wrap.period(axis).is_some()),
            finest_tier: halvings.clamp(1, MAX_TIERS - 1),
        }
    }

    /// The size of a tier's cells, in metres.
    pub(super) fn cell(&self, tier: u32) -> f64 {
        self.span_m / (self.span_cells << tier) as f64
    }

    /// The finest tier that a grid with this cell can sample without aliasing.
    pub(super) fn tier_for(&self, cell_m: f64) -> u32 {
        (1..=self.finest_tier).take_while(|&tier| self.cell(tier) >= MIN_CELL_RATIO * cell_m).count() as u32
    }

    pub(super) fn grid(&self, tier: u32, window: Window) -> Grid {
        Grid::new([0.0; 2], self.cell(tier), 0, 0).window(
            window.corner[0],
            window.corner[1],
            window.size[0],
            window.size[1],
        )
    }

    /// The cell's index within the first period, which all its copies share in a wrapping world.
    pub(super) fn canonical(&self, tier: u32, axis: usize, cell: i64) -> i64 {
        if self.wraps[axis] { cell.rem_euclid(self.span_cells << tier) } else { cell }
    }

    /// The cache keys of some squares of `side` cells.
    pub(super) fn keys(&self, stage: Stage, squares: &[[i64; 2]], side: i64) -> Vec<Key<Stage>> {
        let tier = stage.tier();
        let key = |square: &[i64; 2]| {
            (stage, [0, 1].map(|axis| self.canonical(tier, axis, square[axis] * side) / side))
        };
        squares.iter().map(key).collect()
    }

    pub(super) fn sites(&self, tier: u32, grid: &Grid) -> Sites {
        let span = i128::from(to_fixed(self.span_m));
        let site = |metres: f64| {
            let scaled = i128::from(to_fixed(metres)) * i128::from(self.span_cells << tier);
            (scaled.div_euclid(span) as i64, (scaled.rem_euclid(span) as i64 as f64 / span as f64) as f32)
        };
        Sites([
            (0..grid.width()).map(|i| site(grid.x(i))).collect(),
            (0..grid.height()).map(|j| site(grid.z(j))).collect(),
        ])
    }
}
