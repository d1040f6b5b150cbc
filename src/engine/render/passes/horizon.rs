//! The horizon pass: bakes the horizon maps that are missing or out of date, into the chunk atlas.
//!
//! All views share the result, so it runs once, before any camera.

use bevy::{
    core_pipeline::schedule::camera_driver,
    prelude::*,
    render::{
        Render, RenderApp,
        render_resource::*,
        renderer::{RenderGraph, RenderGraphSystems},
    },
};

use crate::engine::{
    quality::Quality,
    render::{
        atlas::{ChunkAtlas, HORIZON_FORMAT, HorizonBake},
        bindings::ViewBindGroups,
        gpu::{Gpu, InstanceBuffer},
        pipeline::{Compiler, Program, Variant, add_pipelines, add_target},
        recorder::{Geometry, Recorder, attachment},
        scene::SceneResources,
        schedule::{FrameStatus, Prepare, add_view_state},
        shaders::Shaders,
        vertices::{HorizonInstance, VertexData},
    },
    streaming::chunk::Chunk,
    view::TerrainView,
};

/// While chunks keep arriving, a horizon map is baked again only once in this many frames.
const REBAKE_INTERVAL_FRAMES: u64 = 120;
/// Windows resets a GPU whose submit takes 2 s, and a turn of the sun bakes thousands of chunks.
const CHUNKS_PER_SUBMIT: u32 = 128;

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_pipelines::<HorizonPipeline>(render_app);
    add_view_state::<HorizonWork>(render_app);
    render_app
        .add_systems(Render, prepare.in_set(Prepare::Passes))
        .add_systems(RenderGraph, horizon_pass.in_set(RenderGraphSystems::Render).before(camera_driver));
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::engine::render) struct HorizonPipeline;

impl Variant for HorizonPipeline {
    fn descriptor(self, shaders: &Shaders, quality: Quality) -> RenderPipelineDescriptor {
        let program = Program { file: "horizon", vertex: "horizon_vertex", fragment: "horizon_fragment" };
        let mut descriptor = program.descriptor(shaders, quality, vec![], vec![HorizonInstance::layout()]);
        descriptor.primitive.topology = PrimitiveTopology::TriangleStrip;
        add_target(&mut descriptor, HORIZON_FORMAT, None, ColorWrites::ALL);
        descriptor
    }
}

/// The chunks that are baked through this view's page table in this frame.
#[derive(Component, Default)]
struct HorizonWork {
    pipeline: Option<CachedRenderPipelineId>,
    chunks: InstanceBuffer<HorizonInstance>,
}

fn prepare(
    gpu: Gpu,
    scene: Res<SceneResources>,
    mut atlas: ResMut<ChunkAtlas>,
    mut compiler: Compiler<HorizonPipeline>,
    mut views: Query<(&TerrainView, &mut HorizonWork, &mut FrameStatus)>,
) {
    let Some(daylight) = scene.daylight() else { return };
    for (view, mut work, mut status) in &mut views {
        let pipeline = compiler.get(&view.state, HorizonPipeline);
        let bakes = pipeline
            .map(|pipeline| claim_bakes(view, &mut atlas, daylight.light_bearing_deg, pipeline.quality));
        work.pipeline = pipeline.map(|pipeline| pipeline.id);
        work.chunks.write(&gpu, bakes.unwrap_or_default());
        status.is_skipped |= pipeline.is_none();
        status.is_provisional |= !work.chunks.is_empty();
    }
}

/// Picks every chunk in the picture that has no map for this light, and a few whose maps were baked at another
/// quality or before their neighbours were loaded. They are marked as baked.
fn claim_bakes(
    view: &TerrainView,
    atlas: &mut ChunkAtlas,
    light_bearing_deg: f32,
    quality: Quality,
) -> Vec<HorizonInstance> {
    let state = &view.state;
    let now =
        HorizonBake { light_bearing_deg, quality, contents_hash: atlas.contents_hash, frame: atlas.frame };
    let (mut missing, mut stale) = (Vec::new(), Vec::new());
    for (selected, _) in
        state.selection.chunks.iter().zip(&view.list.needs_horizon).filter(|(_, needs)| **needs)
    {
        let chunk = &*selected.chunk;
        match atlas.slot(chunk).horizon {
            Some(then) if then.light_bearing_deg == light_bearing_deg => {
                let is_due = state.selection.is_settled || now.frame - then.frame > REBAKE_INTERVAL_FRAMES;
                if is_due && (then.contents_hash, then.quality) != (now.contents_hash, quality) {
                    stale.push((then.frame, chunk));
                }
            }
            _ => missing.push(chunk),
        }
    }
    // The oldest first, so that each gets its turn while chunks keep coming.
    stale.sort_by_key(|&(frame, _)| frame);
    let rebakes = if state.is_still { usize::MAX } else { quality.settings().horizon_rebakes };
    let claim = |chunk: &Chunk| {
        let slot = atlas.slot_mut(chunk);
        slot.horizon = Some(now);
        HorizonInstance {
            corner: state.local_corner(chunk.key).into(),
            lod: chunk.key.lod.into(),
            slot: slot.index,
        }
    };
    missing.into_iter().chain(stale.into_iter().take(rebakes).map(|(_, chunk)| chunk)).map(claim).collect()
}

fn horizon_pass(
    gpu: Gpu,
    views: Query<(&HorizonWork, &ViewBindGroups)>,
    atlas: Res<ChunkAtlas>,
    mut recorder: Recorder,
) {
    for (work, bind_groups) in &views {
        let (Some(pipeline), Some([common, _]), Some(chunks)) =
            (work.pipeline, &bind_groups.0, work.chunks.buffer())
        else {
            continue;
        };
        let count = work.chunks.len() as u32;
        for first in (0..count).step_by(CHUNKS_PER_SUBMIT as usize) {
            gpu.submit(|encoder| {
                let mut pass = recorder.begin(
                    encoder,
                    "horizon",
                    &[attachment(&atlas.horizon.view, LoadOp::Load)],
                    None,
                );
                pass.bind(&[common]);
                pass.set_vertex_buffer(0, *chunks.slice(..));
                pass.issue(pipeline, Geometry::Vertices(0..4), first..count.min(first + CHUNKS_PER_SUBMIT));
            });
        }
    }
}
