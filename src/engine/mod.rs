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

mod camera;
mod daylight;
mod draw_list;
mod flora;
mod ground;
mod memory;
mod origin;
mod pass;
mod patterns;
mod picture;
mod quality;
mod render;
mod scene;
mod stream;
mod streaming;
mod texels;

use bevy::{
    app::TaskPoolOptions, camera::CameraUpdateSystems, prelude::*, render::renderer::RenderAdapterInfo,
};

pub use camera::{TerrainCamera, TerrainSun};
pub use ground::Ground;
pub use origin::{Anchored, FloatingOrigin, OriginMoved};
pub use picture::{MAX_PICTURE_SIZE, PictureError, check_adapter, render_picture};
pub use quality::Quality;
#[cfg(all(test, feature = "explorer"))]
pub(crate) use streaming::break_chunks;
pub use streaming::{ActiveWorld, ChunkArea, ChunkLoaded, ChunkUnloaded, ShownTerrain, StreamingStatus};

/// Streams and draws a world around the entity with [`TerrainCamera`].
///
/// It also runs without a renderer, as on a server: [`Ground`] then still answers.
pub struct TerrainPlugin {
    world: crate::World,
    quality: Option<Quality>,
}

impl TerrainPlugin {
    /// Starts with this world, at the quality that suits the graphics adapter.
    pub fn new(world: crate::World) -> Self {
        Self { world, quality: None }
    }

    /// Starts at this quality, whatever the adapter.
    #[must_use]
    pub fn with_quality(self, quality: Quality) -> Self {
        Self { quality: Some(quality), ..self }
    }
}

/// The systems in `PostUpdate`, before transforms are propagated, that move the origin and stream
/// the land. Move the camera before them.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TerrainSystems;

impl Plugin for TerrainPlugin {
    fn build(&self, app: &mut App) {
        streaming::start(app, self.world.clone());
        app.init_resource::<FloatingOrigin>()
            .insert_resource(self.quality.unwrap_or(Quality::Medium))
            .add_message::<OriginMoved>()
            .add_plugins(pass::plugin)
            .configure_sets(
                PostUpdate,
                TerrainSystems.before(TransformSystems::Propagate).before(CameraUpdateSystems),
            )
            .add_systems(Startup, camera::spawn_sun)
            .add_systems(
                PostUpdate,
                (
                    streaming::follow_active_world,
                    camera::place_at_opening_view,
                    origin::follow_camera,
                    streaming::stream,
                    streaming::announce_chunks,
                    memory::release_when_settled,
                    camera::match_quality,
                    camera::match_daylight,
                )
                    .chain()
                    .in_set(TerrainSystems),
            )
            .add_systems(Last, pass::compose_scene);
    }

    fn finish(&self, app: &mut App) {
        if let (None, Some(adapter)) = (self.quality, app.world().get_resource::<RenderAdapterInfo>()) {
            let quality = Quality::for_adapter(adapter.device_type);
            app.insert_resource(quality);
        }
    }
}

/// Bevy's task pools with a thread for each core in the pool that makes chunks. By default that
/// pool has a quarter of the cores.
pub fn task_pools() -> TaskPoolPlugin {
    task_pools_with(bevy::tasks::available_parallelism())
}

/// As [`task_pools`], with this many threads making chunks.
pub fn task_pools_with(threads: usize) -> TaskPoolPlugin {
    let mut options = TaskPoolOptions::default();
    options.async_compute.min_threads = threads.max(1);
    options.async_compute.max_threads = threads.max(1);
    options.async_compute.on_thread_spawn = Some(std::sync::Arc::new(crate::hints::work_in_background));
    // The frame's own systems would otherwise be left with a single thread.
    options.compute.min_threads = (bevy::tasks::available_parallelism() / 2).max(1);
    TaskPoolPlugin { task_pool_options: options }
}
