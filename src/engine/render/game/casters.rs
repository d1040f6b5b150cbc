//! Draws the land, its trees and the clouds into the shadow cascades of Bevy's directional lights. So a game's meshes
//! lie in their shadows, whatever their materials.

use bevy::{
    core_pipeline::Core3d,
    pbr::{LightEntity, ShadowView, ViewLightEntities},
    prelude::*,
    render::{
        Extract, Render, RenderApp,
        render_resource::{binding_types::uniform_buffer, *},
        renderer::{RenderContext, ViewQuery},
        view::ExtractedView,
    },
};

use super::{GamePass, bevy_view::ViewKey};
use crate::engine::{
    quality::Quality,
    render::{
        atlas::ChunkAtlas,
        bindings::{self, ViewBindGroups},
        draws::{DrawBuffers, DrawInstances},
        gpu::Gpu,
        history::DEPTH_FORMAT,
        pipeline::{Compiler, Program, Variant, add_pipelines, depth_test},
        plant_batches::{ModelInstances, SharedBuffers},
        recorder::{Geometry, Recorder},
        schedule::{Prepare, add_view_state},
        shaders::Shaders,
        vertices::{PatchInstance, VertexData},
    },
    streaming::{chunk_mesh::MeshVertex, chunk_plants::PlantInstance},
    view::{
        TerrainView,
        batching::patch_batches,
        cull::casters::{casting_patches, casting_trees},
        draw_list::{Draw, Patch},
        frustum::Frustum,
        state::ViewState,
    },
};

/// Along the side of the grid that the clouds are drawn on.
pub(in crate::engine::render) const CLOUD_QUADS: u32 = 32;

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_pipelines::<CasterPipeline>(render_app);
    add_view_state::<CasterWork>(render_app);
    render_app
        .init_resource::<HasMeshes>()
        .add_systems(ExtractSchedule, find_meshes)
        .add_systems(Render, prepare.in_set(Prepare::Passes))
        .add_systems(Core3d, caster_pass.in_set(GamePass::Casters));
}

/// Without any, nothing would read these shadows.
#[derive(Resource, Default)]
struct HasMeshes(bool);

fn find_meshes(meshes: Extract<Query<(), With<Mesh3d>>>, mut has_meshes: ResMut<HasMeshes>) {
    has_meshes.0 = !meshes.is_empty();
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::engine::render) enum Caster {
    Ground,
    /// Terraces and caves.
    Solids,
    Trees,
    Clouds,
}

