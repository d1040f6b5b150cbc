//! The main pass: issues a view's draw list into its camera's colour and depth, with forward
//! shading, before Bevy's own opaque pass.

use bevy::{
    core_pipeline::{
        Core3d, Core3dSystems,
        core_3d::{CORE_3D_DEPTH_FORMAT, main_opaque_pass_3d},
    },
    prelude::*,
    render::{
        Render, RenderApp,
        render_resource::*,
        renderer::{RenderContext, ViewQuery},
        view::{ExtractedView, ViewDepthTexture, ViewTarget},
    },
    shader::ShaderDefVal,
};

use crate::engine::{
    flora::model::ModelVertex,
    quality::Quality,
    render::{
        atlas::ChunkAtlas,
        bindings::{self, ViewBindGroups},
        gpu::{Gpu, InstanceBuffer},
        meshes::SharedMeshes,
        pipeline::{Program, Specializer, add_pipeline, depth_test, set_colour_target},
        recorder::{Geometry, Pass, Recorder},
        schedule::{Prepare, add_view_state},
        shaders::Shaders,
        vertices::{PatchInstance, VertexData},
    },
    streaming::{
        chunk_mesh::MeshVertex,
        chunk_plants::PlantInstance,
        lod::{PATCH_CELLS, first_cell},
    },
    view::{
        TerrainView,
        draw_list::{Background, Draw, Patch, PatchKind},
        state::{Style, ViewState},
    },
};

pub(crate) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_pipeline(render_app, MainPipeline);
    add_view_state::<MainWork>(render_app);
    render_app
        .add_systems(Render, prepare.in_set(Prepare::Passes))
        .add_systems(Core3d, main_pass.in_set(Core3dSystems::MainPass).before(main_opaque_pass_3d));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::engine::render) enum DrawKind {
    Grass,
    Models,
    Impostors,
    Patches(PatchKind),
    Background(Background),
    Clouds,
}

impl DrawKind {
    fn of(draw: &Draw) -> Self {
        match draw {
            Draw::Grass { .. } => Self::Grass,
            Draw::Models { .. } => Self::Models,
            Draw::Impostors(_) => Self::Impostors,
            Draw::Patches { first, .. } => Self::Patches(first.kind),
            Draw::Background(background) => Self::Background(*background),
            Draw::Clouds => Self::Clouds,
        }
    }

    fn program(self) -> Program {
        let (file, vertex, fragment) = match self {
            Self::Grass => ("grass", "grass_vertex", "grass_fragment"),
            Self::Models => ("plants", "model_vertex", "model_fragment"),
            Self::Impostors => ("plants", "impostor_vertex", "impostor_fragment"),
            Self::Patches(PatchKind::Caves) => ("caves", "cave_vertex", "cave_fragment"),
            Self::Patches(PatchKind::CutawayCaves) => ("cutaway", "passage_vertex", "passage_fragment"),
            Self::Patches(PatchKind::CutawayPit) => ("cutaway", "pit_vertex", "pit_fragment"),
            Self::Patches(PatchKind::Terraces) => ("terraces", "terrace_vertex", "terrace_fragment"),
            Self::Patches(PatchKind::CaveMouth) => ("terrain", "top_vertex", "cave_mouth_fragment"),
            Self::Patches(PatchKind::Ground) => ("terrain", "top_vertex", "ground_fragment"),
            Self::Patches(PatchKind::Shore) => ("terrain", "top_vertex", "shore_fragment"),
            Self::Patches(PatchKind::OpenWater) => ("terrain", "top_vertex", "open_water_fragment"),
            Self::Patches(PatchKind::Seabed) => ("terrain", "ground_vertex", "seabed_fragment"),
            Self::Patches(PatchKind::TerraceWater) => ("terrain", "water_vertex", "terrace_water_fragment"),
            Self::Patches(PatchKind::WaterUnderside) => {
                ("terrain", "water_vertex", "water_underside_fragment")
            }
            Self::Patches(PatchKind::Data) => ("terrain", "ground_vertex", "data_fragment"),
            Self::Background(Background::Sky) => ("sky", "sky_vertex", "sky_fragment"),
            Self::Background(Background::Underwater) => ("sky", "sky_vertex", "underwater_fragment"),
            Self::Background(Background::HoleMarker) => ("sky", "sky_vertex", "hole_marker_fragment"),
            Self::Clouds => ("clouds", "cloud_vertex", "cloud_fragment"),
        };
        Program { file, vertex, fragment }
    }
}

/// What a shader branches on for a whole frame belongs here, and not in a uniform. Mesa 22's
/// software driver may compile a shader that branches on a uniform in every frame, and keep each copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::engine::render) struct MainPipelineKey {
    pub kind: DrawKind,
    pub quality: Quality,
    pub style: Style,
    pub is_underwater: bool,
    pub format: TextureFormat,
    pub samples: u32,
}

#[derive(Resource)]
pub(in crate::engine::render) struct MainPipeline(pub Shaders);

impl SpecializedRenderPipeline for MainPipeline {
    type Key = MainPipelineKey;

