//! Draws each [`TerrainView`](super::view::TerrainView) in Bevy's render world.
//!
//! The chunk atlas, textures and meshes are resources that all views share. Whatever depends on a
//! camera is a component of its entity. Each pass is one file in `passes/`.

mod atlas;
mod bindings;
mod draws;
#[cfg(feature = "engine")]
mod game;
mod gpu;
mod history;
mod meshes;
mod page_table;
pub(crate) mod pass_timer;
mod passes;
mod pipeline;
pub(crate) mod pixel_counter;
mod plant_batches;
mod queries;
mod recorder;
mod scene;
mod schedule;
mod screen;
mod shaders;
#[cfg(test)]
mod tests;
mod textures;
mod uniforms;
mod vertices;
mod view_resources;

use bevy::{prelude::*, render::RenderApp};

/// Does nothing in an app without a renderer.
pub(super) fn plugin(app: &mut App) {
    if app.get_sub_app(RenderApp).is_none() {
        return;
    }
    app.add_plugins((
        schedule::plugin,
        shaders::plugin,
        textures::plugin,
        meshes::plugin,
        atlas::plugin,
        scene::plugin,
        history::plugin,
        view_resources::plugin,
        plant_batches::plugin,
        bindings::plugin,
        screen::plugin,
        draws::plugin,
        passes::plugin,
        #[cfg(feature = "engine")]
        game::plugin,
    ));
}

/// In texels.
#[cfg(test)]
pub(super) fn atlas_size(app: &App) -> UVec2 {
    app.sub_app(RenderApp).world().resource::<atlas::ChunkAtlas>().size()
}
