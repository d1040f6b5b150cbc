//! The shadow pass: draws the plants into each of a view's shadow cascades.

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
        atlas::ChunkAtlas,
        bindings::ViewBindGroups,
        pipeline::{Compiler, Program, Variant, add_pipelines, depth_test},
        recorder::{Geometry, Recorder, depth_attachment},
        schedule::{FrameStatus, Prepare, Record, add_view_state},
        shaders::Shaders,
        vertices::VertexData,
        view_resources::{SHADOW_FORMAT, ViewResources},
    },
    streaming::chunk_plants::PlantInstance,
    view::TerrainView,
};

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_pipelines::<ShadowPipeline>(render_app);
    add_view_state::<ShadowWork>(render_app);
    render_app
        .add_systems(Render, prepare.in_set(Prepare::Passes))
        .add_systems(Core3d, shadow_pass.in_set(Record::Shadows));
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::engine::render) struct ShadowPipeline;

impl Variant for ShadowPipeline {
    fn descriptor(self, shaders: &Shaders, quality: Quality) -> RenderPipelineDescriptor {
        let program = Program { file: "plant_shadows", vertex: "caster_vertex", fragment: "caster_fragment" };
        let mut descriptor = program.descriptor(shaders, quality, vec![], vec![PlantInstance::layout()]);
        descriptor.primitive.topology = PrimitiveTopology::TriangleStrip;
        descriptor.depth_stencil = depth_test(SHADOW_FORMAT, CompareFunction::Less, true);
        descriptor
    }
}

#[derive(Component, Default)]
struct ShadowWork {
    /// There is none while no plant casts a shadow.
    pipeline: Option<CachedRenderPipelineId>,
}

fn prepare(
    mut compiler: Compiler<ShadowPipeline>,
    mut views: Query<(&TerrainView, &mut ShadowWork, &mut FrameStatus)>,
) {
    for (TerrainView { state, list }, mut work, mut status) in &mut views {
        let has_casters = list.shadow_casters.iter().any(|runs| !runs.is_empty());
        work.pipeline = has_casters.then(|| compiler.id(state, ShadowPipeline)).flatten();
        status.is_provisional |= has_casters && work.pipeline.is_none();
        compiler.compile_ahead(state, [ShadowPipeline]);
    }
}

fn shadow_pass(
    view: ViewQuery<(&TerrainView, &ShadowWork, &FrameStatus, &ViewResources, &ViewBindGroups)>,
    atlas: Res<ChunkAtlas>,
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (view, work, status, resources, bind_groups) = view.into_inner();
    let (false, Some(maps), Some([common, _])) = (status.is_skipped, &resources.shadow_maps, &bind_groups.0)
    else {
        return;
    };
    for (cascade, casters) in (0..).zip(&view.list.shadow_casters) {
        let layer = maps.texture.create_view(&TextureViewDescriptor {
            dimension: Some(TextureViewDimension::D2),
            base_array_layer: cascade,
            array_layer_count: Some(1),
            ..default()
        });
        // A cascade without casters is still cleared.
        let mut pass = recorder.begin(
            context.command_encoder(),
            "shadows",
            &[],
            depth_attachment(&layer, LoadOp::Clear(1.0)),
        );
        let Some(pipeline) = work.pipeline else { continue };
        pass.bind(&[common]);
        for run in casters {
            if let Some(plants) = &atlas.slot(&view.state.selection.chunks[run.chunk].chunk).plants {
                pass.set_vertex_buffer(0, *plants.slice(..));
                // The shader takes the cascade from the vertex index.
                pass.issue(pipeline, Geometry::Vertices(4 * cascade..4 * cascade + 4), run.instances.clone());
            }
        }
    }
}
