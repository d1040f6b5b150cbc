//! Tells the app which chunks came and went.

use bevy::{math::DVec2, platform::collections::HashMap, prelude::*};

use super::{
    lod::{ChunkKey, ROOT_LOD},
    streamer::Streamer,
};

/// The square that a chunk covers. Chunks overlap: each lies within one of twice its size.
#[derive(Reflect, Clone, Copy, Debug, PartialEq)]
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

impl ChunkArea {
    pub(super) fn key(&self) -> ChunkKey {
        ChunkKey::containing((self.cell.log2().round() as u8).min(ROOT_LOD), self.corner)
    }
}

/// Sent when [`Ground`](super::Ground) starts to answer from a chunk.
#[derive(Message, Clone, Copy, Debug, Deref)]
pub struct ChunkLoaded(pub ChunkArea);

/// Sent when a chunk is freed. When the world changes, the old chunks go and the new ones come in
/// the same frame, so read these first.
#[derive(Message, Clone, Copy, Debug, Deref)]
pub struct ChunkUnloaded(pub ChunkArea);

pub(super) fn announce_chunks(
    streamer: Res<Streamer>,
    mut known: Local<HashMap<ChunkKey, u64>>,
    mut loaded: MessageWriter<ChunkLoaded>,
    mut unloaded: MessageWriter<ChunkUnloaded>,
) {
    let quadtree = streamer.quadtree();
    let gone = known.extract_if(|&key, id| quadtree.id_at(key) != Some(*id));
    unloaded.write_batch(gone.map(|(key, _)| ChunkUnloaded(key.into())));
    if known.len() < quadtree.ids().len() {
        let new = quadtree.ids().filter(|&(key, id)| known.insert(key, id).is_none());
        loaded.write_batch(new.map(|(key, _)| ChunkLoaded(key.into())));
    }
}
