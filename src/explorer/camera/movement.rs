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

/// Pairs of keys that move the camera forward, back, right, left, up and down.
const KEYS: [[Key; 2]; 6] = {
    use Key::{A, ArrowDown, ArrowLeft, ArrowRight, ArrowUp, D, E, Q, S, Space, W, X};
    [[W, ArrowUp], [S, ArrowDown], [D, ArrowRight], [A, ArrowLeft], [E, Space], [Q, X]]
};

pub(super) fn is_moving(keys: &MovementKeys) -> bool {
    KEYS.as_flattened().iter().any(|key| keys.pressed.contains(key))
}

#[derive(SystemParam)]
pub(super) struct KeyboardMovement<'w> {
    keys: Res<'w, MovementKeys>,
    time: Res<'w, Time<Real>>,
    pose: Res<'w, CameraPose>,
}

impl KeyboardMovement<'_> {
    /// This frame's move in metres. Only flying follows the camera's pitch.
    pub(super) fn step(&self, rig: &CameraRig, rotation: Quat) -> Vec3 {
        let [ahead, back, rightward, leftward, up, down] =
            KEYS.map(|keys| f32::from(keys.iter().any(|key| self.keys.pressed.contains(key))));
        let right = rotation * Vec3::X;
        let forward = if rig.mode == CameraMode::Fly { rotation * Vec3::NEG_Z } else { Vec3::Y.cross(right) };
        let planar = forward * (ahead - back) + right * (rightward - leftward);
        let (direction, speed) = if rig.mode == CameraMode::Walk {
            (planar, WALK_SPEED_M_PER_S)
        } else {
            let altitude = self.pose.altitude_m.max(0.0) as f32;
            (planar + Vec3::Y * (up - down), FLY_SPEED_M_PER_S + FLY_SPEED_PER_ALTITUDE * altitude)
        };
        let boost = if self.keys.is_boosted { BOOST_FACTOR } else { 1.0 };
        let seconds = self.time.delta_secs().min(MAX_TIME_STEP_S);
        direction.normalize_or_zero() * speed * boost * rig.speed_factor * seconds
    }
}
