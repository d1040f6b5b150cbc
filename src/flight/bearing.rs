//! Yaws in degrees, and the directions on the map that they stand for.

use glam::DVec2;

/// The turn from one angle to another the short way.
pub(crate) fn turn(from: f64, to: f64) -> f64 {
    (to - from + 180.0).rem_euclid(360.0) - 180.0
}

/// A unit vector of x and z.
pub(crate) fn heading_of(yaw: f64) -> DVec2 {
    DVec2::from_angle(yaw.to_radians()).rotate(DVec2::NEG_Y)
}
