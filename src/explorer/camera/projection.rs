//! World-to-screen projection and screen-to-world rays, in `f64` so that they work far from the origin.

use bevy::math::{DQuat, DVec3, EulerRot};
use bevy_egui::egui::{Pos2, Rect, vec2};

use crate::world::View;

const NEAR_PLANE_M: f64 = 0.1;

/// A pinhole camera. World positions are in metres, and screen positions in egui points.
pub(crate) struct ScreenProjection {
    pub(crate) eye: DVec3,
    rotation: DQuat,
    centre: Pos2,
    /// In egui points.
    focal_length: f64,
}

impl ScreenProjection {
    pub(crate) fn new(view: &View, screen: Rect) -> Self {
        Self {
            eye: DVec3::new(view.x, view.y, view.z),
            rotation: DQuat::from_euler(
                EulerRot::YXZ,
                -view.yaw.to_radians(),
                view.pitch.to_radians(),
                -view.roll.to_radians(),
            ),
            centre: screen.center(),
            focal_length: f64::from(screen.height().max(1.0)) / 2.0 / (view.fov / 2.0).to_radians().tan(),
        }
    }

    pub(crate) fn radians_per_point(&self) -> f32 {
        self.focal_length.recip() as f32
    }

    /// `None` behind the camera.
    pub(crate) fn project(&self, point: DVec3) -> Option<Pos2> {
        let local = self.rotation.inverse() * (point - self.eye);
        let scaled = local * (self.focal_length / -local.z);
        (-local.z > NEAR_PLANE_M).then(|| self.centre + vec2(scaled.x as f32, -scaled.y as f32))
    }

    /// The unit vector from the eye through a point of the screen.
    pub(crate) fn ray_direction(&self, through: Pos2) -> DVec3 {
        let offset = through - self.centre;
        self.rotation * DVec3::new(offset.x.into(), (-offset.y).into(), -self.focal_length).normalize()
    }
}

#[cfg(test)]
mod tests {
    use bevy_egui::egui::pos2;

    use super::*;

    #[test]
    fn facing_east_at_the_edge_of_the_world_south_is_to_the_right_and_rays_lead_back() {
        let projection = ScreenProjection::new(
            &View::new([1.0e9, 100.0, 0.0], 90.0, 0.0),
            Rect::from_min_max(Pos2::ZERO, pos2(800.0, 600.0)),
        );
        let offset = DVec3::new(100.0, -10.0, 20.0);
        let on_screen = projection.project(projection.eye + offset).unwrap();
        assert!(on_screen.x > 400.0 && on_screen.y > 300.0);
        assert!(projection.ray_direction(on_screen).abs_diff_eq(offset.normalize(), 1.0e-6));
        assert_eq!(projection.project(projection.eye - offset), None);
    }
}
