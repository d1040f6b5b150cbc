//! Valley floors: flood plains, alluvial fans and the beds of lakes.
//!
//! A floor is the union of capsules around its reaches, with ragged edges. Its height is Shepard's weighted
//! mean of their levels. A tributary that enters above it lays a fan, which is a cone about as steep as
//! the tributary. Each tier draws what is a few cells wide, and inherits what is wider.

use super::{
    field::{FAR_CELLS, Field},
    reach::{Reach, Segment, depth_m, half_width_m},
};
use crate::noise::math::{lerp, max, min, smoothstep};

/// A floor is drawn up to this half width, in cells.
const MAX_RADIUS_CELLS: f32 = 2.0;
/// The distance to its edge is drawn this far beyond that, in cells.
const MARGIN_CELLS: f32 = 2.0;
/// A floor is left to finer tiers below this half width, in cells.
const MIN_RADIUS_CELLS: f32 = 0.3;
/// How far the tier's noise moves an old edge, in cells, and a new one, as a share of its half width.
const EDGE_NOISE_CELLS: f32 = 1.6;
const RADIUS_NOISE_SHARE: f32 = 2.0;
/// The weight of an inherited floor's height, where a reach has 1 on its centre line.
const INHERITED_WEIGHT: f32 = 0.25;
/// A floor rises away from its stream at this slope.
const CROSS_SLOPE: f32 = 0.002;
/// A fan's slope is this many times its stream's grade, within these limits.
const FAN_STEEPNESS: f32 = 1.15;
const FAN_SLOPES: [f32; 2] = [0.012, 0.45];
const MAX_FAN_CELLS: f32 = 6.0;
/// A lake keeps up to this many cells away from a stream that is not at its level. A stream above it has a
/// delta, which falls to the water at this slope.
const LAKE_CLEARANCE_CELLS: f32 = 0.9;
const DELTA_SLOPE: f32 = 0.05;

/// `noise` runs from 0 to 1, and the reaches' places count from the field's corner.
pub(super) fn draw(field: &mut Field, reaches: &[Reach], noise: &[f32], cell_m: f32, river_width: f32) {
    let (size, far_m) = (field.window.size, FAR_CELLS * cell_m);
    if reaches.iter().any(|reach| reach.is_lake) {
        field.make_room_for_lakes();
    }
    let [_, floor, edge, .., shore, lake_level] = &mut field.layers;
    // The tier before counted its shore from twice as far.
    for (distances, before_m) in [(&mut *edge, 0.0), (&mut *shore, 2.0 * far_m)] {
        for (distance, noise) in distances.iter_mut().zip(noise) {
            *distance = min(*distance + before_m + EDGE_NOISE_CELLS * (noise - 0.5) * cell_m, far_m);
        }
    }
    let cell_of = |reach: &Reach| {
        let [i, j] = [0, 1].map(|axis| ((reach.ends[0].place[axis] + 0.5) as usize).min(size[axis] - 1));
        j * size[0] + i
    };
    let radius = |floor_m: f32| {
        let cells = floor_m / cell_m;
        min(min(cells, 3.0 * (cells - MIN_RADIUS_CELLS) - 0.5), MAX_RADIUS_CELLS)
    };
    let has_floor = |reach: &Reach| reach.ends.iter().any(|end| end.floor_m > MIN_RADIUS_CELLS * cell_m);
    let near: Vec<&Reach> =
        reaches.iter().filter(|reach| has_floor(reach) || edge[cell_of(reach)] < 0.0).collect();
    let bank_m = |reach: &Reach| depth_m(river_width * half_width_m(reach.ends[0].area_km2));

    for reach in near.iter().filter(|reach| edge[cell_of(reach)] < 0.0) {
        let (apex, length_m) = (reach.ends[0], reach.chord().length() * cell_m);
        let fan_slope = max(FAN_STEEPNESS * reach.fall_m() / max(length_m, 1.0e-3), FAN_SLOPES[0]);
        let (top_m, fall_m) = (apex.level_m + bank_m(reach), fan_slope * cell_m);
        if fan_slope < FAN_SLOPES[1] && reach.fall_m() > 0.5 * FAN_SLOPES[0] * length_m {
            Segment::new(apex.place, apex.place).stamp(size, MAX_FAN_CELLS, |i, _, distance| {
                let rim = distance / MAX_FAN_CELLS;
                floor[i] = max(floor[i], top_m - fall_m * distance / (1.0 - rim * rim * rim * rim));
            });
        }
    }

    let inherited = |edge: &f32| INHERITED_WEIGHT * smoothstep(1.5 * cell_m, 0.0, *edge) + 1.0e-6;
    let mut weights: Vec<f32> = edge.iter().map(inherited).collect();
    let mut lifts = vec![0.0; weights.len()];
    for reach in &near {
        let [from, to] = reach.ends;
        let radii = reach.ends.map(|end| radius(end.floor_m));
        let (range, bank_m) = (max(max(radii[0], radii[1]), 0.0) * 1.4 + MARGIN_CELLS, bank_m(reach));
        Segment::new(from.place, to.place).stamp(size, range, |i, share, distance| {
            let radius = lerp(radii[0], radii[1], share);
            let radius = radius + max(radius, 0.0) * min(RADIUS_NOISE_SHARE * (0.5 - noise[i]), 0.4);
            let (outside_m, fade) = ((distance - radius) * cell_m, 1.0 - distance / range);
            edge[i] = min(edge[i], outside_m);
            if reach.is_lake {
                if outside_m < shore[i] || lake_level[i] == 0.0 {
                    lake_level[i] = from.level_m;
                }
                shore[i] = min(shore[i], outside_m);
            }
            let level_m = lerp(from.level_m, to.level_m, share) + bank_m + CROSS_SLOPE * distance * cell_m;
            let weight = (fade * fade) * (fade * fade) / (0.15 + distance * distance);
            weights[i] += weight;
            lifts[i] += weight * (level_m - floor[i]);
        });
    }
    for ((floor, lift), weight) in floor.iter_mut().zip(lifts).zip(weights) {
        *floor += lift / weight;
    }
    if shore.is_empty() {
        return;
    }
    for reach in reaches {
        let ([from, to], cell) = (reach.ends, cell_of(reach));
        if shore[cell] < 2.0 * cell_m && lake_level[cell] > 0.0 && !reach.is_lake {
            Segment::new(from.place, to.place).stamp(size, FAR_CELLS, |i, share, distance| {
                let (above_m, rim) =
                    (lerp(from.level_m, to.level_m, share) - lake_level[cell], distance / FAR_CELLS);
                if above_m != 0.0 {
                    let clearance = min(above_m.abs() / DELTA_SLOPE / cell_m, LAKE_CLEARANCE_CELLS);
                    shore[i] = max(shore[i], (clearance - distance / (1.0 - rim * rim)) * cell_m);
                }
            });
        }
    }
    shore.iter_mut().for_each(|shore| *shore -= far_m);
}
