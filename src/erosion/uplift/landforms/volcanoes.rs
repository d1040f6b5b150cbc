//! Stratovolcanoes. Each tier is given the cone's own shape, and erodes it: water runs straight down a cone,
//! so its valleys are radial. The crater is cut into the samples.
//!
//! ```text
//! cone = rise * t² * (APRON + (1 - APRON) * t³)        t = 1 - distance / radius
//! ```

use super::survey::{Choice, Survey};
use crate::{
    erosion::{
        overlays::Overlay,
        relief::Relief,
        uplift::{
            drainage::Drainage,
            geology::Rock,
            layout::{DATUM_M, LONE_PLATE_RADII},
            provinces::{Locale, Volcano},
        },
    },
    noise::math::{lerp, max, min, saturate, smoothstep, smoothstep_over},
};

const APRON: f32 = 0.32;
/// Its rise, the radius for each metre of that, and the crater's radius as a share of it.
const RISES_M: [f32; 2] = [1900.0, 3000.0];
const RADIUS_PER_RISE: f32 = 5.9;
const CRATER_PER_RISE: [f32; 2] = [0.17, 0.3];
/// A square of this side has at most one, with this chance at `landforms.volcanoes` = 1. On a small plate they
/// shrink to fit squares of this share of it.
const SPACING_M: f32 = 64_000.0;
const MAX_CHANCE: f32 = 0.8;
const MAX_SPACING_PLATES: f32 = 0.5;
/// A volcano stands only where no land within its radius is this share of its rise over its foot.
const MAX_RELIEF_SHARE: f32 = 0.22;
/// Its foot is at most this far under the datum. A mountain island's is there, and has this share of its radius.
const DEEPEST_FOOT_M: f32 = 110.0;
const ISLAND_RADIUS_SHARE: f32 = 0.95;
const MAX_ISLAND_RISE_M: f32 = 3700.0;

/// Its rock takes over between these shares of the radius.
const FLANK: [f32; 2] = [0.95, 0.6];
/// Hillsides and the grade at 1 km² are these multiples of the cone's slope, and at least these.
const HILLSIDE: [f32; 2] = [1.75, 0.18];
const GRADE: [f32; 2] = [1.9, 0.03];
/// The coarseness on tiers with these cells. Coarser tiers keep the cone whole.
const COARSENESS: [f32; 2] = [0.1, 1.3];
const VALLEY_CELLS_M: [f32; 2] = [900.0, 200.0];
const FINEST_VALLEY_M: f32 = 70.0;
/// Valleys begin between these distances from the summit, in radii of the crater.
const VALLEY_HEADS: [f32; 2] = [0.4, 2.0];
const BUMPINESS: f32 = 0.5;
/// Each tier moves the ground this share of the way back to the cone, between these shares of the radius.
const SUMMIT_MENDING: f32 = 0.5;
const SUMMIT: [f32; 2] = [0.14, 0.02];
/// Tiers with larger cells than this share of a radius take the cone as it is.
const WHOLE_CONE_CELLS: f32 = 0.13;

/// The crater's depth and the radius of its floor, as shares of its radius.
const CRATER_DEPTH: f32 = 0.5;
const CRATER_FLOOR: f32 = 0.3;
/// Noise moves its rim by up to this share of its radius, and the rim is rounded over this share.
const RIM_NOISE: f32 = 0.22;
const RIM_ROUNDING: f32 = 0.04;
/// Bare ash gives way to soil between these shares of the volcano's radius.
const ASH: [f32; 2] = [0.3, 0.08];

impl Volcano {
    /// The cone's height over its foot.
    fn cone_m(&self, distance_m: f32) -> f32 {
        let t = saturate(1.0 - distance_m / self.radius_m);
        self.rise_m * t * t * (APRON + (1.0 - APRON) * t * t * t)
    }

