//! The eye of an orthographic camera. Such a camera's distance from the land says nothing of the detail that it
//! shows, so the land is streamed and shaded as for a perspective camera with about the same picture.

use glam::DVec3;

use super::quadtree::Quadtree;

/// That camera stands this many heights of the picture from the ground in its middle.
const DISTANCE_BY_HEIGHT: f64 = 1.2;
const MAX_DISTANCE_M: f64 = 1.0e6;

/// How far the eye is from the ground, for a picture of this height.
pub(crate) fn eye_distance_m(height_m: f32) -> f64 {
    (f64::from(height_m).abs() * DISTANCE_BY_HEIGHT).clamp(1.0, MAX_DISTANCE_M)
}

/// `centre` is the middle of the camera's own plane.
pub(super) fn stand_in_eye(land: &Quadtree, centre: DVec3, forward: DVec3, height_m: f32) -> DVec3 {
    let distance_m = eye_distance_m(height_m);
    // Until land is loaded along the ray, the sea stands for it.
    let to_sea_m = (land.terrain().world().sea_level_m() - centre.y) / forward.y;
    let at_sea =
        || centre + forward * if (0.0..MAX_DISTANCE_M).contains(&to_sea_m) { to_sea_m } else { distance_m };
    land.raycast(centre, forward, MAX_DISTANCE_M).unwrap_or_else(at_sea) - forward * distance_m
}
