//! The orbit camera, and how bevy_panorbit_camera is fitted to endless land.
//!
//! Its own input is off: it zooms while the pointer scrolls a panel, and reads raw mouse motion,
//! which remote desktops do not give. We set its targets and it eases the camera toward them.

use bevy::prelude::*;
use bevy_panorbit_camera::{PanOrbitCamera, PanOrbitCameraPlugin};

use super::flight::Controls;
use super::{Mode, Rig};
use crate::engine::{FloatingOrigin, Ground, OriginMoved, TerrainCamera, TerrainSystems};

/// Radians for each point of drag.
const TURN_RATE: f32 = 0.005;
/// What one notch of the wheel leaves of the distance.
const ZOOM_PER_NOTCH: f32 = 0.82;
const DISTANCE_M: [f32; 2] = [3.0, 60_000.0];
/// A point of ground farther than this many times the altitude is too far to turn around.
const FARTHEST_PIVOT: f64 = 10.0;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(PanOrbitCameraPlugin).add_systems(PostUpdate, follow_origin.after(TerrainSystems));
}

/// Leaves the camera where it is. The next gesture picks a new point to turn around.
pub(super) fn release(commands: &mut Commands, camera: Entity) {
    commands.entity(camera).remove::<PanOrbitCamera>();
}

/// Moves the point that the camera turns around, and so the camera.
pub(super) fn shift(orbit: &mut PanOrbitCamera, by: Vec3) {
    orbit.focus += by;
    orbit.target_focus += by;
}

/// An orbit with the camera where it is, around the point `distance` ahead.
fn orbit_from(camera: &Transform, distance: f32) -> PanOrbitCamera {
    let (yaw, pitch, _) = camera.rotation.to_euler(EulerRot::YXZ);
    let focus = camera.translation + camera.forward() * distance;
    PanOrbitCamera {
        focus,
        target_focus: focus,
        yaw: Some(yaw),
        target_yaw: yaw,
        pitch: Some(-pitch),
        target_pitch: -pitch,
        radius: Some(distance),
        target_radius: distance,
        zoom_lower_limit: DISTANCE_M[0],
        zoom_upper_limit: Some(DISTANCE_M[1]),
        initialized: true,
        enabled: false,
        use_real_time: true,
        ..default()
    }
}

/// Whether the easing has ended, as far as the eye can tell.
fn is_at_rest(orbit: &PanOrbitCamera) -> bool {
    let is_near =
        |now: Option<f32>, target: f32, within: f32| now.is_none_or(|now| (now - target).abs() <= within);
    let slack = 1.0e-3 * orbit.target_radius;
    is_near(orbit.yaw, orbit.target_yaw, 1.0e-3)
        && is_near(orbit.pitch, orbit.target_pitch, 1.0e-3)
        && is_near(orbit.radius, orbit.target_radius, slack)
        && orbit.focus.distance(orbit.target_focus) <= slack
}

pub(super) fn steer(
    mut commands: Commands,
    camera: Single<(Entity, &mut Transform, Option<&PanOrbitCamera>), With<TerrainCamera>>,
    mut rig: ResMut<Rig>,
    controls: Controls,
    ground: Ground,
    origin: Res<FloatingOrigin>,
) {
    let (entity, mut transform, running) = camera.into_inner();
    let gesture = &controls.input.gesture;
    if rig.mode != Mode::Orbit {
        return release(&mut commands, entity);
    }
    let step = controls.step(&rig, transform.rotation);
    let is_gesturing =
        gesture.is_held || gesture.wheel != 0.0 || gesture.main_drag + gesture.other_drag != Vec2::ZERO;
    if is_gesturing || step != Vec3::ZERO {
        rig.lift_m = 0.0;
    }
    let mut orbit = match running {
        Some(orbit) if is_gesturing || !is_at_rest(orbit) => *orbit,
        None if is_gesturing => {
            let reach = FARTHEST_PIVOT * controls.viewpoint.altitude_m.max(20.0);
            let eye = origin.to_world(transform.translation);
            let distance =
                ground.raycast(eye, *transform.forward(), reach).map_or(reach / 2.0, |hit| hit.distance(eye));
            orbit_from(&transform, (distance as f32).clamp(DISTANCE_M[0], DISTANCE_M[1]))
        }
        _ => {
            transform.translation += step;
            return release(&mut commands, entity);
        }
    };
    orbit.target_yaw -= gesture.main_drag.x * TURN_RATE;
    orbit.target_pitch += gesture.main_drag.y * TURN_RATE;
    orbit.target_radius *= ZOOM_PER_NOTCH.powf(gesture.wheel);
    // Panning slides the land under the pointer, and so stays level.
    let right = *transform.right();
    let pan = gesture.other_drag * gesture.radians_per_point * orbit.target_radius;
    orbit.target_focus +=
        Vec3::Y.cross(right) * pan.y / orbit.target_pitch.sin().abs().max(0.35) - right * pan.x;
    shift(&mut orbit, step);
    orbit.force_update = true;
    commands.entity(entity).insert(orbit);
}

fn follow_origin(mut moves: MessageReader<OriginMoved>, mut orbits: Query<&mut PanOrbitCamera>) {
    for moved in moves.read().filter(|moved| !moved.teleport) {
        orbits.iter_mut().for_each(|mut orbit| shift(&mut orbit, moved.shift));
    }
}
