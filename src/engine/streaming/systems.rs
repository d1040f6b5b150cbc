//! Runs the streamer each frame: gives it the active world and the cameras, and reports its progress.

use bevy::{math::DVec3, prelude::*, transform::helper::TransformHelper};

use super::{
    lod::{LodFocus, Sector},
    resources::{ActiveWorld, ShownTerrain, StreamingStatus},
    streamer::Streamer,
};
use crate::{
    engine::{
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

/// The camera of each of the streamer's selections, in the same order.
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
pub(super) struct Refusal(Option<String>);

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

pub(super) fn stream(
    cameras: Query<(Entity, &Camera, &Projection, Overrides), IsPlaced>,
    transforms: TransformHelper,
    (origin, quality, limit): (Res<FloatingOrigin>, Res<Quality>, Res<ChunkLimit>),
    mut streamer: ResMut<Streamer>,
    mut streamed: ResMut<StreamedCameras>,
) {
    let focus_of = |(camera, _, projection, (detail, still)): (Entity, &Camera, &Projection, Overrides)| {
        let transform = transforms.compute_global_transform(camera).ok()?;
        let eye = still.map_or_else(|| origin.to_world(transform.translation()), |still| still.eye);
        let eye = eye.is_finite().then(|| eye.clamp(DVec3::splat(-MAX_EYE_M), DVec3::splat(MAX_EYE_M)))?;
        let lod_range = quality.settings().lod_range * detail.map_or(1.0, |detail| detail.range_scale);
        let mut focus = LodFocus::new(eye, streamer.terrain().world(), lod_range);
        focus.sector = detail.and_then(|detail| detail.sector);
        if let Projection::Perspective(lens) = projection {
            let tangents = Vec2::new(lens.aspect_ratio, 1.0) * (lens.fov / 2.0).tan();
            focus.faced = Sector::seen_by(transform.rotation().as_dquat(), tangents.as_dvec2());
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
    // Without a camera, what is loaded stays loaded.
    let Some(share) = limit.0.checked_div(foci.len()) else { return };
    foci.iter_mut().for_each(|focus| focus.max_chunks = share);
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
    mut shown: ResMut<ShownTerrain>,
    mut status: ResMut<StreamingStatus>,
) {
    if streamed.is_empty() {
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
