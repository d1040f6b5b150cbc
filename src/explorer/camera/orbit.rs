//! The orbit mode, built on bevy_panorbit_camera.
//!
//! That crate's own input is off: it zooms while the pointer scrolls a panel, and reads raw mouse
//! motion, which remote desktops do not give. We set its targets and it eases the camera toward them.
//! The camera has a `PanOrbitCamera` only during a gesture and its easing. Each new one raycasts for
//! its focus, so the camera turns around the ground in the middle of the view.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_panorbit_camera::{PanOrbitCamera, PanOrbitCameraPlugin};

use super::movement::Movement;
use super::rig::CameraRig;
use crate::engine::{FloatingOrigin, Ground, OriginMoved, TerrainSystems};
use crate::explorer::state::{CameraMode, CameraPose, MainCamera, PointerGesture};

const TURN_RAD_PER_POINT: f32 = 0.005;
/// One notch of the wheel multiplies the radius by this.
const ZOOM_PER_NOTCH: f32 = 0.82;
const MIN_RADIUS_M: f32 = 3.0;
const MAX_RADIUS_M: f32 = 60_000.0;
/// The length of the ray that looks for a focus, as a multiple of the altitude.
const FOCUS_RAY_PER_ALTITUDE: f64 = 10.0;
/// Below this altitude that ray gets no shorter.
const FOCUS_RAY_MIN_ALTITUDE_M: f64 = 20.0;
/// Easing has ended when this little is left: radians for angles, a fraction of the radius for lengths.
const REST_TOLERANCE: f32 = 1.0e-3;
/// Forward panning is divided by the sine of the pitch. This floor limits its speed near the horizon.
const MIN_PAN_PITCH_SINE: f32 = 0.35;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(PanOrbitCameraPlugin).add_systems(PostUpdate, follow_origin.after(TerrainSystems));
}

/// Ends the orbit and leaves the camera where it is. The next gesture picks a new focus.
pub(super) fn stop(commands: &mut Commands, camera: Entity) {
    commands.entity(camera).remove::<PanOrbitCamera>();
}

/// Moves the focus without easing, and the camera with it.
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
        zoom_lower_limit: MIN_RADIUS_M,
        zoom_upper_limit: Some(MAX_RADIUS_M),
        initialized: true,
        enabled: false,
        use_real_time: true,
        ..default()
    }
}

fn is_at_rest(orbit: &PanOrbitCamera) -> bool {
    let is_near =
        |now: Option<f32>, target: f32, within: f32| now.is_none_or(|now| (now - target).abs() <= within);
    let tolerance_m = REST_TOLERANCE * orbit.target_radius;
    is_near(orbit.yaw, orbit.target_yaw, REST_TOLERANCE)
        && is_near(orbit.pitch, orbit.target_pitch, REST_TOLERANCE)
        && is_near(orbit.radius, orbit.target_radius, tolerance_m)
        && orbit.focus.distance(orbit.target_focus) <= tolerance_m
}

/// The raycast that picks the focus of a new orbit.
#[derive(SystemParam)]
pub(super) struct FocusRay<'w> {
    ground: Ground<'w>,
    origin: Res<'w, FloatingOrigin>,
    pose: Res<'w, CameraPose>,
}

impl FocusRay<'_> {
    /// The distance in metres to the ground straight ahead, or half the ray's length if it misses.
    fn distance(&self, camera: &Transform) -> f32 {
        let length_m = FOCUS_RAY_PER_ALTITUDE * self.pose.altitude_m.max(FOCUS_RAY_MIN_ALTITUDE_M);
        let eye = self.origin.to_world(camera.translation);
        let hit = self.ground.raycast(eye, *camera.forward(), length_m);
        (hit.map_or(length_m / 2.0, |hit| hit.distance(eye)) as f32).clamp(MIN_RADIUS_M, MAX_RADIUS_M)
    }
}

pub(super) fn update(
    mut commands: Commands,
    camera: Single<(Entity, &mut Transform, Option<&PanOrbitCamera>), With<MainCamera>>,
    mut rig: ResMut<CameraRig>,
    movement: Movement,
    gesture: Res<PointerGesture>,
    focus_ray: FocusRay,
) {
    let (entity, mut transform, current) = camera.into_inner();
    if rig.mode != CameraMode::Orbit {
        return stop(&mut commands, entity);
    }
    let step = movement.step(&mut rig, transform.rotation);
    let is_gesturing = gesture.is_dragging
        || gesture.wheel_notches != 0.0
        || gesture.primary_drag + gesture.secondary_drag != Vec2::ZERO;
    if is_gesturing || step != Vec3::ZERO {
        rig.ground_lift_m = 0.0;
    }
    let mut orbit = match current {
        Some(orbit) if is_gesturing || !is_at_rest(orbit) => *orbit,
        None if is_gesturing => orbit_from(&transform, focus_ray.distance(&transform)),
        _ => {
            transform.translation += step;
            return stop(&mut commands, entity);
        }
    };
    orbit.target_yaw -= gesture.primary_drag.x * TURN_RAD_PER_POINT;
    orbit.target_pitch += gesture.primary_drag.y * TURN_RAD_PER_POINT;
    orbit.target_radius *= ZOOM_PER_NOTCH.powf(gesture.wheel_notches);
    // Panning is horizontal, and scaled so that the ground follows the pointer.
    let right = *transform.right();
    let pan = gesture.secondary_drag * gesture.radians_per_point * orbit.target_radius;
    orbit.target_focus +=
        Vec3::Y.cross(right) * pan.y / orbit.target_pitch.sin().abs().max(MIN_PAN_PITCH_SINE) - right * pan.x;
    shift(&mut orbit, step);
    orbit.force_update = true;
    commands.entity(entity).insert(orbit);
}

/// Keeps the focus at its place in the world when the floating origin moves.
fn follow_origin(mut moves: MessageReader<OriginMoved>, mut orbits: Query<&mut PanOrbitCamera>) {
    for moved in moves.read().filter(|moved| !moved.teleport) {
        orbits.iter_mut().for_each(|mut orbit| shift(&mut orbit, moved.shift));
    }
}
