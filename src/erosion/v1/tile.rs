//! One tile while it is made, and the order in which the processes of erosion run on it.

use super::{
    droplets::droplet_erosion,
    field::{BLEND_CELLS, Field},
    fill::{deposit_up_to, fill_depressions},
    flow_accumulation::accumulate_flow,
    flow_direction::d8_receivers,
    heightfield::{Heightfield, NO_OUTLET},
    layout::{MAX_TIERS, TILE_CELLS},
    parameters::{MIN_SIMULATED_STRENGTH, Parameters},
    stencil::{convexity, slopes},
    stream_power::{Rock, incise},
    thermal::thermal_erosion,
};
use crate::{
    erosion::window::Window,
    noise::{
        Fractal, Grid, derive_seed,
        math::{max, min, smoothstep},
    },
};

/// Cells simulated on each side of a tile. The outer ones are discarded, because the border distorts them.
const PADDING_CELLS: usize = 24;
const TIER_0_PADDING_CELLS: usize = 32;
/// Steps of stream power and thermal erosion.
const ITERATIONS: u32 = 3;
const TIER_0_ITERATIONS: u32 = 6;
/// Droplets run on this tier and the finer ones.
const FIRST_DROPLET_TIER: u32 = 5;

/// `Rock::erodibility` by tier, at a strength of 0.5. More on the fine tiers would break ridges into lumps.
const ERODIBILITY: [f32; MAX_TIERS as usize] = [0.28, 0.22, 0.155, 0.11, 0.075, 0.05, 0.035, 0.025];
/// The threshold slope of tier 0, as a share of the talus slope, and what each finer tier adds. The mean
/// slope across a large cell is less than that of its steepest parts.
const TIER_0_THRESHOLD_SHARE: f32 = 0.62;
const THRESHOLD_SHARE_PER_TIER: f32 = 0.12;
const SOFTNESS_WAVELENGTH_CELLS: f64 = 23.0;
/// Seed purposes 0 and 1 are the domain warp's.
const SOFTNESS_SEED_PURPOSE: u64 = 2;

/// The slope of filled ground, as a multiple of the world's steepness.
const FILL_SLOPE: f32 = 0.006;
/// Each cell multiplies that slope by `MIN + random byte / DIVISOR`, so that streams wander over flats.
const FILL_FACTOR_MIN: f32 = 0.15;
const FILL_FACTOR_DIVISOR: f32 = 170.0;
/// The deepest fill on tier 0 when `erosion.lakes` is 0.5, as a share of the world's height.
const MAX_FILL_SHARE: f32 = 0.008;

/// The roughness of flat ground and of the coast, from 0 to 1.
const FLAT_ROUGHNESS: f32 = 0.05;
const COAST_ROUGHNESS: f32 = 0.7;
/// The slope that adds a roughness of 1, as a multiple of the world's steepness.
const FULL_ROUGHNESS_SLOPE: f32 = 1.3;
/// A convexity of one cell's length counts as this much slope.
const SLOPE_PER_CONVEXITY: f32 = 4.0;
/// How far above the sea the coast reaches, in cells times the world's steepness.
const COAST_HEIGHT: f32 = 0.1;

pub(super) struct Tile {
    tier: u32,
    /// The tile's column and row.
    square: [i64; 2],
    /// The cells that are simulated, padding included, and their positions.
    pub(super) window: Window,
    pub(super) grid: Grid,
    pub(super) ground: Heightfield,
    /// The drainage area that each cell starts with, in cells.
    pub(super) rain: Vec<f32>,
    /// Nearness to fresh water, from 0 to 1.
    pub(super) wetness: Vec<f32>,
}

impl Tile {
    /// The caller supplies `ground.height`, which starts empty.
    pub(super) fn new(parameters: &Parameters, tier: u32, square: [i64; 2]) -> Self {
        let window = Window::square(square, TILE_CELLS).padded(padding(tier));
        let random = cell_hashes(parameters, tier, window);
        let cell_m = parameters.layout.cell(tier) as f32;
        let drop = FILL_SLOPE * parameters.steepness * cell_m;
        let min_drop =
            |bits: &u32| drop * (FILL_FACTOR_MIN + (bits >> 24).cast_signed() as f32 / FILL_FACTOR_DIVISOR);
        let ground = Heightfield {
            side: window.size[0],
            cell_m,
            height: Vec::new(),
            sediment: vec![0.0; window.len()],
            outlet: vec![NO_OUTLET; window.len()],
            min_drop: random.iter().map(min_drop).collect(),
            random,
        };
        let (rain, wetness) = (vec![1.0; window.len()], vec![0.0; window.len()]);
        Self { tier, square, window, grid: parameters.layout.grid(tier, window), ground, rain, wetness }
    }

    /// Erodes the ground, and keeps the cells that take part in blending.
    pub(super) fn erode(mut self, parameters: &Parameters) -> Field {
        self.open_outlets(parameters.sea_m);
        let area = self.simulate(parameters);
        let cell_area = self.ground.cell_m * self.ground.cell_m;
        let flow: Vec<f32> = area.iter().map(|cells| cells * cell_area).collect();
        let roughness = self.roughness(parameters);
        let kept = Window::square(self.square, TILE_CELLS).padded(BLEND_CELLS);
        let (kept_grid, margin) = (parameters.layout.grid(self.tier, kept), padding(self.tier) - BLEND_CELLS);
        let layers = [self.ground.height, flow, self.ground.sediment, self.wetness, roughness];
        Field { window: kept, layers: layers.map(|layer| kept_grid.crop(&layer, margin)) }
    }

