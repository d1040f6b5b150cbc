//! The order in which a frame's GPU data is prepared and its passes run, and the lifetime of a view's share of it.

use bevy::{
    core_pipeline::{Core3d, Core3dSystems, core_3d::main_opaque_pass_3d},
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
    /// Each view that can be drawn turns to the next frame of its history.
    History,
    /// Each view's uniform, page table and shadow maps. The page table marks the chunks that the
    /// horizon pass has chosen.
    Views,
}

/// A camera's passes, in order. All come before Bevy's opaque pass.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Record {
    Shadows,
    Mirror,
    Main,
    Occlusion,
    Weather,
    DepthOfField,
    Resolve,
    Metering,
    Present,
}

/// What the passes have found out about a view's frame while they prepared it.
#[derive(Component, Default)]
pub(super) struct FrameStatus {
    /// It would have holes for lack of a pipeline, or would add nothing. So a window keeps its last picture.
    pub is_skipped: bool,
    /// Some of it is not yet as it will be.
    pub is_provisional: bool,
    /// The passes in `game/` draw it, in the place of the main pass.
    pub is_in_game: bool,
}

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_view_state::<FrameStatus>(render_app);
    let passes = {
        use Record::*;
        (Shadows, Mirror, Main, Occlusion, Weather, DepthOfField, Resolve, Metering, Present)
    };
    render_app
        .configure_sets(Core3d, passes.chain().in_set(Core3dSystems::MainPass).before(main_opaque_pass_3d));
    render_app.add_systems(Render, reset::<FrameStatus>.in_set(Prepare::Scene)).configure_sets(
        Render,
        (Prepare::Atlas, Prepare::Scene, Prepare::Passes, Prepare::History, Prepare::Views)
            .chain()
            .in_set(RenderSystems::PrepareResources),
    );
}

/// Gives every view a `T`, which it keeps from frame to frame. It is reset when Bevy starts on a new device.
pub(super) fn add_view_state<T: Component<Mutability = Mutable> + Default>(render_app: &mut SubApp) {
    render_app.world_mut().register_required_components::<TerrainView, T>();
    render_app.add_systems(RenderStartup, reset::<T>);
}

fn reset<T: Component<Mutability = Mutable> + Default>(mut states: Query<&mut T>) {
    states.iter_mut().for_each(|mut state| *state = T::default());
}
