//! Making one tile: start from the level above, add a band of noise, and erode.

use glam::Vec4;

use super::{
    Cancel, Cancelled, FULL_STRENGTH, Hydrology,
    field::{BLEND, FLOW, Field, HEIGHT, SEDIMENT, WETNESS},
    layout::{CORE, MOST_LEVELS, Sites, Window},
    resample::{cubic_weights, linear_weights},
    simulate::{DRY, Plot, Rock, crests, slopes},
};
use crate::noise::{
    Fractal, Grid, derive_seed,
    math::{lerp, max, min, saturate, smoothstep, split},
    vectorised,
};

/// Cells simulated around a tile's core and then thrown away, because they feel its edge.
const PADDING: usize = 24;
const COARSE_PADDING: usize = 32;
const ROUNDS: u32 = 3;
const COARSE_ROUNDS: u32 = 6;
/// By level, at half strength. Any more on the fine levels and the land turns to crumbs.
const ERODIBILITY: [f32; MOST_LEVELS as usize] = [0.28, 0.22, 0.155, 0.11, 0.075, 0.05, 0.035, 0.025];
/// The share of each step to a neighbour that soil creep evens out in a round.
const CREEP: f32 = 0.005;
/// The share of each band of noise that the steepest ground takes.
const BAND_SHARE: f32 = 0.85;
/// In cells of the parent. At twice this, ridges break up.
const WARP_CELLS: f32 = 0.45;
/// Rain drops fall on this level and the finer ones.
const FIRST_RAINY_LEVEL: u32 = 5;

impl Hydrology {
    pub(super) fn make_tile(
        &self,
        level: u32,
        square: [i64; 2],
        cancel: &Cancel,
    ) -> Result<Field, Cancelled> {
        let padding = if level == 0 { COARSE_PADDING } else { PADDING };
        let window = Window::square(square, CORE).padded(padding);
        let grid = self.layout.grid(level, window);
        let mut plot = self.bare_plot(level, window);
        let mut rain = vec![1.0; window.len()];
        let mut wetness = vec![0.0; window.len()];
        if level == 0 {
            plot.height = self.landform.heights(&grid, grid.cell());
        } else {
            wetness = self.inherit(level, window, &mut plot, &mut rain, cancel)?;
            let sites = Sites::of_window(level, window);
            let nodes = self.nodes_around(&sites, cancel)?;
            let lakes = self.shape_lakes(&nodes, &sites, &grid, &mut plot.height);
            self.shape_valleys(&nodes, &sites, &lakes, &mut plot, &mut wetness);
        }
        self.open_outlets(&mut plot);
        let area = self.erode(level, &grid, &mut plot, &rain);
        let cell_area = plot.cell_m * plot.cell_m;
        let flow: Vec<f32> = area.iter().map(|cells| cells * cell_area).collect();
        let roughness = self.roughness(&plot.height, plot.side, plot.cell_m);
        let kept = Window::square(square, CORE).padded(BLEND);
        let crop = |layer: Vec<f32>| self.layout.grid(level, kept).crop(&layer, padding - BLEND);
        Ok(Field { window: kept, layers: [plot.height, flow, plot.sediment, wetness, roughness].map(crop) })
    }

    /// Smooth noise from -1 to 1, with a wavelength in cells of the grid.
    fn wobble(&self, grid: &Grid, cells: f64, purpose: u64) -> Vec<f32> {
        let seed = derive_seed(self.seed ^ grid.cell().to_bits(), purpose);
        let mut values = Fractal::plain(cells * grid.cell(), 1, seed, self.wrap).fill(grid);
        values.iter_mut().for_each(|value| *value = 2.0 * *value - 1.0);
        values
    }

    fn bare_plot(&self, level: u32, window: Window) -> Plot {
        let [columns, rows] = [0, 1].map(|axis| -> Vec<u32> {
            let seed = derive_seed(self.seed, u64::from(2 * level) + axis as u64);
            window
                .span(axis)
                .map(|cell| derive_seed(seed, self.layout.canonical(level, axis, cell) as u64) as u32)
                .collect()
        });
        let mut random = Vec::with_capacity(window.len());
        for row in rows {
            random.extend(columns.iter().map(|column| {
                let bits = (column ^ row).wrapping_mul(0x2c1b_3c6d);
                bits ^ (bits >> 15)
            }));
        }
        let cell_m = self.layout.cell(level) as f32;
        let fall = 0.006 * self.steepness * cell_m;
        Plot {
            side: window.size[0],
            cell_m,
            height: Vec::new(),
            sediment: vec![0.0; window.len()],
            outlet: vec![DRY; window.len()],
            least_fall: random
                .iter()
                .map(|bits| fall * (0.15 + (bits >> 24).cast_signed() as f32 / 170.0))
                .collect(),
            random,
        }
    }

