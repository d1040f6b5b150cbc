//! Short ways to make and fill textures and buffers.

use bevy::{
    ecs::system::SystemParam,
    prelude::*,
    render::{
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
    },
};
use bytemuck::Pod;

use crate::textures::Bitmap;

const COPIED: TextureUsages = TextureUsages::COPY_SRC.union(TextureUsages::COPY_DST);

#[derive(SystemParam)]
pub(super) struct Gpu<'w> {
    pub device: Res<'w, RenderDevice>,
    pub queue: Res<'w, RenderQueue>,
}

/// A texture with a view of all of it.
pub(super) struct GpuTexture {
    pub texture: Texture,
    pub view: TextureView,
}

impl GpuTexture {
    /// In texels.
    pub fn size(&self) -> UVec2 {
        UVec2::new(self.texture.width(), self.texture.height())
    }
}

impl From<Texture> for GpuTexture {
    fn from(texture: Texture) -> Self {
        Self { view: texture.create_view(&default()), texture }
    }
}

fn descriptor(
    label: &str,
    size: [u32; 3],
    format: TextureFormat,
    usage: TextureUsages,
) -> TextureDescriptor<'_> {
    TextureDescriptor {
        label: Some(label),
        size: Extent3d { width: size[0], height: size[1], depth_or_array_layers: size[2] },
        mip_level_count: 1,
        sample_count: 1,
        dimension: TextureDimension::D2,
        format,
        usage: usage | TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    }
}

impl Gpu<'_> {
    /// A texture that [`Gpu::write`] fills.
    pub fn data_texture(&self, label: &str, [width, height]: [u32; 2], format: TextureFormat) -> GpuTexture {
        self.device.create_texture(&descriptor(label, [width, height, 1], format, COPIED)).into()
    }

    /// A texture that one pass draws into and another reads. The size is width, height and layers.
    pub fn render_target(&self, label: &str, size: [u32; 3], format: TextureFormat) -> GpuTexture {
        self.device.create_texture(&descriptor(label, size, format, TextureUsages::RENDER_ATTACHMENT)).into()
    }

    /// A render target that can be copied too, which may cost it the GPU's compression.
    pub fn copied_target(&self, label: &str, [width, height]: [u32; 2], format: TextureFormat) -> GpuTexture {
        self.device
            .create_texture(&descriptor(
                label,
                [width, height, 1],
                format,
                COPIED | TextureUsages::RENDER_ATTACHMENT,
            ))
            .into()
    }

    /// The same with any number of samples in a texel.
    #[cfg(feature = "engine")]
    pub fn copied_samples(
        &self,
        label: &str,
        size: UVec2,
        format: TextureFormat,
        samples: u32,
    ) -> GpuTexture {
        let single =
            descriptor(label, [size.x, size.y, 1], format, COPIED | TextureUsages::RENDER_ATTACHMENT);
        self.device.create_texture(&TextureDescriptor { sample_count: samples, ..single }).into()
    }

    /// Keeps `target` if it has this size, and otherwise puts a new render target there. No size frees it.
    pub fn fit_target(
        &self,
        target: &mut Option<GpuTexture>,
        label: &str,
        size: Option<UVec2>,
        format: TextureFormat,
    ) {
        if target.as_ref().map(GpuTexture::size) != size {
            *target = size.map(|size| self.render_target(label, [size.x, size.y, 1], format));
        }
    }

    /// With mipmaps. The layers have one size.
    pub fn texture_array(&self, label: &str, layers: &[Bitmap]) -> GpuTexture {
        let side = layers[0].side as u32;
        let size = [side, side, layers.len() as u32];
        let mut descriptor = descriptor(label, size, TextureFormat::Rgba8Unorm, TextureUsages::empty());
        descriptor.mip_level_count = side.ilog2() + 1;
        let bytes: Vec<u8> = layers.iter().flat_map(Bitmap::mip_chain).collect();
        self.device
            .create_texture_with_data(&self.queue, &descriptor, TextureDataOrder::LayerMajor, &bytes)
            .into()
    }

    /// A cube with one channel.
    pub fn texture_3d(&self, label: &str, side: u32, values: &[u8]) -> GpuTexture {
        let mut descriptor = descriptor(label, [side; 3], TextureFormat::R8Unorm, TextureUsages::empty());
        descriptor.dimension = TextureDimension::D3;
        self.device
            .create_texture_with_data(&self.queue, &descriptor, TextureDataOrder::LayerMajor, values)
            .into()
    }

    /// Fills a rectangle, given by its corner and its size in texels.
    pub fn write<T: Pod>(
        &self,
        target: &GpuTexture,
        [x, y]: [u32; 2],
        [width, height]: [u32; 2],
        values: &[T],
    ) {
        let bytes: &[u8] = bytemuck::cast_slice(values);
        self.queue.write_texture(
            TexelCopyTextureInfo { origin: Origin3d { x, y, z: 0 }, ..target.texture.as_image_copy() },
            bytes,
            TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(bytes.len() as u32 / height),
                rows_per_image: None,
            },
            Extent3d { width, height, depth_or_array_layers: 1 },
        );
    }

    /// Submits commands at once, ahead of the frame's own.
    pub fn submit(&self, record: impl FnOnce(&mut CommandEncoder)) {
        let mut encoder = self.device.create_command_encoder(&default());
        record(&mut encoder);
        self.queue.submit([encoder.finish()]);
    }

    /// Vertices, instances or indices that never change. There must be some: an empty buffer cannot be bound.
    pub fn static_buffer<T: Pod>(&self, label: &str, values: &[T]) -> Buffer {
        let (size, usage) =
            (size_of_val(values) as u64, BufferUsages::VERTEX | BufferUsages::INDEX | BufferUsages::COPY_DST);
        // A buffer that is mapped as it is made would panic if there is no memory for it.
        let buffer = self.device.create_buffer(&BufferDescriptor {
            label: Some(label),
            size,
            usage,
            mapped_at_creation: false,
        });
        self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(values));
        buffer
    }
}

/// Instances that are written anew in each frame, into the same buffer.
#[derive(Deref)]
pub(super) struct InstanceBuffer<T: Pod>(RawBufferVec<T>);

impl<T: Pod> Default for InstanceBuffer<T> {
    fn default() -> Self {
        Self(RawBufferVec::new(BufferUsages::VERTEX))
    }
}

impl<T: Pod> InstanceBuffer<T> {
    pub fn write(&mut self, gpu: &Gpu, instances: impl IntoIterator<Item = T>) {
        self.0.clear();
        self.0.extend(instances);
        if !self.0.is_empty() {
            self.0.reserve(self.0.len().next_power_of_two(), &gpu.device);
            self.0.write_buffer(&gpu.device, &gpu.queue);
        }
    }
}
