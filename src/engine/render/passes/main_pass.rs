//! The main pass: issues a view's draw list with forward shading, into its scene or into a game's own target.

use std::ops::Range;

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
        atlas::ChunkAtlas,
        bindings::ViewBindGroups,
        gpu::{Gpu, InstanceBuffer},
        history::Targets,
        pipeline::{Compiler, add_pipelines},
        plant_batches::{ModelInstances, SharedBuffers},
        recorder::{Geometry, Pass, Recorder, attachment, depth_attachment},
        schedule::{FrameStatus, Prepare, Record, add_view_state},
        screen::{ScreenInput, bind_inputs},
        vertices::PatchInstance,
    },
    streaming::{
        clutter::SprayInstance,
        lod::{PATCH_CELLS, first_cell},
        quadrant::first_cells,
    },
    view::{
        TerrainView,
        draw_list::{Draw, Patch, SPRAY_PUFFS},
        state::{Style, ViewState},
    },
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
    patches: InstanceBuffer<PatchInstance>,
    spray: InstanceBuffer<SprayInstance>,
}

fn prepare(
    gpu: Gpu,
    atlas: Res<ChunkAtlas>,
    mut compiler: Compiler<MainPipeline>,
    mut views: Query<(&TerrainView, &ExtractedView, &Msaa, &mut MainWork, &mut FrameStatus)>,
) {
    for (TerrainView { state, list }, camera, msaa, mut work, mut status) in &mut views {
        let target = match state.sampling {
            Some(_) => Target::Scene,
            None => Target::Camera { format: camera.target_format, samples: msaa.samples() },
        };
        let variant = |kind: DrawKind, is_underwater| {
            let has_style = matches!(kind, DrawKind::Patches(..)) || state.style.shows_data();
            MainPipeline {
                kind,
                style: if has_style { state.style } else { Style::Natural },
                is_underwater,
                target,
            }
        };
        let kinds: Vec<_> = list.main.iter().map(DrawKind::of).collect();
        work.pipelines.clear();
        let mut lacks_plants = false;
        for run in kinds.chunk_by(|a, b| a == b) {
            let pipeline = compiler.get(state, variant(run[0], state.eye_depth_m > 0.0));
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
        if !state.style.shows_data() {
            compiler.compile_ahead(
                state,
                DrawKind::all()
                    .filter(|&kind| kind != DrawKind::Clouds)
                    .map(|kind| variant(kind, kind.is_only_under_water())),
            );
        }
        work.patches.write(&gpu, list.patches.iter().flat_map(|patch| patch_instances(patch, state, &atlas)));
        work.spray.write(&gpu, list.spray.iter().copied());
    }
}

fn patch_instances(
    patch: &Patch,
    view: &ViewState,
    atlas: &ChunkAtlas,
) -> impl Iterator<Item = PatchInstance> + use<> {
    let (instance, [west, north]) = (patch_instance(patch, view, atlas), first_cell(patch.quadrant));
    first_cells(patch.blocks).map(move |[i, j]| PatchInstance {
        first_cell: [west + i, north + j].map(|cell| cell as f32),
        ..instance
    })
}

/// Without its first cell.
fn patch_instance(patch: &Patch, view: &ViewState, atlas: &ChunkAtlas) -> PatchInstance {
    let selected = &view.selection.chunks[patch.chunk];
    let key = selected.chunk.key;
    let own = atlas.slot(&selected.chunk).corner();
    let parent = atlas.slot(&view.selection.chunks[selected.parent].chunk).corner();
    let in_parent = |axis: usize, index: i32| parent[axis] + (index & 1) as u32 * PATCH_CELLS as u32;
    let is_root = selected.parent == patch.chunk;
    let (counterpart, counterpart_shares) =
        view.counterpart(patch.chunk).map_or(default(), |(other, share)| {
            let slot = atlas.slot(other);
            let texel = UVec2::from(slot.corner()).as_dvec2()
                + (key.corner() - other.key.corner()) / other.key.cell();
            let horizon_share = view
                .blend
                .as_ref()
                .filter(|_| slot.horizon.is_some())
                .map_or(0.0, |blend| blend.horizon_share);
            (texel.extend(key.cell() / other.key.cell()).as_vec3().into(), [share, horizon_share])
        });
    PatchInstance {
        counterpart,
        counterpart_shares,
        corner: view.local_corner(key).into(),
        lod: key.lod.into(),
        min_morph: if is_root { 0.0 } else { selected.min_morph },
        corner_texels: [own[0], own[1], in_parent(0, key.x), in_parent(1, key.z)].map(|texel| texel as f32),
        first_cell: default(),
        morph_range_m: view.selection.focus.morph_range(key.lod).map(|metres| metres as f32),
    }
}

type Inputs = (&'static ViewBindGroups, &'static ModelInstances, &'static Mirror);
type CameraTargets = (&'static ExtractedView, &'static ViewTarget, &'static ViewDepthTexture);

fn main_pass(
    view: ViewQuery<(&TerrainView, &MainWork, &FrameStatus, &Targets, CameraTargets, Inputs)>,
    shared: SharedBuffers,
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (view, work, status, scene, (camera, colour, depth), (bind_groups, models, mirror)) =
        view.into_inner();
    let (false, Some(groups), Some(mirrored)) = (status.is_skipped, &bind_groups.0, &mirror.picture) else {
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
    for (draw, &pipeline) in view.list.main.iter().zip(&work.pipelines) {
        if let Some(pipeline) = pipeline
            && let Some((geometry, instances)) =
                bind_buffers(draw, &view.state, (work, models), &shared, &mut pass)
        {
            pass.issue(pipeline, geometry, instances);
        }
    }
}

/// Returns what to draw, and its instances. `None` if it has no buffer, and so nothing to draw.
fn bind_buffers(
    draw: &Draw,
    view: &ViewState,
    (work, models): (&MainWork, &ModelInstances),
    shared: &SharedBuffers,
    pass: &mut Pass,
) -> Option<(Geometry, Range<u32>)> {
    let (slot, meshes) =
        (|chunk: usize| shared.atlas.slot(&view.selection.chunks[chunk].chunk), &shared.meshes);
    let (index_buffer, indices, instances) = match draw {
        Draw::Background(_) | Draw::Clouds => return Some((Geometry::FULLSCREEN, 0..1)),
        Draw::Plants(batch, _) => return shared.bind_batch(batch, view, models, pass),
        Draw::Spray => {
            pass.set_vertex_buffer(0, *work.spray.buffer()?.slice(..));
            let first = meshes.grass_row.start;
            (&meshes.indices, first..first + 6 * SPRAY_PUFFS, 0..work.spray.len() as u32)
        }
        Draw::Patches { first, instances } => {
            pass.set_vertex_buffer(0, *work.patches.buffer()?.slice(..));
            match first.kind.mesh() {
                None => (
                    &meshes.indices,
                    meshes.patches[first.part as usize][first.decimation].clone(),
                    instances.clone(),
                ),
                Some(mesh) => {
                    let buffers = slot(first.chunk).meshes[mesh].as_ref()?;
                    pass.set_vertex_buffer(1, *buffers.vertices.slice(..));
                    (&buffers.indices, first.mesh_indices(&view.selection)?, instances.clone())
                }
            }
        }
    };
    pass.set_index_buffer(*index_buffer.slice(..), IndexFormat::Uint32);
    Some((Geometry::Indices(indices), instances))
}
