//! The plugin that an app adds.

use bevy::{asset::AssetPath, prelude::*, render::renderer::RenderAdapterInfo};

use super::{
    anchor::{self, Anchored, WorldPosition},
    atmosphere::{self, TerrainSun},
    camera::{NoHeadlamp, TerrainCamera},
    origin::FloatingOrigin,
    quality::Quality,
    render,
    replaced_plants::ReplacedPlants,
    schedule,
    streaming::{self, ActiveWorld, ShownTerrain, StreamingStatus, TerrainLoader},
    view, world_asset,
};

/// Streams and draws a world around each entity with [`TerrainCamera`].
///
/// It also runs without a renderer, as on a server: [`Ground`](super::Ground) then still answers.
pub struct TerrainPlugin {
    world: crate::World,
    asset: Option<AssetPath<'static>>,
    quality: Option<Quality>,
}

impl TerrainPlugin {
    /// Starts with this world, at the quality that suits the graphics adapter.
    pub fn new(world: crate::World) -> Self {
        Self { world, asset: None, quality: None }
    }

    /// Starts with a world file among the app's assets, which [`ActiveWorldFile`](super::ActiveWorldFile) then holds.
    /// Until it has loaded nothing is streamed, and [`ShownTerrain`] is that of the default world.
    pub fn from_asset(path: impl Into<AssetPath<'static>>) -> Self {
        Self { asset: Some(path.into()), ..Self::new(default()) }
    }

    /// Starts at this quality, whatever the adapter.
    #[must_use]
    pub fn with_quality(self, quality: Quality) -> Self {
        Self { quality: Some(quality), ..self }
    }
}

impl Plugin for TerrainPlugin {
    fn build(&self, app: &mut App) {
        app.insert_resource(self.quality.unwrap_or(Quality::Medium))
            .insert_resource(ActiveWorld(self.world.clone()))
            .init_resource::<ReplacedPlants>()
            .register_type::<(ActiveWorld, ShownTerrain, StreamingStatus, Quality, FloatingOrigin, ReplacedPlants)>()
            .register_type::<(TerrainCamera, NoHeadlamp, TerrainLoader, TerrainSun, Anchored, WorldPosition)>()
            .add_plugins((
                schedule::plugin,
                anchor::plugin,
                streaming::plugin,
                world_asset::plugin,
                atmosphere::plugin,
                view::plugin,
                render::plugin,
                #[cfg(feature = "engine")]
                super::picking::plugin,
            ));
        if let Some(path) = &self.asset {
            world_asset::start_with(app, path.clone());
        }
    }

    fn finish(&self, app: &mut App) {
        if let (None, Some(adapter)) = (self.quality, app.world().get_resource::<RenderAdapterInfo>()) {
            let quality = Quality::for_adapter(adapter.device_type);
            app.insert_resource(quality);
        }
    }
}
