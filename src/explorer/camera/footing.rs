//! Keeps the camera out of the ground and inside the world.

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_panorbit_camera::PanOrbitCamera;

use super::walls::Walls;
use super::{Mode, Rig, orbit};
use crate::engine::{FloatingOrigin, Ground, ShownTerrain, TerrainCamera};
use crate::world::MAX_COORDINATE_M;

const EYE_HEIGHT_M: f64 = 1.7;
/// Below eye height, so that a walker's saved view is reached again exactly.
const CLEARANCE_M: f64 = 1.0;
/// A walker in deep water swims with the eyes this far above it.
const SWIMMING_EYE_M: f64 = 0.5;
const LIMITS_M: DVec3 = DVec3::new(MAX_COORDINATE_M, 100_000.0, MAX_COORDINATE_M);

pub(super) fn stay_out_of_the_ground(
    camera: Single<(&mut Transform, Option<&mut PanOrbitCamera>), With<TerrainCamera>>,
    mut rig: ResMut<Rig>,
    ground: Ground,
    origin: Res<FloatingOrigin>,
    terrain: Res<ShownTerrain>,
) {
    let (mut transform, orbit) = camera.into_inner();
    let position = origin.to_world(transform.translation);
    let wanted = position.clamp(-LIMITS_M, LIMITS_M) - DVec3::Y * rig.lift_m;
    let in_the_open = terrain.0.world().caves.enabled.then(|| among_caves(&ground, &rig, wanted)).flatten();
    let allowed = in_the_open.unwrap_or_else(|| over_the_surface(&ground, rig.mode, wanted));
    rig.lift_m = if in_the_open.is_some() || rig.mode == Mode::Walk { 0.0 } else { allowed.y - wanted.y };
    rig.last_place = Some(allowed);

    let correction = (allowed - position).as_vec3();
    transform.translation += correction;
    if let Some(mut orbit) = orbit {
        orbit::shift(&mut orbit, correction);
    }
}

fn over_the_surface(ground: &Ground, mode: Mode, wanted: DVec3) -> DVec3 {
    let Some(floor) = ground.height_at(wanted.x, wanted.z).map(f64::from) else { return wanted };
    wanted.with_y(if mode == Mode::Walk {
        eye_over(ground, wanted, floor)
    } else {
        wanted.y.max(floor + CLEARANCE_M)
    })
}

fn eye_over(ground: &Ground, place: DVec3, floor: f64) -> f64 {
    let afloat =
        ground.water_at(place.x, place.z).map_or(f64::MIN, |water| f64::from(water) + SWIMMING_EYE_M);
    (floor + EYE_HEIGHT_M).max(afloat)
}

/// Absent if the camera is in rock: put there by a jump or a slider, or waiting for its cave to load.
fn among_caves(ground: &Ground, rig: &Rig, wanted: DVec3) -> Option<DVec3> {
    let walls = Walls(|point| ground.clearance_at(point).map_or(1.0e6, f64::from));
    let last_place = rig.last_place.filter(|&last| rig.lift_m == 0.0 && walls.is_open(last));
    let reached = last_place.map_or(wanted, |last| walls.slide(last, wanted));
    if !walls.is_open(reached) {
        return None;
    }
    let Some(surface) = ground.height_at(reached.x, reached.z).filter(|_| rig.mode == Mode::Walk) else {
        return Some(reached);
    };
    let floor = walls.floor_under(reached);
    // Caves are dry, also under a lake.
    let eye = if floor < f64::from(surface) - 1.0 {
        floor + EYE_HEIGHT_M
    } else {
        eye_over(ground, reached, floor)
    };
    // Under a low roof the walker stoops.
    Some(if eye > reached.y { walls.slide(reached, reached.with_y(eye)) } else { reached.with_y(eye) })
}
