//! The shaders, and the pipelines made from them when each is first needed.

use bevy::platform::collections::HashMap;
use wgpu::{
    BindGroupLayout, CompareFunction, PrimitiveTopology, RenderPipeline, ShaderModule, TextureFormat,
    VertexAttribute, VertexBufferLayout, VertexStepMode, vertex_attr_array,
};

use super::{atlas::LIGHT_FORMAT, gpu::Gpu};
use crate::engine::{Quality, draw_list::Coat};

pub(in crate::engine) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

macro_rules! shaders {
    ($($name:literal),*) => {
        concat!($(include_str!(concat!("../../../assets/shaders/", $name, ".wgsl"))),*)
    };
}

const PATCH: &[VertexAttribute] = &vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x4];
const SOLID: &[VertexAttribute] = &vertex_attr_array![3 => Float32x3, 4 => Snorm8x4, 5 => Unorm8x4];
const PLANT: &[VertexAttribute] =
    &vertex_attr_array![0 => Sint32x2, 1 => Float32x2, 2 => Unorm8x4, 3 => Uint8x4];
const MODEL: &[VertexAttribute] =
    &vertex_attr_array![4 => Float32x3, 5 => Float32x3, 6 => Float32x4, 7 => Float32x4];
const RELIGHT: &[VertexAttribute] = &vertex_attr_array![0 => Float32x4];

/// What pipelines are made for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Output {
    pub format: TextureFormat,
    pub samples: u32,
    pub quality: Quality,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Pass {
    Horizons,
    Casters,
    Patches(Coat),
    Models,
    Impostors,
    Grass,
    Sky,
    Clouds,
}

impl Pass {
    /// The vertex and fragment shaders, and the attributes of instances and of vertices.
    fn stages(self) -> (&'static str, &'static str, [&'static [VertexAttribute]; 2]) {
        match self {
            Self::Horizons => ("bake_vertex", "bake_fragment", [RELIGHT, &[]]),
            Self::Casters => ("caster_vertex", "caster_fragment", [PLANT, &[]]),
            Self::Patches(Coat::Terraces) => ("solid_vertex", "terrace_fragment", [PATCH, SOLID]),
            Self::Patches(Coat::Caves) => ("solid_vertex", "cave_fragment", [PATCH, SOLID]),
            Self::Patches(Coat::CutCaves) => ("solid_vertex", "cut_cave_fragment", [PATCH, SOLID]),
            Self::Patches(Coat::Pit) => ("pit_vertex", "pit_fragment", [PATCH, &[]]),
            Self::Patches(Coat::Holed) => ("shore_vertex", "holed_fragment", [PATCH, &[]]),
            Self::Patches(Coat::Ground) => ("shore_vertex", "ground_fragment", [PATCH, &[]]),
            Self::Patches(Coat::Shore) => ("shore_vertex", "shore_fragment", [PATCH, &[]]),
            Self::Patches(Coat::OpenWater) => ("shore_vertex", "open_water_fragment", [PATCH, &[]]),
            Self::Patches(Coat::Bed) => ("ground_vertex", "bed_fragment", [PATCH, &[]]),
            Self::Patches(Coat::WaterSheet) => ("water_vertex", "water_sheet_fragment", [PATCH, &[]]),
            Self::Patches(Coat::Data) => ("ground_vertex", "data_fragment", [PATCH, &[]]),
            Self::Models => ("model_vertex", "model_fragment", [PLANT, MODEL]),
            Self::Impostors => ("impostor_vertex", "impostor_fragment", [PLANT, &[]]),
            Self::Grass => ("grass_vertex", "grass_fragment", [&[], &[]]),
            Self::Sky => ("sky_vertex", "sky_fragment", [&[], &[]]),
            Self::Clouds => ("cloud_vertex", "cloud_fragment", [&[], &[]]),
        }
    }
}

pub(super) struct Pipelines {
    pub output: Output,
    gpu: Gpu,
    layouts: [BindGroupLayout; 2],
    module: ShaderModule,
    made: HashMap<Pass, RenderPipeline>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu, layouts: &[BindGroupLayout; 2], output: Output) -> Self {
        // A camera with `Hdr` has a float target, and maps tones itself.
        let source = format!(
            "const QUALITY = {};\nconst TONE_MAP = {};\nconst MULTISAMPLED = {};\n{}",
            output.quality as u8,
            output.format != TextureFormat::Rgba16Float,
            output.samples > 1,
            shaders!(
                "frame", "atlas", "horizon", "air", "sky", "light", "ground", "water", "land", "solid",
                "caves", "plants", "grass"
            ),
        );
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let module =
            gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("farhills"), source });
        Self { output, gpu: gpu.clone(), layouts: layouts.clone(), module, made: HashMap::default() }
    }

    pub fn get(&mut self, pass: Pass) -> &RenderPipeline {
        if !self.made.contains_key(&pass) {
            self.made.insert(pass, self.make(pass));
        }
        &self.made[&pass]
    }

    fn make(&self, pass: Pass) -> RenderPipeline {
        let (vertex, fragment, attributes) = pass.stages();
        let buffers: Vec<_> = (attributes
            .into_iter()
            .zip([VertexStepMode::Instance, VertexStepMode::Vertex]))
        .filter_map(|(attributes, step_mode)| {
            let last = attributes.last()?;
            Some(VertexBufferLayout { array_stride: last.offset + last.format.size(), step_mode, attributes })
        })
        .collect();
        let makes_shadows = matches!(pass, Pass::Horizons | Pass::Casters);
        let samples = if makes_shadows { 1 } else { self.output.samples };
        let groups = self.layouts.each_ref().map(Some);
        let layout = self.gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &groups[..if makes_shadows { 1 } else { 2 }],
            ..Default::default()
        });
        let target = Some(wgpu::ColorTargetState {
            format: if pass == Pass::Horizons { LIGHT_FORMAT } else { self.output.format },
            blend: (pass == Pass::Clouds).then_some(wgpu::BlendState::ALPHA_BLENDING),
            write_mask: wgpu::ColorWrites::ALL,
        });
        let is_strip = matches!(pass, Pass::Horizons | Pass::Casters | Pass::Impostors);
        let is_cut_out = matches!(pass, Pass::Models | Pass::Impostors | Pass::Grass);
        let is_one_sided = matches!(pass, Pass::Patches(coat) if coat != Coat::WaterSheet);
        self.gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(fragment),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: &self.module,
                entry_point: Some(vertex),
                compilation_options: Default::default(),
                buffers: &buffers,
            },
            fragment: Some(wgpu::FragmentState {
                module: &self.module,
                entry_point: Some(fragment),
                compilation_options: Default::default(),
                targets: if pass == Pass::Casters { &[] } else { std::slice::from_ref(&target) },
            }),
            primitive: wgpu::PrimitiveState {
                topology: if is_strip {
                    PrimitiveTopology::TriangleStrip
                } else {
                    PrimitiveTopology::TriangleList
                },
                cull_mode: is_one_sided.then_some(wgpu::Face::Back),
                ..Default::default()
            },
            // The view's depth is reversed, as everywhere in Bevy: nearer is greater.
            depth_stencil: (pass != Pass::Horizons).then(|| wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(!matches!(pass, Pass::Sky | Pass::Clouds)),
                depth_compare: Some(if pass == Pass::Casters {
                    CompareFunction::Less
                } else {
                    CompareFunction::GreaterEqual
                }),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState {
                count: samples,
                mask: !0,
                alpha_to_coverage_enabled: is_cut_out && samples > 1,
            },
            multiview_mask: None,
            cache: None,
        })
    }
}
