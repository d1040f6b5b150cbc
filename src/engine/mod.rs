//! Farhills in a Bevy app: streamed land with its water, plants and sky.
//!
//! ```no_run
//! use bevy::prelude::*;
//! use farhills::engine::{TerrainCamera, TerrainPlugin, task_pools};
//!
//! App::new()
//!     .add_plugins(DefaultPlugins.set(task_pools()))
//!     .add_plugins(TerrainPlugin::new(farhills::World::default_preset()))
//!     .add_systems(Startup, |mut commands: Commands| {
//!         commands.spawn(TerrainCamera);
//!     })
//!     .run();
//! ```

mod anchor;
mod atmosphere;
mod camera;
mod depth_of_field;
mod device;
mod offscreen;
mod origin;
#[cfg(feature = "engine")]
mod picking;
mod plugin;
pub(crate) mod probe;
mod quality;
mod render;
mod replaced_plants;
mod schedule;
mod streaming;
mod task_pools;
mod temporal;
mod view;
mod world_asset;

pub use anchor::{Anchored, OriginMoved, WorldPosition};
pub use atmosphere::TerrainSun;
pub use camera::{NoHeadlamp, TerrainCamera};
pub(crate) use offscreen::{FrameTime, Offscreen, Shot, check_size};
pub use offscreen::{MAX_PICTURE_SIZE, PictureError, check_adapter, render_picture};
pub use origin::FloatingOrigin;
#[cfg(feature = "engine")]
pub use picking::TerrainSurface;
pub use plugin::TerrainPlugin;
#[cfg(feature = "explorer")]
pub(crate) use quality::MEDIUM_RENDER_SCALE;
pub use quality::Quality;
pub(crate) use render::pass_timer;
pub use replaced_plants::ReplacedPlants;
pub use schedule::TerrainSystems;
#[cfg(all(test, feature = "explorer"))]
pub(crate) use streaming::break_chunks;
pub use streaming::{
    ActiveWorld, ChunkArea, ChunkLoaded, ChunkUnloaded, Ground, HeightField, LoadedChunk, ShownTerrain,
    StreamingStatus, TerrainLoader,
};
pub use task_pools::{task_pools, task_pools_with};
pub use world_asset::{ActiveWorldFile, WorldFile};
#[cfg(feature = "explorer")]
pub(crate) use {
    camera::Moment,
    depth_of_field::DepthOfField,
    device::{DeviceFault, watch_device},
    offscreen::capture,
    temporal::{CONVERGED_FRAMES, Temporal},
};
