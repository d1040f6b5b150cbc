//! Draws any number of pictures from one set-up. The device, the pipelines and the loaded chunks
//! are kept from one to the next.

use std::time::{Duration, Instant};

use bevy::{
    camera::{ManualTextureViewHandle, RenderTarget, SubCameraView},
    core_pipeline::tonemapping::Tonemapping,
    math::DVec3,
    prelude::*,
    render::{
        RenderApp,
        render_resource::{CachedPipelineState, PipelineCache},
    },
    shader::ShaderCacheError,
};
use rayon::prelude::*;

use super::{
    app::{DeviceFailure, headless_app},
    error::PictureError,
    readback::{PIXEL_BYTES, TileTarget},
    shot::Shot,
};
use crate::{
    engine::{
        camera::TerrainCamera,
        origin::FloatingOrigin,
        streaming::{ShownTerrain, Streamer, StreamingStatus},
    },
    terrain::{Cancelled, Terrain},
};

/// A picture is drawn in tiles of at most this many pixels, to bound memory and each frame's time.
pub(super) const MAX_TILE_PX: UVec2 = UVec2::new(1280, 720);
const TARGET: ManualTextureViewHandle = ManualTextureViewHandle(0);

/// The share of the progress that making the land stands for.
const LAND_SHARE: f32 = 0.5;
/// The land's progress is `loaded / (loaded + CHUNKS_PER_PENDING * pending + UNKNOWN_CHUNKS)`, since
/// a missing chunk has children that are not yet known.
const CHUNKS_PER_PENDING: f32 = 3.0;
const UNKNOWN_CHUNKS: f32 = 100.0;
const POLL_INTERVAL: Duration = Duration::from_millis(15);
/// Bevy loads its own shaders in the background, which normally ends long before the land is made.
const SHADER_TIMEOUT: Duration = Duration::from_secs(60);

pub(crate) struct Offscreen {
    pub(super) app: App,
    pub(super) camera: Entity,
    pub(super) max_tile_px: UVec2,
}

impl Offscreen {
    pub fn new(world: crate::World) -> Result<Self, PictureError> {
        let mut app = headless_app(world)?;
        app.world_mut().resource_mut::<Streamer>().animated = false;
        // It is active only for the frames that are read back.
        let inactive = Camera { is_active: false, ..default() };
        let camera = app.world_mut().spawn((TerrainCamera, inactive, Msaa::Off, Tonemapping::None)).id();
        Ok(Self { app, camera, max_tile_px: MAX_TILE_PX })
    }

    pub fn terrain(&self) -> &Terrain {
        self.app.world().resource::<ShownTerrain>()
    }

    /// RGB bytes, in rows from the top, with the land in full detail. `progress` gets shares from 0 to 1.
    pub fn render(
        &mut self,
        shot: &Shot,
        mut progress: impl FnMut(f32) -> Result<(), Cancelled>,
    ) -> Result<Vec<u8>, PictureError> {
        self.aim(shot);
        self.wait_for_land(|share| progress(share * LAND_SHARE))?;
        self.draw(shot.size.into(), |share| progress(LAND_SHARE + share * (1.0 - LAND_SHARE)))
    }

    pub(super) fn aim(&mut self, shot: &Shot) {
        let (world, view) = (self.app.world_mut(), shot.view);
        world.insert_resource(shot.quality);
        // The origin goes right under the camera, so its x and z lose nothing to `f32`.
        let origin = FloatingOrigin { offset: DVec3::new(view.x, 0.0, view.z) };
        world.insert_resource(origin);
        world.entity_mut(self.camera).insert((
            origin.transform_of(&view),
            Projection::from(PerspectiveProjection { fov: view.fov.to_radians() as f32, ..default() }),
            shot.detail(),
            shot.still,
        ));
    }