    /// One octave of Perlin noise over the tile, from -1 to 1.
    pub(super) fn noise(&self, parameters: &Parameters, wavelength_cells: f64, purpose: u64) -> Vec<f32> {
        let cell = self.grid.cell();
        let seed = derive_seed(parameters.seed ^ cell.to_bits(), purpose);
        let mut values = Fractal::plain(wavelength_cells * cell, 1, seed, parameters.wrap).fill(&self.grid);
        values.iter_mut().for_each(|value| *value = 2.0 * *value - 1.0);
        values
    }

    /// The share of the next band of noise that each cell takes. Valley floors take little, and so stay
    /// flat. Coasts take enough to stay ragged.
    pub(super) fn roughness(&self, parameters: &Parameters) -> Vec<f32> {
        let Heightfield { ref height, side, cell_m, .. } = self.ground;
        let mut values = slopes(height, side, cell_m);
        let per_slope = 1.0 / (FULL_ROUGHNESS_SLOPE * parameters.steepness);
        let (coast_m, per_rise) =
            (COAST_HEIGHT * parameters.steepness * cell_m, SLOPE_PER_CONVEXITY / cell_m);
        for ((value, height), rise) in values.iter_mut().zip(height).zip(convexity(height, side)) {
            let coast = COAST_ROUGHNESS * (1.0 - smoothstep(0.0, coast_m, height - parameters.sea_m));
            *value = max(min(FLAT_ROUGHNESS + (*value + rise * per_rise) * per_slope, 1.0), coast);
        }
        values
    }

    /// Lets water leave at the tile's border and into the sea.
    fn open_outlets(&mut self, sea_m: f32) {
        let (side, ground) = (self.ground.side, &mut self.ground);
        let border = (0..side)
            .flat_map(|along| [along, side * (side - 1) + along, side * along, side * along + side - 1]);
        for cell in border {
            ground.outlet[cell] = min(ground.outlet[cell], max(ground.height[cell], sea_m));
        }
        for (outlet, &height) in ground.outlet.iter_mut().zip(&ground.height) {
            *outlet = if height <= sea_m { sea_m } else { *outlet };
        }
    }

    /// Returns the drainage area of each cell, in cells.
    fn simulate(&mut self, parameters: &Parameters) -> Vec<f32> {
        let (settings, tier) = (&parameters.settings, self.tier);
        // Both settings are doubled, so that the middle of each slider is a factor of 1.
        let strength = 2.0 * settings.strength.max(MIN_SIMULATED_STRENGTH) as f32;
        let gullies = 2.0 * settings.gullies as f32;
        let talus_slope = libm::tan(settings.talus.to_radians()) as f32;
        let rock = Rock {
            erodibility: strength * ERODIBILITY[tier as usize],
            threshold_slope: talus_slope * (TIER_0_THRESHOLD_SHARE + THRESHOLD_SHARE_PER_TIER * tier as f32),
            softness: self.noise(parameters, SOFTNESS_WAVELENGTH_CELLS, SOFTNESS_SEED_PURPOSE),
        };
        let ground = &mut self.ground;
        let (mut surface, mut area) = (fill_depressions(ground), Vec::new());
        for iteration in 0..if tier == 0 { TIER_0_ITERATIONS } else { ITERATIONS } {
            let flow = accumulate_flow(d8_receivers(ground, &surface, iteration), &self.rain);
            incise(ground, &flow, &rock, &mut surface);
            thermal_erosion(ground, talus_slope);
            area = flow.area;
        }
        if tier >= FIRST_DROPLET_TIER && settings.gullies > 0.0 {
            droplet_erosion(ground, gullies * strength);
        }
        surface = fill_depressions(ground);
        if tier == 0 {
            leave_lake_basins(parameters, &ground.height, &mut surface);
        }
        deposit_up_to(ground, &surface);
        area
    }
}

fn padding(tier: u32) -> usize {
    if tier == 0 { TIER_0_PADDING_CELLS } else { PADDING_CELLS }
}

/// 32 random bits for each cell, mixed from a hash of its column and one of its row.
fn cell_hashes(parameters: &Parameters, tier: u32, window: Window) -> Vec<u32> {
    let [columns, rows] = [0, 1].map(|axis| -> Vec<u32> {
        let seed = derive_seed(parameters.seed, u64::from(2 * tier) + axis as u64);
        let hash = |cell: i64| derive_seed(seed, parameters.layout.canonical(tier, axis, cell) as u64) as u32;
        window.span(axis).map(hash).collect()
    });
    let mut hashes = Vec::with_capacity(window.len());
    for row in rows {
        hashes.extend(columns.iter().map(|column| {
            let bits = (column ^ row).wrapping_mul(0x2c1b_3c6d);
            bits ^ (bits >> 15)
        }));
    }
    hashes
}

/// Limits the depth of the fill, so that the deeper basins are left for lakes.
fn leave_lake_basins(parameters: &Parameters, height: &[f32], surface: &mut [f32]) {
    let lakes = parameters.settings.lakes as f32;
    let max_fill_m = MAX_FILL_SHARE * parameters.height_m * (1.0 - lakes) / max(lakes, 1.0e-3);
    for (surface, height) in surface.iter_mut().zip(height) {
        *surface = min(*surface, height + max_fill_m);
    }
}
