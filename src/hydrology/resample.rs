//! From the cells of one level to the samples of any grid.

use glam::Vec4;

use super::{
    Cancel, Cancelled, Hydrology, Relief,
    field::{FLOW, Field, HEIGHT, ROUGHNESS, SEDIMENT, WETNESS},
    layout::Sites,
};
use crate::noise::Grid;

/// Catmull-Rom weights for the cells at -1, 0, 1 and 2.
#[inline(always)]
pub(super) fn cubic_weights(t: f32) -> Vec4 {
    let quadratic = Vec4::new(-0.5, 1.5, -1.5, 0.5) * t + Vec4::new(1.0, -2.5, 2.0, -0.5);
    (quadratic * t + Vec4::new(-0.5, 0.0, 0.5, 0.0)) * t + Vec4::Y
}

/// For layers that must not overshoot.
pub(super) fn linear_weights(t: f32) -> Vec4 {
    Vec4::new(0.0, 1.0 - t, t, 0.0)
}

impl Field {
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

impl Hydrology {
    /// The eroded land without its water.
    pub(super) fn resample(&self, level: u32, grid: &Grid, cancel: &Cancel) -> Result<Relief, Cancelled> {
        let sites = self.layout.sites(level, grid);
        let field = self.field(level, sites.window().padded(2), cancel)?;
        let linear = |layer: usize| field.interpolate(layer, &sites, linear_weights);
        let mut height = field.interpolate(HEIGHT, &sites, cubic_weights);
        let level_cell = self.layout.cell(level);
        if grid.cell() <= level_cell / 2.0 {
            let band = self.landform.band(grid, level_cell);
            for ((height, band), roughness) in height.iter_mut().zip(band).zip(linear(ROUGHNESS)) {
                *height += band * roughness;
            }
        }
        Ok(Relief {
            water_level: vec![f32::NAN; height.len()],
            unterraced: Vec::new(),
            flow: linear(FLOW),
            sediment: linear(SEDIMENT),
            wetness: linear(WETNESS),
            height,
        })
    }
}
