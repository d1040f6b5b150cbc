//! The shadow pass: draws plants, clutter, stones and tufts into each of a view's shadow cascades.

use bevy::{
    core_pipeline::Core3d,
    prelude::*,
    render::{
        Render, RenderApp,
        render_resource::*,
        renderer::{RenderContext, ViewQuery},
    },
};

use crate::{
    engine::{
        quality::Quality,
        render::{
            bindings::ViewBindGroups,
            pipeline::{Compiler, Program, Variant, add_pipelines, depth_test},
            plant_batches::{ModelInstances, SharedBuffers},
            recorder::{Recorder, depth_attachment},
            schedule::{FrameStatus, Prepare, Record, add_view_state},
            shaders::Shaders,
            vertices::VertexData,
            view_resources::{SHADOW_FORMAT, ViewResources},
        },
        streaming::chunk_plants::PlantInstance,
        view::{
            TerrainView,
            cascades::CASCADES,
            draw_list::{Caster, DrawList, PlantBatch},
        },
    },
    flora::model::ModelVertex,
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
pub(in crate::engine::render) struct ShadowPipeline {
    caster: Caster,
    cascade: u32,
}

impl ShadowPipeline {
    pub fn all() -> impl Iterator<Item = Self> {
        let of_caster =
            |caster: Caster| (0..caster.cascades() as u32).map(move |cascade| Self { caster, cascade });
        Caster::ALL.into_iter().flat_map(of_caster)
    }

    fn batches(self, list: &DrawList) -> Vec<PlantBatch> {
        match self.caster {
            Caster::Impostors => list.shadow_casters[self.cascade as usize]
                .iter()
                .cloned()
                .map(PlantBatch::Impostors)
                .collect(),
            caster => list.solid_casters.iter().filter(|batch| batch.caster() == caster).cloned().collect(),
        }
    }
}

impl Variant for ShadowPipeline {
    fn descriptor(self, shaders: &Shaders, quality: Quality) -> RenderPipelineDescriptor {
        let (file, vertex, fragment, buffers) = match self.caster {
            Caster::Impostors => {
                ("plant_shadows", "caster_vertex", "caster_fragment", vec![PlantInstance::layout()])
            }
            Caster::Plants => (
                "plant_shadows",
                "model_caster_vertex",
                "model_caster_fragment",
                vec![PlantInstance::layout(), ModelVertex::layout()],
            ),
            Caster::Clutter => (
                "plant_shadows",
                "solid_vertex",
                "solid_fragment",
                vec![PlantInstance::layout(), ModelVertex::layout()],
            ),
            Caster::Stones => ("stone_shadows", "caster_vertex", "caster_fragment", vec![]),
            Caster::Tufts => ("tuft_shadows", "caster_vertex", "caster_fragment", vec![]),
        };
        let defs = if self.cascade > 0 { vec!["FAR_CASCADE".into()] } else { vec![] };
        let mut descriptor = Program { file, vertex, fragment }.descriptor(shaders, quality, defs, buffers);
        if self.caster == Caster::Impostors {
            descriptor.primitive.topology = PrimitiveTopology::TriangleStrip;
        }
        descriptor.depth_stencil = depth_test(SHADOW_FORMAT, CompareFunction::Less, true);
        descriptor
    }
}

/// Each cascade that has something to draw and a pipeline for it, with both.
#[derive(Component, Default)]
struct ShadowWork(Vec<(u32, CachedRenderPipelineId, Vec<PlantBatch>)>);

fn prepare(
    mut compiler: Compiler<ShadowPipeline>,
    mut views: Query<(&TerrainView, &mut ShadowWork, &mut FrameStatus)>,
) {
    for (TerrainView { state, list }, mut work, mut status) in &mut views {
        work.0.clear();
        for (pipeline, batches) in ShadowPipeline::all().map(|pipeline| (pipeline, pipeline.batches(list))) {
            if !batches.is_empty() {
                let id = compiler.id(state, pipeline);
                status.is_provisional |= id.is_none();
                work.0.extend(id.map(|id| (pipeline.cascade, id, batches)));
            }
        }
        compiler.compile_ahead(state, ShadowPipeline::all());
    }
}

fn shadow_pass(
    view: ViewQuery<(
        &TerrainView,
        &ShadowWork,
        &FrameStatus,
        &ViewResources,
        &ViewBindGroups,
        &ModelInstances,
    )>,
    shared: SharedBuffers,
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (view, work, status, resources, bind_groups, models) = view.into_inner();
    let (false, Some(maps), Some([common, _])) = (status.is_skipped, &resources.shadow_maps, &bind_groups.0)
    else {
        return;
    };
    for cascade in 0..CASCADES as u32 {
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
        pass.bind(&[common]);
        for (_, pipeline, batches) in work.0.iter().filter(|(of_cascade, ..)| *of_cascade == cascade) {
            for batch in batches {
                if let Some((geometry, instances)) = shared.bind_batch(batch, &view.state, models, &mut pass)
                {
                    pass.issue(*pipeline, geometry, instances);
                }
            }
        }
    }
}
