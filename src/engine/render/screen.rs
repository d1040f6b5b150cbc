//! The draws that cover a whole target and read a temporal view's textures.

use bevy::{
    prelude::*,
    render::{
        RenderApp,
        render_resource::{binding_types::*, *},
    },
};

use super::{
    bindings,
    gpu::GpuTexture,
    history::{COLOUR_FORMAT, DEPTH_FORMAT},
    pipeline::{CLOUD_BLEND, Program, Variant, add_pipelines, add_scene_targets, add_target, depth_test},
    recorder::{Geometry, Pass},
    shaders::Shaders,
};
use crate::engine::{quality::Quality, view::draw_list::WeatherLayer};

/// It leaves alpha as it is.
pub(super) const MULTIPLY_COLOUR: BlendState = BlendState {
    color: BlendComponent {
        src_factor: BlendFactor::Zero,
        dst_factor: BlendFactor::Src,
        operation: BlendOperation::Add,
    },
    alpha: BlendComponent {
        src_factor: BlendFactor::Zero,
        dst_factor: BlendFactor::One,
        operation: BlendOperation::Add,
    },
};

pub(super) fn plugin(app: &mut App) {
    add_pipelines::<ScreenDraw>(app.sub_app_mut(RenderApp));
}

/// The bindings of screen.wgsl, in order.
#[derive(Clone, Copy)]
pub(super) enum ScreenInput {
    Colours,
    Depths,
    Motions,
    History,
    SmallDepths,
    Exposure,
    Bloom,
    Surround,
}

pub(super) fn input_layout(inputs: &[ScreenInput]) -> BindGroupLayoutDescriptor {
    let entry = |&input: &ScreenInput| {
        let kind = match input {
            ScreenInput::Depths | ScreenInput::SmallDepths => texture_depth_2d(),
            _ => texture_2d(TextureSampleType::Float { filterable: true }),
        };
        kind.build(input as u32, ShaderStages::FRAGMENT)
    };
    BindGroupLayoutDescriptor::new("farhills screen", &inputs.iter().map(entry).collect::<Vec<_>>())
}

/// Binds a view's two groups, and a third with a texture for each of the inputs.
pub(super) fn bind_inputs(
    pass: &mut Pass,
    [common, shadows]: &[BindGroup; 2],
    inputs: &[ScreenInput],
    textures: &[&GpuTexture],
) {
    let entries = inputs.iter().zip(textures).map(|(&input, texture)| BindGroupEntry {
        binding: input as u32,
        resource: texture.view.into_binding(),
    });
    let layout = pass.cache.get_bind_group_layout(&input_layout(inputs));
    let group = pass.device.create_bind_group("farhills screen", &layout, &entries.collect::<Vec<_>>());
    pass.bind(&[common, shadows, &group]);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ScreenDraw {
    Occlusion,
    /// Over the scene, or into a target of half its size.
    Weather {
        layer: WeatherLayer,
        is_small: bool,
    },
    SmallDepths,
    /// The small weather, where clouds can be or everywhere.
    Enlarged {
        has_only_clouds: bool,
    },
    Blur,
    Resolve,
    Summary,
    Exposure,
    Surround,
    Present {
        format: TextureFormat,
        tone_maps: bool,
    },
}

impl ScreenDraw {
    fn inputs(self) -> &'static [ScreenInput] {
        use ScreenInput::*;
        match self {
            Self::Occlusion | Self::Weather { .. } | Self::SmallDepths => &[Depths],
            Self::Enlarged { .. } => &[Colours, Depths, SmallDepths],
            Self::Blur => &[Colours, Depths],
            Self::Resolve => &[Colours, Depths, Motions, History],
            Self::Summary => &[History],
            Self::Exposure => &[Colours],
            Self::Surround => &[Colours, Exposure],
            Self::Present { .. } => &[History, Bloom, Surround],
        }
    }

    fn program(self) -> Program {
        let (file, vertex, fragment) = match self {
            Self::Occlusion => ("occlusion", "occlusion_vertex", "occlusion_fragment"),
            Self::Weather { layer: WeatherLayer::Clouds, .. } => {
                ("weather", "cloud_vertex", "cloud_fragment")
            }
            Self::Weather { layer: WeatherLayer::Mist, .. } => ("weather", "air_vertex", "mist_fragment"),
            Self::Weather { layer: WeatherLayer::Shafts, .. } => ("weather", "air_vertex", "shaft_fragment"),
            Self::SmallDepths => ("weather", "air_vertex", "small_depth_fragment"),
            Self::Enlarged { has_only_clouds: true } => ("weather", "cloud_vertex", "enlarged_fragment"),
            Self::Enlarged { has_only_clouds: false } => ("weather", "air_vertex", "enlarged_fragment"),
            Self::Blur => ("depth_of_field", "blur_vertex", "blur_fragment"),
            Self::Resolve => ("resolve", "resolve_vertex", "resolve_fragment"),
            Self::Summary => ("metering", "meter_vertex", "summary_fragment"),
            Self::Exposure => ("metering", "meter_vertex", "exposure_fragment"),
            Self::Surround => ("metering", "meter_vertex", "surround_fragment"),
            Self::Present { .. } => ("present", "present_vertex", "present_fragment"),
        };
        Program { file, vertex, fragment }
    }

    /// Draws it with a texture for each of its inputs, in their order.
    pub fn issue(
        self,
        pass: &mut Pass,
        (pipeline, groups): (CachedRenderPipelineId, &[BindGroup; 2]),
        textures: &[&GpuTexture],
    ) {
        bind_inputs(pass, groups, self.inputs(), textures);
        pass.issue(pipeline, Geometry::FULLSCREEN, 0..1);
    }
}

impl Variant for ScreenDraw {
    fn descriptor(self, shaders: &Shaders, quality: Quality) -> RenderPipelineDescriptor {
        let def = match self {
            Self::Present { tone_maps: true, .. } => "TONE_MAP",
            Self::Weather { is_small: true, .. } => "HALF_SIZE",
            _ => "TEMPORAL",
        };
        let mut descriptor = self.program().descriptor(shaders, quality, vec![def.into()], vec![]);
        descriptor.layout.extend([bindings::layout(&bindings::groups()[1]), input_layout(self.inputs())]);
        let mut add_colour = |blend| add_target(&mut descriptor, COLOUR_FORMAT, blend, ColorWrites::ALL);
        match self {
            Self::SmallDepths => {}
            Self::Occlusion => add_colour(Some(MULTIPLY_COLOUR)),
            Self::Weather { is_small: true, .. } => {
                add_colour(Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING))
            }
            Self::Weather { .. } | Self::Enlarged { .. } => {
                add_scene_targets(&mut descriptor, Some(CLOUD_BLEND), ColorWrites::ALL)
            }
            Self::Blur | Self::Resolve | Self::Summary => add_colour(None),
            Self::Exposure => add_colour(Some(BlendState::ALPHA_BLENDING)),
            Self::Surround => [None; 2].into_iter().for_each(add_colour),
            Self::Present { format, .. } => add_target(&mut descriptor, format, None, ColorWrites::ALL),
        }
        descriptor.depth_stencil = match self {
            Self::Occlusion => depth_test(DEPTH_FORMAT, CompareFunction::Less, false),
            Self::SmallDepths => depth_test(DEPTH_FORMAT, CompareFunction::Always, true),
            Self::Weather { .. } | Self::Enlarged { .. } => {
                depth_test(DEPTH_FORMAT, CompareFunction::GreaterEqual, false)
            }
            _ => None,
        };
        descriptor
    }
}
