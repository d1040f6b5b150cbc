//! Where the sun and the moon stand. The sun keeps its bearing all day, so the time of day
//! invalidates the horizon maps only when the moon takes over.

use std::f32::consts::PI;

#[cfg(feature = "renderer")]
use glam::Vec3;

use super::look::SkySettings;

const SUNRISE_H: f32 = 6.0;
const DAY_LENGTH_H: f32 = 12.0;
const NOON_ELEVATION_DEG: f32 = 62.0;
/// The moon is the light once the sun is below this elevation.
pub(crate) const MOONRISE_DEG: f32 = -5.0;
const MOON_ELEVATION_DEG: f32 = 34.0;
/// Clockwise from the sun's bearing.
const MOON_BEARING_DEG: f32 = 150.0;

pub(crate) fn sun_elevation_deg(sky: &SkySettings) -> f32 {
    NOON_ELEVATION_DEG * ((sky.time as f32 - SUNRISE_H) / DAY_LENGTH_H * PI).sin()
}

/// The bearing and elevation of the sun by day and the moon by night.
pub(crate) fn light_angles_deg(sky: &SkySettings) -> (f32, f32) {
    let (bearing, elevation) = (sky.sun_direction as f32, sun_elevation_deg(sky));
    if elevation < MOONRISE_DEG {
        (bearing + MOON_BEARING_DEG, MOON_ELEVATION_DEG)
    } else {
        (bearing, elevation)
    }
}

/// Towards the sun by day and the moon by night.
#[cfg(feature = "renderer")]
pub(crate) fn light_direction(sky: &SkySettings) -> Vec3 {
    let (bearing, elevation) = light_angles_deg(sky);
    direction(bearing, elevation)
}

#[cfg(feature = "renderer")]
pub(crate) fn direction(bearing_deg: f32, elevation_deg: f32) -> Vec3 {
    let (east, north) = bearing_deg.to_radians().sin_cos();
    let (up, horizontal) = elevation_deg.to_radians().sin_cos();
    Vec3::new(east * horizontal, up, -north * horizontal)
}
