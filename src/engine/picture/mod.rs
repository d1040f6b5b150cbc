//! Pictures without a window: the same land and shaders as the plugin, on a device of their own.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use bevy::tasks::block_on;
use glam::{DVec2, DVec3, Mat4, Vec3};
use rayon::prelude::*;
use wgpu::{TextureFormat, TextureUsages};

use super::{
    Quality,
    origin::rotation_of,
    render::{DEPTH_FORMAT, Gpu, Renderer, Target, cleared_depth, describe, whole_view},
    scene::{Lens, Scene},
    stream::Streamer,
};
use crate::{
    mesh::lod::{Focus, Sector},
    terrain::{Cancel, Cancelled, Terrain},
    world::{View, World, WorldError},
};

/// The largest picture, in pixels.
pub const MAX_PICTURE_SIZE: [u32; 2] = [7680, 4320];
/// Samples along each side of a pixel.
const SUPERSAMPLING: u32 = 2;
/// The picture is drawn in tiles of at most this many pixels, to bound memory and each draw's time.
const TILE: [u32; 2] = [1280, 720];
const FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
/// The share of the progress that making the land stands for.
const LAND_SHARE: f32 = 0.5;

/// Why there is no picture.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PictureError {
    /// The world or the view has a value outside its limits.
    #[error(transparent)]
    World(#[from] WorldError),
    /// The size is zero or above [`MAX_PICTURE_SIZE`].
    #[error("a picture is from 1x1 to {}x{} pixels, not {}x{}", MAX_PICTURE_SIZE[0], MAX_PICTURE_SIZE[1], .0[0], .0[1])]
    Size([u32; 2]),
    /// There is nothing to draw with.
    #[error(
        "no graphics adapter was found. Install a Vulkan driver: on Debian and Ubuntu, the package \
         mesa-vulkan-drivers has one that needs no graphics card"
    )]
    NoAdapter,
    /// The adapter refused the work.
    #[error("the graphics adapter failed: {0}")]
    Adapter(String),
    /// A chunk could not be made.
    #[error("{0}")]
    Land(String),
    /// The picture is no longer wanted.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// Checks that there is a graphics adapter, before Bevy would panic for the lack of one.
pub fn check_adapter() -> Result<(), PictureError> {
    find_adapter().map(drop)
}

fn find_adapter() -> Result<wgpu::Adapter, PictureError> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let options = wgpu::RequestAdapterOptions {
        power_preference: wgpu::PowerPreference::HighPerformance,
        ..Default::default()
    };
    block_on(instance.request_adapter(&options)).map_err(|_| PictureError::NoAdapter)
}

/// Draws a world as RGB bytes, in rows from the top, once all its land is made.
///
/// A view with `auto` set is replaced by the opening view. `progress` gets shares from 0 to 1.
/// `cancel` stops it once the tile of 1280 x 720 pixels that is being drawn is done.
/// The call blocks, needs no window and no Bevy `App`, and may be made from any thread.
pub fn render_picture(
    world: &World,
    view: View,
    size: [u32; 2],
    quality: Quality,
    cancel: &Cancel,
    mut progress: impl FnMut(f32),
) -> Result<Vec<u8>, PictureError> {
    let mut world = world.clone();
    world.view = view;
    let terrain = Terrain::new(world)?;
    check_size(size)?;
    let mut studio = Studio::new()?;
    let shot = Shot { view: terrain.opening_view(), size, quality, finds_holes: false };
    let mut streamer = Streamer::new(terrain);
    let mut reached = |share| {
        progress(share);
        cancel.check()
    };
    shot.make_land(&mut streamer, |share| reached(share * LAND_SHARE))?;
    studio.draw(&streamer, &shot, |share| reached(LAND_SHARE + share * (1.0 - LAND_SHARE)))
}

fn check_size(size: [u32; 2]) -> Result<(), PictureError> {
    let fits = (0..2).all(|axis| (1..=MAX_PICTURE_SIZE[axis]).contains(&size[axis]));
    if fits { Ok(()) } else { Err(PictureError::Size(size)) }
}

