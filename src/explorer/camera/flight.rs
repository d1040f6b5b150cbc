//! The keys that move the camera, and the mouse look of flying and walking.

use std::f32::consts::FRAC_PI_2;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::Key;

use super::{Mode, Rig, Viewpoint};
use crate::engine::TerrainCamera;
use crate::explorer::shortcuts::Steering;
use crate::explorer::ui::LandInput;

/// Radians of turn for each point of drag, for each radian of the field of view.
const LOOK_RATE: f32 = 0.004;
const STEEPEST_LOOK: f32 = FRAC_PI_2 - 0.01;
const WALKING_SPEED: f32 = 4.0;
/// Flying covers this many metres a second, and this share of its altitude on top.
const GROUND_SPEED: f32 = 12.0;
const ALTITUDE_SHARE: f32 = 0.7;
const BOOST: f32 = 5.0;
/// In seconds. A stall must not fling the camera.
const LONGEST_STEP: f32 = 0.5;

#[derive(SystemParam)]
pub(super) struct Controls<'w> {
    steering: Res<'w, Steering>,
    time: Res<'w, Time<Real>>,
    pub(super) viewpoint: Res<'w, Viewpoint>,
    pub(super) input: Res<'w, LandInput>,
}

impl Controls<'_> {
    /// This frame's move in metres. Only flying follows the camera's pitch.
    pub(super) fn step(&self, rig: &Rig, rotation: Quat) -> Vec3 {
        use Key::{A, ArrowDown, ArrowLeft, ArrowRight, ArrowUp, D, E, Q, S, Space, W, X};
        let is_down = |keys: [Key; 2]| keys.iter().any(|key| self.steering.keys.contains(key));
        let axis = |more, less| f32::from(is_down(more)) - f32::from(is_down(less));
        let right = rotation * Vec3::X;
        let forward = if rig.mode == Mode::Fly { rotation * Vec3::NEG_Z } else { Vec3::Y.cross(right) };
        let level =
            forward * axis([W, ArrowUp], [S, ArrowDown]) + right * axis([D, ArrowRight], [A, ArrowLeft]);
        let (direction, speed) = if rig.mode == Mode::Walk {
            (level, WALKING_SPEED)
        } else {
            let altitude = self.viewpoint.altitude_m.max(0.0) as f32;
            (level + Vec3::Y * axis([E, Space], [Q, X]), GROUND_SPEED + ALTITUDE_SHARE * altitude)
        };
        let boost = if self.steering.is_boosted { BOOST } else { 1.0 };
        direction.normalize_or_zero() * speed * boost * rig.pace * self.time.delta_secs().min(LONGEST_STEP)
    }
}

pub(super) fn steer(
    mut camera: Single<&mut Transform, With<TerrainCamera>>,
    mut rig: ResMut<Rig>,
    controls: Controls,
) {
    if rig.mode == Mode::Orbit {
        return;
    }
    let gesture = &controls.input.gesture;
    rig.pace = (rig.pace * 1.25_f32.powf(gesture.wheel)).clamp(0.1, 20.0);
    let look = (gesture.main_drag + gesture.other_drag)
        * LOOK_RATE
        * controls.viewpoint.view.fov.to_radians() as f32;
    if look != Vec2::ZERO {
        let (yaw, pitch, _) = camera.rotation.to_euler(EulerRot::YXZ);
        camera.rotation = Quat::from_euler(
            EulerRot::YXZ,
            yaw - look.x,
            (pitch - look.y).clamp(-STEEPEST_LOOK, STEEPEST_LOOK),
            0.0,
        );
    }
    let step = controls.step(&rig, camera.rotation);
    if step != Vec3::ZERO {
        camera.translation += step;
        rig.lift_m = 0.0;
    }
}
