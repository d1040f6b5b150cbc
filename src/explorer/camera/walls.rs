//! Collisions with caves, where the ground is no longer one height for each place.

use bevy::math::DVec3;

/// How near the camera comes to rock, in metres.
pub(super) const RADIUS_M: f64 = 0.8;
/// Shorter than any wall is thick, in metres.
const SHORTEST_STRIDE_M: f64 = 0.4;
const MOST_STRIDES: usize = 200;

/// Gives about how many metres a point is from rock: negative inside it.
pub(super) struct Walls<Clearance>(pub(super) Clearance);

impl<Clearance: Fn(DVec3) -> f64> Walls<Clearance> {
    pub(super) fn is_open(&self, point: DVec3) -> bool {
        self.0(point) > 0.25 * RADIUS_M
    }

    /// Goes from an open point toward another, sliding along any wall on the way.
    pub(super) fn slide(&self, from: DVec3, to: DVec3) -> DVec3 {
        let (mut at, mut left) = (from, to - from);
        for _ in 0..MOST_STRIDES {
            if left == DVec3::ZERO {
                break;
            }
            // The clearance is rough, and beside a cliff it is far too large.
            let stride = left.clamp_length_max((0.25 * self.0(at)).max(SHORTEST_STRIDE_M));
            let next = self.pushed_out(at + stride);
            if !self.is_open(next) {
                break;
            }
            (at, left) = (next, left - stride);
        }
        at
    }

    fn pushed_out(&self, point: DVec3) -> DVec3 {
        let overlap = RADIUS_M - self.0(point);
        if overlap <= 0.0 {
            return point;
        }
        let slope = DVec3::AXES.map(|axis| self.0(point + 0.25 * axis) - self.0(point - 0.25 * axis));
        point + DVec3::from(slope).normalize_or_zero() * overlap.min(SHORTEST_STRIDE_M)
    }

    /// The height of the floor under an open point.
    pub(super) fn floor_under(&self, mut point: DVec3) -> f64 {
        for _ in 0..MOST_STRIDES {
            let clearance = self.0(point);
            if clearance < 0.01 {
                break;
            }
            point.y -= 0.7 * clearance;
        }
        point.y
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A tunnel of radius 5 along x, with open air from 2 m above it.
    fn tunnel() -> Walls<impl Fn(DVec3) -> f64> {
        Walls(|point: DVec3| (5.0 - point.with_x(0.0).length()).max(point.y - 7.0))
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
