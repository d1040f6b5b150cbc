//! Gives the camera the document's lens, and keeps the moment of its clouds and waves.

use bevy::prelude::*;
use bevy::window::PrimaryWindow;
use bevy_panorbit_camera::PanOrbitCameraSystemSet;

use crate::engine::{DepthOfField, Moment, TerrainSystems};
use crate::explorer::document::Document;
use crate::explorer::state::{ExplorerSystems, MainCamera, Pace, PhotoSettings};
use crate::world::MAX_MOMENT_S;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (
            level.before(ExplorerSystems::FollowDocument),
            (frame_and_focus, pass_time).in_set(ExplorerSystems::FollowDocument),
        ),
    )
    .add_systems(PostUpdate, roll.after(PanOrbitCameraSystemSet).before(TerrainSystems));
}

/// The roll that the camera's transform has, in radians. It is steered without it.
#[derive(Component, Default)]
pub(super) struct Roll(f32);

fn level(camera: Single<(&mut Transform, &mut Roll)>) {
    let (mut transform, mut roll) = camera.into_inner();
    transform.rotate_local_z(std::mem::take(&mut roll.0));
}

fn roll(camera: Single<(&mut Transform, &mut Roll)>, document: Res<Document>) {
    let (mut transform, mut roll) = camera.into_inner();
    roll.0 = document.world.view.roll.to_radians() as f32;
    if roll.0 != 0.0 {
        transform.rotation = (transform.rotation * Quat::from_rotation_z(-roll.0)).normalize();
    }
}

/// The document's field of view is that of the photo frame, if there is one.
fn frame_and_focus(
    camera: Single<(&mut DepthOfField, &mut Projection), With<MainCamera>>,
    window: Single<&Window, With<PrimaryWindow>>,
    (document, photo): (Res<Document>, Res<PhotoSettings>),
) {
    let ((mut blur, mut projection), view) = (camera.into_inner(), document.world.view);
    let window_px = window.physical_size().max(UVec2::ONE).as_vec2();
    let frame_px = photo.frame_in(window_px);
    let fov = 2.0 * ((view.fov / 2.0).to_radians().tan() * f64::from(window_px.y / frame_px.y)).atan();
    if let Projection::Perspective(perspective) = &mut *projection {
        perspective.fov = fov as f32;
    }
    *blur = DepthOfField::of(&view, frame_px.y);
}

fn pass_time(
    mut moment: Single<&mut Moment, With<MainCamera>>,
    mut document: ResMut<Document>,
    (photo, pace, time): (Res<PhotoSettings>, Res<Pace>, Res<Time>),
) {
    let passed_s = if photo.is_paused || pace.is_idle() { 0.0 } else { time.delta_secs_f64() };
    moment.0 = document.pending_moment.take().unwrap_or((moment.0 + passed_s) % MAX_MOMENT_S);
}
