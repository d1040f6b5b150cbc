//! Making one tile: start from the level above, add a band of noise, and erode.

use super::{
    Cancel, Cancelled, FULL_STRENGTH, Hydrology,
    field::{BLEND, FLOW, Field, HEIGHT, SEDIMENT, WETNESS},
    layout::{CORE, Sites, Window},
    resample::{cubic_weights, linear_weights},
    simulate::{DRY, Plot, crests, slopes},
};
use crate::noise::{
    Fractal, Grid, derive_seed,
    math::{lerp, max, min, saturate, smoothstep, split},
};

pub(super) fn tune(name: &str, default: f32) -> f32 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

/// Cells simulated around a tile's core and then thrown away, because they feel its edge.
const PADDING: usize = 24;
const COARSE_PADDING: usize = 32;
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
        let fall = tune("EPS", 0.006) * self.steepness * cell_m;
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
        plot.height = warped_heights(
            &parent,
            &sites,
            [0, 1].map(|axis| self.wobble(&grid, tune("WL", 7.3) as f64, axis)),
        );
        plot.sediment = parent.interpolate(SEDIMENT, &sites, linear_weights);
        add_inflow(plot, &parent, window, rain);
        let roughness = self.roughness(&plot.height, plot.side, plot.cell_m);
        let (gain, sharpening) = (tune("BAND", 0.65), tune("SHARP", 1.0));
        let detail = self
            .noise_between(&grid, 2.0 * grid.cell())
            .into_iter()
            .zip(roughness)
            .zip(crests(&plot.height, plot.side));
        for (height, ((band, roughness), crest)) in plot.height.iter_mut().zip(detail) {
            *height += gain * band * roughness + sharpening * crest;
        }
        Ok(parent.interpolate(WETNESS, &sites, linear_weights))
    }

    /// Valley floors take little noise and so stay flat. Coasts take enough to stay ragged.
    fn roughness(&self, height: &[f32], side: usize, cell_m: f32) -> Vec<f32> {
        let mut values = slopes(height, side, cell_m);
        let (per_slope, shore) = (1.0 / (tune("RS", 1.3) * self.steepness), 0.1 * self.steepness * cell_m);
        let per_crest = tune("CR", 4.0) / cell_m;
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
        let rounds = if level == 0 { tune("IT0", 6.0) } else { tune("IT", 3.0) } as u32;
        let rate = strength
            * if level == 0 {
                tune("K0", 0.22)
            } else {
                tune("K1", 0.22) * tune("DEC", 0.7).powi(level as i32 - 1)
            };
        // Harder and softer rock, so that no two slopes are cut alike.
        let erodibility: Vec<f32> =
            self.wobble(grid, 23.0, 2).iter().map(|softness| rate * (1.0 + 0.5 * softness)).collect();
        let talus = libm::tan(self.settings.talus.to_radians()) as f32;
        let mut area = Vec::new();
        for round in 0..rounds {
            let streams = plot.streams(&plot.filled(), rain, round);
            plot.incise(&streams, &erodibility, tune("CAP", 900.0));
            plot.crumble(talus, tune("CREEP", 0.005));
            area = streams.area;
        }
        if level >= FIRST_RAINY_LEVEL && self.settings.gullies > 0.0 {
            plot.rain(tune("DROP", 2.0) * self.settings.gullies as f32 * strength);
        }
        let mut surface = plot.filled();
        if level == 0 {
            self.leave_lake_basins(&plot.height, &mut surface);
        }
        plot.silt_up(&surface);
        area
    }

    /// Silt fills only so much of a basin's depth. The rest is left for a lake.
    fn leave_lake_basins(&self, height: &[f32], surface: &mut [f32]) {
        let lakes = self.settings.lakes as f32;
        let most_silt = tune("SILT", 0.008) * self.height_m * (1.0 - lakes) / max(lakes, 1.0e-3);
        surface
            .iter_mut()
            .zip(height)
            .for_each(|(surface, height)| *surface = min(*surface, height + most_silt));
    }
}

/// The parent's heights at slightly moved sites: unmoved, valleys would run straight along the grid.
fn warped_heights(parent: &Field, sites: &Sites, [shift_x, shift_z]: [Vec<f32>; 2]) -> Vec<f32> {
    let warp_cells = tune("WP", 0.45);
    let ([west, north], width) = (parent.window.corner, parent.window.size[0]);
    let mut heights = Vec::with_capacity(shift_x.len());
    let shifts = shift_x.chunks_exact(sites.0[0].len()).zip(shift_z.chunks_exact(sites.0[0].len()));
    for (&(row, down), (shift_x, shift_z)) in sites.0[1].iter().zip(shifts) {
        heights.extend(sites.0[0].iter().zip(shift_x.iter().zip(shift_z)).map(
            |(&(column, across), (shift_x, shift_z))| {
                let ((i, u), (j, v)) =
                    (split(across + warp_cells * shift_x), split(down + warp_cells * shift_z));
                let first = (row - north + i64::from(j) - 1) as usize * width
                    + (column - west + i64::from(i) - 1) as usize;
                let mut line = [0.0; 4];
                for (step, weight) in cubic_weights(v).into_iter().enumerate() {
                    line.iter_mut()
                        .zip(&parent.layers[HEIGHT][first + step * width..][..4])
                        .for_each(|(sum, height)| *sum += weight * height);
                }
                let [a, b, c, d] = cubic_weights(u);
                (a * line[0] + b * line[1]) + (c * line[2] + d * line[3])
            },
        ));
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
