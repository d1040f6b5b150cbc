//! Keyboard movement, which all three camera modes share.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::Key;

use super::rig::CameraRig;
use crate::explorer::state::{CameraMode, CameraPose, MovementKeys};

const WALK_SPEED_M_PER_S: f32 = 4.0;
/// The speed of flying and orbiting at zero altitude.
const FLY_SPEED_M_PER_S: f32 = 12.0;
/// The speed that each metre of altitude adds to that, in metres a second.
const FLY_SPEED_PER_ALTITUDE: f32 = 0.7;
/// Multiplies the speed while Shift is down.
const BOOST_FACTOR: f32 = 5.0;
/// Caps the frame time, so that a stall does not fling the camera.
const MAX_TIME_STEP_S: f32 = 0.5;

#[derive(SystemParam)]
pub(super) struct KeyboardMovement<'w> {
    keys: Res<'w, MovementKeys>,
    time: Res<'w, Time<Real>>,
    pose: Res<'w, CameraPose>,
}

impl KeyboardMovement<'_> {
    /// This frame's move in metres. Only flying follows the camera's pitch.
    pub(super) fn step(&self, rig: &CameraRig, rotation: Quat) -> Vec3 {
        use Key::{A, ArrowDown, ArrowLeft, ArrowRight, ArrowUp, D, E, Q, S, Space, W, X};
        let is_down = |keys: [Key; 2]| keys.iter().any(|key| self.keys.pressed.contains(key));
        let axis = |positive, negative| f32::from(is_down(positive)) - f32::from(is_down(negative));
        let right = rotation * Vec3::X;
        let forward = if rig.mode == CameraMode::Fly { rotation * Vec3::NEG_Z } else { Vec3::Y.cross(right) };
        let planar =
            forward * axis([W, ArrowUp], [S, ArrowDown]) + right * axis([D, ArrowRight], [A, ArrowLeft]);
        let (direction, speed) = if rig.mode == CameraMode::Walk {
            (planar, WALK_SPEED_M_PER_S)
        } else {
            let altitude = self.pose.altitude_m.max(0.0) as f32;
            (
                planar + Vec3::Y * axis([E, Space], [Q, X]),
                FLY_SPEED_M_PER_S + FLY_SPEED_PER_ALTITUDE * altitude,
            )
        };
        let boost = if self.keys.is_boosted { BOOST_FACTOR } else { 1.0 };
        let seconds = self.time.delta_secs().min(MAX_TIME_STEP_S);
        direction.normalize_or_zero() * speed * boost * rig.speed_factor * seconds
    }
}
