//! Flood plains, which are laid along the rivers of every tile before it is eroded.
//!
//! ```text
//!  ╲                                ╱
//!   ╲__________          __________╱
//!              ╲________╱
//!  |side| plain | channel | plain |side|
//! ```

use super::{
    heightfield::Heightfield, lakes::LakeMap, layout::Sites, network::Nodes, parameters::Parameters,
    reach::BANK_HEIGHT_SHARE, river_distance::NearestRivers,
};
use crate::noise::math::{lerp, max, min, saturate, smoothstep};

/// The width over which a plain blends into the valley's side.
const SIDE_CELLS: f32 = 2.2;
/// A plain is no wider than either of these, on each side of its river.
const MAX_PLAIN_CELLS: f32 = 5.0;
const MAX_PLAIN_NODES: f32 = 0.45;
/// The plain's width beside a torrent, and what a flat river adds, in half widths of the river.
const TORRENT_PLAIN_HALF_WIDTHS: f32 = 0.5;
const FLAT_PLAIN_HALF_WIDTHS: f32 = 7.0;
/// The plain's slope toward its river, as a multiple of the world's steepness.
const PLAIN_SLOPE: f32 = 0.05;
/// Cells this near the centre line are channel however narrow the river, so that it is unbroken.
const MIN_HALF_WIDTH_CELLS: f32 = 0.6;
/// The sediment on a plain, in depths of its river.
const SEDIMENT_DEPTHS: f32 = 2.0;
/// A river with at least this half width makes its plain fully wet.
const FULLY_WET_HALF_WIDTH_CELLS: f32 = 0.1;

/// Also makes rivers and lakes the outlets of the ground. `sites` are its cells among the nodes.
pub(super) fn lay_flood_plains(
    parameters: &Parameters,
    nodes: &Nodes,
    sites: &Sites,
    lakes: &LakeMap,
    ground: &mut Heightfield,
    wetness: &mut [f32],
) {
    for (index, level) in lakes.samples_inside() {
        if ground.height[index] < level {
            (ground.outlet[index], wetness[index]) = (level, 1.0);
        }
    }
    // Lengths across the ground are in nodes.
    let node_m = parameters.node_m() as f32;
    let cell = ground.cell_m / node_m;
    let (side, widest_plain) = (SIDE_CELLS * cell, min(MAX_PLAIN_CELLS * cell, MAX_PLAIN_NODES));
    let rivers = NearestRivers::new(parameters, nodes, sites, cell, widest_plain + side);
    for (index, distance, river) in rivers.iter() {
        let half_widths =
            TORRENT_PLAIN_HALF_WIDTHS + FLAT_PLAIN_HALF_WIDTHS * river.flatness * river.flatness;
        let plain = min(river.half_width * half_widths, widest_plain);
        let on_plain = 1.0 - smoothstep(plain, plain + side, distance);
        let is_channel = distance < 0.0 || distance + river.half_width < MIN_HALF_WIDTH_CELLS * cell;
        let depth = river.depth_m(parameters);
        let bank = BANK_HEIGHT_SHARE * depth + PLAIN_SLOPE * parameters.steepness * distance * node_m;
        let (old, floor) = (ground.height[index], river.level_m + if is_channel { 0.0 } else { bank });
        let weight = match (floor < old, is_channel) {
            (true, true) => 1.0,
            (true, false) => on_plain * on_plain,
            // Low ground is raised only close to the river, or the plain would become a wide causeway.
            (false, _) => {
                river.embankment(parameters, lakes.level(index)) * (1.0 - smoothstep(0.0, side, distance))
            }
        };
        ground.height[index] = lerp(old, floor, weight);
        if is_channel {
            ground.outlet[index] = river.level_m;
        }
        if old > parameters.sea_m {
            let sediment = SEDIMENT_DEPTHS * depth * (on_plain * river.flatness);
            ground.sediment[index] = max(ground.sediment[index], sediment);
            let wet = on_plain * saturate(river.half_width / (FULLY_WET_HALF_WIDTH_CELLS * cell));
            wetness[index] = max(wetness[index], wet);
        }
    }
}
