//! A render target for one tile, and its way back to the CPU.

use bevy::{
    prelude::*,
    render::{
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
        texture::ManualTextureView,
    },
};

use super::error::PictureError;

const FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
const TEXEL_BYTES: usize = 4;
pub(super) const PIXEL_BYTES: usize = 3;

pub(super) struct TileTarget {
    texture: Texture,
}

impl TileTarget {
    pub fn new(device: &RenderDevice, size: UVec2) -> Self {
        let texture = device.create_texture(&TextureDescriptor {
            label: Some("farhills picture tile"),
            size: Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: TextureDimension::D2,
            format: FORMAT,
            usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
            view_formats: &[],
        });
        Self { texture }
    }

    pub fn view(&self) -> ManualTextureView {
        let size = UVec2::new(self.texture.width(), self.texture.height());
        ManualTextureView { texture_view: self.texture.create_view(&default()), size, view_format: FORMAT }
    }

    /// Waits for the frame, and returns its rows of RGB pixels.
    pub fn read(&self, device: &RenderDevice, queue: &RenderQueue) -> Result<Vec<u8>, PictureError> {
        let pitch = RenderDevice::align_copy_bytes_per_row(self.texture.width() as usize * TEXEL_BYTES);
        let buffer = device.create_buffer(&BufferDescriptor {
            label: Some("farhills picture readback"),
            size: pitch as u64 * u64::from(self.texture.height()),
            usage: BufferUsages::COPY_DST | BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let mut encoder = device.create_command_encoder(&default());
        let layout =
            TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(pitch as u32), rows_per_image: None };
        let destination = TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_texture_to_buffer(self.texture.as_image_copy(), destination, self.texture.size());
        queue.submit([encoder.finish()]);

        let (sender, mapped) = std::sync::mpsc::channel();
        buffer.map_async(MapMode::Read, .., move |result| drop(sender.send(result)));
        device.poll(PollType::wait_indefinitely()).map_err(PictureError::adapter)?;
        mapped.recv().map_err(PictureError::adapter)?.map_err(PictureError::adapter)?;

        let (texels, width) = (buffer.get_mapped_range(..), self.texture.width() as usize);
        let mut pixels = Vec::with_capacity(width * self.texture.height() as usize * PIXEL_BYTES);
        for texel in texels.chunks_exact(pitch).flat_map(|row| row.chunks_exact(TEXEL_BYTES).take(width)) {
            pixels.extend_from_slice(&texel[..PIXEL_BYTES]);
        }
        Ok(pixels)
    }
}
