//! The streamer as Bevy sees it: the world to show, how far along it is, and which chunks came
//! and went.

use bevy::{math::DVec2, platform::collections::HashMap, prelude::*, transform::helper::TransformHelper};

use super::{FloatingOrigin, Quality, TerrainCamera, camera::Scouting, stream::Streamer};
use crate::{
    mesh::lod::{ChunkKey, Focus},
    terrain::Terrain,
    world::MAX_COORDINATE_M,
};

/// The world to show. Change it, and only what the change affects is made again.
///
/// A world with a value outside its limits is not shown: the last good one stays, and
/// [`StreamingStatus::failure`] says why.
#[derive(Resource, Clone, Debug, Deref, DerefMut)]
pub struct ActiveWorld(pub crate::World);

/// The terrain on screen, which follows [`ActiveWorld`] as soon as its land is ready. Clone it
/// into tasks: clones share the erosion that is already worked out.
#[derive(Resource, Clone, Debug, Deref)]
pub struct ShownTerrain(pub Terrain);

/// How far along the land is, and what the last frame drew.
#[derive(Resource, Clone, Debug, Default)]
#[non_exhaustive]
pub struct StreamingStatus {
    /// Chunks known to be missing.
    pub pending: usize,
    /// Chunks in memory.
    pub chunks: usize,
    /// The memory that their vertices and plants take, in bytes.
    pub chunk_bytes: usize,
    /// The active world is on screen in full detail.
    pub complete: bool,
    /// Triangles in the last frame, those in shadow maps included.
    pub triangles: usize,
    /// Draw calls in the last frame.
    pub draw_calls: usize,
    /// Trees, shrubs and boulders in the patches of land that are in view.
    pub plants: usize,
    /// Why the active world cannot be completed. It clears when the world is changed.
    pub failure: Option<String>,
}

/// The square that a chunk covers. Chunks overlap: each lies within one of twice its size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChunkArea {
    /// The north-west corner's x and z, in world metres.
    pub corner: DVec2,
    /// Metres along a side.
    pub size: f64,
    /// Metres between its vertices.
    pub cell: f64,
}

impl From<ChunkKey> for ChunkArea {
    fn from(key: ChunkKey) -> Self {
        Self { corner: key.corner(), size: key.size(), cell: key.cell() }
    }
}

/// Sent when [`Ground`](super::Ground) starts to answer from a chunk.
#[derive(Message, Clone, Copy, Debug, Deref)]
pub struct ChunkLoaded(pub ChunkArea);

/// Sent when a chunk is freed. When the world changes, the old chunks go and the new ones come in
/// the same frame, so read these first.
#[derive(Message, Clone, Copy, Debug, Deref)]
pub struct ChunkUnloaded(pub ChunkArea);

/// What the streaming systems remember between frames.
#[derive(Resource, Default)]
pub(super) struct Progress {
    pub focus: Option<Focus>,
    /// Why the active world was refused.
    refusal: Option<String>,
}

pub(super) fn start(app: &mut App, world: crate::World) {
    // A refused world is reported by `follow_active_world`; until then the default one stands in.
    let terrain =
        Terrain::new(world.clone()).or_else(|_| Terrain::new(default())).expect("the default world is valid");
    app.insert_resource(ActiveWorld(world))
        .insert_resource(ShownTerrain(terrain.clone()))
        .insert_resource(Streamer::new(terrain))
        .init_resource::<StreamingStatus>()
        .init_resource::<Progress>()
        .add_message::<ChunkLoaded>()
        .add_message::<ChunkUnloaded>();
}

/// Makes every chunk's task panic from now on.
#[cfg(all(test, feature = "explorer"))]
pub(crate) fn break_chunks(app: &mut App) {
    let terrain = app.world().resource::<ShownTerrain>().0.clone();
    app.insert_resource(Streamer::with_builder(terrain, |_, _, _| panic!("out of luck")));
}

pub(super) fn follow_active_world(
    active: Res<ActiveWorld>,
    mut streamer: ResMut<Streamer>,
    mut progress: ResMut<Progress>,
) {
    if !active.is_changed() {
        return;
    }
    progress.refusal = None;
    if active.0 != *streamer.latest().world() {
        match streamer.latest().with_world(active.0.clone()) {
            Ok(terrain) => streamer.request(terrain),
            Err(error) => progress.refusal = Some(error.to_string()),
        }
    }
}

type Placed = (With<TerrainCamera>, Without<Scouting>);

pub(super) fn stream(
    cameras: Query<Entity, Placed>,
    transforms: TransformHelper,
    (origin, quality): (Res<FloatingOrigin>, Res<Quality>),
    (mut streamer, mut progress): (ResMut<Streamer>, ResMut<Progress>),
    mut shown: ResMut<ShownTerrain>,
    mut status: ResMut<StreamingStatus>,
) {
    let camera = cameras.iter().find_map(|camera| transforms.compute_global_transform(camera).ok());
    let eye = camera.map(|camera| origin.to_world(camera.translation())).filter(|eye| eye.is_finite());
    let limit = bevy::math::DVec3::splat(2.0 * MAX_COORDINATE_M);
    progress.focus =
        eye.map(|eye| Focus::new(eye.clamp(-limit, limit), shown.world(), quality.budget().detail));
    let Some(focus) = progress.focus else { return };
    streamer.update(&focus);
    if shown.world() != streamer.terrain().world() {
        shown.0 = streamer.terrain().clone();
    }
    let failure = progress.refusal.clone().or(streamer.failure());
    if let Some(failure) = failure.as_ref().filter(|_| failure != status.failure) {
        error!("{failure}");
    }
    status.complete = streamer.is_complete() && failure.is_none();
    status.pending = streamer.pending();
    status.chunks = streamer.land().ids().len();
    status.chunk_bytes = streamer.land().bytes();
    status.failure = failure;
}

pub(super) fn announce_chunks(
    streamer: Res<Streamer>,
    mut known: Local<HashMap<ChunkKey, u64>>,
    mut loaded: MessageWriter<ChunkLoaded>,
    mut unloaded: MessageWriter<ChunkUnloaded>,
) {
    let land = streamer.land();
    let gone = known.extract_if(|&key, id| land.id_at(key) != Some(*id));
    unloaded.write_batch(gone.map(|(key, _)| ChunkUnloaded(key.into())));
    if known.len() < land.ids().len() {
        let new = land.ids().filter(|&(key, id)| known.insert(key, id).is_none());
        loaded.write_batch(new.map(|(key, _)| ChunkLoaded(key.into())));
    }
}
