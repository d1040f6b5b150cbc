//! A supersampled render target for one tile, and its way back to the CPU.

use bevy::{
    prelude::*,
    render::{
        render_resource::*,
        renderer::{RenderDevice, RenderQueue},
        texture::ManualTextureView,
    },
};
use rayon::prelude::*;

use super::error::PictureError;

/// Samples along each side of a pixel.
pub(super) const SUPERSAMPLING: usize = 2;
const FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
const SAMPLE_BYTES: usize = 4;
pub(super) const PIXEL_BYTES: usize = 3;

pub(super) struct TileTarget {
    texture: Texture,
}

impl TileTarget {
    pub fn new(device: &RenderDevice, size_px: UVec2) -> Self {
        let size = size_px * SUPERSAMPLING as u32;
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

    /// Waits for the frame, and resolves it into rows of RGB pixels.
    pub fn read(&self, device: &RenderDevice, queue: &RenderQueue) -> Result<Vec<u8>, PictureError> {
        let pitch = RenderDevice::align_copy_bytes_per_row(self.texture.width() as usize * SAMPLE_BYTES);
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

        let samples = buffer.get_mapped_range(..);
        let row_bytes = self.texture.width() as usize / SUPERSAMPLING * PIXEL_BYTES;
        let mut pixels = vec![0; row_bytes * self.texture.height() as usize / SUPERSAMPLING];
        let rows =
            pixels.par_chunks_exact_mut(row_bytes).zip(samples.par_chunks_exact(pitch * SUPERSAMPLING));
        rows.for_each(|(row, samples)| resolve_row(samples, pitch, row));
        Ok(pixels)
    }
}

/// A box filter. Squaring approximates the sRGB curve, so the mean is taken in nearly linear light.
fn resolve_row(samples: &[u8], pitch: usize, pixels: &mut [u8]) {
    const COUNT: usize = SUPERSAMPLING * SUPERSAMPLING;
    for (index, value) in pixels.iter_mut().enumerate() {
        let first = index / PIXEL_BYTES * SUPERSAMPLING * SAMPLE_BYTES + index % PIXEL_BYTES;
        let at =
            |sample: usize| first + sample / SUPERSAMPLING * pitch + sample % SUPERSAMPLING * SAMPLE_BYTES;
        let squares = (0..COUNT).map(|sample| f32::from(samples[at(sample)]).powi(2));
        *value = ((squares.sum::<f32>() / COUNT as f32).sqrt() + 0.5) as u8;
    }
}
