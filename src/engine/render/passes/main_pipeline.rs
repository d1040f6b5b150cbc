//! The pipelines of the main pass.

use bevy::{render::render_resource::*, shader::ShaderDefVal};

use crate::{
    engine::{
        quality::Quality,
        render::{
            bindings,
            history::DEPTH_FORMAT,
            pipeline::{CLOUD_BLEND, Program, Variant, add_scene_targets, add_target, depth_test},
            screen::{ScreenInput, input_layout},
            shaders::Shaders,
            vertices::{PatchInstance, VertexData},
        },
        streaming::{chunk_mesh::MeshVertex, chunk_plants::PlantInstance, clutter::SprayInstance},
        view::{
            draw_list::{Background, Detail, Draw, PatchKind, PlantBatch, PlantStage},
            state::{Style, ViewState},
        },
    },
    flora::{catalogue::is_rock, model::ModelVertex},
};

/// A leaf's alpha is its coverage. Left in the target, it would let another camera's picture through.
const KEEP_OPAQUE: BlendState = BlendState { color: BlendComponent::REPLACE, alpha: BlendComponent::OVER };

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::engine::render) enum DrawKind {
    Grass(PlantStage),
    Models(PlantStage),
    Impostors(PlantStage),
    Rocks,
    Stones,
    Spray,
    Patches(PatchKind, Detail),
    Background(Background),
    Clouds,
}

impl DrawKind {
    /// Every kind, the commonest first.
    pub fn all() -> impl Iterator<Item = Self> {
        use {Background::*, PatchKind::*, PlantStage::*};
        let plants = [Whole, Depth, Colour]
            .map(|stage| [Self::Impostors(stage), Self::Models(stage), Self::Grass(stage)]);
        let patches = [
            Ground,
            Shore,
            OpenWater,
            Seabed,
            WaterUnderside,
            Terraces,
            TerraceWater,
            Caves,
            CaveMouth,
            CutawayCaves,
            CutawayPit,
            Data,
        ];
        [Self::Impostors(Distant), Self::Rocks, Self::Stones, Self::Spray, Self::Clouds]
            .into_iter()
            .chain(plants.into_iter().flatten())
            .chain([Sky, StarrySky, Underwater, HoleMarker].map(Self::Background))
            .chain(
                patches
                    .into_iter()
                    .flat_map(|kind| kind.details().iter().map(move |&detail| Self::Patches(kind, detail))),
            )
    }

    pub fn of(draw: &Draw) -> Self {
        match *draw {
            Draw::Plants(PlantBatch::Grass { .. }, stage) => Self::Grass(stage),
            Draw::Plants(PlantBatch::Stones { .. }, _) => Self::Stones,
            Draw::Plants(PlantBatch::Models { model, .. }, _) if is_rock(model as u8) => Self::Rocks,
            Draw::Spray => Self::Spray,
            Draw::Plants(PlantBatch::Models { .. }, stage) => Self::Models(stage),
            Draw::Plants(PlantBatch::Impostors(_), stage) => Self::Impostors(stage),
            Draw::Patches { first, .. } => Self::Patches(first.kind, first.detail),
            Draw::Background(background) => Self::Background(background),
            Draw::Clouds => Self::Clouds,
        }
    }

    pub fn plant_stage(self) -> Option<PlantStage> {
        match self {
            Self::Grass(stage) | Self::Models(stage) | Self::Impostors(stage) => Some(stage),
            _ => None,
        }
    }

    pub fn is_only_under_water(self) -> bool {
        matches!(
            self,
            Self::Patches(PatchKind::Seabed | PatchKind::WaterUnderside, _)
                | Self::Background(Background::Underwater)
        )
    }

