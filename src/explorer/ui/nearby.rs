//! The places around the camera, which the Places tab lists and the maps mark.
//!
//! They are found in the background, one kind at a time, and only while something shows them.

use bevy::math::DVec2;
use bevy::prelude::*;

use crate::engine::{ShownTerrain, StreamingStatus};
use crate::explorer::job::Job;
use crate::explorer::state::CameraPose;
use crate::terrain::{Place, PlaceKind, Terrain};

/// The nearest of each kind is found first, and then this many.
const COUNTS: [usize; 2] = [1, 6];
/// The search starts again when the camera has moved this many noise scales.
const RESTART_SCALES: f64 = 5.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<NearbyPlaces>().add_systems(Update, search);
}

#[derive(Resource, Default)]
pub(super) struct NearbyPlaces {
    /// Those of each kind are together, nearest first.
    pub(super) places: Vec<Place>,
    /// Whatever shows them sets this in every frame.
    pub(super) are_wanted: bool,
    /// The land that is searched, and from where.
    origin: Option<(Terrain, DVec2)>,
    /// The searches still to run, last first.
    waiting: Vec<(PlaceKind, usize)>,
    running: Option<Job<(PlaceKind, Vec<Place>)>>,
}

impl NearbyPlaces {
    pub(super) fn is_searching(&self) -> bool {
        self.origin.is_none() || self.running.is_some() || !self.waiting.is_empty()
    }

    pub(super) fn of_kind(&self, kind: PlaceKind) -> impl Iterator<Item = &Place> {
        self.places.iter().filter(move |place| place.kind == kind)
    }

    fn restart(&mut self, terrain: &Terrain, from: DVec2) {
        let kinds = || PlaceKind::ALL.iter().copied().filter(|kind| kind.can_be_in(terrain.world()));
        // A search for one cave takes as long as all the rest.
        let searches = COUNTS.into_iter().flat_map(|count| kinds().map(move |kind| (kind, count)));
        self.waiting =
            searches.filter(|&(kind, count)| kind != PlaceKind::Cave || count == 1).rev().collect();
        (self.origin, self.running) = (Some((terrain.clone(), from)), None);
    }
}

fn search(
    mut nearby: ResMut<NearbyPlaces>,
    terrain: Res<ShownTerrain>,
    pose: Res<CameraPose>,
    streaming: Res<StreamingStatus>,
) {
    let (nearby, world, camera) = (&mut *nearby, terrain.0.world(), DVec2::new(pose.view.x, pose.view.z));
    let is_outdated = |(searched, _): &(Terrain, DVec2)| {
        searched.world() != world
            && Some(world.changes_since(searched.world()))
                .is_some_and(|changes| changes.heights || changes.caves)
    };
    if nearby.origin.as_ref().is_some_and(is_outdated) {
        *nearby = NearbyPlaces { are_wanted: nearby.are_wanted, ..default() };
    }
    if let Some(Ok((kind, found))) = Job::take_if_done(&mut nearby.running) {
        nearby.places.retain(|place| place.kind != kind);
        nearby.places.extend(found);
    }
    // The cores are left to the land that is streaming in.
    if !std::mem::take(&mut nearby.are_wanted) || !streaming.complete {
        return;
    }
    if nearby
        .origin
        .as_ref()
        .is_none_or(|(_, from)| from.distance(camera) > RESTART_SCALES * world.noise.scale)
    {
        nearby.restart(&terrain.0, camera);
    }
    if let (None, Some((_, from))) = (&nearby.running, &nearby.origin)
        && let Some((kind, count)) = nearby.waiting.pop()
    {
        let (terrain, from) = (terrain.0.clone(), from.to_array());
        nearby.running = Some(Job::start(move |cancel| {
            (kind, terrain.find_places(kind, from, count, cancel).unwrap_or_default())
        }));
    }
}