impl Caster {
    fn of(draw: &Draw) -> Self {
        match draw {
            Draw::Patches { first, .. } if first.kind.mesh().is_some() => Self::Solids,
            Draw::Patches { .. } => Self::Ground,
            Draw::Clouds => Self::Clouds,
            _ => Self::Trees,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::engine::render) struct CasterPipeline {
    pub caster: Caster,
    /// The adapter can draw what lies in front of the cascade.
    pub has_unclipped_depth: bool,
}

impl Variant for CasterPipeline {
    fn descriptor(self, shaders: &Shaders, quality: Quality) -> RenderPipelineDescriptor {
        let (vertex, fragment, buffers) = match self.caster {
            Caster::Ground => ("ground_vertex", "solid_fragment", vec![PatchInstance::layout()]),
            Caster::Solids => {
                ("solid_vertex", "solid_fragment", vec![PatchInstance::layout(), MeshVertex::layout()])
            }
            Caster::Trees => ("tree_vertex", "tree_fragment", vec![PlantInstance::layout()]),
            Caster::Clouds => ("cloud_vertex", "cloud_fragment", vec![]),
        };
        let defs = if self.has_unclipped_depth { vec!["UNCLIPPED_DEPTH".into()] } else { vec![] };
        let mut descriptor =
            Program { file: "casters", vertex, fragment }.descriptor(shaders, quality, defs, buffers);
        descriptor.layout.extend([bindings::layout(&bindings::groups()[1]), cascade_layout()]);
        descriptor.primitive.unclipped_depth = self.has_unclipped_depth;
        match self.caster {
            // Light that reaches a slope which faces away has passed through the land. Those that face it would
            // only shade the feet of what stands on them.
            Caster::Ground | Caster::Solids => descriptor.primitive.cull_mode = Some(Face::Front),
            Caster::Trees => descriptor.primitive.topology = PrimitiveTopology::TriangleStrip,
            Caster::Clouds => {}
        }
        descriptor.depth_stencil = depth_test(DEPTH_FORMAT, CompareFunction::Greater, true);
        descriptor
    }
}

/// `Cascade` in casters.wgsl.
#[derive(ShaderType, Default)]
struct CascadeUniform {
    clip_from_local: Mat4,
    local_from_clip: Mat4,
    to_light: Vec3,
}

fn cascade_layout() -> BindGroupLayoutDescriptor {
    let entry = uniform_buffer::<CascadeUniform>(false).build(0, ShaderStages::VERTEX);
    BindGroupLayoutDescriptor::new("farhills cascade", &[entry])
}

#[derive(Default)]
struct CascadeWork {
    /// Bevy's view of the cascade.
    light_view: Option<Entity>,
    uniform: UniformBuffer<CascadeUniform>,
    instances: DrawInstances,
    draws: Vec<(CachedRenderPipelineId, Draw)>,
}

#[derive(Component, Default)]
struct CasterWork(Vec<CascadeWork>);

fn prepare(
    gpu: Gpu,
    (atlas, has_meshes): (Res<ChunkAtlas>, Res<HasMeshes>),
    mut compiler: Compiler<CasterPipeline>,
    light_views: Query<(Entity, &LightEntity, &ExtractedView)>,
    mut views: Query<(&TerrainView, &ViewKey, &ViewLightEntities, &mut CasterWork)>,
) {
    let has_unclipped_depth = gpu.device.features().contains(WgpuFeatures::DEPTH_CLIP_CONTROL);
    for (TerrainView { state, list }, key, lights, mut work) in &mut views {
        let is_wanted = has_meshes.0 && key.0.is_some() && !state.style.shows_data();
        let cascades: Vec<_> = (light_views.iter_many(&lights.lights))
            .filter(|(_, light, _)| is_wanted && matches!(light, LightEntity::Directional { .. }))
            .collect();
        work.0.resize_with(cascades.len(), default);
        for ((entity, _, light_view), work) in cascades.into_iter().zip(&mut work.0) {
            let clip_from_world = light_view.clip_from_world.unwrap_or_default();
            let clip_from = |point| clip_from_world * Mat4::from_translation(state.origin.to_local(point));
            let clip_from_local = clip_from(state.local_origin());
            let to_light = light_view.world_from_view.back().into();
            work.light_view = Some(entity);
            work.uniform.set(CascadeUniform {
                clip_from_local,
                local_from_clip: clip_from_local.inverse(),
                to_light,
            });
            work.uniform.write_buffer(&gpu.device, &gpu.queue);

            let frustum = Frustum::new(clip_from(state.eye()), state.eye()).without_near_plane();
            let texel_m = 2.0 / (light_view.clip_from_view.x_axis.x * light_view.viewport.z as f32);
            let mut patches = casting_patches(state, &frustum, texel_m);
            patches.retain(|patch| is_in_atlas(patch, state, &atlas));
            let mut draws: Vec<_> = patch_batches(&mut patches).collect();
            work.instances.write_patches(&gpu, &patches, state, &atlas);
            draws.extend(casting_trees(state, list, &frustum));
            // At low quality they do not shade the ground either.
            draws.extend(
                (state.quality > Quality::Low && state.world().sky.clouds > 0.0).then_some(Draw::Clouds),
            );
            let with_pipeline = |draw| {
                Some((
                    compiler.id(state, CasterPipeline { caster: Caster::of(&draw), has_unclipped_depth })?,
                    draw,
                ))
            };
            work.draws = draws.into_iter().filter_map(with_pipeline).collect();
        }
    }
}

/// Chunks outside the picture are uploaded a few at a time.
fn is_in_atlas(patch: &Patch, view: &ViewState, atlas: &ChunkAtlas) -> bool {
    let selected = &view.selection.chunks[patch.chunk];
    let chunks = [&*selected.chunk, &*view.selection.chunks[selected.parent].chunk];
    chunks
        .into_iter()
        .chain(view.counterpart(patch.chunk).map(|(other, _)| other))
        .all(|chunk| atlas.get(chunk).is_some())
}

fn caster_pass(
    view: ViewQuery<(&TerrainView, &CasterWork, &ViewBindGroups, &ModelInstances)>,
    shadow_maps: Query<&ShadowView>,
    shared: SharedBuffers,
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (view, work, ViewBindGroups(Some([common, shadows])), models) = view.into_inner() else { return };
    for cascade in &work.0 {
        let map = cascade.light_view.and_then(|entity| shadow_maps.get(entity).ok());
        let (Some(map), Some(uniform)) = (map, cascade.uniform.binding()) else { continue };
        let depth = map.depth_attachment.get_attachment(StoreOp::Store);
        let mut pass = recorder.begin(context.command_encoder(), "shadows on meshes", &[], Some(depth));
        let layout = pass.cache.get_bind_group_layout(&cascade_layout());
        let group =
            pass.device.create_bind_group("farhills cascade", &layout, &BindGroupEntries::single(uniform));
        pass.bind(&[common, shadows, &group]);
        let buffers =
            DrawBuffers { view: &view.state, instances: &cascade.instances, models, shared: &shared };
        for (pipeline, draw) in &cascade.draws {
            if matches!(draw, Draw::Clouds) {
                let first = shared.meshes.grass_row.start;
                pass.set_index_buffer(*shared.meshes.indices.slice(..), IndexFormat::Uint32);
                pass.issue(*pipeline, Geometry::Indices(first..first + 6 * CLOUD_QUADS), 0..CLOUD_QUADS);
            } else {
                buffers.issue(&mut pass, *pipeline, draw);
            }
        }
    }
}