    fn program(self) -> Program {
        let (file, vertex, fragment) = match self {
            Self::Grass(PlantStage::Depth) => ("grass", "grass_vertex", "grass_depth_fragment"),
            Self::Grass(_) => ("grass", "grass_vertex", "grass_fragment"),
            Self::Models(PlantStage::Depth) => ("plants", "model_vertex", "model_depth_fragment"),
            Self::Models(_) => ("plants", "model_vertex", "model_fragment"),
            Self::Impostors(PlantStage::Depth) => ("plants", "impostor_vertex", "impostor_depth_fragment"),
            Self::Impostors(_) => ("plants", "impostor_vertex", "impostor_fragment"),
            Self::Rocks => ("rocks", "rock_vertex", "rock_fragment"),
            Self::Stones => ("stones", "stone_vertex", "stone_fragment"),
            Self::Spray => ("spray", "spray_vertex", "spray_fragment"),
            Self::Patches(PatchKind::Caves, _) => ("caves", "cave_vertex", "cave_fragment"),
            Self::Patches(PatchKind::CutawayCaves, _) => ("cutaway", "passage_vertex", "passage_fragment"),
            Self::Patches(PatchKind::CutawayPit, _) => ("cutaway", "pit_vertex", "pit_fragment"),
            Self::Patches(PatchKind::Terraces, _) => ("terraces", "terrace_vertex", "terrace_fragment"),
            Self::Patches(PatchKind::CaveMouth, _) => ("terrain", "top_vertex", "cave_mouth_fragment"),
            Self::Patches(PatchKind::Ground, _) => ("terrain", "top_vertex", "ground_fragment"),
            Self::Patches(PatchKind::Shore, _) => ("terrain", "top_vertex", "shore_fragment"),
            Self::Patches(PatchKind::OpenWater, _) => ("terrain", "top_vertex", "open_water_fragment"),
            Self::Patches(PatchKind::Seabed, _) => ("terrain", "ground_vertex", "seabed_fragment"),
            Self::Patches(PatchKind::TerraceWater, _) => {
                ("terrain", "water_vertex", "terrace_water_fragment")
            }
            Self::Patches(PatchKind::WaterUnderside, _) => {
                ("terrain", "water_vertex", "water_underside_fragment")
            }
            Self::Patches(PatchKind::Data, _) => ("terrain", "ground_vertex", "data_fragment"),
            Self::Background(Background::Sky) => ("sky", "sky_vertex", "sky_fragment"),
            Self::Background(Background::StarrySky) => ("sky", "sky_vertex", "starry_sky_fragment"),
            Self::Background(Background::Underwater) => ("sky", "sky_vertex", "underwater_fragment"),
            Self::Background(Background::HoleMarker) => ("sky", "sky_vertex", "hole_marker_fragment"),
            Self::Clouds => ("weather", "cloud_vertex", "game_cloud_fragment"),
        };
        Program { file, vertex, fragment }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::engine::render) enum Target {
    /// The scene of a temporal view.
    Scene,
    /// A game's own.
    Camera { format: TextureFormat, samples: u32 },
}

/// What a shader branches on for a whole frame belongs here, and not in a uniform. Mesa 22's
/// software driver may compile a shader that branches on a uniform in every frame, and keep each copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::engine::render) struct MainPipeline {
    pub kind: DrawKind,
    pub style: Style,
    pub is_underwater: bool,
    pub is_orthographic: bool,
    pub target: Target,
}

impl MainPipeline {
    pub fn new(kind: DrawKind, view: &ViewState, target: Target) -> Self {
        let has_style = matches!(kind, DrawKind::Patches(..)) || view.style.shows_data();
        Self {
            kind,
            style: if has_style { view.style } else { Style::Natural },
            is_underwater: view.eye_depth_m > 0.0,
            is_orthographic: view.lens.is_orthographic(),
            target,
        }
    }

