//! The shaded map, for exports, the minimap and thumbnails: Lambertian hillshading under tinted water.

use glam::Vec3;

use crate::terrain::Surface;

/// From the north-west, as on printed maps, because light from the south makes hills look like hollows.
const TOWARDS_LIGHT: Vec3 = Vec3::new(-0.55, 0.6285, -0.55);
// Colours are linear RGB.
const SUNLIGHT: Vec3 = Vec3::new(1.5, 1.42, 1.26);
const SKYLIGHT: Vec3 = Vec3::new(0.30, 0.35, 0.46);
const SHALLOW_WATER: Vec3 = Vec3::new(0.09, 0.33, 0.44);
const DEEP_WATER: Vec3 = Vec3::new(0.012, 0.075, 0.2);
/// Water this deep is halfway between the two colours.
const HALF_DEEP_M: f32 = 50.0;
/// The share of the bed that shows through the shallowest water. It has halved at a depth of 1 m.
const MAX_TRANSPARENCY: f32 = 0.25;
/// The `k` of the Reinhard tone curve `c / (1 + k * c)`, which keeps the relief of sunlit snow.
const HIGHLIGHT_COMPRESSION: f32 = 0.45;

/// Linear RGB.
pub(crate) fn shaded_map(surface: &Surface) -> Vec<[f32; 3]> {
    let shade = |index: usize| {
        let normal = Vec3::from(surface.normal[index]);
        let light = SUNLIGHT * normal.dot(TOWARDS_LIGHT).max(0.0) + SKYLIGHT * normal.y;
        let ground = Vec3::from(surface.colour[index]) * light;
        let depth = surface.relief.water_depth(index);
        let colour = if depth > 0.0 {
            ground.lerp(water_colour(depth), 1.0 - MAX_TRANSPARENCY / (1.0 + depth))
        } else {
            ground
        };
        (colour / (1.0 + HIGHLIGHT_COMPRESSION * colour)).min(Vec3::ONE).to_array()
    };
    (0..surface.normal.len()).map(shade).collect()
}

/// Linear RGB.
pub(super) fn water_colour(depth_m: f32) -> Vec3 {
    SHALLOW_WATER.lerp(DEEP_WATER, depth_m / (depth_m + HALF_DEEP_M))
}
