//! The metering pass: measures a temporal view's picture, for its exposure, its local exposure and its bloom.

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
        gpu::{Gpu, GpuTexture},
        history::{COLOUR_FORMAT, History},
        pipeline::Compiler,
        recorder::{Recorder, attachment},
        schedule::{FrameStatus, Prepare, Record, add_view_state},
        screen::ScreenDraw,
    },
    view::TerrainView,
};

/// The picture is measured in this many texels, whatever its size.
const SUMMARY_SIZE: [u32; 3] = [64, 36, 1];
const DRAWS: [ScreenDraw; 3] = [ScreenDraw::Summary, ScreenDraw::Exposure, ScreenDraw::Surround];

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_view_state::<Meter>(render_app);
    render_app
        .add_systems(Render, prepare.in_set(Prepare::Passes))
        .add_systems(Core3d, metering_pass.in_set(Record::Metering));
}

#[derive(Component, Default)]
pub(super) struct Meter {
    /// Those of [`DRAWS`].
    pipelines: [Option<CachedRenderPipelineId>; 3],
    pub readings: Option<Readings>,
}

/// metering.wgsl says what each holds.
pub(super) struct Readings {
    summary: GpuTexture,
    exposure: GpuTexture,
    pub bloom: GpuTexture,
    pub surround: GpuTexture,
}

fn prepare(
    gpu: Gpu,
    mut compiler: Compiler<ScreenDraw>,
    mut views: Query<(&TerrainView, &mut Meter, &mut FrameStatus)>,
) {
    for (TerrainView { state, .. }, mut meter, mut status) in &mut views {
        if state.sampling.is_some() {
            meter.pipelines = DRAWS.map(|draw| compiler.id(state, draw));
            status.is_skipped |= meter.pipelines.contains(&None);
            meter.readings.get_or_insert_with(|| {
                let [summary, exposure, bloom, surround] = [SUMMARY_SIZE, [1; 3], SUMMARY_SIZE, SUMMARY_SIZE]
                    .map(|size| gpu.render_target("farhills meter", size, COLOUR_FORMAT));
                Readings { summary, exposure, bloom, surround }
            });
        }
    }
}

fn metering_pass(
    view: ViewQuery<(&Meter, &FrameStatus, &ViewBindGroups, &History)>,
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (
        Meter { pipelines, readings: Some(Readings { summary, exposure, bloom, surround }) },
        FrameStatus { is_skipped: false, .. },
        ViewBindGroups(Some(groups)),
        History { picture: Some(picture), adaptation: Some(_), .. },
    ) = view.into_inner()
    else {
        return;
    };
    let inputs_and_targets: [(&[_], &[_]); 3] =
        [(&[picture], &[summary]), (&[summary], &[exposure]), (&[summary, exposure], &[bloom, surround])];
    for ((draw, &pipeline), (inputs, targets)) in
        DRAWS.into_iter().zip(pipelines.iter().flatten()).zip(inputs_and_targets)
    {
        let targets: Vec<_> = targets.iter().map(|target| attachment(&target.view, LoadOp::Load)).collect();
        let mut pass = recorder.begin(context.command_encoder(), "exposure and bloom", &targets, None);
        draw.issue(&mut pass, (pipeline, groups), inputs);
    }
}
