//! The floating origin, which keeps `Transform`s small however far the camera goes.

use bevy::math::{DVec3, EulerRot};
use bevy::prelude::*;

use crate::world::View;

/// The origin moves in multiples of this, when the first camera is further from it than that.
pub(super) const ORIGIN_STEP_M: f32 = 2048.0;
/// A level camera's roll is rounded to exactly 0.
const ROLL_STEPS_PER_DEGREE: f64 = 100.0;

/// Where in the world the origin of Bevy's `Transform`s lies.
#[derive(Resource, Reflect, Clone, Copy, Debug, Default, PartialEq)]
#[reflect(Resource, Default)]
#[non_exhaustive]
pub struct FloatingOrigin {
    /// World metres. Only x and z move, so heights are the same in both spaces.
    pub offset: DVec3,
}

impl FloatingOrigin {
    /// The world position of a translation.
    pub fn to_world(&self, local: Vec3) -> DVec3 {
        self.offset + local.as_dvec3()
    }

    /// The translation of a world position.
    pub fn to_local(&self, world: DVec3) -> Vec3 {
        (world - self.offset).as_vec3()
    }

    /// Moves the origin to a view, however far off, and returns the camera's transform there.
    pub fn go_to(&mut self, view: &View) -> Transform {
        self.move_near(DVec3::new(view.x, view.y, view.z));
        self.transform_of(view)
    }

    pub(super) fn move_near(&mut self, position: DVec3) {
        self.offset = (position / f64::from(ORIGIN_STEP_M)).round().with_y(0.0) * f64::from(ORIGIN_STEP_M);
    }

    pub(crate) fn transform_of(&self, view: &View) -> Transform {
        Transform::from_translation(self.to_local(DVec3::new(view.x, view.y, view.z)))
            .with_rotation(rotation_of(view))
    }

    /// The view from a camera's transform, with a vertical field of view in degrees.
    pub fn view_of(&self, camera: &Transform, fov: f64) -> View {
        let position = self.to_world(camera.translation);
        let (turn, pitch, tilt) = camera.rotation.to_euler(EulerRot::YXZ);
        View {
            x: position.x,
            y: position.y,
            z: position.z,
            yaw: f64::from(-turn).to_degrees().rem_euclid(360.0),
            pitch: f64::from(pitch).to_degrees().clamp(-90.0, 90.0),
            fov,
            roll: (f64::from(-tilt).to_degrees() * ROLL_STEPS_PER_DEGREE).round() / ROLL_STEPS_PER_DEGREE
                + 0.0,
            auto: false,
            ..View::default()
        }
    }
}

pub(super) fn rotation_of(view: &View) -> Quat {
    Quat::from_euler(
        EulerRot::YXZ,
        -view.yaw.to_radians() as f32,
        view.pitch.to_radians() as f32,
        -view.roll.to_radians() as f32,
    )
}
