//! One camera with three modes: orbit, fly and walk. They share its transform, so switching never jumps.

mod actions;
mod aim;
mod clearance;
mod collision;
mod cruise;
mod flight;
mod fly;
mod ground_clamp;
mod keep_view;
mod lens;
mod movement;
mod orbit;
mod pose;
mod projection;
mod rig;
#[cfg(test)]
mod tests;
mod wander;

use bevy::prelude::*;

pub(super) use aim::{close_view, looked_at, overview};
pub(super) use cruise::Cruising;
pub(super) use pose::surface_height;
pub(super) use projection::ScreenProjection;
pub(super) use rig::CameraRig;

use super::document::Document;
use super::state::{CameraMode, ExplorerSystems, MainCamera, PointerGesture};
use crate::engine::{DepthOfField, FloatingOrigin, Moment, Temporal, TerrainCamera};
use crate::world::View;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((
        orbit::plugin,
        actions::plugin,
        flight::plugin,
        cruise::plugin,
        keep_view::plugin,
        lens::plugin,
        wander::plugin,
        ground_clamp::plugin,
        pose::plugin,
    ))
    .init_resource::<CameraRig>()
    .add_systems(Startup, spawn_camera)
    .add_systems(
        Update,
        (cruise::update, flight::update, follow_document, fly::update, orbit::update, clear_gesture)
            .chain()
            .in_set(ExplorerSystems::FollowDocument),
    );
}

fn spawn_camera(mut commands: Commands) {
    commands.spawn((
        MainCamera,
        TerrainCamera,
        Temporal { compiles_ahead: true, ..default() },
        DepthOfField::default(),
        Moment::default(),
        lens::Roll::default(),
    ));
}

/// Teleports to the document's pending view.
fn follow_document(
    mut commands: Commands,
    camera: Single<(Entity, &mut Transform), With<MainCamera>>,
    mut document: ResMut<Document>,
    mut origin: ResMut<FloatingOrigin>,
    mut rig: ResMut<CameraRig>,
) {
    let (entity, mut transform) = camera.into_inner();
    if let Some(view) = document.pending_view.take() {
        *transform = origin.go_to(&View { roll: 0.0, ..view });
        orbit::stop(&mut commands, entity);
        // Walking would drop from the view to the ground.
        let mode = if rig.mode == CameraMode::Walk { CameraMode::Fly } else { rig.mode };
        *rig = CameraRig { mode, speed_factor: rig.speed_factor, ..default() };
    }
}

fn clear_gesture(mut gesture: ResMut<PointerGesture>) {
    *gesture = default();
}