    fn wait_for_land(
        &mut self,
        mut progress: impl FnMut(f32) -> Result<(), Cancelled>,
    ) -> Result<(), PictureError> {
        let mut share = 0.0_f32;
        loop {
            self.step()?;
            let status = self.app.world().resource::<StreamingStatus>();
            if let Some(failure) = &status.failure {
                return Err(PictureError::Land(failure.clone()));
            }
            if status.complete {
                return Ok(());
            }
            let loaded = status.chunks as f32;
            share =
                share.max(loaded / (loaded + CHUNKS_PER_PENDING * status.pending as f32 + UNKNOWN_CHUNKS));
            progress(share)?;
            std::thread::sleep(POLL_INTERVAL);
        }
    }

    /// Draws whatever land is loaded.
    pub(super) fn draw(
        &mut self,
        size: UVec2,
        mut progress: impl FnMut(f32) -> Result<(), Cancelled>,
    ) -> Result<Vec<u8>, PictureError> {
        let starts = |axis: usize| (0..size[axis]).step_by(self.max_tile_px[axis] as usize);
        let corners: Vec<_> =
            starts(1).flat_map(|top| starts(0).map(move |left| UVec2::new(left, top))).collect();
        let row_bytes = size.x as usize * PIXEL_BYTES;
        let mut pixels = vec![0; row_bytes * size.y as usize];
        for (done, &corner) in corners.iter().enumerate() {
            let tile = SubCameraView {
                full_size: size,
                offset: corner.as_vec2(),
                size: self.max_tile_px.min(size - corner),
            };
            let target = self.draw_tile(tile)?;
            let rows = pixels.par_chunks_exact_mut(row_bytes).skip(corner.y as usize);
            let rows = rows.map(|row| &mut row[corner.x as usize * PIXEL_BYTES..]);
            let read = target.read_into(self.app.world().resource(), self.app.world().resource(), rows);
            // One more step brings out any error of the device, which says more than a failed read.
            self.step().and(read)?;
            progress((done + 1) as f32 / corners.len() as f32)?;
        }
        Ok(pixels)
    }

    fn draw_tile(&mut self, tile: SubCameraView) -> Result<TileTarget, PictureError> {
        let world = self.app.world_mut();
        let target = TileTarget::new(world.resource(), tile.size);
        world.resource_mut::<ManualTextureViews>().insert(TARGET, target.view());
        world.entity_mut(self.camera).insert(RenderTarget::TextureView(TARGET));
        self.edit_camera(|camera| (camera.is_active, camera.sub_camera_view) = (true, Some(tile)));
        let drawn = self.step_until_whole();
        self.edit_camera(|camera| camera.is_active = false);
        drawn.map(|()| target)
    }

    fn edit_camera(&mut self, edit: impl FnOnce(&mut Camera)) {
        if let Some(mut camera) = self.app.world_mut().get_mut::<Camera>(self.camera) {
            edit(&mut camera);
        }
    }

    /// Draws frames until one has had all its pipelines.
    fn step_until_whole(&mut self) -> Result<(), PictureError> {
        let deadline = Instant::now() + SHADER_TIMEOUT;
        loop {
            self.step()?;
            if self.has_all_pipelines()? {
                return Ok(());
            }
            if Instant::now() > deadline {
                return Err(PictureError::adapter("a shader did not load"));
            }
            std::thread::sleep(POLL_INTERVAL);
        }
    }

    fn has_all_pipelines(&self) -> Result<bool, PictureError> {
        let cache = self.app.sub_app(RenderApp).world().resource::<PipelineCache>();
        cache.pipelines().try_fold(true, |all, pipeline| match &pipeline.state {
            CachedPipelineState::Ok(_) => Ok(all),
            CachedPipelineState::Err(
                error @ (ShaderCacheError::ProcessShaderError(_) | ShaderCacheError::CreateShaderModule(_)),
            ) => Err(PictureError::adapter(error)),
            _ => Ok(false),
        })
    }

    fn step(&mut self) -> Result<(), PictureError> {
        self.app.update();
        match self.app.world().get_resource::<DeviceFailure>() {
            Some(DeviceFailure(cause)) => Err(PictureError::adapter(cause)),
            None => Ok(()),
        }
    }
}
