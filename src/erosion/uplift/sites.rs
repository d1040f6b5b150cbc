//! Where a request's samples lie among the cells of a tier, and interpolation at them.

use std::ops::Range;

use glam::Vec2;

use super::{
    field::{Field, Layer},
    layout::Layout,
};
use crate::{
    erosion::window::Window,
    noise::{Grid, Wrap, vectorised},
};

/// The cell at or before a sample, and the share of the way to the next.
#[derive(Clone, Copy, Debug)]
struct Site {
    cell: i64,
    share: f32,
}

/// The weights of four cells in a row, for a place between the middle two.
pub(super) type Kernel = fn(f32) -> [f32; 4];

/// Meets the cells' values, and keeps the most detail.
pub(super) fn catmull_rom(t: f32) -> [f32; 4] {
    let s = 1.0 - t;
    [-0.5 * t * s * s, 1.0 + t * t * (1.5 * t - 2.5), 1.0 + s * s * (1.5 * s - 2.5), -0.5 * s * t * t]
}

#[derive(Debug)]
pub(super) struct Sites {
    /// Columns and rows.
    axes: [Vec<Site>; 2],
}

impl Sites {
    /// `cell_m` is the tier's cell in the world's metres. The grid is not empty.
    pub(super) fn new(grid: &Grid, wrap: Wrap, layout: &Layout, tier: u32, cell_m: f64) -> Self {
        let site = |axis: usize, metres: f64| {
            // The share comes from the place within one period, so that every copy has the same bits.
            let reduced = wrap.reduce(axis, metres);
            let periods = wrap.period(axis).map_or(0, |period| ((metres - reduced) / period).round() as i64);
            let cells = reduced / cell_m;
            let whole = cells.floor();
            let cell = whole as i64 + periods * layout.period_cells(tier, axis).unwrap_or(0);
            Site { cell, share: (cells - whole) as f32 }
        };
        let columns = (0..grid.width()).map(|i| site(0, grid.x(i))).collect();
        Self { axes: [columns, (0..grid.height()).map(|j| site(1, grid.z(j))).collect()] }
    }

    /// The number of samples.
    pub(super) fn len(&self) -> usize {
        self.axes[0].len() * self.axes[1].len()
    }

    /// The cells that interpolation reads.
    pub(super) fn window(&self) -> Window {
        let corner = [0, 1].map(|axis| self.axes[axis][0].cell - 1);
        let last = |axis: usize| self.axes[axis][self.axes[axis].len() - 1].cell + 2;
        Window { corner, size: [0, 1].map(|axis| (last(axis) - corner[axis] + 1) as usize) }
    }

    /// The columns' and rows' distances from a cell, in cells.
    pub(super) fn offsets_from(&self, cell: [i64; 2]) -> Offsets {
        Offsets([0, 1].map(|axis| {
            self.axes[axis].iter().map(|site| (site.cell - cell[axis]) as f32 + site.share).collect()
        }))
    }

    /// Prepares to interpolate a field whose window is [`Self::window`].
    pub(super) fn interpolator(&self, kernel: Kernel) -> Interpolator {
        let window = self.window();
        let taps = |axis: usize| {
            let tap = |site: &Site| ((site.cell - 1 - window.corner[axis]) as usize, kernel(site.share));
            self.axes[axis].iter().map(tap).collect()
        };
        Interpolator { columns: taps(0), rows: taps(1) }
    }

    /// The value of the nearest cell.
    pub(super) fn nearest(&self, field: &Field, layer: Layer) -> Vec<f32> {
        let [columns, rows] = [0, 1].map(|axis| {
            let index = |site: &Site| {
                (site.cell - field.window.corner[axis]) as usize + usize::from(site.share > 0.5)
            };
            self.axes[axis].iter().map(index).collect::<Vec<_>>()
        });
        let mut values = Vec::with_capacity(self.len());
        for row in rows.iter().map(|row| &field[layer][row * field.window.size[0]..]) {
            values.extend(columns.iter().map(|&column| row[column]));
        }
        values
    }
}

/// The places of a raster's columns and rows, rising, in cells.
#[derive(Debug)]
pub(super) struct Offsets(pub(super) [Vec<f32>; 2]);

impl Offsets {
    /// The first sample's place and the last's.
    pub(super) fn bounds(&self) -> [Vec2; 2] {
        let [columns, rows] = &self.0;
        [Vec2::new(columns[0], rows[0]), Vec2::new(columns[columns.len() - 1], rows[rows.len() - 1])]
    }

    /// The columns (axis 0) or rows (axis 1) from `low` to `high`.
    pub(super) fn between(&self, axis: usize, low: f32, high: f32) -> Range<usize> {
        self.0[axis].partition_point(|&at| at < low)..self.0[axis].partition_point(|&at| at <= high)
    }
}

/// For each column and row, the first of four cells and their weights.
pub(super) struct Interpolator {
    columns: Vec<(usize, [f32; 4])>,
    rows: Vec<(usize, [f32; 4])>,
}

impl Interpolator {
    pub(super) fn values(&self, field: &Field, layer: Layer) -> Vec<f32> {
        self.resample(&field[layer], field.window.size[0])
    }

    /// The same for any raster over that window. An empty one stays empty.
    pub(super) fn resample(&self, cells: &[f32], cells_width: usize) -> Vec<f32> {
        if cells.is_empty() { Vec::new() } else { vectorised!(self.convolve(cells, cells_width)) }
    }

    #[inline(always)]
    fn convolve(&self, cells: &[f32], cells_width: usize) -> Vec<f32> {
        let width = self.columns.len();
        let dot = |[a, b, c, d]: [f32; 4], w: &[f32; 4]| (a * w[0] + b * w[1]) + (c * w[2] + d * w[3]);
        let mut wide = vec![0.0; cells.len() / cells_width * width];
        for (wide, row) in wide.chunks_exact_mut(width).zip(cells.chunks_exact(cells_width)) {
            for (wide, (first, weights)) in wide.iter_mut().zip(&self.columns) {
                let taps = &row[*first..first + 4];
                *wide = dot([taps[0], taps[1], taps[2], taps[3]], weights);
            }
        }
        let mut values = vec![0.0; width * self.rows.len()];
        for (values, (first, weights)) in values.chunks_exact_mut(width).zip(&self.rows) {
            let [a, b, c, d] = [0, 1, 2, 3].map(|row| &wide[(first + row) * width..][..width]);
            for (i, value) in values.iter_mut().enumerate() {
                *value = dot([a[i], b[i], c[i], d[i]], weights);
            }
        }
        values
    }
}
