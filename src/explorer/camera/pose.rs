//! Publishes the camera's world position and altitude as [`CameraPose`].

use bevy::prelude::*;
use bevy_egui::EguiPostUpdateSet;

use crate::engine::{FloatingOrigin, Ground, TerrainSystems};
use crate::explorer::document::Document;
use crate::explorer::state::{CameraPose, MainCamera};

pub(super) fn plugin(app: &mut App) {
    // The interface is drawn in `EndPass`, and so shows this frame's pose.
    app.add_systems(PostUpdate, update_pose.after(TerrainSystems).before(EguiPostUpdateSet::EndPass));
}

/// The height in metres of the ground, or of the water on it; `None` where nothing is loaded.
pub(crate) fn surface_height(ground: &Ground, x: f64, z: f64) -> Option<f32> {
    ground.water_at(x, z).or_else(|| ground.height_at(x, z))
}

fn update_pose(
    camera: Single<(&Transform, &Projection), With<MainCamera>>,
    origin: Res<FloatingOrigin>,
    document: Res<Document>,
    ground: Ground,
    mut pose: ResMut<CameraPose>,
) {
    let (camera, projection) = *camera;
    let fov = match projection {
        Projection::Perspective(lens) => f64::from(lens.fov).to_degrees(),
        _ => document.world.view.fov,
    };
    let position = origin.to_world(camera.translation);
    let surface =
        surface_height(&ground, position.x, position.z).map_or(document.world.sea_level_m(), f64::from);
    *pose = CameraPose { view: origin.view_of(camera, fov), altitude_m: position.y - surface };
}
