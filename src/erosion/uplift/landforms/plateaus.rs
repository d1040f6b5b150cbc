//! Plateaus: lowland that was lifted while its rivers kept their courses.
//!
//! The tiers solve a plateau as steep mountains. `strata.rs` then flattens all that stands over its cap rock,
//! so the valleys become canyons, and lone hills mesas and buttes. A plain surrounds each plateau, on which
//! the strata fade in, so that no stream is turned uphill.

use super::{
    strata::BASE_M,
    survey::{Choice, Survey},
    volcanoes,
};
use crate::{
    erosion::uplift::{
        drainage::Drainage,
        geology::Rock,
        layout::DATUM_M,
        provinces::{Locale, Province},
        raster::spread,
    },
    noise::math::{blurred, lerp, max, min, power, saturate, smoothstep, smoothstep_over},
};

/// The wavelength of their noise, in scales. A plateau lies where it passes a threshold, which goes between
/// these with `landforms.plateaus`, and falls by this much for each unit that the wind dries the land.
const WAVELENGTH: f64 = 18.0;
const THRESHOLDS: [f32; 2] = [0.96, 0.3];
const DRYNESS_GAIN: f32 = 0.4;
/// Only land whose valleys lie at most this far over the strata's base is lifted, within this distance of one.
const MAX_VALLEY_M: f32 = 30.0;
const VALLEY_SLOPE: f32 = 0.004;
/// The distance from a plateau's border to its core, and the most that is as a share of a plate.
const FLANK_M: f32 = 24_000.0;
const MAX_FLANK_PLATES: f32 = 0.15;
/// A noise of this wavelength changes that distance by this many doublings, which makes the escarpment ragged.
const ESCARPMENT_WAVELENGTH: f64 = 1.4;
const ESCARPMENT_DOUBLINGS: f32 = 4.0;
/// Another noise of this wavelength leaves as little as this much of it, where it is worn down to buttes.
const DISSECTION_WAVELENGTH: f64 = 4.0;
const DISSECTION_NOISE: [f32; 2] = [0.33, 0.5];
const LEAST_SHARE: f32 = 0.52;

/// Between these shares of the province, the land's own hills sink to a plain, and the plateau rises.
const SINKING: [f32; 2] = [0.0, 0.12];
const RISING: [f32; 2] = [0.26, 0.5];
const DEEPENING: [f32; 2] = [0.45, 0.95];
/// The slope of hillsides on that plain and in the canyons.
const HILLSIDES: [f32; 2] = [0.04, 0.7];
/// The grade of a stream that drains 1 km²: on the plain, among buttes, and in the core.
const GRADES: [f32; 3] = [0.008, 0.16, 1.5];
/// Canyons branch down to a cell of this size, and the walls of smaller ones are this gullied at the least.
const FINEST_CANYON_M: f32 = 130.0;
const LEAST_COARSENESS: f32 = 0.45;
const BUMPINESS: f32 = 0.7;
/// A river between these areas cuts down as fast as the land rises, so it keeps this grade at 1 km².
const ANTECEDENT_KM2: [f32; 2] = [60.0, 500.0];
const ANTECEDENT_GRADE: f32 = 0.07;

/// The province. Empty if there are no plateaus.
pub(crate) fn place(survey: &Survey, drainage: &Drainage, locale: &Locale) -> Vec<f32> {
    let (amount, width) = (survey.parameters.landforms.plateaus as f32, survey.width());
    if amount == 0.0 {
        return Vec::new();
    }
    let (noise, rain) = (survey.noise(Choice::Plateau, WAVELENGTH), survey.rain(drainage, locale));
    let depths = drainage.height_m.iter().map(|&height| -max(height, DATUM_M)).collect();
    let valley_depths = spread(depths, width, VALLEY_SLOPE * survey.cell_m);
    let threshold = lerp(THRESHOLDS[0], THRESHOLDS[1], amount);
    let is_lifted = |cell: usize| {
        noise[cell] - DRYNESS_GAIN * rain.get(cell).unwrap_or(&0.0) > threshold
            && -valley_depths[cell] < BASE_M + MAX_VALLEY_M
            && drainage.height_m[cell] > DATUM_M - MAX_VALLEY_M
            && locale.shares.at(Province::Glaciated, cell) == 0.0
            && volcanoes::share_at(locale, cell) == 0.0
    };
    let flank_m = min(FLANK_M, MAX_FLANK_PLATES * survey.parameters.layout.plate_m as f32);
    // Lone cells go with the majority around them.
    let votes: Vec<f32> = (0..noise.len()).map(|cell| f32::from(is_lifted(cell))).collect();
    let outside = blurred(&votes, width, 2).iter().map(|&vote| f32::from(vote < 0.5)).collect();
    let mut shares = spread(outside, width, survey.cell_m / flank_m);
    let noises = survey
        .noise(Choice::Dissection, DISSECTION_WAVELENGTH)
        .into_iter()
        .zip(survey.noise(Choice::Escarpment, ESCARPMENT_WAVELENGTH));
    for (share, (worn, ragged)) in shares.iter_mut().zip(noises) {
        let inward = saturate(1.0 - *share) * power(2.0, ESCARPMENT_DOUBLINGS * (ragged - 0.5));
        *share = min(inward, lerp(LEAST_SHARE, 1.0, smoothstep_over(DISSECTION_NOISE, worn)));
    }
    survey.on_crust(drainage, &blurred(&shares, width, 1))
}

pub(super) fn shape_rock(rock: &mut Rock, shares: &[f32], cell_m: f32) {
    let coarseness = max(cell_m / FINEST_CANYON_M, LEAST_COARSENESS);
    for (i, &share) in shares.iter().enumerate() {
        let (taken, risen) = (smoothstep_over(SINKING, share), smoothstep_over(RISING, share));
        let grade = lerp(GRADES[0], GRADES[1], risen)
            * power(GRADES[2] / GRADES[1], smoothstep_over(DEEPENING, share));
        rock.hillside[i] = lerp(rock.hillside[i], lerp(HILLSIDES[0], HILLSIDES[1], risen), taken);
        rock.uplift[i] = lerp(rock.uplift[i], grade, taken);
        rock.coarseness[i] = lerp(rock.coarseness[i], coarseness, risen);
        rock.alluvium[i] = lerp(rock.alluvium[i], smoothstep(DEEPENING[1], DEEPENING[0], share), risen);
        rock.bumpiness[i] *= lerp(1.0, BUMPINESS, risen);
        rock.convexity[i] *= 1.0 - risen;
        rock.ribs[i] *= 1.0 - taken;
    }
}

/// Keeps the large rivers of the land before the plateaus as gentle as they were.
pub(crate) fn spare_rivers(rock: &mut Rock, drainage: &Drainage, locale: &Locale, cell_m: f32) {
    for (cell, &share) in
        locale.shares[Province::Plateau].iter().enumerate().filter(|(_, share)| **share > 0.0)
    {
        let kept = smoothstep_over(ANTECEDENT_KM2, drainage.area[cell] * cell_m * cell_m / 1.0e6);
        let grade = &mut rock.uplift[cell];
        *grade *= power(min(ANTECEDENT_GRADE / *grade, 1.0), kept * smoothstep_over(SINKING, share));
    }
}
