//! The beds and shores of lakes.
//!
//! A lake may cover any ground below its level that is within about a node of one of its own nodes. A
//! rim is raised at that limit, where finer erosion may have left the ground too low to hold the water.
//!
//! The distance to the nearest node would print the lattice on the lake's bed. So each node adds a
//! metaball kernel, `(1 - r² / R²)³`, and the sum is turned back into a distance. That is the true
//! distance beside a lone node, and zero among many.

use super::{
    layout::Sites,
    network::Nodes,
    parameters::{DRY_MARGIN_M, Parameters},
};
use crate::{
    erosion::{overlays::Overlay, relief::Relief},
    noise::{
        Fractal, Grid, derive_seed,
        math::{max, min, power},
    },
};

/// How far from the lake's nodes its rim runs.
const RIM_NODES: f32 = 1.0;
/// The kernel's radius `R`, beyond which a node has no effect.
const RADIUS_NODES: f32 = 1.5;

/// The share by which noise stretches the distance, for each node inside the radius.
const SHORE_NOISE_STRENGTH: f32 = 1.6;
const SHORE_NOISE_OCTAVES: u32 = 5;
const SHORE_NOISE_SEED_PURPOSE: u64 = 99;

// The profiles of the bed and the rim. Their heights are in nodes times the world's steepness.
/// Ground nearer than this to the lake's nodes is always under water.
const BED_RADIUS_NODES: f32 = 0.4;
const BED_SLOPE: f32 = 0.1;
/// The cubic term that lifts the bed clear of the ground beyond its radius.
const BED_CUBIC: f32 = 40.0;
const RIM_HEIGHT: f32 = 0.008;
const RIM_QUADRATIC: f32 = 0.5;
/// The cubic term that sinks the rim under the ground, from this far outside its crest.
const RIM_CUBIC: f32 = 400.0;
const RIM_WIDTH_NODES: f32 = 0.3;

/// The lake nearest to each sample. The lists are empty if the grid has no lake near.
#[derive(Default)]
pub(super) struct LakeMap {
    /// The smoothed distance to the lake's nodes, in nodes; infinite where there is none in range.
    distance: Vec<f32>,
    level_m: Vec<f32>,
}

impl LakeMap {
    /// `sites` are the grid's samples among the nodes.
    pub(super) fn new(parameters: &Parameters, nodes: &Nodes, sites: &Sites, grid: &Grid) -> Self {
        let level = |place: [i64; 2]| parameters.water_level(nodes.at(place).level_m);
        // A lake no higher than the sea is part of the sea.
        let is_lake = |&place: &[i64; 2]| nodes.at(place).is_lake && level(place) > parameters.sea_m;
        let in_range = sites.window().padded(RADIUS_NODES.ceil() as usize);
        let lake_nodes: Vec<[i64; 2]> = in_range.cells().filter(is_lake).collect();
        if lake_nodes.is_empty() {
            return Self::default();
        }
        let (mut nearest, mut level_m) = (vec![f32::INFINITY; grid.len()], vec![f32::INFINITY; grid.len()]);
        for &place in &lake_nodes {
            visit_in_radius(sites, place, |index, squared| {
                if squared < nearest[index] {
                    (nearest[index], level_m[index]) = (squared, level(place));
                }
            });
        }
        // Only the nodes of the nearest lake add to a sample's sum.
        let mut kernel_sum = vec![0.0; grid.len()];
        for &place in &lake_nodes {
            let level = level(place);
            visit_in_radius(sites, place, |index, squared| {
                let kernel = cube(1.0 - squared / (RADIUS_NODES * RADIUS_NODES));
                kernel_sum[index] += if level_m[index] == level { kernel } else { 0.0 };
            });
        }
        let seed = derive_seed(parameters.seed, SHORE_NOISE_SEED_PURPOSE);
        let noise =
            Fractal::plain(parameters.node_m(), SHORE_NOISE_OCTAVES, seed, parameters.wrap).fill(grid);
        let mut distance = nearest;
        for (index, distance) in distance.iter_mut().enumerate().filter(|(_, nearest)| nearest.is_finite()) {
            let smooth = RADIUS_NODES * max(1.0 - power(kernel_sum[index], 1.0 / 3.0), 0.0).sqrt();
            *distance =
                smooth * (1.0 + SHORE_NOISE_STRENGTH * (noise[index] - 0.5) * (RADIUS_NODES - smooth));
        }
        Self { distance, level_m }
    }

    /// The level of a lake near the sample in metres, or infinity.
    pub(super) fn level(&self, index: usize) -> f32 {
        self.level_m.get(index).copied().unwrap_or(f32::INFINITY)
    }

    /// The samples inside a rim, with the level of their lake.
    pub(super) fn samples_inside(&self) -> impl Iterator<Item = (usize, f32)> {
        (0..self.distance.len())
            .filter(|&index| self.distance[index] < RIM_NODES)
            .map(|index| (index, self.level_m[index]))
    }

    /// Gives every lake a bed below its level and a rim above it.
    pub(super) fn shape_basins(&self, parameters: &Parameters, height: &mut [f32]) {
        let unit_m = parameters.steepness * parameters.node_m() as f32;
        for ((height, &distance), &level) in height.iter_mut().zip(&self.distance).zip(&self.level_m) {
            if distance.is_finite() {
                let (past_bed, past_rim) = (distance - BED_RADIUS_NODES, distance - RIM_NODES);
                let bed = BED_SLOPE * past_bed + BED_CUBIC * cube(max(past_bed, 0.0));
                let rim = RIM_HEIGHT
                    - RIM_QUADRATIC * past_rim * past_rim
                    - RIM_CUBIC * cube(max(past_rim - RIM_WIDTH_NODES, 0.0));
                *height = max(min(*height, level + unit_m * bed), level + unit_m * rim);
            }
        }
    }

    /// Merges the lakes into the rivers' water levels. Outside the rim the level stays under the ground.
    pub(super) fn set_water_levels(&self, relief: &mut Relief) {
        for (index, (&distance, &level)) in self.distance.iter().zip(&self.level_m).enumerate() {
            let (height, river) = (relief.height[index], relief.water_level[index]);
            if distance < RIM_NODES && level > height {
                relief.overlays.filled(Overlay::Lake, self.distance.len())[index] = 1.0;
            }
            if distance < RIM_NODES && (level > height || river.is_nan()) {
                relief.water_level[index] = if river > height { max(river, level) } else { level };
            } else if distance < RADIUS_NODES && river.is_nan() {
                relief.water_level[index] = min(level, height - DRY_MARGIN_M);
            }
        }
    }
}

fn cube(value: f32) -> f32 {
    value * value * value
}

/// Visits the index of each site within the kernel's radius of a node, with its squared distance in nodes.
fn visit_in_radius(sites: &Sites, place: [i64; 2], mut visit: impl FnMut(usize, f32)) {
    let (first_column, columns) = sites.between(0, place[0], -RADIUS_NODES, RADIUS_NODES);
    let (first_row, rows) = sites.between(1, place[1], -RADIUS_NODES, RADIUS_NODES);
    for (j, z) in (first_row..).zip(rows) {
        for (index, x) in (j * sites.0[0].len() + first_column..).zip(columns.clone()) {
            if x * x + z * z < RADIUS_NODES * RADIUS_NODES {
                visit(index, x * x + z * z);
            }
        }
    }
}
