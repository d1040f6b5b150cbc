//! The rock that glaciers leave: troughs with wide floors and steep walls, cirques at their heads, sharp
//! ridges between them, and fjords where they reach the sea.
//!
//! A range was glaciated if its peaks stand over the snow line of an ice age. `ice.rs` lays today's ice.

use super::survey::Survey;
use crate::{
    erosion::uplift::{
        drainage::Drainage,
        geology::Rock,
        layout::DATUM_M,
        provinces::{Locale, Province},
        raster::spread,
        tectonics::OCEAN_FLOOR_M,
    },
    noise::math::{blurred, lerp, max, min, power, smoothstep_over},
};

/// The snow line rises by this much for each °C at sea level, from these heights at the least and the
/// greatest `landforms.glaciers`. It is never under the last, so that only mountains are carved.
const SNOW_LINE_M_PER_C: f32 = 125.0;
const SNOW_LINE_OFFSETS_M: [f32; 2] = [1500.0, -1100.0];
const LOWEST_SNOW_LINE_M: f32 = 650.0;
/// Ice reaches 1 km from a peak for each this many metres that it stands over the snow line.
const ICE_SLOPE: f32 = 0.035;
/// Peaks stand about this far over the cells of tier 0.
const UNSEEN_PEAK_M: f32 = 250.0;
/// The province deepens over this much of that height.
const ONSET_M: [f32; 2] = [-250.0, 250.0];
/// Ice carves only ranges, between these uplifts.
const UPLIFTS: [f32; 2] = [0.08, 0.24];

/// Hillsides are this many times as steep, and at least this steep.
const STEEPENING: f32 = 1.12;
const LEAST_HILLSIDE: f32 = 0.62;
/// Multiplies the grade of the valleys, on coarse tiers and on those that cut gullies in their walls.
/// Those stay shallow, so that walls are plain faces.
const GRADE_SHARES: [f32; 2] = [0.9, 3.5];
const GULLY_CELLS_M: [f32; 2] = [400.0, 120.0];
/// Frost keeps the ridges sharp: the rock is at least this coarse, and has this share of its bumps.
const LEAST_COARSENESS: f32 = 3.0;
const BUMPINESS: f32 = 0.9;
const CONVEXITY: f32 = -0.3;

/// A trough's floor has a half width of `TROUGH_M * area_km2 ^ TROUGH_EXPONENT`, up to a limit.
const TROUGH_M: f32 = 170.0;
const TROUGH_EXPONENT: f32 = 0.26;
const MAX_TROUGH_M: f32 = 600.0;
/// Troughs begin between these areas. A cirque at the head of one is this many times as wide.
const TROUGH_AREAS_KM2: [f32; 2] = [0.5, 1.6];
const CIRQUE_WIDENING: f32 = 1.7;

/// How far under the usual basement a trough may be cut.
const FJORD_DEPTH_M: f32 = 330.0;

/// The province. Empty if there are no glaciers.
pub(crate) fn place(survey: &Survey, drainage: &Drainage, locale: &Locale) -> Vec<f32> {
    let (parameters, width) = (survey.parameters, survey.width());
    if parameters.landforms.glaciers == 0.0 {
        return Vec::new();
    }
    let offset_m = lerp(SNOW_LINE_OFFSETS_M[0], SNOW_LINE_OFFSETS_M[1], parameters.landforms.glaciers as f32);
    let grid = parameters.layout.grid(0, survey.window);
    let mut over_snow_line_m = Vec::with_capacity(grid.len());
    for (j, row) in drainage.height_m.chunks_exact(width).enumerate() {
        let warmth_c = parameters.latitudes.mean_temperature(grid.z(j)) as f32;
        let snow_line_m = DATUM_M + max(SNOW_LINE_M_PER_C * warmth_c + offset_m, LOWEST_SNOW_LINE_M);
        over_snow_line_m.extend(row.iter().map(|height| height - snow_line_m));
    }
    let mut shares = spread(over_snow_line_m, width, ICE_SLOPE * survey.cell_m);
    for (cell, share) in shares.iter_mut().enumerate() {
        *share = smoothstep_over(ONSET_M, *share)
            * smoothstep_over(UPLIFTS, survey.uplift[cell])
            * (1.0 - super::volcanoes::share_at(locale, cell));
    }
    survey.on_crust(drainage, &blurred(&shares, width, 1))
}

/// How high over the datum the peaks stand whose ice could reach each glaciated cell.
pub(crate) fn summits(survey: &Survey, drainage: &Drainage, locale: &Locale) -> Vec<f32> {
    let shares = &locale.shares[Province::Glaciated];
    if shares.is_empty() {
        return Vec::new();
    }
    let peaks_m = spread(drainage.height_m.clone(), survey.width(), ICE_SLOPE * survey.cell_m);
    let over_datum =
        |(peak_m, &share): (f32, &f32)| if share > 0.0 { peak_m + UNSEEN_PEAK_M - DATUM_M } else { 0.0 };
    peaks_m.into_iter().zip(shares).map(over_datum).collect()
}

pub(super) fn shape_rock(rock: &mut Rock, shares: &[f32], cell_m: f32) {
    let grade = lerp(GRADE_SHARES[0], GRADE_SHARES[1], smoothstep_over(GULLY_CELLS_M, cell_m));
    for (i, &share) in shares.iter().enumerate() {
        let hillside = rock.hillside[i];
        rock.hillside[i] = lerp(hillside, max(STEEPENING * hillside, LEAST_HILLSIDE), share);
        rock.uplift[i] *= lerp(1.0, grade, share);
        rock.coarseness[i] = max(rock.coarseness[i], LEAST_COARSENESS * share);
        rock.bumpiness[i] *= lerp(1.0, BUMPINESS, share);
        rock.convexity[i] = lerp(rock.convexity[i], CONVEXITY, share);
    }
}

/// Lets the troughs that reach the coast run on under the sea.
pub(crate) fn sink_fjords(drainage: &mut Drainage, locale: &Locale) {
    for (basement_m, share) in drainage.basement_m.iter_mut().zip(&locale.shares[Province::Glaciated]) {
        if *share > 0.0 {
            *basement_m = max(*basement_m - FJORD_DEPTH_M * share.sqrt(), OCEAN_FLOOR_M + 1.0);
        }
    }
}

/// The half width of the floor that ice has left in a valley. `is_head` if no stream lies above.
pub(crate) fn trough_m(share: f32, area_km2: f32, is_head: bool) -> f32 {
    let half_width_m = min(TROUGH_M * power(area_km2, TROUGH_EXPONENT), MAX_TROUGH_M);
    let widening = if is_head && area_km2 < 4.0 * TROUGH_AREAS_KM2[1] { CIRQUE_WIDENING } else { 1.0 };
    share * half_width_m * widening * smoothstep_over(TROUGH_AREAS_KM2, area_km2)
}