    fn shader_defs(self) -> Vec<ShaderDefVal> {
        let (tone_maps, is_multisampled) = match self.target {
            Target::Scene => (self.style.shows_data(), false),
            // A camera with `Hdr` has a float target, and does its own tone mapping.
            Target::Camera { format, samples } => (format != TextureFormat::Rgba16Float, samples > 1),
        };
        let flags = [
            ("TEMPORAL", self.target == Target::Scene),
            ("TONE_MAP", tone_maps),
            ("ALPHA_TO_COVERAGE", is_multisampled),
            ("ORTHOGRAPHIC", self.is_orthographic),
            ("UNDERWATER", self.is_underwater),
            ("CLOSE", matches!(self.kind, DrawKind::Rocks | DrawKind::Patches(_, Detail::Close))),
            (
                "DISTANT",
                matches!(
                    self.kind,
                    DrawKind::Impostors(PlantStage::Distant) | DrawKind::Patches(_, Detail::Distant)
                ),
            ),
            ("OVER_DEPTH", self.kind.plant_stage() == Some(PlantStage::Colour)),
        ];
        let style = ShaderDefVal::UInt("FARHILLS_STYLE".into(), self.style as u32);
        flags.into_iter().filter(|(_, is_set)| *is_set).map(|(name, _)| name.into()).chain([style]).collect()
    }
}

impl Variant for MainPipeline {
    fn descriptor(self, shaders: &Shaders, quality: Quality) -> RenderPipelineDescriptor {
        let (kind, stage) = (self.kind, self.kind.plant_stage());
        let buffers = match kind {
            DrawKind::Grass(_) | DrawKind::Stones | DrawKind::Background(_) | DrawKind::Clouds => vec![],
            DrawKind::Spray => vec![SprayInstance::layout()],
            DrawKind::Models(_) | DrawKind::Rocks => vec![PlantInstance::layout(), ModelVertex::layout()],
            DrawKind::Impostors(_) => vec![PlantInstance::layout()],
            DrawKind::Patches(patch, _) if patch.mesh().is_some() => {
                vec![PatchInstance::layout(), MeshVertex::layout()]
            }
            DrawKind::Patches(..) => vec![PatchInstance::layout()],
        };
        let mut descriptor = kind.program().descriptor(shaders, quality, self.shader_defs(), buffers);
        descriptor
            .layout
            .extend([bindings::layout(&bindings::groups()[1]), input_layout(&[ScreenInput::Colours])]);
        let blend = |blend| matches!(kind, DrawKind::Clouds | DrawKind::Spray).then_some(blend);
        let writes = if stage == Some(PlantStage::Depth) { ColorWrites::empty() } else { ColorWrites::ALL };
        match self.target {
            Target::Scene => add_scene_targets(&mut descriptor, blend(CLOUD_BLEND), writes),
            Target::Camera { format, samples } => {
                let covers = samples > 1 && stage.is_some();
                let blend = blend(BlendState::PREMULTIPLIED_ALPHA_BLENDING).or(covers.then_some(KEEP_OPAQUE));
                add_target(&mut descriptor, format, blend, writes);
                descriptor.multisample.count = samples;
                descriptor.multisample.alpha_to_coverage_enabled = covers;
            }
        }
        if matches!(kind, DrawKind::Impostors(_)) {
            descriptor.primitive.topology = PrimitiveTopology::TriangleStrip;
        }
        if matches!(kind, DrawKind::Patches(patch, _) if !matches!(patch, PatchKind::TerraceWater | PatchKind::WaterUnderside))
        {
            descriptor.primitive.cull_mode = Some(Face::Back);
        }
        // Depth is reversed, as everywhere in Bevy: nearer is greater.
        descriptor.depth_stencil = match (kind, stage) {
            (_, Some(PlantStage::Colour)) => depth_test(DEPTH_FORMAT, CompareFunction::Equal, false),
            (DrawKind::Background(_) | DrawKind::Clouds | DrawKind::Spray, _) => {
                depth_test(DEPTH_FORMAT, CompareFunction::GreaterEqual, false)
            }
            _ => depth_test(DEPTH_FORMAT, CompareFunction::GreaterEqual, true),
        };
        descriptor
    }
}
