//! The fly and walk modes: mouse look, and keyboard movement at a speed that the wheel sets.

use std::f32::consts::FRAC_PI_2;

use bevy::prelude::*;

use super::movement::Movement;
use super::rig::CameraRig;
use crate::explorer::state::{CameraMode, CameraPose, MainCamera, PointerGesture};

/// The turn for one egui point of drag, as a fraction of the field of view.
pub(super) const LOOK_FOV_PER_POINT: f32 = 0.004;
/// Just short of vertical, where yaw is undefined.
const MAX_PITCH_RAD: f32 = FRAC_PI_2 - 0.01;
/// One notch of the wheel multiplies the speed factor by this.
const SPEED_FACTOR_PER_NOTCH: f32 = 1.25;
const MIN_SPEED_FACTOR: f32 = 0.1;
const MAX_SPEED_FACTOR: f32 = 20.0;

pub(super) fn set_speed(rig: &mut CameraRig, gesture: &PointerGesture) {
    rig.speed_factor = (rig.speed_factor * SPEED_FACTOR_PER_NOTCH.powf(gesture.wheel_notches))
        .clamp(MIN_SPEED_FACTOR, MAX_SPEED_FACTOR);
}

pub(super) fn update(
    mut camera: Single<&mut Transform, With<MainCamera>>,
    mut rig: ResMut<CameraRig>,
    movement: Movement,
    gesture: Res<PointerGesture>,
    pose: Res<CameraPose>,
) {
    if rig.mode == CameraMode::Orbit {
        return;
    }
    set_speed(&mut rig, &gesture);
    let look = (gesture.primary_drag + gesture.secondary_drag)
        * LOOK_FOV_PER_POINT
        * pose.view.fov.to_radians() as f32;
    if look != Vec2::ZERO {
        let (yaw, pitch, _) = camera.rotation.to_euler(EulerRot::YXZ);
        camera.rotation = Quat::from_euler(
            EulerRot::YXZ,
            yaw - look.x,
            (pitch - look.y).clamp(-MAX_PITCH_RAD, MAX_PITCH_RAD),
            0.0,
        );
    }
    let step = movement.step(&mut rig, camera.rotation);
    if step != Vec3::ZERO {
        camera.translation += step;
        rig.ground_lift_m = 0.0;
    }
}
