//! The actions that change the camera's mode or send it somewhere.

use bevy::prelude::*;

use super::rig::CameraRig;
use crate::engine::ShownTerrain;
use crate::explorer::document::Document;
use crate::explorer::job::Job;
use crate::explorer::state::{Action, CameraMode, CameraPose, ExplorerSystems};
use crate::explorer::toasts::Toasts;
use crate::terrain::{Cancel, Terrain};
use crate::world::{MAX_COORDINATE_M, View};

/// [`Action::Travel`] keeps the camera's altitude, within these limits.
const MIN_ARRIVAL_ALTITUDE_M: f64 = 60.0;
const MAX_ARRIVAL_ALTITUDE_M: f64 = 20_000.0;
/// The cell at which the ground at the destination is sampled.
const ARRIVAL_CELL_M: f64 = 32.0;

const SEARCHING_TOAST: &str = "Looking for a cave…";

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, apply_actions.in_set(ExplorerSystems::ApplyActions));
}

fn apply_actions(
    mut actions: MessageReader<Action>,
    mut rig: ResMut<CameraRig>,
    mut document: ResMut<Document>,
    pose: Res<CameraPose>,
    terrain: Res<ShownTerrain>,
    mut toasts: ResMut<Toasts>,
) {
    for action in actions.read() {
        match *action {
            Action::SwitchCamera => {
                rig.mode = if rig.mode == CameraMode::Orbit { CameraMode::Fly } else { CameraMode::Orbit }
            }
            Action::ToggleWalking => {
                rig.mode = if rig.mode == CameraMode::Walk { CameraMode::Fly } else { CameraMode::Walk }
            }
            Action::ToggleMouseLook | Action::ToggleCruise if rig.mode == CameraMode::Orbit => {
                rig.mode = CameraMode::Fly
            }
            Action::SetCameraMode(mode) => rig.mode = mode,
            Action::GoTo(view) => document.pending_view = Some(view),
            Action::Travel([x, z]) => {
                let (terrain, view) = (terrain.0.clone(), View { x, z, ..pose.view });
                let altitude = pose.altitude_m.clamp(MIN_ARRIVAL_ALTITUDE_M, MAX_ARRIVAL_ALTITUDE_M);
                rig.destination_job = Some(Job::start(move |_| Some(above_ground(&terrain, view, altitude))));
            }
            Action::FindCave if !document.world.caves.enabled => {
                toasts.info("This world has no caves: turn them on in the Land tab.")
            }
            Action::FindCave => {
                toasts.info(SEARCHING_TOAST);
                let (terrain, from) = (terrain.0.with_world(document.world.clone()), pose.view);
                let search = move |cancel: &Cancel| {
                    terrain.ok()?.nearest_cave_entrance(from.x, from.z, cancel).ok()?
                };
                rig.destination_job =
                    Some(Job::start(move |cancel| search(cancel).map(|entrance| entrance.outside)));
                rig.mode = CameraMode::Fly;
            }
            _ => {}
        }
    }
    match Job::take_if_done(&mut rig.destination_job) {
        Some(Ok(Some(view))) => document.pending_view = Some(view),
        Some(Ok(None)) => {
            toasts.info("No cave opens within about 3 km. Try among hills, or raise Entrances.")
        }
        Some(Err(crash)) => toasts.error(crash.to_string()),
        None => return,
    }
    toasts.dismiss(SEARCHING_TOAST);
}

fn above_ground(terrain: &Terrain, view: View, altitude_m: f64) -> View {
    let [x, z] = [view.x, view.z].map(|metres| metres.clamp(-MAX_COORDINATE_M, MAX_COORDINATE_M));
    let ground = terrain.sample(x, z, ARRIVAL_CELL_M);
    View { x, y: f64::from(ground.height_m + ground.water_m) + altitude_m, z, ..view }
}
