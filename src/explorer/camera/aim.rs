//! What the camera looks at, and where it goes to look at something closely.

use bevy::math::{DVec3, Vec3Swizzles};
use bevy_egui::egui::{Pos2, Rect};

use super::pose::surface_height;
use super::projection::ScreenProjection;
use crate::engine::Ground;
use crate::world::{MAX_COORDINATE_M, View};

/// The length of the ray through the middle of the view.
const CENTRE_RAY_M: f64 = 30_000.0;
/// If that finds no ground, a ray this share of the field of view lower is tried.
const LOWER_RAY_SHARE: f64 = 0.2;
/// A close look is from this share of the present distance, within limits, and from this far above the trees.
const CLOSE_SHARE: f64 = 0.25;
const CLOSE_LIMITS_M: [f64; 2] = [60.0, 1500.0];
const CLOSE_CLEARANCE_M: f64 = 15.0;
/// It looks down by at least this grade, so that the ground before the point does not hide it.
const CLOSE_GRADE: f64 = 0.15;
/// An overview looks down by this angle, from this many radii of what it shows, within limits.
const OVERVIEW_PITCH_DEG: f64 = -40.0;
const OVERVIEW_RADII: f64 = 2.5;
const OVERVIEW_LIMITS_M: [f64; 2] = [150.0, 100_000.0];

/// A view of a circle on the ground, with the present heading.
pub(crate) fn overview(from: &View, centre: DVec3, radius_m: f64) -> View {
    let tilted = View { pitch: OVERVIEW_PITCH_DEG, ..*from };
    let ahead = ScreenProjection::new(&tilted, Rect::ZERO).ray_direction(Pos2::ZERO);
    let eye = centre - ahead * (OVERVIEW_RADII * radius_m).clamp(OVERVIEW_LIMITS_M[0], OVERVIEW_LIMITS_M[1]);
    let eye = eye.clamp(DVec3::splat(-MAX_COORDINATE_M), DVec3::splat(MAX_COORDINATE_M));
    from.moved_to(eye.into(), from.yaw, OVERVIEW_PITCH_DEG)
}

/// The x and z, in whole metres, of the ground straight ahead or, if that is sky or far away, of the camera.
pub(crate) fn looked_at(view: &View, ground: &Ground) -> [f64; 2] {
    let hit = |lower: f64| {
        let projection =
            ScreenProjection::new(&View { pitch: view.pitch - lower * view.fov, ..*view }, Rect::ZERO);
        ground.seen_along(projection.eye, projection.ray_direction(Pos2::ZERO), CENTRE_RAY_M)
    };
    hit(0.0)
        .or_else(|| hit(LOWER_RAY_SHARE))
        .map_or([view.x, view.z], |point| [point.x, point.z])
        .map(f64::round)
}

/// A view of a point of the ground from nearer by, on the line of sight to it or above that.
pub(crate) fn close_view(from: &View, point: DVec3, ground: &Ground) -> View {
    let surface_m = |at: DVec3| surface_height(ground, at.x, at.z).map_or(at.y, f64::from);
    let point = point.with_y(surface_m(point));
    let away = DVec3::new(from.x, from.y, from.z) - point;
    let mut eye = point
        + away.clamp_length_max((CLOSE_SHARE * away.length()).clamp(CLOSE_LIMITS_M[0], CLOSE_LIMITS_M[1]));
    let way = point.xz() - eye.xz();
    eye.y = eye
        .y
        .max(point.y + CLOSE_GRADE * way.length())
        .max(surface_m(eye) + f64::from(ground.canopy_at(eye.x, eye.z)) + CLOSE_CLEARANCE_M);
    let [yaw, pitch] = [way.x.atan2(-way.y), (point.y - eye.y).atan2(way.length())].map(f64::to_degrees);
    from.moved_to(eye.into(), yaw.rem_euclid(360.0), pitch)
}
