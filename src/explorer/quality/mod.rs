//! The quality that the user has chosen, and the level that the window is drawn at.

mod governor;
#[cfg(test)]
mod tests;

use bevy::prelude::*;
use bevy::render::renderer::RenderAdapterInfo;
use bevy::window::{Monitor, OnMonitor, PrimaryWindow};

use governor::{Frame, Governor, Level};

use super::state::{MainCamera, Pace};
use crate::engine::pass_timer::{self, GpuTimes};
use crate::engine::{Quality, Temporal, TerrainSystems, capture};

/// For a display that does not tell its rate. A faster one than the second is held to that.
const USUAL_RATE_HZ: f32 = 60.0;
const MAX_RATE_HZ: f32 = 144.0;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(pass_timer::plugin).add_systems(PostUpdate, set_level.before(TerrainSystems));
}

#[derive(Resource, Clone, Copy)]
pub(super) struct QualityChoice {
    /// `None` for auto.
    pub(super) fixed: Option<Quality>,
    /// Auto goes no higher, since graphics memory has run out above it.
    pub(super) best: Quality,
}

impl QualityChoice {
    /// Any name that is not a quality's stands for auto.
    pub(super) fn named(name: Option<&str>) -> Self {
        Self { fixed: name.and_then(|name| name.parse().ok()), best: Quality::High }
    }
}

#[derive(Default)]
struct Governed {
    governor: Option<Governor>,
    window_px: UVec2,
}

fn set_level(
    (choice, pace, time): (Res<QualityChoice>, Res<Pace>, Res<Time<Real>>),
    (adapter, gpu_times, capturing): (Res<RenderAdapterInfo>, Res<GpuTimes>, Option<Res<capture::Capture>>),
    window: Single<(&Window, Option<&OnMonitor>), With<PrimaryWindow>>,
    monitors: Query<&Monitor>,
    (mut quality, mut temporal): (ResMut<Quality>, Single<&mut Temporal, With<MainCamera>>),
    mut governed: Local<Governed>,
) {
    let ((window, on_monitor), Governed { governor, window_px }) = (*window, &mut *governed);
    let is_resized = std::mem::replace(window_px, window.physical_size()) != *window_px;
    let governor = governor.get_or_insert_with(|| {
        Governor::new(adapter.device_type, window_px.as_vec2().element_product(), choice.best)
    });
    if is_resized {
        governor.lift_bars();
    }
    let frame = Frame {
        interval_s: time.delta_secs(),
        gpu_s: gpu_times.take().map(|passes| passes.total().as_secs_f32()),
    };
    // A screenshot slows the frames, and needs the quality to stay.
    if choice.fixed.is_none() && *pace == Pace::Full && capturing.is_none() && !is_resized {
        let monitor = on_monitor.and_then(|on| monitors.get(on.0).ok()).or(monitors.iter().next());
        let millihertz = monitor.and_then(|monitor| monitor.refresh_rate_millihertz).filter(|&rate| rate > 0);
        governor.observe(
            frame,
            millihertz.map_or(USUAL_RATE_HZ, |rate| rate as f32 / 1e3).min(MAX_RATE_HZ).recip(),
        );
    } else {
        governor.interrupt();
    }
    let Level { quality: governed_quality, scale } = governor.level();
    quality.set_if_neq(choice.fixed.unwrap_or(governed_quality));
    temporal.scale = if pace.is_idle() { Some(1.0) } else { choice.fixed.is_none().then_some(scale) };
}
