//! Keeps the camera above the ground and inside the world.

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_panorbit_camera::PanOrbitCamera;

use super::{Mode, Rig, orbit};
use crate::engine::{FloatingOrigin, Ground, TerrainCamera};
use crate::world::MAX_COORDINATE_M;

const EYE_HEIGHT_M: f32 = 1.7;
/// Below eye height, so that a walker's saved view is reached again exactly.
const CLEARANCE_M: f32 = 1.0;
/// A walker in deep water swims with the eyes this far above it.
const SWIMMING_EYE_M: f32 = 0.5;
const CEILING_M: f64 = 100_000.0;

pub(super) fn stay_out_of_the_ground(
    camera: Single<(&mut Transform, Option<&mut PanOrbitCamera>), With<TerrainCamera>>,
    mut rig: ResMut<Rig>,
    ground: Ground,
    origin: Res<FloatingOrigin>,
) {
    let (mut transform, orbit) = camera.into_inner();
    let position = origin.to_world(transform.translation);
    let limit = DVec3::new(MAX_COORDINATE_M, CEILING_M, MAX_COORDINATE_M);
    let mut correction = (position.clamp(-limit, limit) - position).as_vec3();
    if let Some(floor) = ground.height_at(position.x, position.z) {
        let eye = transform.translation.y;
        correction.y += if rig.mode == Mode::Walk {
            rig.lift_m = 0.0;
            let afloat =
                ground.water_at(position.x, position.z).map_or(f32::MIN, |water| water + SWIMMING_EYE_M);
            (floor + EYE_HEIGHT_M).max(afloat) - eye
        } else {
            let lift = (floor + CLEARANCE_M - (eye - rig.lift_m)).max(0.0);
            lift - std::mem::replace(&mut rig.lift_m, lift)
        };
    }
    transform.translation += correction;
    if let Some(mut orbit) = orbit {
        orbit::shift(&mut orbit, correction);
    }
}
