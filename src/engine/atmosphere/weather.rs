//! How much mist, overcast and shafts of light the sky's settings make. Each runs from 0 to 1.

use crate::{engine::quality::Quality, noise::math::smoothstep_over, world::SkySettings};

/// Mist gathers over these hours before dawn, and is burnt off over these after it.
const GATHERING_H: [f32; 2] = [2.0, 5.0];
const BURNING_OFF_H: [f32; 2] = [9.0, 6.5];
const DAWN_MIST_BY_HAZE: f32 = 1.5;
/// The sky closes over this range of `sky.clouds`.
const OVERCAST_CLOUDS: [f32; 2] = [0.6, 0.95];
/// Shafts show over this range of `sky.haze`. High quality has fainter ones in clearer air too.
const SHAFT_HAZE: [f32; 2] = [0.35, 0.6];
const CLEAR_AIR_SHAFTS_BY_HAZE: f32 = 1.3;

pub(crate) fn mist(sky: &SkySettings) -> f32 {
    let dawn =
        smoothstep_over(GATHERING_H, sky.time as f32) * smoothstep_over(BURNING_OFF_H, sky.time as f32);
    (sky.mist as f32).max(dawn * DAWN_MIST_BY_HAZE * sky.haze as f32).min(1.0)
}

pub(crate) fn overcast(sky: &SkySettings) -> f32 {
    smoothstep_over(OVERCAST_CLOUDS, sky.clouds as f32)
}

pub(crate) fn shafts(sky: &SkySettings, quality: Quality) -> f32 {
    let in_haze = smoothstep_over(SHAFT_HAZE, sky.haze as f32);
    match quality {
        Quality::Low => 0.0,
        Quality::Medium => in_haze,
        Quality::High => in_haze.max(CLEAR_AIR_SHAFTS_BY_HAZE * sky.haze as f32).min(1.0),
    }
}
