//! Movement by keys and sticks, which all three camera modes share.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::Key;

use super::rig::CameraRig;
use crate::explorer::state::{CameraMode, CameraPose, MovementKeys, MovementSticks};

const WALK_SPEED_M_PER_S: f32 = 4.0;
/// The speed of flying and orbiting at zero altitude.
const FLY_SPEED_M_PER_S: f32 = 12.0;
/// The speed that each metre of altitude adds to that, in metres a second.
const FLY_SPEED_PER_ALTITUDE: f32 = 0.7;
/// Multiplies the speed while Shift is down.
const BOOST_FACTOR: f32 = 5.0;
/// The time constant of starts and stops, and the share of full speed at which a glide ends.
const EASING_S: f32 = 0.16;
const REST_SHARE: f32 = 0.02;
/// Caps the frame time, so that a stall does not fling the camera.
const MAX_TIME_STEP_S: f32 = 0.5;

/// Pairs of keys that move the camera forward, back, right, left, up and down.
const KEYS: [[Key; 2]; 6] = {
    use Key::{A, ArrowDown, ArrowLeft, ArrowRight, ArrowUp, D, E, Q, S, Space, W, X};
    [[W, ArrowUp], [S, ArrowDown], [D, ArrowRight], [A, ArrowLeft], [E, Space], [Q, X]]
};

#[derive(SystemParam)]
pub(super) struct Movement<'w> {
    keys: Res<'w, MovementKeys>,
    sticks: Res<'w, MovementSticks>,
    time: Res<'w, Time<Real>>,
    pose: Res<'w, CameraPose>,
}

impl Movement<'_> {
    /// To the right, up and ahead.
    fn wanted(&self) -> Vec3 {
        let [ahead, back, right, left, up, down] =
            KEYS.map(|keys| f32::from(keys.iter().any(|key| self.keys.pressed.contains(key))));
        Vec3::new(right - left, up - down, ahead - back) + self.sticks.tilt
    }

    pub(super) fn is_wanted(&self) -> bool {
        self.wanted() != Vec3::ZERO
    }

    /// This frame's move in metres. Only flying follows the camera's pitch.
    pub(super) fn step(&self, rig: &mut CameraRig, rotation: Quat) -> Vec3 {
        let (wanted, right) = (self.wanted(), rotation * Vec3::X);
        let forward = if rig.mode == CameraMode::Fly { rotation * Vec3::NEG_Z } else { Vec3::Y.cross(right) };
        let planar = forward * wanted.z + right * wanted.x;
        let (direction, speed) = if rig.mode == CameraMode::Walk {
            (planar, WALK_SPEED_M_PER_S)
        } else {
            let altitude = self.pose.altitude_m.max(0.0) as f32;
            (planar + Vec3::Y * wanted.y, FLY_SPEED_M_PER_S + FLY_SPEED_PER_ALTITUDE * altitude)
        };
        let boost = if self.keys.is_boosted || self.sticks.is_boosted { BOOST_FACTOR } else { 1.0 };
        let seconds = self.time.delta_secs().min(MAX_TIME_STEP_S);
        glide(&mut rig.velocity, direction.clamp_length_max(1.0) * boost, seconds) * speed * rig.speed_factor
    }
}

/// Eases a velocity towards another, and returns the exact way covered, which is the same at any frame rate.
fn glide(velocity: &mut Vec3, wanted: Vec3, seconds: f32) -> Vec3 {
    let gained = (wanted - *velocity) * (1.0 - (-seconds / EASING_S).exp());
    *velocity += gained;
    if wanted == Vec3::ZERO && velocity.length() < REST_SHARE {
        *velocity = Vec3::ZERO;
    }
    wanted * seconds - gained * EASING_S
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flight_starts_gently_comes_to_rest_and_goes_as_far_at_any_frame_rate() {
        for rate in [2, 30, 240] {
            let mut velocity = Vec3::ZERO;
            let wanted = |frame: u32| if frame < rate { Vec3::X } else { Vec3::ZERO };
            let steps: Vec<f32> =
                (0..2 * rate).map(|frame| glide(&mut velocity, wanted(frame), 1.0 / rate as f32).x).collect();
            assert!(steps[0] < 0.75 * steps[rate as usize - 1] && steps[rate as usize] > 0.0);
            assert!((steps.iter().sum::<f32>() - 1.0).abs() < 0.005 && velocity == Vec3::ZERO, "{rate}");
        }
    }
}
