//! The ground clamp: keeps the camera out of the terrain and within the world's bounds.

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_panorbit_camera::{PanOrbitCamera, PanOrbitCameraSystemSet};

use super::collision::SdfCollider;
use super::orbit;
use super::rig::CameraRig;
use crate::engine::{FloatingOrigin, Ground, ShownTerrain, TerrainSystems};
use crate::explorer::state::{CameraMode, MainCamera};
use crate::world::MAX_COORDINATE_M;

const EYE_HEIGHT_M: f64 = 1.7;
/// Below eye height, so that a walker's saved view is reached again exactly.
const MIN_CLEARANCE_M: f64 = 1.0;
/// A walker in deep water swims with the eyes this far above it.
const SWIMMING_EYE_HEIGHT_M: f64 = 0.5;
/// How far from zero the camera may go along each axis.
const WORLD_BOUNDS_M: DVec3 = DVec3::new(MAX_COORDINATE_M, 100_000.0, MAX_COORDINATE_M);
/// Stands for the distance to rock where no terrain is loaded.
const UNLOADED_DISTANCE_M: f64 = 1.0e6;
/// A floor this far below the surface is that of a cave.
const MIN_CAVE_DEPTH_M: f64 = 1.0;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, clamp_to_ground.after(PanOrbitCameraSystemSet).before(TerrainSystems));
}

pub(super) fn clamp_to_ground(
    camera: Single<(&mut Transform, Option<&mut PanOrbitCamera>), With<MainCamera>>,
    mut rig: ResMut<CameraRig>,
    ground: Ground,
    origin: Res<FloatingOrigin>,
    terrain: Res<ShownTerrain>,
) {
    let (mut transform, orbit) = camera.into_inner();
    let position = origin.to_world(transform.translation);
    let wanted = position.clamp(-WORLD_BOUNDS_M, WORLD_BOUNDS_M) - DVec3::Y * rig.ground_lift_m;
    // Caves are where they will be only once the land has grown.
    let has_caves = terrain.0.world().caves.enabled && ground.grown_share() == 1.0;
    let collided = has_caves.then(|| collide_with_caves(&ground, &rig, wanted)).flatten();
    let allowed = collided.unwrap_or_else(|| clamp_to_height_field(&ground, rig.mode, wanted));
    rig.ground_lift_m =
        if collided.is_some() || rig.mode == CameraMode::Walk { 0.0 } else { allowed.y - wanted.y };
    rig.last_position = Some(allowed);

    let correction = (allowed - position).as_vec3();
    transform.translation += correction;
    if let Some(mut orbit) = orbit {
        orbit::shift(&mut orbit, correction);
    }
}

fn clamp_to_height_field(ground: &Ground, mode: CameraMode, wanted: DVec3) -> DVec3 {
    let Some([floor, _]) = ground.drawn_heights_at(wanted.x, wanted.z) else { return wanted };
    wanted.with_y(if mode == CameraMode::Walk {
        walking_eye_height(ground, wanted, floor)
    } else {
        wanted.y.max(floor + MIN_CLEARANCE_M)
    })
}

fn walking_eye_height(ground: &Ground, position: DVec3, floor: f64) -> f64 {
    let water = ground.drawn_heights_at(position.x, position.z).filter(|[bed, surface]| surface > bed);
    let afloat = water.map_or(f64::MIN, |[_, surface]| surface + SWIMMING_EYE_HEIGHT_M);
    (floor + EYE_HEIGHT_M).max(afloat)
}

/// `None` if the camera is inside rock: after a teleport or an edit, or while its cave is loading.
fn collide_with_caves(ground: &Ground, rig: &CameraRig, wanted: DVec3) -> Option<DVec3> {
    let collider = SdfCollider(|point| ground.clearance_at(point).map_or(UNLOADED_DISTANCE_M, f64::from));
    let last_position = rig.last_position.filter(|&last| rig.ground_lift_m == 0.0 && collider.is_free(last));
    let reached = last_position.map_or(wanted, |last| collider.slide(last, wanted));
    if !collider.is_free(reached) {
        return None;
    }
    let Some(surface) = ground.height_at(reached.x, reached.z).filter(|_| rig.mode == CameraMode::Walk)
    else {
        return Some(reached);
    };
    let floor = collider.floor_under(reached);
    // Caves are dry, also under a lake.
    let eye = if floor < f64::from(surface) - MIN_CAVE_DEPTH_M {
        floor + EYE_HEIGHT_M
    } else {
        walking_eye_height(ground, reached, floor)
    };
    // Rising collides too, so that a low roof keeps the camera below eye height.
    Some(if eye > reached.y { collider.slide(reached, reached.with_y(eye)) } else { reached.with_y(eye) })
}
