//! Draws a game's camera as a part of Bevy's own frame, so that the land and the game's meshes light, shade and hide
//! each other. docs/rendering.md gives the order of the passes, and why.

mod bevy_view;
pub(super) mod casters;
mod copies;
pub(super) mod haze;
mod land;
pub(super) mod land_pipeline;

use bevy::{
    core_pipeline::{
        Core3d, Core3dSystems,
        core_3d::{main_opaque_pass_3d, main_transparent_pass_3d},
        prepass::node::early_prepass,
    },
    pbr::{PbrPlugin, deferred::deferred_lighting, main_transmissive_pass_3d},
    prelude::*,
    render::RenderApp,
};

use super::schedule::Record;

/// In order, with Bevy's passes between them.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum GamePass {
    Prepass,
    Land,
    /// After the land, which must find only meshes in Bevy's shadow maps.
    Casters,
    MeshCopies,
    Haze,
    Water,
}

pub(super) fn plugin(app: &mut App) {
    if !app.is_plugin_added::<PbrPlugin>() {
        return;
    }
    app.add_plugins((bevy_view::plugin, copies::plugin, land::plugin, casters::plugin, haze::plugin));
    let before_meshes = (GamePass::Land, GamePass::Casters).chain().after(Record::Main);
    let after_meshes = (GamePass::MeshCopies, GamePass::Haze, GamePass::Water).chain();
    app.sub_app_mut(RenderApp).configure_sets(
        Core3d,
        (
            GamePass::Prepass.in_set(Core3dSystems::Prepass).before(early_prepass),
            (
                before_meshes.before(deferred_lighting).before(main_opaque_pass_3d),
                after_meshes
                    .after(main_opaque_pass_3d)
                    .before(main_transmissive_pass_3d)
                    .before(main_transparent_pass_3d),
            )
                .in_set(Core3dSystems::MainPass),
        ),
    );
}