    fn specialize(
        &self,
        MainPipelineKey { kind, quality, style, is_underwater, format, samples }: Self::Key,
    ) -> RenderPipelineDescriptor {
        let buffers = match kind {
            DrawKind::Grass | DrawKind::Background(_) | DrawKind::Clouds => vec![],
            DrawKind::Models => vec![PlantInstance::layout(), ModelVertex::layout()],
            DrawKind::Impostors => vec![PlantInstance::layout()],
            DrawKind::Patches(patch) if patch.mesh().is_some() => {
                vec![PatchInstance::layout(), MeshVertex::layout()]
            }
            DrawKind::Patches(_) => vec![PatchInstance::layout()],
        };
        let mut defs = vec![ShaderDefVal::UInt("FARHILLS_STYLE".into(), style as u32)];
        defs.extend(is_underwater.then(|| "UNDERWATER".into()));
        // A camera with `Hdr` has a float target, and does its own tone mapping.
        defs.extend((format != TextureFormat::Rgba16Float).then(|| "TONE_MAP".into()));
        defs.extend((samples > 1).then(|| "MULTISAMPLED".into()));

        let mut descriptor = kind.program().descriptor(&self.0, quality, defs, buffers);
        descriptor.layout.push(bindings::layout(&bindings::groups()[1]));
        set_colour_target(
            &mut descriptor,
            format,
            (kind == DrawKind::Clouds).then_some(BlendState::ALPHA_BLENDING),
        );
        if kind == DrawKind::Impostors {
            descriptor.primitive.topology = PrimitiveTopology::TriangleStrip;
        }
        if matches!(kind, DrawKind::Patches(patch) if !matches!(patch, PatchKind::TerraceWater | PatchKind::WaterUnderside))
        {
            descriptor.primitive.cull_mode = Some(Face::Back);
        }
        // Depth is reversed, as everywhere in Bevy: nearer is greater.
        let writes_depth = !matches!(kind, DrawKind::Background(_) | DrawKind::Clouds);
        descriptor.depth_stencil =
            depth_test(CORE_3D_DEPTH_FORMAT, CompareFunction::GreaterEqual, writes_depth);
        descriptor.multisample.count = samples;
        descriptor.multisample.alpha_to_coverage_enabled =
            samples > 1 && matches!(kind, DrawKind::Grass | DrawKind::Models | DrawKind::Impostors);
        descriptor
    }
}

#[derive(Component, Default)]
struct MainWork {
    /// One for each draw.
    pipelines: Vec<CachedRenderPipelineId>,
    patches: InstanceBuffer<PatchInstance>,
    models: InstanceBuffer<PlantInstance>,
}

fn prepare(
    gpu: Gpu,
    atlas: Res<ChunkAtlas>,
    mut specializer: Specializer<MainPipeline>,
    mut views: Query<(&TerrainView, &ExtractedView, &Msaa, &mut MainWork)>,
) {
    for (TerrainView { state, list }, camera, msaa, mut work) in &mut views {
        work.pipelines = specializer.compile(list.main.iter().map(|draw| MainPipelineKey {
            kind: DrawKind::of(draw),
            quality: state.quality,
            // Only patches have styles.
            style: if matches!(draw, Draw::Patches { .. }) { state.style } else { Style::Natural },
            is_underwater: state.eye_depth_m > 0.0,
            format: camera.target_format,
            samples: msaa.samples(),
        }));
        work.patches.write(&gpu, list.patches.iter().map(|patch| patch_instance(patch, state, &atlas)));
        work.models.write(&gpu, list.models.iter().copied());
    }
}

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
        first_cell: first_cell(patch.quadrant).map(|cell| cell as f32),
        morph_range_m: view.selection.focus.morph_range(key.lod).map(|metres| metres as f32),
    }
}

type Targets = (&'static ExtractedView, &'static ViewTarget, &'static ViewDepthTexture);

fn main_pass(
    view: ViewQuery<(&TerrainView, &MainWork, &ViewBindGroups, Targets)>,
    (atlas, meshes): (Res<ChunkAtlas>, Res<SharedMeshes>),
    (mut context, mut recorder): (RenderContext, Recorder),
) {
    let (view, work, bind_groups, (camera, colour, depth)) = view.into_inner();
    let Some([common, shadows]) = &bind_groups.0 else { return };
    let mut pass = recorder.begin(
        context.command_encoder(),
        "main",
        &[Some(colour.get_color_attachment())],
        Some(depth.get_attachment(StoreOp::Store)),
    );
    let [left, top, width, height] = camera.viewport.as_vec4().to_array();
    pass.set_viewport(left, top, width, height, 0.0, 1.0);
    pass.bind(&[common, shadows]);
    for (draw, &pipeline) in view.list.main.iter().zip(&work.pipelines) {
        if let Some((geometry, instances)) = bind_buffers(draw, &view.state, work, &atlas, &meshes, &mut pass)
        {
            pass.issue(pipeline, geometry, instances);
        }
    }
}

/// Returns what to draw, and its instances. `None` if it has no buffer, and so nothing to draw.
fn bind_buffers(
    draw: &Draw,
    view: &ViewState,
    work: &MainWork,
    atlas: &ChunkAtlas,
    meshes: &SharedMeshes,
    pass: &mut Pass,
) -> Option<(Geometry, std::ops::Range<u32>)> {
    let slot = |chunk: usize| atlas.slot(&view.selection.chunks[chunk].chunk);
    let (index_buffer, indices, instances) = match draw {
        Draw::Background(_) | Draw::Clouds => return Some((Geometry::FULLSCREEN, 0..1)),
        Draw::Impostors(run) => {
            pass.set_vertex_buffer(0, *slot(run.chunk).plants.as_ref()?.slice(..));
            return Some((Geometry::Vertices(0..4), run.instances.clone()));
        }
        Draw::Grass { rows } => (&meshes.indices, meshes.grass_row.clone(), 0..*rows),
        Draw::Models { model, instances } => {
            pass.set_vertex_buffer(0, *work.models.buffer()?.slice(..));
            pass.set_vertex_buffer(1, *meshes.model_vertices.slice(..));
            (&meshes.indices, meshes.models[*model].clone(), instances.clone())
        }
        Draw::Patches { first, instances } => {
            pass.set_vertex_buffer(0, *work.patches.buffer()?.slice(..));
            match first.kind.mesh() {
                None => (&meshes.indices, meshes.patches[first.decimation].clone(), instances.clone()),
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
