//! Valley floors: flood plains, alluvial fans and the beds of lakes.
//!
//! A floor is the union of capsules around its reaches, with ragged edges. Its height is Shepard's weighted
//! mean of their levels. A tributary that enters above it lays a fan, which is a cone about as steep as
//! the tributary. Each tier draws what is a few cells wide, and inherits what is wider.

use glam::Vec2;

use super::{
    field::{FAR_CELLS, Field},
    raster::nearest_cell,
    reach::{Reach, Segment, depth_m, fan_grade, half_width_m},
};
use crate::noise::math::{lerp, max, min, smoothstep};

/// A floor is drawn up to this half width, in cells.
const MAX_RADIUS_CELLS: f32 = 2.0;
/// The distance to its edge is drawn this far beyond that, in cells.
const MARGIN_CELLS: f32 = 2.0;
/// A floor is left to finer tiers below this half width, in cells.
const MIN_RADIUS_CELLS: f32 = 0.3;
/// How far the tier's noise moves an old edge, in cells, and a new one, as a share of its half width.
const EDGE_NOISE_CELLS: f32 = 1.9;
const RADIUS_NOISE_SHARE: f32 = 1.4;
/// The weight of an inherited floor's height, where a reach has 1 on its centre line.
const INHERITED_WEIGHT: f32 = 0.25;
/// A reach of this grade has half the weight of a level one.
const STEEP_GRADE: f32 = 0.12;
/// A floor rises away from its stream at this slope.
const CROSS_SLOPE: f32 = 0.002;
/// Each tier adds a footslope along a floor's edge. Noise sets its width between these, in cells, and it
/// has this share of the hillside's slope.
const FOOTSLOPE_CELLS: [f32; 2] = [-1.0, 4.5];
const FOOTSLOPE_SHARE: f32 = 0.045;
/// A fan's slope is this many times its stream's grade, within these limits.
const FAN_STEEPNESS: f32 = 0.8;
const MIN_FAN_SLOPE: f32 = 0.01;
const MAX_FAN_CELLS: f32 = 6.0;
/// The bluff at a floor's edge is at most this many times as steep as a hillside, plus this slope.
const BLUFF_STEEPNESS: f32 = 1.3;
const BLUFF_SLOPE: f32 = 0.1;
/// A bluff ends this many cells outside a floor. Rock runs as far under it, at this share of its slope.
const BLUFF_CELLS: f32 = 2.0;
const BURIED_SLOPE_SHARE: f32 = 0.7;
/// Floor that stands this far over a lake is dry, although it lies within the shore.
const DRY_FLOOR_M: f32 = 7.0;
/// A lake keeps up to this many cells away from a stream that is not at its level. A stream above it has a
/// delta, which falls to the water at this slope.
const LAKE_CLEARANCE_CELLS: f32 = 0.9;
const DELTA_SLOPE: f32 = 0.015;

/// `noise` runs from 0 to 1, and the reaches' places count from the field's corner.
pub(super) fn draw(
    field: &mut Field,
    reaches: &[Reach],
    noise: &[f32],
    hillside: &[f32],
    cell_m: f32,
    river_width: f32,
) {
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
    for ((floor, &edge), (&noise, footslope)) in floor.iter_mut().zip(&*edge).zip(noise.iter().zip(hillside))
    {
        let reach = lerp(FOOTSLOPE_CELLS[0], FOOTSLOPE_CELLS[1], noise) * cell_m;
        *floor += FOOTSLOPE_SHARE * footslope * max(min(edge, 0.0) + max(reach, 0.0), 0.0);
    }
    let cell_at = |place: Vec2| nearest_cell(place, size);
    let cell_of = |reach: &Reach| cell_at(reach.ends[0].place);
    let radius = |floor_m: f32| {
        let cells = floor_m / cell_m;
        min(min(cells, 3.0 * (cells - MIN_RADIUS_CELLS) - 0.5), MAX_RADIUS_CELLS)
    };
    let has_floor = |reach: &Reach| reach.ends.iter().any(|end| end.floor_m > MIN_RADIUS_CELLS * cell_m);
    let near: Vec<&Reach> =
        reaches.iter().filter(|reach| has_floor(reach) || edge[cell_of(reach)] < 0.0).collect();
    let bank_m = |reach: &Reach| depth_m(river_width * half_width_m(reach.ends[0].area_km2));

    let before = floor.clone();
    for reach in near.iter().filter(|reach| edge[cell_of(reach)] < 0.5 * cell_m && reach.fall_m() > 0.0) {
        let fall_m = FAN_STEEPNESS
            * cell_m
            * max(min(reach.mouth.grade, fan_grade(reach.ends[0].area_km2)), MIN_FAN_SLOPE);
        for apex in reach.ends {
            let height_m = apex.level_m + bank_m(reach) - before[cell_at(apex.place)];
            let radius = min(min(height_m, MAX_FAN_CELLS * fall_m) / fall_m, MAX_FAN_CELLS);
            if radius > 0.7 && reach.mouth.distance_m > -cell_m {
                Segment::new(apex.place, apex.place).stamp(size, radius, |i, _, distance| {
                    let share = 1.0 - distance / radius;
                    floor[i] = max(floor[i], before[i] + radius * fall_m * share * lerp(0.6, 1.0, share));
                });
            }
        }
    }

    let inherited = |edge: &f32| INHERITED_WEIGHT * smoothstep(1.5 * cell_m, 0.0, *edge) + 1.0e-6;
    let mut weights: Vec<f32> = edge.iter().map(inherited).collect();
    let mut lifts = vec![0.0; weights.len()];
    for reach in &near {
        let [from, to] = reach.ends;
        let radii = reach.ends.map(|end| radius(end.floor_m));
        let (range, bank_m) = (max(max(radii[0], radii[1]), 0.0) * 1.4 + MARGIN_CELLS, bank_m(reach));
        // A steep gully has little say, or it would heap up the floor around its mouth.
        let steepness = reach.grade(cell_m) / STEEP_GRADE;
        let say = 1.0 / (1.0 + steepness * steepness * steepness * steepness);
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
            let weight = say * (fade * fade) * (fade * fade) / (0.15 + distance * distance);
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
    for ((shore, floor), level) in shore.iter_mut().zip(&*floor).zip(&*lake_level) {
        let inland_m = min((floor - level - DRY_FLOOR_M) / DELTA_SLOPE, min(*shore + cell_m, far_m));
        *shore = max(*shore, inland_m) - far_m;
    }
}

/// Makes the rock meet each floor at its edge, as a bluff at the steepest, and run on beneath it.
#[inline(always)]
pub(super) fn meet_rock(field: &mut Field, hillside: &[f32], cell_m: f32) {
    let [rock, floor, edge, ..] = &mut field.layers;
    let range_m = BLUFF_CELLS * cell_m;
    for ((rock, &hillside), (floor, &edge)) in rock.iter_mut().zip(hillside).zip(floor.iter_mut().zip(&*edge))
    {
        let rim = min(max(edge, 0.0) / range_m, 0.999);
        let bluff = *floor + (BLUFF_STEEPNESS * hillside + BLUFF_SLOPE) * edge / (1.0 - rim * rim);
        let buried = *floor + BURIED_SLOPE_SHARE * hillside * max(edge, -range_m);
        *rock = if edge < 0.0 { buried } else { min(*rock, bluff) };
        *floor = if edge < range_m { *floor } else { min(*floor, *rock) };
    }
}
