//! The resources through which an app steers and watches the streamer.

use bevy::prelude::*;

use crate::terrain::Terrain;

/// The world to show. Change it, and only what the change affects is made again.
///
/// A world with a value outside its limits is not shown: the last good one stays, and
/// [`StreamingStatus::failure`] says why.
#[derive(Resource, Reflect, Clone, Debug, Deref, DerefMut)]
#[reflect(Resource)]
pub struct ActiveWorld(pub crate::World);

impl ActiveWorld {
    /// [`World::set`](crate::World::set), which `Reflect::set` would otherwise hide.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), crate::WorldError> {
        self.0.set(key, text)
    }
}

/// The terrain on screen, which follows [`ActiveWorld`] as soon as its land is ready. Clone it
/// into tasks: clones share the erosion that is already worked out.
#[derive(Resource, Reflect, Clone, Debug, Deref)]
#[reflect(opaque, Resource, Debug)]
pub struct ShownTerrain(pub Terrain);

/// How far along the land is, and what the last frame drew, summed over all cameras.
#[derive(Resource, Reflect, Clone, Debug, Default)]
#[reflect(Resource, Default)]
#[non_exhaustive]
pub struct StreamingStatus {
    /// Chunks known to be missing.
    pub pending: usize,
    /// Those of them that lie in front of a camera. They are built first.
    pub pending_in_view: usize,
    /// Chunks in memory.
    pub chunks: usize,
    /// The memory that their vertices and plants take, in bytes.
    pub chunk_bytes: usize,
    /// The active world is on screen in full detail.
    pub complete: bool,
    /// Triangles in the last frame, those in shadow maps included.
    pub triangles: usize,
    /// Draw calls in the last frame, in the main pass and the shadow maps.
    pub draw_calls: usize,
    /// Trees, shrubs and boulders in the patches of land that are in view.
    pub plants: usize,
    /// Why the active world cannot be completed. It clears when the world is changed.
    pub failure: Option<String>,
}
