//! The mirror pass: draws the trees beside water upside down, into a picture of half the size that the water reads.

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
    quality::Quality,
    render::{
        bindings::{self, ViewBindGroups},
        gpu::{Gpu, GpuTexture},
        history::{COLOUR_FORMAT, DEPTH_FORMAT},
        pipeline::{Compiler, Program, Variant, add_pipelines, add_target, depth_test},
        plant_batches::{ModelInstances, SharedBuffers},
        recorder::{Recorder, attachment, depth_attachment},
        schedule::{FrameStatus, Prepare, Record, add_view_state},
        shaders::Shaders,
        vertices::VertexData,
    },
    streaming::chunk_plants::PlantInstance,
    view::{TerrainView, draw_list::PlantBatch},
};

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_pipelines::<MirrorPipeline>(render_app);
    add_view_state::<Mirror>(render_app);
    render_app
        .add_systems(Render, prepare.in_set(Prepare::Passes))
        .add_systems(Core3d, mirror_pass.in_set(Record::Mirror));
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::engine::render) struct MirrorPipeline;

impl Variant for MirrorPipeline {
    fn descriptor(self, shaders: &Shaders, quality: Quality) -> RenderPipelineDescriptor {
        let program = Program { file: "plants", vertex: "mirrored_vertex", fragment: "mirrored_fragment" };
        let mut descriptor =
            program.descriptor(shaders, quality, vec!["DISTANT".into()], vec![PlantInstance::layout()]);
        descriptor.layout.push(bindings::layout(&bindings::groups()[1]));
        descriptor.primitive.topology = PrimitiveTopology::TriangleStrip;
        add_target(&mut descriptor, COLOUR_FORMAT, None, ColorWrites::ALL);
        descriptor.depth_stencil = depth_test(DEPTH_FORMAT, CompareFunction::GreaterEqual, true);
        descriptor
    }
}

/// While nothing is mirrored, the picture is one clear texel and the rest is absent.
#[derive(Component, Default)]
pub(in crate::engine::render) struct Mirror {
    pub picture: Option<GpuTexture>,
    depth: Option<GpuTexture>,
    pipeline: Option<CachedRenderPipelineId>,
}

fn prepare(
    gpu: Gpu,
    mut compiler: Compiler<MirrorPipeline>,
    mut views: Query<(&TerrainView, &mut Mirror, &mut FrameStatus)>,
) {
    for (TerrainView { state, list }, mut mirror, mut status) in &mut views {
        let is_wanted = !list.mirrored.is_empty();
        mirror.pipeline = is_wanted.then(|| compiler.id(state, MirrorPipeline)).flatten();
        status.is_provisional |= is_wanted && mirror.pipeline.is_none();
        let scene_size = state.sampling.map_or(state.lens.area.size(), |sampling| sampling.scene_size);
        let size = mirror.pipeline.map(|_| (scene_size + 1) / 2);
        gpu.fit_target(&mut mirror.picture, "farhills mirror", size.or(Some(UVec2::ONE)), COLOUR_FORMAT);
        gpu.fit_target(&mut mirror.depth, "farhills mirror depth", size, DEPTH_FORMAT);
        compiler.compile_ahead(state, [MirrorPipeline]);
    }
}

fn mirror_pass(
    view: ViewQuery<(&TerrainView, &Mirror, &FrameStatus, &ViewBindGroups, &ModelInstances)>,
    shared: SharedBuffers,
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (
        view,
        Mirror { picture: Some(picture), depth: Some(depth), pipeline: Some(pipeline) },
        FrameStatus { is_skipped: false, .. },
        ViewBindGroups(Some([common, shadows])),
        models,
    ) = view.into_inner()
    else {
        return;
    };
    let target = [attachment(&picture.view, LoadOp::Clear(default()))];
    let depth = depth_attachment(&depth.view, LoadOp::Clear(0.0));
    let mut pass = recorder.begin(context.command_encoder(), "mirrored trees", &target, depth);
    pass.bind(&[common, shadows]);
    for batch in view.list.mirrored.iter().cloned().map(PlantBatch::Impostors) {
        if let Some((geometry, instances)) = shared.bind_batch(&batch, &view.state, models, &mut pass) {
            pass.issue(*pipeline, geometry, instances);
        }
    }
}
