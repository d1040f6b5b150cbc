//! Starts a tile from its parent, the next coarser tier.
//!
//! ```text
//! z = bicubic(parent, position + domain warp) + BAND_SHARE * roughness * band of noise + convexity
//! ```
//!
//! The band holds the octaves that this tier can show and its parent cannot. Adding the convexity is an
//! unsharp mask: it raises the ridges that interpolation has rounded off.

use glam::Vec4;

use super::{
    field::{FLOW, Field, HEIGHT, INTERPOLATION_MARGIN, SEDIMENT, WETNESS, cubic_weights, linear_weights},
    heightfield::Heightfield,
    layout::Sites,
    parameters::Parameters,
    stencil::convexity,
    tile::Tile,
};
use crate::{
    erosion::window::Window,
    noise::{
        math::{lerp, max, saturate, split},
        vectorised,
    },
};

/// The share of each band of noise that the roughest ground takes.
const BAND_SHARE: f32 = 0.85;
/// The domain warp's amplitude, in cells of the parent. At twice this, ridges break up.
const WARP_CELLS: f32 = 0.45;
/// The domain warp's wavelength, in cells of the tile.
const WARP_WAVELENGTH_CELLS: f64 = 7.3;
/// How far inside the tile's border the parent's flow enters.
const INFLOW_INSET_CELLS: i64 = 3;

/// The parent's cells that a tile over `window` reads. The warp reaches one cell further than interpolation.
pub(super) fn parent_window(window: Window) -> Window {
    Sites::of_window(1, window).window().padded(INTERPOLATION_MARGIN + 1)
}

/// Sets the tile's height, sediment, wetness and inflow from `parent`, which covers [`parent_window`].
pub(super) fn upsample(parameters: &Parameters, parent: &Field, tile: &mut Tile) {
    let sites = Sites::of_window(1, tile.window);
    let shifts = [0, 1].map(|axis| tile.noise(parameters, WARP_WAVELENGTH_CELLS, axis));
    tile.ground.height = vectorised!(warped_heights(parent, &sites, &shifts));
    tile.ground.sediment = parent.interpolate(SEDIMENT, &sites, linear_weights);
    tile.wetness = parent.interpolate(WETNESS, &sites, linear_weights);
    add_inflow(&tile.ground, parent, tile.window, &mut tile.rain);
    let band = parameters.landform.band(&tile.grid, 2.0 * tile.grid.cell());
    let detail = band
        .into_iter()
        .zip(tile.roughness(parameters))
        .zip(convexity(&tile.ground.height, tile.ground.side));
    for (height, ((band, roughness), convexity)) in tile.ground.height.iter_mut().zip(detail) {
        *height += BAND_SHARE * band * roughness + convexity;
    }
}

/// The parent's heights at sites moved by shifts from -1 to 1. Unwarped, valleys would follow the grid.
#[inline(always)]
fn warped_heights(parent: &Field, sites: &Sites, [shift_x, shift_z]: &[Vec<f32>; 2]) -> Vec<f32> {
    let ([west, north], width, side) = (parent.window.corner, parent.window.size[0], sites.0[0].len());
    let (columns, across): (Vec<i32>, Vec<f32>) =
        sites.0[0].iter().map(|&(cell, t)| ((cell - west - 1) as i32, t)).unzip();
    let mut heights = vec![0.0; shift_x.len()];
    let (mut firsts, mut fractions) = (vec![0; side], vec![0.0; 2 * side]);
    for (j, &(row, down)) in sites.0[1].iter().enumerate() {
        let (shift_x, shift_z) = (&shift_x[j * side..][..side], &shift_z[j * side..][..side]);
        let (columns, across, firsts) = (&columns[..side], &across[..side], &mut firsts[..side]);
        let (us, vs) = fractions.split_at_mut(side);
        let vs = &mut vs[..side];
        // The positions are found apart from the look-ups, so that this loop is SIMD.
        for i in 0..side {
            let ((east, u), (south, v)) =
                (split(across[i] + WARP_CELLS * shift_x[i]), split(down + WARP_CELLS * shift_z[i]));
            firsts[i] = ((row - north - 1) as i32 + south) * width as i32 + columns[i] + east;
            (us[i], vs[i]) = (u, v);
        }
        for (i, height) in heights[j * side..][..side].iter_mut().enumerate() {
            let near = &parent.layers[HEIGHT][firsts[i] as usize..][..3 * width + 4];
            let [a, b, c, d] = cubic_weights(vs[i]).to_array();
            let line = |step: usize| Vec4::from_slice(&near[step * width..]);
            let parts = ((line(0) * a + line(1) * b) + (line(2) * c + line(3) * d)) * cubic_weights(us[i]);
            *height = (parts.x + parts.z) + (parts.y + parts.w);
        }
    }
    heights
}

/// Adds the parent's drainage area just inside the border, wherever the ground slopes inward. It stands for
/// the land upstream that the tile cannot see.
fn add_inflow(ground: &Heightfield, parent: &Field, window: Window, rain: &mut [f32]) {
    let [west, north] = window.corner.map(|edge| edge + INFLOW_INSET_CELLS);
    let last = ground.side as i64 - 1 - 2 * INFLOW_INSET_CELLS;
    for along in 0..=last {
        let edges =
            [([along, 0], [0, 1]), ([along, last], [0, -1]), ([0, along], [1, 0]), ([last, along], [-1, 0])];
        for ([i, j], [east, south]) in edges {
            let [i, j] = [west + i, north + j];
            let fall = |x: i64, z: i64| {
                ground.height[window.index([i - x, j - z])] - ground.height[window.index([i + x, j + z])]
            };
            let (inward, sideways) = (fall(east, south), fall(south, east));
            let share = saturate(inward / (inward.abs() + sideways.abs() + 1.0e-9));
            // The flow of one parent cell is shared by two cells of the border.
            let cells = parent.layers[FLOW][parent.window.index([i >> 1, j >> 1])]
                / (2.0 * ground.cell_m * ground.cell_m);
            rain[window.index([i, j])] = lerp(1.0, max(cells, 1.0), share);
        }
    }
}
