//! The occlusion pass of a temporal view: darkens the crevices of its scene. The history then averages the noise.

use bevy::{
    core_pipeline::Core3d,
    prelude::*,
    render::{
        Render, RenderApp,
        render_resource::*,
        renderer::{RenderContext, ViewQuery},
    },
};

use crate::engine::{
    render::{
        bindings::ViewBindGroups,
        history::Targets,
        pipeline::Compiler,
        recorder::{Recorder, attachment, fixed_depth},
        schedule::{FrameStatus, Prepare, Record, add_view_state},
        screen::ScreenDraw,
    },
    view::{TerrainView, state::Style},
};

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_view_state::<OcclusionWork>(render_app);
    render_app
        .add_systems(Render, prepare.in_set(Prepare::Passes))
        .add_systems(Core3d, occlusion_pass.in_set(Record::Occlusion));
}

/// The pipeline, if this frame has the pass.
#[derive(Component, Default)]
struct OcclusionWork(Option<CachedRenderPipelineId>);

fn prepare(
    mut compiler: Compiler<ScreenDraw>,
    mut views: Query<(&TerrainView, &mut OcclusionWork, &mut FrameStatus)>,
) {
    for (TerrainView { state, .. }, mut work, mut status) in &mut views {
        // Under water it would darken the fog.
        let is_wanted = state.quality.settings().has_screen_occlusion
            && state.sampling.is_some()
            && state.style == Style::Natural
            && state.eye_depth_m <= 0.0;
        work.0 = is_wanted.then(|| compiler.id(state, ScreenDraw::Occlusion)).flatten();
        status.is_provisional |= is_wanted && work.0.is_none();
    }
}

fn occlusion_pass(
    view: ViewQuery<(&OcclusionWork, &FrameStatus, &ViewBindGroups, &Targets)>,
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (
        OcclusionWork(Some(pipeline)),
        FrameStatus { is_skipped: false, .. },
        ViewBindGroups(Some(groups)),
        Targets { colour: Some(colour), depth: Some(depth), .. },
    ) = view.into_inner()
    else {
        return;
    };
    let scene = [attachment(&colour.view, LoadOp::Load)];
    let mut pass =
        recorder.begin(context.command_encoder(), "ambient occlusion", &scene, fixed_depth(&depth.view));
    ScreenDraw::Occlusion.issue(&mut pass, (*pipeline, groups), &[depth]);
}
