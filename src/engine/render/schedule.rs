//! The order in which a frame's GPU data is prepared, and the lifetime of a view's share of it.

use bevy::{
    ecs::component::Mutable,
    prelude::*,
    render::{Render, RenderApp, RenderStartup, RenderSystems},
};

use crate::engine::view::TerrainView;

#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Prepare {
    /// New chunks get slots and are uploaded.
    Atlas,
    /// The uniform and the sky that all views share.
    Scene,
    /// Each pass compiles its pipelines and fills its instance buffers.
    Passes,
    /// Each view's uniform, page table and shadow maps. The page table marks the chunks that the
    /// horizon pass has chosen.
    Views,
}

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp).configure_sets(
        Render,
        (Prepare::Atlas, Prepare::Scene, Prepare::Passes, Prepare::Views)
            .chain()
            .in_set(RenderSystems::PrepareResources),
    );
}

/// Gives every view a `T`, which it keeps from frame to frame. It is reset when Bevy starts on a new device.
pub(super) fn add_view_state<T: Component<Mutability = Mutable> + Default>(render_app: &mut SubApp) {
    render_app.world_mut().register_required_components::<TerrainView, T>();
    render_app.add_systems(RenderStartup, |mut states: Query<&mut T>| {
        states.iter_mut().for_each(|mut state| *state = T::default());
    });
}
