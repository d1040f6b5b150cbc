//! Short ways to make and fill textures and buffers.

use bytemuck::Pod;
use wgpu::{
    Buffer, BufferUsages, Device, Extent3d, Queue, Texture, TextureFormat, TextureUsages,
    util::{BufferInitDescriptor, DeviceExt, TextureDataOrder},
};

use crate::engine::texels::Texels;

#[derive(Clone)]
pub(in crate::engine) struct Gpu {
    pub device: Device,
    pub queue: Queue,
}

pub(in crate::engine) fn describe(
    [width, height, layers]: [u32; 3],
    format: TextureFormat,
    usage: TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: Some("farhills"),
        size: Extent3d { width, height, depth_or_array_layers: layers },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    }
}

impl Gpu {
    /// A texture that shaders read and [`Gpu::write`] fills.
    pub(super) fn table(&self, [width, height]: [u32; 2], format: TextureFormat) -> Texture {
        self.device.create_texture(&describe(
            [width, height, 1],
            format,
            TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
        ))
    }

    /// A texture that one pass draws into and another reads.
    pub(super) fn canvas(&self, size: [u32; 3], format: TextureFormat) -> Texture {
        self.device.create_texture(&describe(
            size,
            format,
            TextureUsages::TEXTURE_BINDING | TextureUsages::RENDER_ATTACHMENT,
        ))
    }

    /// An array of pictures of one size, with mipmaps.
    pub(super) fn layers(&self, layers: &[Texels]) -> Texture {
        let side = layers[0].side as u32;
        let mut descriptor = describe(
            [side, side, layers.len() as u32],
            TextureFormat::Rgba8Unorm,
            TextureUsages::TEXTURE_BINDING,
        );
        descriptor.mip_level_count = side.ilog2() + 1;
        let bytes: Vec<u8> = layers.iter().flat_map(Texels::mip_chain).collect();
        self.device.create_texture_with_data(&self.queue, &descriptor, TextureDataOrder::LayerMajor, &bytes)
    }

    pub(super) fn volume(&self, side: u32, values: &[u8]) -> Texture {
        let mut descriptor = describe([side; 3], TextureFormat::R8Unorm, TextureUsages::TEXTURE_BINDING);
        descriptor.dimension = wgpu::TextureDimension::D3;
        self.device.create_texture_with_data(&self.queue, &descriptor, TextureDataOrder::LayerMajor, values)
    }

    pub(super) fn write<T: Pod>(
        &self,
        texture: &Texture,
        [x, y]: [u32; 2],
        [width, height]: [u32; 2],
        values: &[T],
    ) {
        let bytes: &[u8] = bytemuck::cast_slice(values);
        self.queue.write_texture(
            wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x, y, z: 0 }, ..texture.as_image_copy() },
            bytes,
            wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(bytes.len() as u32 / height),
                rows_per_image: None,
            },
            Extent3d { width, height, depth_or_array_layers: 1 },
        );
    }

    /// A buffer of vertices, instances or indices. It is never empty, since an empty one cannot
    /// be bound.
    pub(super) fn buffer<T: Pod>(&self, values: &[T]) -> Buffer {
        let contents = if values.is_empty() { &[0; 64] } else { bytemuck::cast_slice(values) };
        let usage = BufferUsages::VERTEX | BufferUsages::INDEX;
        self.device.create_buffer_init(&BufferInitDescriptor { label: Some("farhills"), contents, usage })
    }
}
