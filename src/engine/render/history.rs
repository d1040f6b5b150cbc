//! A temporal view's targets, and what it keeps from one frame to the next.

use std::sync::Arc;

use bevy::{
    core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT,
    prelude::*,
    render::{Render, RenderApp, render_resource::TextureFormat},
};

use super::{
    atlas::ChunkAtlas,
    gpu::{Gpu, GpuTexture},
    schedule::{FrameStatus, Prepare, add_view_state},
};
use crate::engine::{
    temporal::{CONVERGED_FRAMES, Metering},
    view::{TerrainView, state::ViewState},
};

pub(super) const COLOUR_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
pub(super) const MOTION_FORMAT: TextureFormat = TextureFormat::Rg16Float;
pub(super) const DEPTH_FORMAT: TextureFormat = CORE_3D_DEPTH_FORMAT;
/// A camera that moves further in one frame has been teleported.
const MAX_STEP_M: f64 = 5000.0;
/// The time constant with which a window's exposure follows its picture.
const ADAPTATION_S: f32 = 0.6;

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_view_state::<Targets>(render_app);
    add_view_state::<History>(render_app);
    render_app.add_systems(Render, advance.in_set(Prepare::History));
}

/// How little has changed since the last frame. The numbers are those of resolve.wgsl.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Rest {
    #[default]
    NoHistory,
    Changing,
    /// Only time has passed.
    Resting,
    Frozen,
}

/// Each is absent while the view has no use for it.
#[derive(Component, Default)]
pub(super) struct Targets {
    pub colour: Option<GpuTexture>,
    pub motion: Option<GpuTexture>,
    pub depth: Option<GpuTexture>,
    /// The colour after the depth of field.
    pub blurred: Option<GpuTexture>,
    pub small_weather: Option<GpuTexture>,
    pub small_depth: Option<GpuTexture>,
}

#[derive(Component, Default)]
pub(super) struct History {
    /// The last frame's, and the one that this frame writes and shows.
    pub last_picture: Option<GpuTexture>,
    pub picture: Option<GpuTexture>,
    pub rest: Rest,
    /// This frame's share in the exposure, if it is measured.
    pub adaptation: Option<f32>,
    /// The frame that `last_picture` shows. It is absent for a still picture, in which nothing moves.
    pub last_view: Option<Arc<ViewState>>,
    /// The frame that `picture` shows, and the atlas's contents in it.
    view: Option<(Arc<ViewState>, u64)>,
    frozen_frames: u32,
}

fn advance(
    gpu: Gpu,
    (atlas, time): (Res<ChunkAtlas>, Res<Time>),
    mut views: Query<(&TerrainView, &mut FrameStatus, &mut Targets, &mut History)>,
) {
    for (TerrainView { state, list }, mut status, mut targets, history) in &mut views {
        let history = history.into_inner();
        if state.sampling.is_none() {
            // A game's prepass needs motion vectors.
            history.last_view = history.view.replace((Arc::clone(state), 0)).map(|(last, _)| last);
        }
        let Some(sampling) = state.sampling.filter(|_| !status.is_skipped) else { continue };
        history.rest = match (sampling.still_pass, &history.view) {
            (Some(1..), _) => Rest::Frozen,
            (None, Some((last, contents_hash))) => {
                rest(last, state, *contents_hash == atlas.contents_hash && !status.is_provisional)
            }
            _ => Rest::NoHistory,
        };
        history.frozen_frames =
            if history.rest == Rest::Frozen { history.frozen_frames.saturating_add(1) } else { 0 };
        if history.frozen_frames > CONVERGED_FRAMES {
            status.is_skipped = true;
            continue;
        }
        history.adaptation = match sampling.metering {
            Metering::Keeps(_) => None,
            Metering::Measures(share) => Some(share),
            Metering::Adapts if history.rest == Rest::NoHistory => Some(1.0),
            // It has arrived by the last frame that is drawn of a frozen view.
            Metering::Adapts if history.rest == Rest::Frozen => {
                Some(1.0 / (CONVERGED_FRAMES + 1 - history.frozen_frames) as f32)
            }
            Metering::Adapts => Some(1.0 - (-time.delta_secs() / ADAPTATION_S).exp()),
        };
        targets.fit(
            &gpu,
            sampling.scene_size,
            state.lens.depth_of_field.blurs(),
            state.quality.settings().has_small_weather && !list.weather.is_empty(),
        );
        std::mem::swap(&mut history.last_picture, &mut history.picture);
        gpu.fit_target(&mut history.picture, "farhills history", Some(sampling.history_size), COLOUR_FORMAT);
        history
            .last_picture
            .get_or_insert_with(|| gpu.render_target("farhills history", [1; 3], COLOUR_FORMAT));
        let view = sampling.still_pass.is_none().then(|| (Arc::clone(state), atlas.contents_hash));
        history.last_view = std::mem::replace(&mut history.view, view)
            .map(|(last, _)| last)
            .filter(|_| sampling.still_pass.is_none());
    }
}

impl Targets {
    fn fit(&mut self, gpu: &Gpu, size: UVec2, is_blurred: bool, has_small_weather: bool) {
        gpu.fit_target(&mut self.colour, "farhills scene", Some(size), COLOUR_FORMAT);
        gpu.fit_target(&mut self.motion, "farhills motion", Some(size), MOTION_FORMAT);
        gpu.fit_target(&mut self.depth, "farhills depth", Some(size), DEPTH_FORMAT);
        gpu.fit_target(
            &mut self.blurred,
            "farhills blurred scene",
            is_blurred.then_some(size),
            COLOUR_FORMAT,
        );
        let half = has_small_weather.then(|| (size + 1) / 2);
        gpu.fit_target(&mut self.small_weather, "farhills weather", half, COLOUR_FORMAT);
        gpu.fit_target(&mut self.small_depth, "farhills small depth", half, DEPTH_FORMAT);
    }
}

fn rest(last: &ViewState, now: &ViewState, is_land_unchanged: bool) -> Rest {
    let is_unchanged = is_land_unchanged
        && [last, now].iter().all(|view| view.blend.is_none() && view.selection.is_settled)
        && (last.eye(), last.lens, last.quality) == (now.eye(), now.lens, now.quality)
        && last.sampling.map(|sampling| sampling.scene_size)
            == now.sampling.map(|sampling| sampling.scene_size)
        && last.world() == now.world();
    // A data view's history holds colours that are not tone mapped.
    if last.style.shows_data() != now.style.shows_data() || last.eye().distance(now.eye()) > MAX_STEP_M {
        Rest::NoHistory
    } else if !is_unchanged {
        Rest::Changing
    } else if last.time_s != now.time_s {
        Rest::Resting
    } else {
        Rest::Frozen
    }
}
