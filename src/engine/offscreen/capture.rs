//! Takes a shot inside a running app, with the device, the pipelines and the chunks of its window.
//!
//! A second camera waits until its land is whole, which in a settled view it is at once. It then draws one pass of a
//! tile in each frame. Another thread reads the tiles back.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};

use bevy::{
    prelude::*,
    render::renderer::{RenderDevice, RenderQueue},
};

use super::{
    error::PictureError,
    readback::TileTarget,
    shot::{Shot, still_camera},
    tile::{MAX_TILE_PX, Tile, blank_faces, close_shutter, tiles_of},
};
use crate::{
    engine::{
        quality::Quality,
        schedule::TerrainStep,
        streaming::{StreamedCameras, Streamer},
        temporal::STILL_SCALE,
    },
    terrain::{Cancel, Terrain},
    world::Changes,
};

/// The window draws a frame beside each tile, so a shot like the window's own is drawn in fewer, larger ones.
const MAX_WINDOW_TILE_PX: UVec2 = UVec2::new(1920, 1080);
/// Bevy draws a frame during the next update, so its commands are submitted this many updates later.
const SUBMIT_DELAY_FRAMES: u32 = 2;

/// Lets the app take shots.
pub fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, advance.in_set(TerrainStep::AfterStream));
}

/// The one shot that is being taken. Without it, its [`Developer`] gets no more tiles.
#[derive(Resource)]
pub(crate) struct Capture {
    camera: Entity,
    shot: Shot,
    world: crate::World,
    waiting: VecDeque<Tile>,
    /// With the frames since each was begun.
    drawn: VecDeque<(Tile, TileTarget, u32)>,
    submitted: Sender<(Tile, TileTarget)>,
    cancel: Cancel,
}

/// The other end of a capture, which puts its tiles together. Dropping it ends the capture.
pub(crate) struct Developer {
    shot: Shot,
    tile_count: usize,
    submitted: Receiver<(Tile, TileTarget)>,
    device: RenderDevice,
    queue: RenderQueue,
    cancel: Cancel,
}

/// Begins a shot of `world`, in the place of any that is under way.
pub(crate) fn start(app_world: &mut World, shot: Shot, world: crate::World) -> Developer {
    abandon(app_world);
    let (device, queue) =
        (app_world.resource::<RenderDevice>().clone(), app_world.resource::<RenderQueue>().clone());
    // A quarter of the greatest texture is left for aprons.
    let max_side_px = device.limits().max_texture_dimension_2d * 3 / 4 / STILL_SCALE;
    let max_tile_px = if shot.has_window_detail { MAX_WINDOW_TILE_PX } else { MAX_TILE_PX };
    let waiting = VecDeque::from(tiles_of(&shot, max_tile_px.min(UVec2::splat(max_side_px))));
    let (tile_count, cancel, (sender, submitted)) = (waiting.len(), Cancel::new(), channel());
    let camera = app_world.spawn((still_camera(), shot.aim(&shot.faces()[0]))).id();
    let drawn = VecDeque::new();
    app_world.insert_resource(Capture {
        camera,
        shot,
        world,
        waiting,
        drawn,
        submitted: sender,
        cancel: cancel.clone(),
    });
    Developer { shot, tile_count, submitted, device, queue, cancel }
}

/// Ends any capture. Call it before waiting for a [`Developer`] on the app's own thread.
pub(crate) fn abandon(app_world: &mut World) {
    if let Some(capture) = app_world.remove_resource::<Capture>() {
        app_world.despawn(capture.camera);
    }
}

fn advance(world: &mut World) {
    let is_going_on = world.try_resource_scope(|world, mut capture: Mut<Capture>| capture.advance(world));
    if is_going_on == Some(false) {
        abandon(world);
    }
}

impl Capture {
    /// False once it is finished, or cannot be.
    fn advance(&mut self, world: &mut World) -> bool {
        self.drawn.iter_mut().for_each(|(.., age)| *age += 1);
        let passes = self.shot.passes();
        if let Some(&(tile, _, pass)) = self.drawn.back().filter(|(.., age)| *age < passes) {
            world.entity_mut(self.camera).insert(tile.pass(&self.shot, pass));
            return self.is_shown(world);
        }
        close_shutter(world, self.camera);
        while let Some((tile, target, _)) =
            self.drawn.pop_front_if(|(.., age)| *age >= passes - 1 + SUBMIT_DELAY_FRAMES)
        {
            _ = self.submitted.send((tile, target));
        }
        if self.waiting.is_empty() {
            return !self.drawn.is_empty();
        }
        let streamer = world.resource::<Streamer>();
        let mut selections = world.resource::<StreamedCameras>().iter().zip(streamer.selections());
        let is_whole = selections.any(|(&camera, selection)| camera == self.camera && selection.is_settled);
        let is_shown = self.is_shown(world);
        if self.cancel.is_cancelled()
            || *world.resource::<Quality>() != self.shot.quality
            || streamer.failure().is_some()
            || !(is_shown || self.is_of(streamer.latest()))
        {
            return false;
        }
        if is_shown
            && is_whole
            && streamer.drawn_growth().is_none()
            && let Some(tile) = self.waiting.pop_front()
        {
            self.drawn.push_back((tile, tile.expose(&self.shot, world, self.camera), 0));
        }
        true
    }

    fn is_of(&self, terrain: &Terrain) -> bool {
        terrain.world().changes_since(&self.world) == Changes::default()
    }

    fn is_shown(&self, world: &World) -> bool {
        self.is_of(world.resource::<Streamer>().terrain())
            && *world.resource::<Quality>() == self.shot.quality
    }
}

impl Developer {
    /// Blocks until the picture is whole, and returns its RGB bytes. `progress` gets shares from 0 to 1.
    /// None if the app stopped showing the shot's world or quality before that.
    pub fn develop(
        self,
        cancel: &Cancel,
        mut progress: impl FnMut(f32),
    ) -> Result<Option<Vec<u8>>, PictureError> {
        let mut faces = blank_faces(&self.shot);
        for done in 1..=self.tile_count {
            let Ok((tile, target)) = self.submitted.recv() else { return Ok(None) };
            cancel.check()?;
            tile.paste(&target.read(&self.device, &self.queue)?, &mut faces);
            progress(done as f32 / self.tile_count as f32);
        }
        Ok(Some(self.shot.join(faces)))
    }
}

impl Drop for Developer {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}
