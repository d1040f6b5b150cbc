//! The draws that cover a whole target and read a temporal view's textures.

use bevy::{
    prelude::*,
    render::{
        RenderApp,
        render_resource::{binding_types::*, *},
        renderer::RenderDevice,
    },
};

use super::{
    gpu::GpuTexture,
    history::{COLOUR_FORMAT, DEPTH_FORMAT},
    pipeline::{CLOUD_BLEND, Program, Variant, add_pipelines, add_scene_targets, add_target, depth_test},
    recorder::{Geometry, Pass},
    shaders::Shaders,
};
use crate::engine::quality::Quality;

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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ScreenDraw {
    CloudMask,
    SmallClouds,
    EnlargedClouds,
    Blur,
    Resolve,
    Present { format: TextureFormat, tone_maps: bool },
}

impl ScreenDraw {
    fn inputs(self) -> &'static [ScreenInput] {
        use ScreenInput::*;
        match self {
            Self::CloudMask | Self::SmallClouds => &[Depths],
            Self::EnlargedClouds => &[Colours],
            Self::Blur => &[Colours, Depths],
            Self::Resolve => &[Colours, Depths, Motions, History],
            Self::Present { .. } => &[History],
        }
    }

    fn layout(self) -> BindGroupLayoutDescriptor {
        let entry = |&input: &ScreenInput| {
            let kind = match input {
                ScreenInput::Depths => texture_depth_2d(),
                _ => texture_2d(TextureSampleType::Float { filterable: true }),
            };
            kind.build(input as u32, ShaderStages::FRAGMENT)
        };
        BindGroupLayoutDescriptor::new(
            "farhills screen",
            &self.inputs().iter().map(entry).collect::<Vec<_>>(),
        )
    }

    /// Draws it with a texture for each of its inputs, in their order.
    pub fn issue(
        self,
        pass: &mut Pass,
        device: &RenderDevice,
        (pipeline, common): (CachedRenderPipelineId, &BindGroup),
        textures: &[&GpuTexture],
    ) {
        let entries = self.inputs().iter().zip(textures).map(|(&input, texture)| BindGroupEntry {
            binding: input as u32,
            resource: texture.view.into_binding(),
        });
        let layout = pass.cache.get_bind_group_layout(&self.layout());
        pass.bind(&[
            common,
            &device.create_bind_group("farhills screen", &layout, &entries.collect::<Vec<_>>()),
        ]);
        pass.issue(pipeline, Geometry::FULLSCREEN, 0..1);
    }
}

impl Variant for ScreenDraw {
    fn descriptor(self, shaders: &Shaders, quality: Quality) -> RenderPipelineDescriptor {
        let (file, vertex, fragment) = match self {
            Self::CloudMask => ("clouds", "mask_vertex", "cloud_mask_fragment"),
            Self::SmallClouds => ("clouds", "cloud_vertex", "small_cloud_fragment"),
            Self::EnlargedClouds => ("clouds", "cloud_vertex", "enlarged_cloud_fragment"),
            Self::Blur => ("depth_of_field", "blur_vertex", "blur_fragment"),
            Self::Resolve => ("resolve", "resolve_vertex", "resolve_fragment"),
            Self::Present { .. } => ("present", "present_vertex", "present_fragment"),
        };
        let def = if matches!(self, Self::Present { tone_maps: true, .. }) { "TONE_MAP" } else { "TEMPORAL" };
        let mut descriptor =
            Program { file, vertex, fragment }.descriptor(shaders, quality, vec![def.into()], vec![]);
        descriptor.layout.push(self.layout());
        match self {
            Self::CloudMask => add_target(&mut descriptor, COLOUR_FORMAT, None, ColorWrites::empty()),
            Self::EnlargedClouds => add_scene_targets(&mut descriptor, Some(CLOUD_BLEND), ColorWrites::ALL),
            Self::Present { format, .. } => add_target(&mut descriptor, format, None, ColorWrites::ALL),
            _ => add_target(&mut descriptor, COLOUR_FORMAT, None, ColorWrites::ALL),
        }
        descriptor.depth_stencil = match self {
            Self::CloudMask => depth_test(DEPTH_FORMAT, CompareFunction::Always, true),
            Self::SmallClouds | Self::EnlargedClouds => {
                depth_test(DEPTH_FORMAT, CompareFunction::GreaterEqual, false)
            }
            _ => None,
        };
        descriptor
    }
}
