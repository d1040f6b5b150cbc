//! The depth-of-field pass: blurs the scene of a camera whose lens asks for it. The history then averages its noise.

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
        recorder::{Recorder, attachment},
        schedule::{FrameStatus, Prepare, Record, add_view_state},
        screen::ScreenDraw,
    },
    view::TerrainView,
};

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_view_state::<BlurWork>(render_app);
    render_app
        .add_systems(Render, prepare.in_set(Prepare::Passes))
        .add_systems(Core3d, blur_pass.in_set(Record::DepthOfField));
}

/// The pipeline, if this frame has any blur.
#[derive(Component, Default)]
struct BlurWork(Option<CachedRenderPipelineId>);

fn prepare(
    mut compiler: Compiler<ScreenDraw>,
    mut views: Query<(&TerrainView, &mut BlurWork, &mut FrameStatus)>,
) {
    for (TerrainView { state, .. }, mut work, mut status) in &mut views {
        let is_blurred = state.lens.depth_of_field.blurs();
        work.0 = is_blurred.then(|| compiler.id(state, ScreenDraw::Blur)).flatten();
        status.is_skipped |= is_blurred && work.0.is_none();
        compiler.compile_ahead(state, [ScreenDraw::Blur]);
    }
}

fn blur_pass(
    view: ViewQuery<(&BlurWork, &FrameStatus, &ViewBindGroups, &Targets)>,
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (
        BlurWork(Some(pipeline)),
        FrameStatus { is_skipped: false, .. },
        ViewBindGroups(Some(groups)),
        targets,
    ) = view.into_inner()
    else {
        return;
    };
    let Targets { colour: Some(colour), depth: Some(depth), blurred: Some(blurred), .. } = targets else {
        return;
    };
    let mut pass = recorder.begin(
        context.command_encoder(),
        "depth of field",
        &[attachment(&blurred.view, LoadOp::Clear(default()))],
        None,
    );
    ScreenDraw::Blur.issue(&mut pass, (*pipeline, groups), &[colour, depth]);
}
