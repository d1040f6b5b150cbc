//! Runs the streamer each frame: gives it the active world and the cameras, and reports its progress.

use bevy::{
    ecs::system::SystemParam,
    math::{DQuat, DVec3},
    prelude::*,
    transform::helper::TransformHelper,
};

use super::{
    loader::TerrainLoader,
    lod::{LodFocus, Sector},
    orthographic::stand_in_eye,
    resources::{ActiveWorld, ShownTerrain, StreamingStatus},
    streamer::Streamer,
};
use crate::{
    engine::{
        anchor::WorldPosition,
        camera::{FindingOpeningView, Still, TerrainCamera},
        origin::FloatingOrigin,
        quality::Quality,
    },
    world::MAX_COORDINATE_M,
};

/// A camera further from zero than this is streamed for as if it were here, which keeps chunk keys in range.
const MAX_EYE_M: f64 = 2.0 * MAX_COORDINATE_M;

/// Changes how much detail is streamed for one camera.
#[derive(Component, Clone, Copy)]
pub(crate) struct DetailOverride {
    /// Multiplies the quality's LOD range.
    pub range_scale: f64,
    pub sector: Option<Sector>,
}

/// The camera of each of the streamer's selections, in the same order. Those of loaders follow.
#[derive(Resource, Default, Deref)]
pub(crate) struct StreamedCameras(Vec<Entity>);

/// The most chunks that all cameras together may select: what the renderer's atlas can hold.
#[derive(Resource)]
pub(crate) struct ChunkLimit(pub usize);

impl Default for ChunkLimit {
    fn default() -> Self {
        Self(usize::MAX)
    }
}

/// Why the active world is not shown, if it is invalid.
#[derive(Resource, Default)]
pub(crate) struct Refusal(pub Option<String>);

pub(super) fn follow_active_world(
    active: Res<ActiveWorld>,
    mut streamer: ResMut<Streamer>,
    mut refusal: ResMut<Refusal>,
) {
    if !active.is_changed() {
        return;
    }
    refusal.0 = None;
    if active.0 != *streamer.latest().world() {
        match streamer.latest().with_world(active.0.clone()) {
            Ok(terrain) => streamer.request(terrain),
            Err(error) => refusal.0 = Some(error.to_string()),
        }
    }
}

type Overrides<'a> = (Option<&'a DetailOverride>, Option<&'a Still>);
type IsPlaced = (With<TerrainCamera>, Without<FindingOpeningView>);

/// Where entities are in this frame, before Bevy has propagated their transforms.
#[derive(SystemParam)]
pub(super) struct Places<'w, 's> {
    origin: Res<'w, FloatingOrigin>,
    transforms: TransformHelper<'w, 's>,
    parents: Query<'w, 's, &'static ChildOf>,
    anchored: Query<'w, 's, (&'static WorldPosition, &'static Transform)>,
}

impl Places<'_, '_> {
    /// The same place that Bevy draws from, and its rotation.
    fn drawn(&self, entity: Entity) -> Option<(DVec3, DQuat)> {
        let transform = self.transforms.compute_global_transform(entity).ok()?;
        Some((self.origin.to_world(transform.translation()), transform.rotation().as_dquat()))
    }

    /// With the digits that its root's translation has lost.
    fn exact(&self, entity: Entity) -> Option<DVec3> {
        let root = self.anchored.get(self.parents.root_ancestor(entity));
        let lost = root.map_or(DVec3::ZERO, |(exact, root)| exact.0 - self.origin.to_world(root.translation));
        Some(self.drawn(entity)?.0 + lost)
    }
}

fn in_range(eye: DVec3) -> Option<DVec3> {
    eye.is_finite().then(|| eye.clamp(DVec3::splat(-MAX_EYE_M), DVec3::splat(MAX_EYE_M)))
}

pub(super) fn stream(
    cameras: Query<(Entity, &Camera, &Projection, Overrides), IsPlaced>,
    loaders: Query<(Entity, &TerrainLoader)>,
    (places, quality, limit): (Places, Res<Quality>, Res<ChunkLimit>),
    mut streamer: ResMut<Streamer>,
    mut streamed: ResMut<StreamedCameras>,
) {
    let focus_of = |(camera, _, projection, (detail, still)): (Entity, &Camera, &Projection, Overrides)| {
        let (place, rotation) = places.drawn(camera)?;
        let eye = in_range(match (still, projection) {
            (Some(still), _) => still.eye,
            (None, Projection::Orthographic(lens)) => {
                let centre = in_range(place + rotation * lens.area.center().extend(0.0).as_dvec3())?;
                stand_in_eye(streamer.quadtree(), centre, rotation * DVec3::NEG_Z, lens.area.height())
            }
            _ => place,
        })?;
        let lod_range = quality.settings().lod_range * detail.map_or(1.0, |detail| detail.range_scale);
        let mut focus = LodFocus::new(eye, streamer.terrain().world(), lod_range);
        focus.sector = detail.and_then(|detail| detail.sector);
        if let Projection::Perspective(lens) = projection {
            let tangents = Vec2::new(lens.aspect_ratio, 1.0) * (lens.fov / 2.0).tan();
            focus.faced = Sector::seen_by(rotation, tangents.as_dvec2());
        }
        Some((camera, focus))
    };
    let mut foci: Vec<LodFocus>;
    // Inactive cameras count only while all are, which lets an app load land before it shows any.
    let any_is_active = cameras.iter().any(|(_, camera, ..)| camera.is_active);
    let counted = cameras
        .iter()
        .filter(|(_, camera, _, (_, still))| camera.is_active || still.is_some() || !any_is_active);
    (streamed.0, foci) = counted.filter_map(focus_of).unzip();
    let share = limit.0 / foci.len().max(1);
    foci.iter_mut().for_each(|focus| focus.max_chunks = share);
    foci.extend(loaders.iter().filter_map(|(entity, loader)| {
        let mut focus = LodFocus::new(in_range(places.exact(entity)?)?, streamer.terrain().world(), 0.0);
        focus.disc = Some(loader.disc());
        Some(focus)
    }));
    // With nothing to stream around, what is loaded stays loaded.
    if foci.is_empty() {
        return;
    }
    streamer.update(&foci);
    if streamer.selections().iter().any(|selection| selection.is_truncated) {
        warn_once!(
            "the graphics adapter's textures hold only {} chunks, so the finest are left out",
            limit.0
        );
    }
}

pub(super) fn report_status(
    streamer: Res<Streamer>,
    (streamed, refusal): (Res<StreamedCameras>, Res<Refusal>),
    loaders: Query<(), With<TerrainLoader>>,
    mut shown: ResMut<ShownTerrain>,
    mut status: ResMut<StreamingStatus>,
) {
    if streamed.is_empty() && loaders.is_empty() {
        return;
    }
    if shown.world() != streamer.terrain().world() {
        shown.0 = streamer.terrain().clone();
    }
    let failure = refusal.0.clone().or(streamer.failure());
    if let Some(failure) = failure.as_ref().filter(|_| failure != status.failure) {
        error!("{failure}");
    }
    status.complete = streamer.is_complete() && failure.is_none();
    (status.pending, status.pending_in_view) = (streamer.pending().all, streamer.pending().faced);
    status.chunks = streamer.quadtree().ids().len();
    status.chunk_bytes = streamer.quadtree().bytes();
    status.failure = failure;
}