    fn slope(&self, distance_m: f32) -> f32 {
        let t = saturate(1.0 - distance_m / self.radius_m);
        self.rise_m / self.radius_m * t * (2.0 * APRON + 5.0 * (1.0 - APRON) * t * t * t)
    }

    fn share(&self, distance_m: f32) -> f32 {
        smoothstep_over(FLANK, distance_m / self.radius_m)
    }
}

/// How much of a place is a volcano's, from 0 to 1.
pub(crate) fn share_at(locale: &Locale, index: usize) -> f32 {
    locale.volcanoes.iter().map(|(volcano, distances_m)| volcano.share(distances_m[index])).fold(0.0, max)
}

/// No two of them overlap.
pub(crate) fn place(survey: &Survey, drainage: &Drainage) -> Vec<Volcano> {
    let (parameters, window) = (survey.parameters, survey.window);
    let (amount, plate_m) = (parameters.landforms.volcanoes as f32, parameters.layout.plate_m as f32);
    if amount > 0.0 && parameters.tectonics.is_mountain_island() {
        let radius_m = ISLAND_RADIUS_SHARE * plate_m / LONE_PLATE_RADII as f32;
        let rise_m = min(radius_m / RADIUS_PER_RISE, MAX_ISLAND_RISE_M);
        let (foot_m, crater_radius_m) =
            (DATUM_M - min(DEEPEST_FOOT_M, 0.03 * rise_m), CRATER_PER_RISE[1] * rise_m);
        return vec![Volcano { cell: [0, 0], radius_m, foot_m, rise_m, crater_radius_m }];
    }
    let size = min(MAX_SPACING_PLATES * plate_m / SPACING_M, 1.0);
    let side = (size * SPACING_M / survey.cell_m) as i64 + 1;
    let in_square = |square: [i64; 2]| {
        let [chance, east, south, rise, crater] =
            survey.random(Choice::Volcano, (square[1] * 4096 + square[0]) as usize);
        let rise_m = size * lerp(RISES_M[0], RISES_M[1], rise);
        let reach = (RADIUS_PER_RISE * rise_m / survey.cell_m) as i64 + 1;
        let along = |axis: usize, share: f32| {
            square[axis] * side + reach + (share * (side - 2 * reach).max(0) as f32) as i64
        };
        let cell = [along(0, east), along(1, south)];
        let around = [[0, 0], [reach, 0], [-reach, 0], [0, reach], [0, -reach]]
            .map(|[i, j]| [cell[0] + i, cell[1] + j]);
        if chance >= MAX_CHANCE * amount * amount || !around.iter().all(|&cell| window.contains(cell)) {
            return None;
        }
        let heights_m = around.map(|cell| drainage.height_m[window.index(cell)]);
        let foot_m = heights_m.into_iter().fold(f32::MAX, min);
        let is_fit = foot_m > DATUM_M - DEEPEST_FOOT_M
            && heights_m.iter().all(|height| height - foot_m < MAX_RELIEF_SHARE * rise_m);
        let crater_radius_m = rise_m * lerp(CRATER_PER_RISE[0], CRATER_PER_RISE[1], crater);
        is_fit.then_some(Volcano {
            cell,
            radius_m: RADIUS_PER_RISE * rise_m,
            foot_m,
            rise_m,
            crater_radius_m,
        })
    };
    window.squares(side).into_iter().filter_map(in_square).collect()
}

/// Puts the cones under tier 0.
pub(crate) fn raise(drainage: &mut Drainage, locale: &Locale) {
    for (volcano, distances_m) in &locale.volcanoes {
        for cell in drainage
            .land
            .iter()
            .map(|&cell| cell as usize)
            .filter(|&cell| distances_m[cell] < volcano.radius_m)
        {
            let (basement_m, share) = (&mut drainage.basement_m[cell], volcano.share(distances_m[cell]));
            *basement_m = lerp(*basement_m, max(*basement_m, volcano.foot_m), share)
                + volcano.cone_m(distances_m[cell]);
        }
    }
}

