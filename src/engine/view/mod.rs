//! What is worked out for each camera: its lens, its shadow cascades and its culled draw list.

pub(crate) mod batching;
pub(crate) mod cascades;
pub(crate) mod cull;
pub(crate) mod draw_list;
mod extract;
pub(crate) mod frustum;
mod lens;
mod opening;
pub(crate) mod state;

use bevy::{
    prelude::*,
    render::{Render, RenderApp, RenderSystems},
};

pub(crate) use extract::TerrainView;

use super::{schedule::TerrainStep, streaming::Streamer, temporal};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<extract::TerrainViews>()
        .add_systems(
            PostUpdate,
            (
                opening::place_at_opening_view.in_set(TerrainStep::PlaceCameras),
                temporal::turn_off_bevys_passes.in_set(TerrainStep::AfterStream),
            ),
        )
        // A worker that is woken earlier may take the core of the frame that woke it.
        .add_systems(Last, (extract::build_views, |streamer: Res<Streamer>| streamer.wake_workers()).chain());
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app
            .init_resource::<extract::TerrainViews>()
            .add_systems(ExtractSchedule, extract::extract_views)
            .add_systems(Render, extract::attach_views.in_set(RenderSystems::CreateViews));
    }
}
