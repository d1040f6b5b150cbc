//! One key that flies somewhere striking, and never to the same place twice.

use bevy::prelude::*;

use crate::engine::ShownTerrain;
use crate::explorer::document::{Document, random_seed};
use crate::explorer::job::Job;
use crate::explorer::state::{Action, CameraPose, ExplorerSystems};
use crate::explorer::toasts::Toasts;
use crate::terrain::{Cancel, Place};
use crate::world::World;

const SEARCHING_TOAST: &str = "Looking for somewhere new…";
/// With nothing near, the search tries again this many noise scales to the east, south, west and north.
const FARTHER_SCALES: [[f64; 2]; 5] = [[0.0, 0.0], [16.0, 0.0], [0.0, 16.0], [-16.0, 0.0], [0.0, -16.0]];

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, wander.in_set(ExplorerSystems::SendActions));
}

#[derive(Default)]
struct Wandering {
    search: Option<Job<Option<Place>>>,
    /// The world that is searched, and the places visited in it.
    world: World,
    visited: Vec<Place>,
    arrival_toast: String,
}

fn wander(
    mut actions: ParamSet<(MessageReader<Action>, MessageWriter<Action>)>,
    mut state: Local<Wandering>,
    mut toasts: ResMut<Toasts>,
    (document, terrain, pose): (Res<Document>, Res<ShownTerrain>, Res<CameraPose>),
) {
    let is_asked = actions.p0().read().filter(|action| **action == Action::Wander).count() > 0;
    if (is_asked || state.search.is_some()) && document.world.changes_since(&state.world).heights {
        (state.search, state.visited, state.world) = (None, Vec::new(), document.world.clone());
        toasts.dismiss(SEARCHING_TOAST);
    }
    if is_asked && state.search.is_none() {
        toasts.dismiss(&state.arrival_toast);
        toasts.info(SEARCHING_TOAST);
        let (terrain, visited, from) =
            (terrain.0.with_world(document.world.clone()), state.visited.clone(), pose.view);
        state.search = Some(Job::start(move |cancel: &Cancel| {
            let terrain = terrain.ok()?;
            let near = |[east, south]: [f64; 2]| {
                [from.x + east * terrain.world().noise.scale, from.z + south * terrain.world().noise.scale]
            };
            FARTHER_SCALES
                .into_iter()
                .find_map(|step| terrain.striking_place(near(step), random_seed(), &visited, cancel).ok()?)
        }));
    }
    let Some(result) = Job::take_if_done(&mut state.search) else { return };
    toasts.dismiss(SEARCHING_TOAST);
    match result {
        Ok(Some(place)) => {
            let km = (place.x - pose.view.x).hypot(place.z - pose.view.z) / 1000.0;
            state.arrival_toast = format!("{}, {km:.0} km away", place.kind.label());
            toasts.info(state.arrival_toast.clone());
            state.visited.push(place);
            actions.p1().write(Action::FlyTo(place.view));
        }
        Ok(None) => toasts.info("Nowhere new is in reach. Try another world, or raise its landforms."),
        Err(crash) => toasts.error(crash.to_string()),
    }
}
