//! The layers of one tier over a window: blended from overlapping tiles, and read at any position.
//!
//! Tiles cross-fade with smoothstep weights that sum to one. Reading is separable interpolation over
//! 4 x 4 cells, either Catmull-Rom bicubic or bilinear.

use glam::Vec4;

use super::layout::{Sites, TILE_CELLS};
use crate::{
    erosion::{cache::Cached, window::Window},
    noise::math::ease,
};

/// How far a tile's weight reaches into its neighbours.
pub(super) const BLEND_CELLS: usize = 12;
/// The cells that interpolation reads beyond those that hold the sites.
pub(super) const INTERPOLATION_MARGIN: usize = 2;

// Indices into `Field::layers`.
/// Ground height in metres.
pub(super) const HEIGHT: usize = 0;
/// Drainage area in m².
pub(super) const FLOW: usize = 1;
/// Depth of sediment in metres.
pub(super) const SEDIMENT: usize = 2;
/// Nearness to fresh water, from 0 to 1.
pub(super) const WETNESS: usize = 3;
/// The share of the next band of noise that is added, from 0 on flats to 1 on slopes.
pub(super) const ROUGHNESS: usize = 4;

pub(super) struct Field {
    pub(super) window: Window,
    pub(super) layers: [Vec<f32>; 5],
}

impl Cached for Field {
    fn bytes(&self) -> usize {
        self.layers.len() * self.window.len() * size_of::<f32>()
    }
}

/// Catmull-Rom weights for the cells at -1, 0, 1 and 2, at fraction `t` beyond cell 0.
#[inline(always)]
pub(super) fn cubic_weights(t: f32) -> Vec4 {
    let quadratic = Vec4::new(-0.5, 1.5, -1.5, 0.5) * t + Vec4::new(1.0, -2.5, 2.0, -0.5);
    (quadratic * t + Vec4::new(-0.5, 0.0, 0.5, 0.0)) * t + Vec4::Y
}

/// Linear weights for the same four cells, for layers that must not overshoot.
pub(super) fn linear_weights(t: f32) -> Vec4 {
    Vec4::new(0.0, 1.0 - t, t, 0.0)
}

/// The blending weights of a tile along one axis. With those of its neighbours they sum to one.
pub(super) fn blend_weights() -> Vec<f32> {
    let rising = |cell: usize| ease((cell as f32 + 0.5) / (2 * BLEND_CELLS) as f32);
    let side = TILE_CELLS as usize;
    (0..side + 2 * BLEND_CELLS)
        .map(|cell| if cell < side { rising(cell) } else { 1.0 - rising(cell - side) })
        .collect()
}

impl Field {
    pub(super) fn zeros(window: Window) -> Self {
        Self { window, layers: std::array::from_fn(|_| vec![0.0; window.len()]) }
    }

    /// Adds a tile, weighted by [`blend_weights`], as if it stood at column and row `square`.
    /// That need not be its own window: in a wrapping world one tile stands in many places.
    pub(super) fn add_tile(&mut self, tile: &Self, square: [i64; 2], weights: &[f32]) {
        let (window, placed) = (self.window, Window::square(square, TILE_CELLS).padded(BLEND_CELLS));
        let shared = placed.intersection(window);
        let (west, width) = (shared.corner[0], shared.size[0]);
        let across = &weights[(west - placed.corner[0]) as usize..][..width];
        for (sums, values) in self.layers.iter_mut().zip(&tile.layers) {
            for j in shared.span(1) {
                let down = weights[(j - placed.corner[1]) as usize];
                let row = sums[window.index([west, j])..][..width]
                    .iter_mut()
                    .zip(&values[placed.index([west, j])..]);
                row.zip(across).for_each(|((sum, value), across)| *sum += value * (across * down));
            }
        }
    }

    /// One layer at `sites`, which lie at least one cell inside the north and west edges and two
    /// inside the others.
    pub(super) fn interpolate(&self, layer: usize, sites: &Sites, weights: fn(f32) -> Vec4) -> Vec<f32> {
        let ([west, north], width) = (self.window.corner, self.window.size[0]);
        let columns: Vec<(usize, [f32; 4])> =
            sites.0[0].iter().map(|&(cell, t)| ((cell - 1 - west) as usize, weights(t).to_array())).collect();
        let mut out = Vec::with_capacity(columns.len() * sites.0[1].len());
        let mut line = vec![0.0; width];
        for &(cell, t) in &sites.0[1] {
            let [a, b, c, d] = weights(t).to_array();
            let row =
                |down: usize| &self.layers[layer][((cell - 1 - north) as usize + down) * width..][..width];
            let rows = [row(0), row(1), row(2), row(3)];
            for (i, value) in line.iter_mut().enumerate() {
                *value = a * rows[0][i] + b * rows[1][i] + c * rows[2][i] + d * rows[3][i];
            }
            out.extend(columns.iter().map(|&(first, [a, b, c, d])| {
                let near = &line[first..first + 4];
                a * near[0] + b * near[1] + c * near[2] + d * near[3]
            }));
        }
        out
    }
}
