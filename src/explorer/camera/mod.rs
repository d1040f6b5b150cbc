//! One camera with three modes: orbit, fly and walk. They share its transform, so switching never jumps.

mod actions;
mod collision;
mod flight;
mod fly;
mod ground_clamp;
mod movement;
mod orbit;
mod pose;
mod projection;
mod rig;
mod wander;

use bevy::prelude::*;

pub(super) use pose::surface_height;
pub(super) use projection::ScreenProjection;
pub(super) use rig::CameraRig;

use super::document::Document;
use super::state::{CameraMode, ExplorerSystems, PointerGesture};
use crate::engine::{FloatingOrigin, TerrainCamera};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((
        orbit::plugin,
        actions::plugin,
        flight::plugin,
        wander::plugin,
        ground_clamp::plugin,
        pose::plugin,
    ))
    .init_resource::<CameraRig>()
    .add_systems(Startup, spawn_camera)
    .add_systems(
        Update,
        (flight::update, follow_document, fly::update, orbit::update, clear_gesture)
            .chain()
            .in_set(ExplorerSystems::FollowDocument),
    );
}

fn spawn_camera(mut commands: Commands) {
    commands.spawn((Camera3d::default(), TerrainCamera));
}

/// Applies the document's field of view, and teleports to its pending view.
fn follow_document(
    mut commands: Commands,
    camera: Single<(Entity, &mut Transform, &mut Projection), With<TerrainCamera>>,
    mut document: ResMut<Document>,
    mut origin: ResMut<FloatingOrigin>,
    mut rig: ResMut<CameraRig>,
) {
    let (entity, mut transform, mut projection) = camera.into_inner();
    if let Projection::Perspective(perspective) = &mut *projection {
        perspective.fov = document.world.view.fov.to_radians() as f32;
    }
    if let Some(view) = document.pending_view.take() {
        *transform = origin.go_to(&view);
        orbit::stop(&mut commands, entity);
        // Walking would drop from the view to the ground.
        let mode = if rig.mode == CameraMode::Walk { CameraMode::Fly } else { rig.mode };
        *rig = CameraRig { mode, speed_factor: rig.speed_factor, ..default() };
    }
}

fn clear_gesture(mut gesture: ResMut<PointerGesture>) {
    *gesture = default();
}