/// Sharpens the cones in `rock`, which was subdivided from a tier that had them as `blunt_m`, and mends their
/// summits. No valley reaches those, but creep would round them.
pub(crate) fn restore(rock: &mut [f32], locale: &Locale, blunt_m: &[f32]) {
    for ((rock, sharp), blunt) in rock.iter_mut().zip(cones_m(locale, blunt_m.len())).zip(blunt_m) {
        *rock += sharp - blunt;
    }
    for (volcano, distances_m) in &locale.volcanoes {
        for (rock, &distance_m) in rock.iter_mut().zip(distances_m) {
            let whole = smoothstep_over(SUMMIT, distance_m / volcano.radius_m);
            *rock = lerp(*rock, volcano.foot_m + volcano.cone_m(distance_m), SUMMIT_MENDING * whole);
        }
    }
}

/// The cones' heights over their feet.
pub(crate) fn cones_m(locale: &Locale, count: usize) -> Vec<f32> {
    let mut heights = vec![0.0; count];
    for (volcano, distances_m) in &locale.volcanoes {
        heights
            .iter_mut()
            .zip(distances_m)
            .for_each(|(height, &distance)| *height += volcano.cone_m(distance));
    }
    heights
}

pub(super) fn shape_rock(rock: &mut Rock, locale: &Locale, cell_m: f32) {
    let coarseness = lerp(COARSENESS[0], COARSENESS[1], smoothstep_over(VALLEY_CELLS_M, cell_m))
        * min(cell_m / FINEST_VALLEY_M, 1.0);
    for (volcano, distances_m) in &locale.volcanoes {
        let is_whole = cell_m > WHOLE_CONE_CELLS * volcano.radius_m;
        for (i, &distance_m) in distances_m.iter().enumerate() {
            let (share, slope) =
                (volcano.share(distance_m), if is_whole { 0.0 } else { volcano.slope(distance_m) });
            let gullied = smoothstep_over(VALLEY_HEADS, distance_m / volcano.crater_radius_m);
            rock.hillside[i] = lerp(rock.hillside[i], HILLSIDE[0] * slope + HILLSIDE[1], share);
            rock.uplift[i] = lerp(rock.uplift[i], GRADE[0] * slope + GRADE[1], share);
            rock.coarseness[i] = lerp(rock.coarseness[i], coarseness * gullied, share);
            rock.bumpiness[i] *= lerp(1.0, BUMPINESS * min(VALLEY_CELLS_M[1] / cell_m, 1.0), share);
            for value in [&mut rock.convexity[i], &mut rock.ribs[i], &mut rock.alluvium[i]] {
                *value *= 1.0 - share;
            }
        }
    }
}

/// `patches` is a noise from 0 to 1.
pub(crate) fn cut_craters(relief: &mut Relief, locale: &Locale, patches: &[f32]) {
    for (volcano, distances_m) in &locale.volcanoes {
        let (radius_m, basalt) =
            (volcano.crater_radius_m, relief.overlays.filled(Overlay::Basalt, patches.len()));
        for (i, &distance_m) in
            distances_m.iter().enumerate().filter(|(_, metres)| **metres < volcano.radius_m)
        {
            let share = distance_m / volcano.radius_m;
            basalt[i] =
                0.5 * (volcano.share(distance_m) + smoothstep_over(ASH, share * (0.6 + 0.8 * patches[i])));
            let radii = distance_m / radius_m * (1.0 + RIM_NOISE * (patches[i] - 0.5));
            // How far down the wall it lies: the wall is steepest under the rim, and eases into talus.
            let down = saturate((1.0 - radii) / (1.0 - CRATER_FLOOR));
            let depth_m = CRATER_DEPTH * radius_m * down * (2.0 - down) * smoothstep(0.0, RIM_ROUNDING, down);
            relief.height[i] -= depth_m + max(volcano.cone_m(distance_m) - volcano.cone_m(radius_m), 0.0);
        }
    }
}
