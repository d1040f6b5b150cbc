//! Draws any number of pictures from one set-up. The device, the pipelines and the loaded chunks
//! are kept from one to the next.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::{Duration, Instant};

use bevy::{
    prelude::*,
    render::{
        RenderApp,
        render_resource::{CachedPipelineState, PipelineCache},
    },
    shader::ShaderCacheError,
};

use super::{
    app::{Fault, headless_app},
    error::PictureError,
    shot::{Shot, still_camera},
    tile::{MAX_TILE_PX, blank_faces, close_shutter, tiles_of},
};
use crate::{
    engine::{
        device::DeviceFault,
        streaming::{ActiveWorld, ShownTerrain, Streamer, StreamingStatus},
    },
    terrain::{Cancelled, Terrain},
};

/// The share of the progress that making the land stands for.
const LAND_SHARE: f32 = 0.5;
/// The land's progress is `loaded / (loaded + CHUNKS_PER_PENDING * pending + UNKNOWN_CHUNKS)`, since
/// a missing chunk has children that are not yet known.
const CHUNKS_PER_PENDING: f32 = 3.0;
const UNKNOWN_CHUNKS: f32 = 100.0;
/// The wait between looks at the land doubles from the first of these to the second, since a film's frame lacks little.
const FIRST_POLL_INTERVAL: Duration = Duration::from_millis(2);
const POLL_INTERVAL: Duration = Duration::from_millis(15);
/// Bevy loads its own shaders in the background, which normally ends long before the land is made.
const SHADER_TIMEOUT: Duration = Duration::from_secs(60);
/// A picture whose device is lost is begun again on a new one, this many times.
const MAX_RESTARTS: usize = 2;
/// A driver gets this long to stop a lost device's work and to reset.
const RESET_TIME: Duration = Duration::from_secs(2);

pub(crate) struct Offscreen {
    pub(super) app: App,
    pub(super) camera: Entity,
    pub(super) max_tile_px: UVec2,
    fault: Fault,
}

impl Offscreen {
    pub fn new(world: crate::World) -> Result<Self, PictureError> {
        Self::open(world, false)
    }

    pub(super) fn open(world: crate::World, is_timed: bool) -> Result<Self, PictureError> {
        let (mut app, fault) = headless_app(world, is_timed)?;
        app.world_mut().resource_mut::<Streamer>().animated = false;
        let camera = app.world_mut().spawn(still_camera()).id();
        Ok(Self { app, camera, max_tile_px: MAX_TILE_PX, fault })
    }

    pub fn terrain(&self) -> &Terrain {
        self.app.world().resource::<ShownTerrain>()
    }

    /// Only what the change affects is made again.
    pub fn set_world(&mut self, world: crate::World) {
        self.app.insert_resource(ActiveWorld(world));
    }

    /// RGB bytes, in rows from the top, with the land in full detail. `progress` gets shares from 0 to 1.
    pub fn render(
        &mut self,
        shot: &Shot,
        mut progress: impl FnMut(f32) -> Result<(), Cancelled>,
    ) -> Result<Vec<u8>, PictureError> {
        let mut restarts = 0..MAX_RESTARTS;
        loop {
            if self.fault.get().is_some() {
                self.restart()?;
            }
            let outcome = self.guarded(|offscreen| {
                offscreen.aim(shot);
                offscreen.wait_for_land(|share| progress(share * LAND_SHARE))?;
                offscreen.draw(shot, |share| progress(LAND_SHARE + share * (1.0 - LAND_SHARE)))
            });
            if self.fault.get() != Some(&DeviceFault::Lost) || restarts.next().is_none() {
                return outcome;
            }
        }
    }

    /// As [`Self::render`], but lowers the shot's quality for as long as graphics memory runs out.
    pub fn render_within_memory(
        &mut self,
        shot: &mut Shot,
        mut progress: impl FnMut(f32) -> Result<(), Cancelled>,
    ) -> Result<Vec<u8>, PictureError> {
        loop {
            match (self.render(shot, &mut progress), shot.quality.lower()) {
                (Err(PictureError::OutOfMemory), Some(lower)) => shot.quality = lower,
                (outcome, _) => return outcome,
            }
        }
    }

    /// Once the device has failed, that is the outcome, whatever `work` has returned or panicked with.
    pub(super) fn guarded<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, PictureError>,
    ) -> Result<T, PictureError> {
        let outcome = catch_unwind(AssertUnwindSafe(|| work(self)));
        self.check_device()?;
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    fn check_device(&self) -> Result<(), PictureError> {
        self.fault.get().map_or(Ok(()), |fault| Err(fault.clone().into()))
    }

    /// Moves to a new device. The old one goes first, since its memory may be needed.
    fn restart(&mut self) -> Result<(), PictureError> {
        let (world, terrain) = (self.app.world().resource::<ActiveWorld>().clone(), self.terrain().clone());
        self.drop_device();
        // These outlast a new device that cannot be opened.
        self.app.insert_resource(world.clone()).insert_resource(ShownTerrain(terrain));
        let max_tile_px = self.max_tile_px;
        *self = Self::new(world.0)?;
        self.max_tile_px = max_tile_px;
        Ok(())
    }

    fn drop_device(&mut self) {
        if self.fault.get() == Some(&DeviceFault::Lost) && self.app.get_sub_app(RenderApp).is_some() {
            std::thread::sleep(RESET_TIME);
        }
        let app = std::mem::replace(&mut self.app, App::empty());
        _ = catch_unwind(AssertUnwindSafe(|| drop(app)));
    }

    pub(super) fn aim(&mut self, shot: &Shot) {
        self.app
            .insert_resource(shot.quality)
            .world_mut()
            .entity_mut(self.camera)
            .insert(shot.aim(&shot.faces()[0]));
    }

    pub(super) fn wait_for_land(
        &mut self,
        mut progress: impl FnMut(f32) -> Result<(), Cancelled>,
    ) -> Result<(), PictureError> {
        let (mut share, mut interval) = (0.0_f32, FIRST_POLL_INTERVAL);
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
            std::thread::sleep(interval);
            interval = POLL_INTERVAL.min(2 * interval);
        }
    }

    /// Draws whatever land is loaded.
    pub(super) fn draw(
        &mut self,
        shot: &Shot,
        mut progress: impl FnMut(f32) -> Result<(), Cancelled>,
    ) -> Result<Vec<u8>, PictureError> {
        let (tiles, mut faces) = (tiles_of(shot, self.max_tile_px), blank_faces(shot));
        for (done, tile) in tiles.iter().enumerate() {
            let target = tile.expose(shot, self.app.world_mut(), self.camera);
            let drawn = (0..shot.passes()).try_for_each(|pass| {
                self.app.world_mut().entity_mut(self.camera).insert(tile.pass(shot, pass));
                self.step_until_whole()
            });
            close_shutter(self.app.world_mut(), self.camera);
            drawn?;
            let read = target.read(self.app.world().resource(), self.app.world().resource());
            // One more step lets Bevy free what the tile used.
            tile.paste(&read.and_then(|pixels| self.step().map(|()| pixels))?, &mut faces);
            progress((done + 1) as f32 / tiles.len() as f32)?;
        }
        Ok(shot.join(faces))
    }

    /// Draws frames until one has had all its pipelines.
    pub(super) fn step_until_whole(&mut self) -> Result<(), PictureError> {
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
        self.check_device()
    }
}

impl Drop for Offscreen {
    fn drop(&mut self) {
        if self.fault.get().is_some() {
            self.drop_device();
        }
    }
}
