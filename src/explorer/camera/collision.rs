//! Collision of the camera, a sphere, with a signed distance field (SDF).
//!
//! It is needed in caves, where the ground is not a height field.

use bevy::math::DVec3;

const CAMERA_RADIUS_M: f64 = 0.8;
/// A point nearer to rock than this counts as inside it.
const MIN_FREE_DISTANCE_M: f64 = 0.25 * CAMERA_RADIUS_M;
/// Less than any wall is thick, so that a step cannot tunnel through one.
const MIN_STEP_M: f64 = 0.4;
const MAX_STEPS: usize = 200;
/// The fraction of the distance that a sliding step covers. Beside a cliff the SDF is far too large.
const SLIDE_STEP_FRACTION: f64 = 0.25;
/// The fraction of the distance that a step toward the floor covers.
const FLOOR_STEP_FRACTION: f64 = 0.7;
const FLOOR_TOLERANCE_M: f64 = 0.01;
/// The offset of the central differences that give the SDF's gradient.
const GRADIENT_OFFSET_M: f64 = 0.25;

/// Wraps a function that gives a point's approximate distance from rock in metres, negative inside it.
pub(super) struct SdfCollider<Sdf>(pub(super) Sdf);

impl<Sdf: Fn(DVec3) -> f64> SdfCollider<Sdf> {
    pub(super) fn is_free(&self, point: DVec3) -> bool {
        self.0(point) > MIN_FREE_DISTANCE_M
    }

    /// Collide and slide: moves from a free point toward another, along any wall on the way.
    pub(super) fn slide(&self, from: DVec3, to: DVec3) -> DVec3 {
        let (mut at, mut remaining) = (from, to - from);
        for _ in 0..MAX_STEPS {
            if remaining == DVec3::ZERO {
                break;
            }
            let step = remaining.clamp_length_max((SLIDE_STEP_FRACTION * self.0(at)).max(MIN_STEP_M));
            let next = self.depenetrate(at + step);
            if !self.is_free(next) {
                break;
            }
            (at, remaining) = (next, remaining - step);
        }
        at
    }

    /// Pushes the sphere out of the rock along the gradient, by one short step at most.
    fn depenetrate(&self, point: DVec3) -> DVec3 {
        let overlap = CAMERA_RADIUS_M - self.0(point);
        if overlap <= 0.0 {
            return point;
        }
        let offsets = DVec3::AXES.map(|axis| GRADIENT_OFFSET_M * axis);
        let gradient = offsets.map(|offset| self.0(point + offset) - self.0(point - offset));
        point + DVec3::from(gradient).normalize_or_zero() * overlap.min(MIN_STEP_M)
    }

    /// The height of the floor under a free point, found by sphere tracing downward.
    pub(super) fn floor_under(&self, mut point: DVec3) -> f64 {
        for _ in 0..MAX_STEPS {
            let distance = self.0(point);
            if distance < FLOOR_TOLERANCE_M {
                break;
            }
            point.y -= FLOOR_STEP_FRACTION * distance;
        }
        point.y
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A tunnel of radius 5 along x, with open air from 2 m above it.
    fn tunnel() -> SdfCollider<impl Fn(DVec3) -> f64> {
        SdfCollider(|point: DVec3| (5.0 - point.with_x(0.0).length()).max(point.y - 7.0))
    }

    #[test]
    fn however_fast_it_flies_the_camera_stops_at_a_thin_roof() {
        let end = tunnel().slide(DVec3::ZERO, DVec3::Y * 500.0);
        assert!((3.5..5.0).contains(&end.y), "{end}");
    }

    #[test]
    fn a_glancing_move_slides_along_the_wall_and_a_free_one_is_unchanged() {
        let end = tunnel().slide(DVec3::ZERO, DVec3::new(30.0, 0.0, 10.0));
        assert!((end.x - 30.0).abs() < 0.1 && (3.5..5.0).contains(&end.z), "{end}");
        assert!(tunnel().slide(DVec3::ZERO, DVec3::X * 9.0).abs_diff_eq(DVec3::X * 9.0, 1.0e-9));
    }

    #[test]
    fn the_floor_is_the_tunnels_from_within_and_the_grounds_from_above() {
        assert!((tunnel().floor_under(DVec3::Y * 4.0) + 5.0).abs() < 0.05);
        assert!((tunnel().floor_under(DVec3::Y * 900.0) - 7.0).abs() < 0.05);
    }
}
