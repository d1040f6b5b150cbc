//! Moves the ground for level sites, smoothing, roads and cut rivers.

use glam::DVec2;

use super::{profile::Profile, sheet::Sheet};
use crate::{
    erosion::{Overlay, Relief},
    noise::math::{lerp, max, min, smoothstep, smoothstep_over},
    strokes::{Footprint, Line},
    world::Tool,
};

/// Smoothing is whole within this share of the radius. It leaves water and its banks, between these values of wetness.
const SMOOTH_CORE: f32 = 0.55;
const BANK_WETNESS: [f32; 2] = [0.95, 0.55];
/// It fades in between these cells, in radii. A coarser grid has few forms that it would remove.
pub(super) const SMOOTH_CELL_RADII: [f32; 2] = [0.75, 0.4];
/// The slopes of a road's cuttings and banks, and those of a river's valley.
const ROAD_SLOPES: [f32; 2] = [0.85, 0.6];
const RIVER_SLOPES: [f32; 2] = [0.3, 0.9];
/// The brow of that valley is rounded over this share of its distance from the water.
const BROW_SHARE: f32 = 0.25;
/// The bed eases into them over this width.
const VERGE_M: f32 = 1.5;
/// Nothing grows this near to a road, so that no crown closes over it.
const ROADSIDE_M: f32 = 3.0;
/// Gravel thins out between these distances outside the bed, in metres.
const GRAVEL_M: [f32; 2] = [0.6, -0.9];
/// A river's depth is this many times the root of its half width, and its banks stand this share of that over it.
const DEPTH_GAIN: f32 = 0.45;
const FREEBOARD_SHARE: f32 = 0.7;
/// It is widened to this many samples, so that it is unbroken, and wets the ground this far from its water.
const MIN_HALF_WIDTH_SAMPLES: f32 = 0.72;
const WET_M: f32 = 28.0;

/// Gives a sample another height, of which a `share` is built.
fn regrade(relief: &mut Relief, i: usize, height_m: f32, share: f32) {
    if height_m != relief.height[i] || share == 1.0 {
        relief.regrade(i, height_m);
        relief.unterraced[i] = height_m;
    }
    if share == 1.0 {
        relief.water_level[i] = f32::NAN;
    }
    relief.wetness[i] *= 1.0 - share;
    for overlay in [Overlay::Unresolved, Overlay::Scree, Overlay::Ice] {
        relief.overlays[overlay].get_mut(i).into_iter().for_each(|value| *value *= 1.0 - share);
    }
}

pub(super) fn flatten(line: &Line, footprint: &Footprint, relief: &mut Relief) {
    let (radius_m, reach_m, level_m) = (line.radius_m as f32, line.reach_m() as f32, line.height_m as f32);
    for (i, distance_m) in footprint.samples().zip(line.course.distances(&footprint.places, line.reach_m())) {
        if distance_m <= radius_m {
            regrade(relief, i, level_m, 1.0);
        } else if distance_m < reach_m {
            let share = smoothstep(reach_m, radius_m, distance_m);
            regrade(relief, i, lerp(relief.height[i], level_m, share), share * share);
        }
    }
}

pub(super) fn smooth(
    line: &Line,
    footprint: &Footprint,
    distances_m: &[f32],
    sheet: &Sheet,
    relief: &mut Relief,
) {
    let radius_m = line.radius_m as f32;
    let strength = smoothstep_over(SMOOTH_CELL_RADII, footprint.grid.cell() as f32 / radius_m);
    for ((i, place), &distance_m) in footprint.samples().zip(footprint.places.iter()).zip(distances_m) {
        let is_dry = relief.water_depth(i) == 0.0;
        let share = strength
            * smoothstep(radius_m, SMOOTH_CORE * radius_m, distance_m)
            * smoothstep_over(BANK_WETNESS, relief.wetness[i]);
        if let Some(height_m) = (is_dry && share > 0.0).then(|| sheet.height_at(place)).flatten() {
            let wetness = relief.wetness[i];
            regrade(relief, i, lerp(relief.height[i], height_m, share), share);
            relief.wetness[i] = wetness;
        }
    }
}

/// What a road or a river asks of one sample.
#[derive(Clone, Copy)]
struct Corridor {
    distance_m: f32,
    /// That of the nearest point of the line.
    level_m: f32,
    /// The cutting that the ground must lie under, and the bank that it must lie over.
    ceiling_m: f32,
    support_m: f32,
}

/// Cuttings and banks steepen toward the line's reach, so that they end there.
fn corridors(line: &Line, footprint: &Footprint, profile: &Profile, half_width_m: f32) -> Vec<Corridor> {
    let ([cut, fill], reach_m) =
        (if line.tool == Tool::Road { ROAD_SLOPES } else { RIVER_SLOPES }, line.reach_m() as f32);
    let far = Corridor { distance_m: f32::MAX, level_m: 0.0, ceiling_m: f32::MAX, support_m: f32::MIN };
    let mut corridors = vec![far; footprint.places.len()];
    let visit = |i: usize, squared: f64, along_m: f64| {
        let (corridor, distance_m) = (&mut corridors[i], squared.sqrt() as f32);
        let rim = max(distance_m - half_width_m, 0.0) / (reach_m - half_width_m);
        if rim < 0.999 {
            let (level_m, run_m) =
                (profile.level_at(along_m), (distance_m - half_width_m) / (1.0 - rim * rim * rim));
            corridor.ceiling_m = min(corridor.ceiling_m, level_m + cut * run_m);
            corridor.support_m = max(corridor.support_m, level_m - fill * run_m);
            if distance_m < corridor.distance_m {
                (corridor.distance_m, corridor.level_m) = (distance_m, level_m);
            }
        }
    };
    line.course.stamp(&footprint.places, line.reach_m(), |_| DVec2::ZERO, visit);
    corridors
}

