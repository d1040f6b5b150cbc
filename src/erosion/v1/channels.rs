//! River beds and banks, which are carved into the finished samples so that they are sharp at any cell.
//!
//! The bed is a parabola, and the bank levels off with the distance `d` from the water:
//!
//! ```text
//! bed  = level - depth * (1 - (distance from the centre line / half width)²)
//! bank = level + BANK_HEIGHT_SHARE * depth * d / (d + BANK_RUN_DEPTHS * depth)
//! ```

use std::cell::LazyCell;

use super::{
    lakes::LakeMap,
    layout::Sites,
    network::Nodes,
    parameters::{DRY_MARGIN_M, Parameters},
    reach::BANK_HEIGHT_SHARE,
    river_distance::NearestRivers,
};
use crate::{
    erosion::relief::Relief,
    noise::{
        Fractal, Grid, derive_seed,
        math::{lerp, max, min, smoothstep},
    },
};

/// Banks blend into the land over the greater of these two distances.
const BANK_BLEND_NODES: f32 = 0.03;
const BANK_BLEND_CELLS: f32 = 2.2;
/// A bank reaches half its height this many river depths from the water.
const BANK_RUN_DEPTHS: f32 = 1.5;
/// A river is widened to this, so that it is unbroken on the grid.
const MIN_HALF_WIDTH_CELLS: f32 = 0.6;
/// A river is left out where a cell is wider than this many of its half widths.
pub(super) const MAX_CELL_HALF_WIDTHS: f32 = 10.0;
/// Noise moves a bank by up to this share of the half width, which counts up to the limit.
const BANK_NOISE_SHARE: f32 = 0.8;
const BANK_NOISE_LIMIT_NODES: f32 = 0.035;
const BANK_NOISE_WAVES_PER_NODE: f64 = 7.0;
const BANK_NOISE_OCTAVES: u32 = 5;
const BANK_NOISE_SEED_PURPOSE: u64 = 98;

/// Also sets the rivers' water level and flow. `sites` are the grid's samples among the nodes.
pub(super) fn carve_channels(
    parameters: &Parameters,
    nodes: &Nodes,
    sites: &Sites,
    grid: &Grid,
    lakes: &LakeMap,
    relief: &mut Relief,
) {
    // Lengths across the ground are in nodes.
    let (node_m, cell) = (parameters.node_m() as f32, (grid.cell() / parameters.node_m()) as f32);
    let (blend, min_half_width) =
        (max(BANK_BLEND_NODES, BANK_BLEND_CELLS * cell), MIN_HALF_WIDTH_CELLS * cell);
    let range = blend + BANK_NOISE_SHARE * BANK_NOISE_LIMIT_NODES;
    let noise = LazyCell::new(|| {
        let wavelength = parameters.node_m() / BANK_NOISE_WAVES_PER_NODE;
        let seed = derive_seed(parameters.seed, BANK_NOISE_SEED_PURPOSE);
        Fractal::plain(wavelength, BANK_NOISE_OCTAVES, seed, parameters.wrap).fill(grid)
    });
    for (index, distance, river) in NearestRivers::new(parameters, nodes, sites, cell, range).iter() {
        if river.half_width < cell / MAX_CELL_HALF_WIDTHS {
            continue;
        }
        let bulge =
            BANK_NOISE_SHARE * min(river.half_width, BANK_NOISE_LIMIT_NODES) * (2.0 * noise[index] - 1.0);
        let half_width = max(river.half_width + bulge, min_half_width);
        let distance = distance + river.half_width - half_width;
        let (old, depth) = (relief.height[index], river.depth_m(parameters));
        let embankment = river.embankment(parameters, lakes.level(index));
        if distance < 0.0 {
            let across = 1.0 + distance / half_width;
            // A widened river is shallower, so that its cross-section keeps its area.
            let depth = depth * min(river.half_width / half_width, 1.0);
            let bed = river.level_m - DRY_MARGIN_M - depth * (1.0 - across * across);
            relief.height[index] = if bed < old { bed } else { lerp(old, bed, embankment) };
            relief.water_level[index] = river.level_m;
            relief.flow[index] = river.area * node_m * node_m;
        } else {
            let rise = BANK_HEIGHT_SHARE * depth * distance / (distance + BANK_RUN_DEPTHS * depth / node_m);
            let bank = river.level_m + rise;
            let weight = 1.0 - smoothstep(0.0, blend - min_half_width, distance);
            relief.height[index] = lerp(old, bank, if bank < old { weight } else { weight * embankment });
            relief.water_level[index] = min(river.level_m, relief.height[index] - DRY_MARGIN_M);
        }
    }
}