#[derive(Clone, Copy)]
pub(super) struct Shot {
    pub view: View,
    pub size: [u32; 2],
    pub quality: Quality,
    pub finds_holes: bool,
}

impl Shot {
    /// The tangents of half the angles across and up.
    fn spread(&self) -> DVec2 {
        DVec2::new(f64::from(self.size[0]) / f64::from(self.size[1]), 1.0)
            * (self.view.fov / 2.0).to_radians().tan()
    }

    /// More pixels and longer lenses get more detail, and only where the camera looks.
    pub fn focus(&self, terrain: &Terrain) -> Focus {
        let (view, spread) = (self.view, self.spread());
        let sharpness = (f64::from(self.size[1]) / spread.y / 1100.0).clamp(0.7, 2.0);
        let eye = DVec3::new(view.x, view.y, view.z);
        let mut focus = Focus::new(eye, terrain.world(), self.quality.budget().detail * sharpness);
        let (sine, cosine) = view.pitch.to_radians().abs().sin_cos();
        let heading = DVec2::from_angle(view.yaw.to_radians()).rotate(DVec2::NEG_Y);
        let ahead = cosine - spread.y * sine;
        focus.sector = (ahead > 0.0).then(|| Sector { heading, half_angle: spread.x.atan2(ahead) + 0.03 });
        focus
    }

    pub fn make_land(
        &self,
        streamer: &mut Streamer,
        mut progress: impl FnMut(f32) -> Result<(), Cancelled>,
    ) -> Result<(), PictureError> {
        streamer.animated = false;
        let focus = self.focus(streamer.latest());
        let mut share = 0.0_f32;
        loop {
            streamer.update(&focus);
            if let Some(failure) = streamer.failure() {
                return Err(PictureError::Land(failure));
            }
            if streamer.is_complete() {
                return Ok(());
            }
            // Each missing chunk hides about three more below it.
            let loaded = streamer.layout().chunks.len() as f32;
            share = share.max(loaded / (loaded + 3.0 * streamer.pending() as f32 + 100.0));
            progress(share)?;
            std::thread::sleep(Duration::from_millis(15));
        }
    }

    /// The lens that shows one tile of the picture.
    fn lens(&self, corner: [u32; 2], tile: [u32; 2]) -> Lens {
        let [across, down] = [0, 1].map(|axis| self.size[axis] as f32 / tile[axis] as f32);
        let [left, top] =
            [0, 1].map(|axis| (2 * corner[axis] + tile[axis]) as f32 / self.size[axis] as f32 - 1.0);
        let crop = Mat4::from_scale(Vec3::new(across, down, 1.0))
            * Mat4::from_translation(Vec3::new(-left, top, 0.0));
        let aspect = self.size[0] as f32 / self.size[1] as f32;
        let whole = Mat4::perspective_infinite_reverse_rh(self.view.fov.to_radians() as f32, aspect, 0.1);
        Lens {
            rotation: rotation_of(&self.view),
            clip_from_view: crop * whole,
            rows: tile[1] * SUPERSAMPLING,
        }
    }
}

/// A device and a renderer.
pub(super) struct Studio {
    gpu: Gpu,
    renderer: Renderer,
    failure: Arc<Mutex<Option<String>>>,
}