    /// Takes the ground, its sediment and the water that flows in from the level above. Gives the wetness.
    fn inherit(
        &self,
        level: u32,
        window: Window,
        plot: &mut Plot,
        rain: &mut [f32],
        cancel: &Cancel,
    ) -> Result<Vec<f32>, Cancelled> {
        let grid = self.layout.grid(level, window);
        let sites = Sites::of_window(1, window);
        let parent = self.field(level - 1, sites.window().padded(3), cancel)?;
        let shifts = [0, 1].map(|axis| self.wobble(&grid, 7.3, axis));
        plot.height = vectorised!(warped_heights(&parent, &sites, &shifts));
        plot.sediment = parent.interpolate(SEDIMENT, &sites, linear_weights);
        add_inflow(plot, &parent, window, rain);
        let roughness = self.roughness(&plot.height, plot.side, plot.cell_m);
        // Interpolation rounds ridges off, so they are raised again.
        let detail = self
            .landform
            .band(&grid, 2.0 * grid.cell())
            .into_iter()
            .zip(roughness)
            .zip(crests(&plot.height, plot.side));
        for (height, ((band, roughness), crest)) in plot.height.iter_mut().zip(detail) {
            *height += BAND_SHARE * band * roughness + crest;
        }
        Ok(parent.interpolate(WETNESS, &sites, linear_weights))
    }

    /// Valley floors take little noise and so stay flat. Coasts take enough to stay ragged.
    fn roughness(&self, height: &[f32], side: usize, cell_m: f32) -> Vec<f32> {
        let mut values = slopes(height, side, cell_m);
        let (per_slope, shore) = (1.0 / (1.3 * self.steepness), 0.1 * self.steepness * cell_m);
        let per_crest = 4.0 / cell_m;
        for ((value, height), crest) in values.iter_mut().zip(height).zip(crests(height, side)) {
            let coast = 0.7 * (1.0 - smoothstep(0.0, shore, height - self.sea_m));
            *value = max(min(0.05 + (*value + crest * per_crest) * per_slope, 1.0), coast);
        }
        values
    }

    fn open_outlets(&self, plot: &mut Plot) {
        let side = plot.side;
        let rim = (0..side)
            .flat_map(|along| [along, side * (side - 1) + along, side * along, side * along + side - 1]);
        for cell in rim {
            plot.outlet[cell] = min(plot.outlet[cell], max(plot.height[cell], self.sea_m));
        }
        for (outlet, &height) in plot.outlet.iter_mut().zip(&plot.height) {
            *outlet = if height <= self.sea_m { self.sea_m } else { *outlet };
        }
    }

    /// Gives the area that drains through each cell, in cells.
    fn erode(&self, level: u32, grid: &Grid, plot: &mut Plot, rain: &[f32]) -> Vec<f32> {
        let strength = 2.0 * self.settings.strength.max(FULL_STRENGTH) as f32;
        let talus = libm::tan(self.settings.talus.to_radians()) as f32;
        let rock = Rock {
            erodibility: strength * ERODIBILITY[level as usize],
            // Over a long run no slope is as steep as its steepest parts.
            steepest: talus * (0.62 + 0.12 * level as f32),
            softness: self.wobble(grid, 23.0, 2),
        };
        let (mut surface, mut area) = (plot.filled(), Vec::new());
        for round in 0..if level == 0 { COARSE_ROUNDS } else { ROUNDS } {
            let streams = plot.streams(&surface, rain, round);
            plot.incise(&streams, &rock, &mut surface);
            plot.crumble(talus, CREEP);
            area = streams.area;
        }
        if level >= FIRST_RAINY_LEVEL && self.settings.gullies > 0.0 {
            plot.rain(2.0 * self.settings.gullies as f32 * strength);
        }
        surface = plot.filled();
        if level == 0 {
            self.leave_lake_basins(&plot.height, &mut surface);
        }
        plot.silt_up(&surface);
        area
    }

    /// Silt fills only so much of a basin's depth. The rest is left for a lake.
    fn leave_lake_basins(&self, height: &[f32], surface: &mut [f32]) {
        let lakes = self.settings.lakes as f32;
        let most_silt = 0.008 * self.height_m * (1.0 - lakes) / max(lakes, 1.0e-3);
        surface
            .iter_mut()
            .zip(height)
            .for_each(|(surface, height)| *surface = min(*surface, height + most_silt));
    }
}

/// The parent's heights at slightly moved sites: unmoved, valleys would run straight along the grid.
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
        // Apart from the look-ups, so that this half is SIMD across the row.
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

/// Pours the parent's flow in just inside the rim, wherever the ground slopes inward.
fn add_inflow(plot: &Plot, parent: &Field, window: Window, rain: &mut [f32]) {
    const INSET: i64 = 3;
    let [west, north] = window.corner.map(|edge| edge + INSET);
    let last = plot.side as i64 - 1 - 2 * INSET;
    for along in 0..=last {
        let edges =
            [([along, 0], [0, 1]), ([along, last], [0, -1]), ([0, along], [1, 0]), ([last, along], [-1, 0])];
        for ([i, j], [east, south]) in edges {
            let [i, j] = [west + i, north + j];
            let fall = |x: i64, z: i64| {
                plot.height[window.index([i - x, j - z])] - plot.height[window.index([i + x, j + z])]
            };
            let (inward, sideways) = (fall(east, south), fall(south, east));
            let share = saturate(inward / (inward.abs() + sideways.abs() + 1.0e-9));
            // Each of the parent's cells meets two of ours.
            let cells = parent.layers[FLOW][parent.window.index([i >> 1, j >> 1])]
                / (2.0 * plot.cell_m * plot.cell_m);
            rain[window.index([i, j])] = lerp(1.0, max(cells, 1.0), share);
        }
    }
}
