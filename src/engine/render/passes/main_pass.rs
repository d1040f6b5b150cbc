//! The main pass: issues a view's draw list with forward shading, into its scene. In an app that lacks Bevy's PBR, it
//! draws a camera without `Temporal` straight into its target.

use bevy::{
    core_pipeline::Core3d,
    prelude::*,
    render::{
        Render, RenderApp,
        render_resource::*,
        renderer::{RenderContext, ViewQuery},
        view::{ExtractedView, ViewDepthTexture, ViewTarget},
    },
};

use super::{
    main_pipeline::{DrawKind, MainPipeline, Target},
    mirror::Mirror,
};
use crate::engine::{
    render::{
        bindings::ViewBindGroups,
        draws::{DrawBuffers, DrawInstances},
        history::Targets,
        pipeline::{Compiler, add_pipelines},
        plant_batches::{ModelInstances, SharedBuffers},
        recorder::{Recorder, attachment, depth_attachment},
        schedule::{FrameStatus, Prepare, Record, add_view_state},
        screen::{ScreenInput, bind_inputs},
    },
    view::TerrainView,
};

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_pipelines::<MainPipeline>(render_app);
    add_view_state::<MainWork>(render_app);
    render_app
        .add_systems(Render, prepare.in_set(Prepare::Passes))
        .add_systems(Core3d, main_pass.in_set(Record::Main));
}

#[derive(Component, Default)]
struct MainWork {
    /// One for each draw. A draw without one is left out.
    pipelines: Vec<Option<CachedRenderPipelineId>>,
}

fn prepare(
    mut compiler: Compiler<MainPipeline>,
    mut views: Query<(&TerrainView, &ExtractedView, &Msaa, &mut MainWork, &mut FrameStatus)>,
) {
    for (TerrainView { state, list }, camera, msaa, mut work, mut status) in &mut views {
        if status.is_in_game {
            continue;
        }
        let target = match state.sampling {
            Some(_) => Target::Scene,
            None => Target::Camera { format: camera.target_format, samples: msaa.samples() },
        };
        let variant = |kind| MainPipeline::new(kind, state, target);
        let kinds: Vec<_> = list.main.iter().map(DrawKind::of).collect();
        work.pipelines.clear();
        let mut lacks_plants = false;
        for run in kinds.chunk_by(|a, b| a == b) {
            let pipeline = compiler.get(state, variant(run[0]));
            work.pipelines.extend(run.iter().map(|_| pipeline.map(|pipeline| pipeline.id)));
            status.is_provisional |= pipeline.is_none_or(|pipeline| pipeline.quality != state.quality);
            status.is_skipped |=
                pipeline.is_none() && matches!(run[0], DrawKind::Patches(..) | DrawKind::Background(_));
            lacks_plants |= pipeline.is_none() && run[0].plant_stage().is_some();
        }
        // A plant's depth without its colour would be a hole.
        for (pipeline, kind) in work.pipelines.iter_mut().zip(kinds) {
            pipeline.take_if(|_| lacks_plants && kind.plant_stage().is_some());
        }
        if state.sampling.is_some() && !state.style.shows_data() {
            compiler.compile_ahead(
                state,
                DrawKind::all()
                    .filter(|&kind| kind != DrawKind::Clouds)
                    .map(|kind| MainPipeline { is_underwater: kind.is_only_under_water(), ..variant(kind) }),
            );
        }
    }
}

type Inputs = (&'static ViewBindGroups, &'static DrawInstances, &'static ModelInstances, &'static Mirror);
type CameraTargets = (&'static ExtractedView, &'static ViewTarget, &'static ViewDepthTexture);

fn main_pass(
    view: ViewQuery<(&TerrainView, &MainWork, &FrameStatus, &Targets, CameraTargets, Inputs)>,
    shared: SharedBuffers,
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (view, work, status, scene, (camera, colour, depth), (bind_groups, instances, models, mirror)) =
        view.into_inner();
    let (false, Some(groups), Some(mirrored)) =
        (status.is_skipped || status.is_in_game, &bind_groups.0, &mirror.picture)
    else {
        return;
    };
    let (encoder, name) = (context.command_encoder(), "land, water, plants and sky");
    let mut pass =
        if let Targets { colour: Some(colour), motion: Some(motion), depth: Some(depth), .. } = scene {
            let targets = [colour, motion].map(|target| attachment(&target.view, LoadOp::Clear(default())));
            recorder.begin(encoder, name, &targets, depth_attachment(&depth.view, LoadOp::Clear(0.0)))
        } else {
            let mut pass = recorder.begin(
                encoder,
                name,
                &[Some(colour.get_color_attachment())],
                Some(depth.get_attachment(StoreOp::Store)),
            );
            let [left, top, width, height] = camera.viewport.as_vec4().to_array();
            pass.set_viewport(left, top, width, height, 0.0, 1.0);
            pass
        };
    bind_inputs(&mut pass, groups, &[ScreenInput::Colours], &[mirrored]);
    let buffers = DrawBuffers { view: &view.state, instances, models, shared: &shared };
    for (draw, pipeline) in view.list.main.iter().zip(&work.pipelines) {
        pipeline.iter().for_each(|&pipeline| buffers.issue(&mut pass, pipeline, draw));
    }
}
