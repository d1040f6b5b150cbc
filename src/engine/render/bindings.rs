//! The textures and samplers that frame.wgsl declares, and the two groups that bind them.

use wgpu::{
    AddressMode, BindGroup, BindGroupLayout, BindingResource, BindingType, Buffer, FilterMode,
    MipmapFilterMode, Sampler, SamplerBindingType, Texture, TextureFormat, TextureSampleType, TextureView,
    TextureViewDimension,
};

use super::{atlas::Atlas, frame::FrameUniform, gpu::Gpu};
use crate::engine::{
    daylight::SKY_TABLE,
    flora::textures,
    patterns::{BILLOW_SIDE, billows, patterns},
};

/// What does not depend on the land.
pub(super) struct Fixtures {
    pub uniform: Buffer,
    pub sky_table: Texture,
    samplers: [Sampler; 4],
    shadow_test: Sampler,
    patterns: Texture,
    billows: Texture,
    leaves: Texture,
    impostors: Texture,
    /// Of the group that every pass uses, and of the group with the shadows.
    pub layouts: [BindGroupLayout; 2],
}

impl Fixtures {
    pub fn new(gpu: &Gpu) -> Self {
        let sampler = |address, filter, mipmap_filter, compare| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: address,
                address_mode_v: address,
                address_mode_w: address,
                mag_filter: filter,
                min_filter: filter,
                mipmap_filter,
                compare,
                ..Default::default()
            })
        };
        let (clamp, linear) = (AddressMode::ClampToEdge, FilterMode::Linear);
        let (patterns, billows) = rayon::join(patterns, billows);
        let (leaves, impostors) = textures(&patterns);
        Self {
            uniform: gpu.device.create_buffer(&wgpu::BufferDescriptor {
                label: Some("farhills frame"),
                size: size_of::<FrameUniform>() as u64,
                usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
                mapped_at_creation: false,
            }),
            sky_table: gpu.table(SKY_TABLE.map(|texels| texels as u32), TextureFormat::Rgba16Float),
            samplers: [
                sampler(clamp, linear, MipmapFilterMode::Nearest, None),
                sampler(AddressMode::Repeat, linear, MipmapFilterMode::Linear, None),
                sampler(clamp, FilterMode::Nearest, MipmapFilterMode::Nearest, None),
                sampler(clamp, linear, MipmapFilterMode::Linear, None),
            ],
            shadow_test: sampler(
                clamp,
                linear,
                MipmapFilterMode::Nearest,
                Some(wgpu::CompareFunction::LessEqual),
            ),
            patterns: gpu.layers(&patterns),
            billows: gpu.volume(BILLOW_SIDE as u32, &billows),
            leaves: gpu.layers(&leaves),
            impostors: gpu.layers(&impostors),
            layouts: layouts(gpu),
        }
    }

    pub fn bind(&self, gpu: &Gpu, atlas: &Atlas, plant_shadows: &Texture) -> [BindGroup; 2] {
        let textures = [
            &atlas.pages,
            &atlas.levels,
            &atlas.shape,
            &atlas.colour,
            &atlas.cover,
            &self.sky_table,
            &self.patterns,
            &self.billows,
            &self.leaves,
            &self.impostors,
        ];
        let (views, shadow_views) = (textures.map(whole_view), [&atlas.light, plant_shadows].map(whole_view));
        let common = [self.uniform.as_entire_binding()]
            .into_iter()
            .chain(self.samplers.iter().map(BindingResource::Sampler))
            .chain(views.iter().map(BindingResource::TextureView));
        let shadows = shadow_views
            .iter()
            .map(BindingResource::TextureView)
            .chain([BindingResource::Sampler(&self.shadow_test)]);
        let group = |layout, resources: Vec<BindingResource>| {
            let entries: Vec<_> = (0..)
                .zip(resources)
                .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
                .collect();
            gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: Some("farhills"),
                layout,
                entries: &entries,
            })
        };
        [group(&self.layouts[0], common.collect()), group(&self.layouts[1], shadows.collect())]
    }
}

pub(in crate::engine) fn whole_view(texture: &Texture) -> TextureView {
    texture.create_view(&Default::default())
}

fn layouts(gpu: &Gpu) -> [BindGroupLayout; 2] {
    use TextureViewDimension::{D2, D2Array, D3};
    let texture = |sample_type, view_dimension| BindingType::Texture {
        sample_type,
        view_dimension,
        multisampled: false,
    };
    let filtered = |dimension| texture(TextureSampleType::Float { filterable: true }, dimension);
    let filtering = BindingType::Sampler(SamplerBindingType::Filtering);
    let common = [
        BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        },
        filtering,
        filtering,
        BindingType::Sampler(SamplerBindingType::NonFiltering),
        filtering,
        texture(TextureSampleType::Uint, D2),
        texture(TextureSampleType::Float { filterable: false }, D2),
        filtered(D2),
        filtered(D2),
        filtered(D2),
        filtered(D2),
        filtered(D2Array),
        filtered(D3),
        filtered(D2Array),
        filtered(D2Array),
    ];
    let shadows = [
        filtered(D2),
        texture(TextureSampleType::Depth, D2Array),
        BindingType::Sampler(SamplerBindingType::Comparison),
    ];
    [&common[..], &shadows].map(|types| {
        let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
        let entries: Vec<_> = (0..)
            .zip(types)
            .map(|(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
            .collect();
        gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: Some("farhills"),
            entries: &entries,
        })
    })
}
