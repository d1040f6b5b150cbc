//! Draws frames as the explorer's window would, without a display, for `farhills bench` and for tests.

use std::time::{Duration, Instant};

use bevy::{
    prelude::*,
    render::{
        render_resource::PollType,
        renderer::{RenderAdapterInfo, RenderDevice},
    },
};

use super::{
    error::PictureError,
    readback::TileTarget,
    renderer::Offscreen,
    shot::Shot,
    tile::{close_shutter, open_shutter},
};
use crate::engine::{
    camera::Still,
    depth_of_field::DepthOfField,
    origin::FloatingOrigin,
    quality::Quality,
    render::pass_timer::{GpuTimes, PassTimes},
    temporal::Temporal,
};

pub(crate) struct SimulatedWindow {
    pub(super) target: TileTarget,
    pub(super) temporal: Temporal,
}

pub(crate) struct FrameTime {
    /// From the start of the frame's work until the GPU has finished it.
    pub whole: Duration,
    /// Absent if the adapter has no timestamps.
    pub passes: Option<PassTimes>,
}

impl Offscreen {
    /// One whose frames tell the time of each pass.
    pub fn timed(world: crate::World) -> Result<Self, PictureError> {
        Self::open(world, true)
    }

    pub fn adapter(&self) -> &wgpu::AdapterInfo {
        self.app.world().resource::<RenderAdapterInfo>()
    }

    /// What a window on this adapter starts with.
    pub fn usual_quality(&self) -> Quality {
        Quality::for_adapter(self.adapter().device_type)
    }

    pub fn window(&self, size_px: [u32; 2]) -> SimulatedWindow {
        SimulatedWindow {
            target: TileTarget::new(self.app.world().resource(), size_px.into()),
            temporal: default(),
        }
    }

    /// Waits for the land of a shot of the window's size, and then draws the window's next frame.
    pub fn draw_frame(&mut self, window: &SimulatedWindow, shot: &Shot) -> Result<FrameTime, PictureError> {
        self.guarded(|offscreen| {
            offscreen.aim(&Shot { has_window_detail: true, ..*shot });
            let (camera, world) = (offscreen.camera, offscreen.app.world_mut());
            let place = world.resource_mut::<FloatingOrigin>().go_to(&shot.view);
            let blur = DepthOfField::of(&shot.view, shot.size[1] as f32);
            world.entity_mut(camera).remove::<Still>().insert((place, blur, window.temporal));
            offscreen.wait_for_land(|_| Ok(()))?;

            let start = Instant::now();
            open_shutter(offscreen.app.world_mut(), camera, &window.target, None);
            let drawn = offscreen.step_until_whole();
            close_shutter(offscreen.app.world_mut(), camera);
            drawn?;
            let world = offscreen.app.world();
            world
                .resource::<RenderDevice>()
                .poll(PollType::wait_indefinitely())
                .map_err(PictureError::adapter)?;
            Ok(FrameTime { whole: start.elapsed(), passes: world.get_resource().and_then(GpuTimes::take) })
        })
    }
}