impl Studio {
    pub fn new() -> Result<Self, PictureError> {
        let adapter = find_adapter()?;
        let descriptor = wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
        let (device, queue) = block_on(adapter.request_device(&descriptor)).map_err(adapter_error)?;
        let failure = Arc::new(Mutex::new(None));
        let report = Arc::clone(&failure);
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            report.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error.to_string());
        }));
        let gpu = Gpu { device, queue };
        Ok(Self { renderer: Renderer::new(gpu.clone()), gpu, failure })
    }

    /// Draws whatever land is loaded.
    pub fn draw(
        &mut self,
        streamer: &Streamer,
        shot: &Shot,
        mut progress: impl FnMut(f32) -> Result<(), Cancelled>,
    ) -> Result<Vec<u8>, PictureError> {
        let [width, height] = shot.size;
        let rows = (0..height).step_by(TILE[1] as usize);
        let corners: Vec<_> =
            rows.flat_map(|top| (0..width).step_by(TILE[0] as usize).map(move |left| [left, top])).collect();
        let focus = shot.focus(streamer.terrain());
        let scene = |corner, tile| Scene {
            finds_holes: shot.finds_holes,
            ..Scene::new(streamer, focus, shot.lens(corner, tile), shot.quality, 0.0)
        };
        // Water mirrors land that lies in other tiles, so all of it is lit from the start.
        let is_seen = scene([0, 0], shot.size).list.is_seen;
        let mut pixels = vec![0; width as usize * height as usize * 3];
        for (done, &corner @ [left, top]) in corners.iter().enumerate() {
            let tile = [TILE[0].min(width - left), TILE[1].min(height - top)];
            let mut scene = scene(corner, tile);
            scene.list.is_seen.clone_from(&is_seen);
            let (samples, pitch) = self.draw_tile(&scene, tile.map(|pixels| pixels * SUPERSAMPLING))?;
            let rows = pixels.par_chunks_exact_mut(width as usize * 3).skip(top as usize);
            rows.zip(samples.par_chunks_exact(pitch * SUPERSAMPLING as usize)).for_each(|(row, samples)| {
                average_row(samples, pitch, &mut row[left as usize * 3..][..tile[0] as usize * 3]);
            });
            progress((done + 1) as f32 / corners.len() as f32)?;
        }
        Ok(pixels)
    }

    /// RGBA samples, and the bytes from one of their rows to the next.
    fn draw_tile(
        &mut self,
        scene: &Scene,
        [width, height]: [u32; 2],
    ) -> Result<(Vec<u8>, usize), PictureError> {
        let device = &self.gpu.device;
        let colour = device.create_texture(&describe(
            [width, height, 1],
            FORMAT,
            TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
        ));
        let depth = device.create_texture(&describe(
            [width, height, 1],
            DEPTH_FORMAT,
            TextureUsages::RENDER_ATTACHMENT,
        ));
        let pitch = (width * 4).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("farhills picture"),
            size: u64::from(pitch * height),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let mut encoder = device.create_command_encoder(&Default::default());
        let (view, depth) = (&whole_view(&colour), &whole_view(&depth));
        let attachment = wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        };
        let target = Target {
            colour: attachment,
            depth: cleared_depth(depth, 0.0),
            format: FORMAT,
            samples: 1,
            viewport: [0, 0, width, height],
        };
        self.renderer.draw(scene, &mut encoder, target);
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(pitch), rows_per_image: None };
        encoder.copy_texture_to_buffer(
            colour.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            colour.size(),
        );
        self.gpu.queue.submit([encoder.finish()]);

        let (sender, mapped) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        device.poll(wgpu::PollType::wait_indefinitely()).map_err(adapter_error)?;
        if let Some(failure) = self.failure.lock().unwrap_or_else(PoisonError::into_inner).take() {
            return Err(PictureError::Adapter(failure));
        }
        mapped.recv().map_err(adapter_error)?.map_err(adapter_error)?;
        Ok((buffer.get_mapped_range(..).to_vec(), pitch as usize))
    }
}

fn adapter_error(error: impl ToString) -> PictureError {
    PictureError::Adapter(error.to_string())
}

/// Averages each block of samples into an RGB pixel. Squares stand in for linear light.
fn average_row(samples: &[u8], pitch: usize, pixels: &mut [u8]) {
    const SIDE: usize = SUPERSAMPLING as usize;
    for (index, value) in pixels.iter_mut().enumerate() {
        let first = index / 3 * SIDE * 4 + index % 3;
        let squares = (0..SIDE * SIDE)
            .map(|sample| f32::from(samples[first + sample / SIDE * pitch + sample % SIDE * 4]).powi(2));
        *value = ((squares.sum::<f32>() / (SIDE * SIDE) as f32).sqrt() + 0.5) as u8;
    }
}

#[cfg(test)]
mod tests;
