//! Where the cells and tiles of each level lie.

use super::cache::{Key, Stage};
use crate::noise::{Grid, Wrap, to_fixed};

/// The side of the part of a tile that no other tile owns, in cells.
pub(super) const CORE: i64 = 128;
const CELLS_PER_WAVELENGTH: f64 = 20.0;
pub(super) const MOST_LEVELS: u32 = 8;
const FINEST_CELL_M: f64 = 1.5;

/// A rectangle of cells.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub(super) corner: [i64; 2],
    pub(super) size: [usize; 2],
}

impl Window {
    /// The square with this index, among squares of `side` cells.
    pub(super) fn square(index: [i64; 2], side: i64) -> Self {
        Self { corner: index.map(|along| along * side), size: [side as usize; 2] }
    }

    pub(super) fn padded(self, margin: usize) -> Self {
        Self {
            corner: self.corner.map(|cell| cell - margin as i64),
            size: self.size.map(|cells| cells + 2 * margin),
        }
    }

    pub(super) fn len(self) -> usize {
        self.size[0] * self.size[1]
    }

    pub(super) fn span(self, axis: usize) -> std::ops::Range<i64> {
        self.corner[axis]..self.corner[axis] + self.size[axis] as i64
    }

    pub(super) fn index(self, [i, j]: [i64; 2]) -> usize {
        (j - self.corner[1]) as usize * self.size[0] + (i - self.corner[0]) as usize
    }

    /// Every cell, by rows.
    pub(super) fn cells(self) -> impl Iterator<Item = [i64; 2]> {
        self.span(1).flat_map(move |j| self.span(0).map(move |i| [i, j]))
    }

    pub(super) fn overlap(self, other: Self) -> Self {
        let corner = [0, 1].map(|axis| self.corner[axis].max(other.corner[axis]));
        let size =
            [0, 1].map(|axis| (self.span(axis).end.min(other.span(axis).end) - corner[axis]).max(0) as usize);
        Self { corner, size }
    }

    /// The indices of the squares of `side` cells that this touches.
    pub(super) fn squares(self, side: i64) -> Vec<[i64; 2]> {
        let corner = self.corner.map(|cell| cell.div_euclid(side));
        let size =
            [0, 1].map(|axis| ((self.span(axis).end - 1).div_euclid(side) - corner[axis] + 1) as usize);
        Self { corner, size }.cells().collect()
    }
}

/// A place along one axis: a cell and the fraction beyond it. Exact at any distance.
pub(super) type Site = (i64, f32);

/// The places of a grid's columns and rows among the cells of one level.
pub(super) struct Sites(pub(super) [Vec<Site>; 2]);

impl Sites {
    /// The places, among the cells of level 0, of a window of another level.
    pub(super) fn of_window(level: u32, window: Window) -> Self {
        let site = |cell: i64| (cell >> level, (cell & ((1 << level) - 1)) as f32 / (1 << level) as f32);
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

    /// The first index, and the offsets from `node` in cells, of the sites from `from` to `to`.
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
    /// `span_m` metres hold exactly `span_cells` cells of level 0.
    span_m: f64,
    span_cells: i64,
    wraps: [bool; 2],
    finest_level: u32,
}

impl Layout {
    pub(super) fn new(scale_m: f64, wrap: Wrap) -> Self {
        // A power of two, so that chunks and most exports fall on the cells and need no resampling.
        let wanted = libm::exp2(libm::log2(scale_m / CELLS_PER_WAVELENGTH).round()).max(4.0);
        let (span_m, span_cells) = match wrap.period(0) {
            Some(period) => {
                (period, CORE * libm::exp2(libm::log2(period / wanted / CORE as f64).round().max(0.0)) as i64)
            }
            None => (wanted, 1),
        };
        let halvings = libm::log2(span_m / span_cells as f64 / FINEST_CELL_M) as u32;
        Self {
            span_m,
            span_cells,
            wraps: [0, 1].map(|axis| wrap.period(axis).is_some()),
            finest_level: halvings.clamp(1, MOST_LEVELS - 1),
        }
    }

    /// In metres.
    pub(super) fn cell(&self, level: u32) -> f64 {
        self.span_m / (self.span_cells << level) as f64
    }

    /// The finest level that a grid with this cell can sample without aliasing.
    pub(super) fn level_for(&self, cell_m: f64) -> u32 {
        (1..=self.finest_level).take_while(|&level| self.cell(level) >= 0.9 * cell_m).count() as u32
    }

    pub(super) fn grid(&self, level: u32, window: Window) -> Grid {
        Grid::new([0.0; 2], self.cell(level), 0, 0).window(
            window.corner[0],
            window.corner[1],
            window.size[0],
            window.size[1],
        )
    }

    /// One name for a cell and all its copies in a wrapping world.
    pub(super) fn canonical(&self, level: u32, axis: usize, cell: i64) -> i64 {
        if self.wraps[axis] { cell.rem_euclid(self.span_cells << level) } else { cell }
    }

    /// The cache keys of some squares of `side` cells.
    pub(super) fn keys(&self, stage: Stage, squares: &[[i64; 2]], side: i64) -> Vec<Key> {
        let level = if let Stage::Level(level) = stage { level } else { 0 };
        let key = |square: &[i64; 2]| {
            (stage, [0, 1].map(|axis| self.canonical(level, axis, square[axis] * side) / side))
        };
        squares.iter().map(key).collect()
    }

    pub(super) fn sites(&self, level: u32, grid: &Grid) -> Sites {
        let span = i128::from(to_fixed(self.span_m));
        let site = |metres: f64| {
            let scaled = i128::from(to_fixed(metres)) * i128::from(self.span_cells << level);
            (scaled.div_euclid(span) as i64, (scaled.rem_euclid(span) as i64 as f64 / span as f64) as f32)
        };
        Sites([
            (0..grid.width()).map(|i| site(grid.x(i))).collect(),
            (0..grid.height()).map(|j| site(grid.z(j))).collect(),
        ])
    }
}
