//! The pass of small clouds: marches them at half the scene's size where they can show, and lays them over it.

use bevy::{
    core_pipeline::Core3d,
    prelude::*,
    render::{
        Render, RenderApp,
        render_resource::*,
        renderer::{RenderContext, RenderDevice, ViewQuery},
    },
};

use crate::engine::{
    render::{
        bindings::ViewBindGroups,
        history::Targets,
        pipeline::Compiler,
        recorder::{Recorder, attachment, depth_attachment},
        schedule::{FrameStatus, Prepare, Record, add_view_state},
        screen::ScreenDraw,
    },
    view::TerrainView,
};

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_view_state::<CloudWork>(render_app);
    render_app
        .add_systems(Render, prepare.in_set(Prepare::Passes))
        .add_systems(Core3d, cloud_pass.in_set(Record::Clouds));
}

const DRAWS: [ScreenDraw; 3] = [ScreenDraw::CloudMask, ScreenDraw::SmallClouds, ScreenDraw::EnlargedClouds];

/// The pipelines of [`DRAWS`], if this frame has small clouds.
#[derive(Component, Default)]
struct CloudWork([Option<CachedRenderPipelineId>; 3]);

fn prepare(
    mut compiler: Compiler<ScreenDraw>,
    mut views: Query<(&TerrainView, &mut CloudWork, &mut FrameStatus)>,
) {
    for (TerrainView { state, list }, mut work, mut status) in &mut views {
        work.0 = DRAWS.map(|draw| list.has_small_clouds.then(|| compiler.id(state, draw)).flatten());
        status.is_provisional |= list.has_small_clouds && work.0.contains(&None);
        compiler.compile_ahead(state, DRAWS);
    }
}

fn cloud_pass(
    view: ViewQuery<(&CloudWork, &FrameStatus, &ViewBindGroups, &Targets)>,
    device: Res<RenderDevice>,
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (
        CloudWork([Some(masks), Some(marches), Some(enlarges)]),
        FrameStatus { is_skipped: false, .. },
        ViewBindGroups(Some([common, _])),
        targets,
    ) = view.into_inner()
    else {
        return;
    };
    let Targets {
        colour: Some(colour),
        motion: Some(motion),
        depth: Some(depth),
        small_clouds: Some(small),
        cloud_mask: Some(mask),
        ..
    } = targets
    else {
        return;
    };
    let mut pass = recorder.begin(
        context.command_encoder(),
        "clouds",
        &[attachment(&small.view, LoadOp::Clear(default()))],
        depth_attachment(&mask.view, LoadOp::Clear(0.0)),
    );
    ScreenDraw::CloudMask.issue(&mut pass, &device, (*masks, common), &[depth]);
    ScreenDraw::SmallClouds.issue(&mut pass, &device, (*marches, common), &[depth]);
    drop(pass);
    let scene = [colour, motion].map(|target| attachment(&target.view, LoadOp::Load));
    let mut pass = recorder.begin(
        context.command_encoder(),
        "clouds",
        &scene,
        depth_attachment(&depth.view, LoadOp::Load),
    );
    ScreenDraw::EnlargedClouds.issue(&mut pass, &device, (*enlarges, common), &[small]);
}
