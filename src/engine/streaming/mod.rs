//! Keeps chunks loaded around every camera and loader. All views share one quadtree and one set of workers.

pub(crate) mod chunk;
pub(crate) mod chunk_climate;
pub(crate) mod chunk_mesh;
pub(crate) mod chunk_plants;
pub(crate) mod clutter;
mod ground;
pub(crate) mod growth;
mod loaded_chunk;
mod loader;
pub(crate) mod lod;
mod memory;
mod messages;
pub(crate) mod orthographic;
mod packing;
pub(crate) mod quadrant;
pub(crate) mod quadtree;
mod ray;
pub(crate) mod region;
mod resources;
mod retired;
mod scheduler;
pub(crate) mod selection;
mod streamer;
mod systems;
#[cfg(test)]
mod tests;

use bevy::prelude::*;

pub use ground::Ground;
pub use loaded_chunk::{HeightField, LoadedChunk};
pub use loader::TerrainLoader;
pub use messages::{ChunkArea, ChunkLoaded, ChunkUnloaded};
pub use resources::{ActiveWorld, ShownTerrain, StreamingStatus};
pub(crate) use streamer::Streamer;
pub(crate) use systems::{ChunkLimit, DetailOverride, Refusal, StreamedCameras};

use super::schedule::TerrainStep;
use crate::terrain::Terrain;

/// Needs [`ActiveWorld`].
pub(super) fn plugin(app: &mut App) {
    // If the world is refused, the default one is shown and `follow_active_world` reports the cause.
    let terrain = Terrain::new(app.world().resource::<ActiveWorld>().0.clone())
        .or_else(|_| Terrain::new(default()))
        .expect("the default world is valid");
    app.insert_resource(ShownTerrain(terrain.clone()))
        .insert_resource(Streamer::new(terrain))
        .init_resource::<StreamingStatus>()
        .init_resource::<StreamedCameras>()
        .init_resource::<ChunkLimit>()
        .init_resource::<Refusal>()
        .add_message::<ChunkLoaded>()
        .add_message::<ChunkUnloaded>()
        .add_systems(
            PostUpdate,
            (
                (systems::follow_active_world, systems::stream, systems::report_status)
                    .chain()
                    .in_set(TerrainStep::Stream),
                (messages::announce_chunks, memory::release_when_settled).in_set(TerrainStep::AfterStream),
            ),
        );
}

/// Makes every chunk's task panic from now on.
#[cfg(test)]
pub(crate) fn break_chunks(app: &mut App) {
    let terrain = app.world().resource::<ShownTerrain>().0.clone();
    app.insert_resource(Streamer::with_builder(terrain, |_, _, _| panic!("out of luck")));
}