/// Lays a road, or cuts a river.
pub(super) fn grade(
    line: &Line,
    footprint: &Footprint,
    profile: &Profile,
    sea_level_m: f32,
    relief: &mut Relief,
) {
    let (radius_m, cell_m, is_road) =
        (line.radius_m as f32, footprint.grid.cell() as f32, line.tool == Tool::Road);
    let widened_m = min(MIN_HALF_WIDTH_SAMPLES * cell_m, 0.5 * line.reach_m() as f32);
    let half_width_m = if is_road { radius_m } else { max(radius_m, widened_m) };
    let corridors = corridors(line, footprint, profile, half_width_m);
    for (i, corridor) in footprint.samples().zip(corridors).filter(|(_, near)| near.distance_m < f32::MAX) {
        if is_road {
            lay_road(relief, i, corridor, radius_m, cell_m);
        } else {
            cut_river(relief, i, corridor, line, [half_width_m, sea_level_m]);
        }
    }
}

/// Between the legs of a hairpin, where a bank and a cutting disagree, the ground lies halfway.
fn between(ground_m: f32, support_m: f32, ceiling_m: f32) -> f32 {
    if support_m > ceiling_m {
        0.5 * (support_m + ceiling_m)
    } else {
        min(max(ground_m, support_m), ceiling_m)
    }
}

fn lay_road(relief: &mut Relief, i: usize, corridor: Corridor, radius_m: f32, cell_m: f32) {
    let (outside_m, count) = (corridor.distance_m - radius_m, relief.height.len());
    let (side_m, bed) = (
        between(relief.height[i], corridor.support_m, corridor.ceiling_m),
        smoothstep(VERGE_M, 0.0, outside_m),
    );
    regrade(relief, i, if bed > 0.0 { lerp(side_m, corridor.level_m, bed) } else { side_m }, bed);
    // A coarse grid gets the same gravel, spread wider.
    let gravel = smoothstep(GRAVEL_M[0] + 0.7 * cell_m, GRAVEL_M[1] - 0.3 * cell_m, outside_m)
        * min(2.0 * radius_m / cell_m, 1.0).sqrt();
    let cleared = smoothstep(ROADSIDE_M + 2.0, ROADSIDE_M, outside_m);
    for (overlay, share) in [(Overlay::Road, gravel), (Overlay::Cleared, cleared)] {
        let value = &mut relief.overlays.filled(overlay, count)[i];
        *value = max(*value, share);
    }
}

/// The ground on the side of a cut valley, `outside_m` from the water. It keeps ever more of its own forms toward the
/// rim, so that the side is no plane.
fn valley_side(ground_m: f32, ceiling_m: f32, outside_m: f32, rim_m: f32) -> f32 {
    let (excess_m, brow_m) = (ground_m - ceiling_m, BROW_SHARE * outside_m);
    let cut_m = if excess_m.abs() < brow_m {
        (excess_m + brow_m) * (excess_m + brow_m) / (4.0 * brow_m)
    } else {
        max(excess_m, 0.0)
    };
    let share = 1.0 - outside_m / rim_m;
    ground_m - cut_m * share * share.sqrt()
}

fn cut_river(
    relief: &mut Relief,
    i: usize,
    corridor: Corridor,
    line: &Line,
    [half_width_m, sea_level_m]: [f32; 2],
) {
    let Corridor { distance_m, level_m, ceiling_m, support_m } = corridor;
    let (across, depth_m) = (distance_m / half_width_m, DEPTH_GAIN * (line.radius_m as f32).sqrt());
    if across < 1.0 {
        let bed_m = level_m - depth_m * (1.0 - across * across);
        regrade(relief, i, min(bed_m, relief.height[i]), 1.0);
        relief.water_level[i] = level_m;
    } else {
        // Water that was there already stays open, so that the two join.
        let is_open = relief.water_depth(i) > 0.0 || relief.height[i] < sea_level_m;
        let side_m = valley_side(
            relief.height[i],
            ceiling_m,
            distance_m - half_width_m,
            line.reach_m() as f32 - half_width_m,
        );
        let height_m = max(side_m, min(support_m + FREEBOARD_SHARE * depth_m, ceiling_m));
        relief.remap(i, |metres| if is_open { min(metres, ceiling_m) } else { height_m });
        relief.unterraced[i] = if is_open { relief.unterraced[i] } else { height_m };
        if !is_open {
            relief.water_level[i] =
                if distance_m < half_width_m + WET_M { min(level_m, height_m) } else { f32::NAN };
        }
    }
    relief.wetness[i] = max(relief.wetness[i], smoothstep(WET_M, 0.0, distance_m - half_width_m));
}
