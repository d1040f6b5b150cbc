//! The plugin that an app adds.

use bevy::{prelude::*, render::renderer::RenderAdapterInfo};

use super::{
    atmosphere, origin,
    quality::Quality,
    render, schedule,
    streaming::{self, ActiveWorld},
    view,
};

/// Streams and draws a world around each entity with [`TerrainCamera`](super::TerrainCamera).
///
/// It also runs without a renderer, as on a server: [`Ground`](super::Ground) then still answers.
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

impl Plugin for TerrainPlugin {
    fn build(&self, app: &mut App) {
        app.insert_resource(self.quality.unwrap_or(Quality::Medium))
            .insert_resource(ActiveWorld(self.world.clone()))
            .add_plugins((
                schedule::plugin,
                origin::plugin,
                streaming::plugin,
                atmosphere::plugin,
                view::plugin,
                render::plugin,
            ));
    }

    fn finish(&self, app: &mut App) {
        if let (None, Some(adapter)) = (self.quality, app.world().get_resource::<RenderAdapterInfo>()) {
            let quality = Quality::for_adapter(adapter.device_type);
            app.insert_resource(quality);
        }
    }
}
