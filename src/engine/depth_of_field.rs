//! A camera's depth of field, by the thin-lens model: `circle = horizon's circle * |1 - focus / depth|`.
//!
//! No real lens blurs a landscape, so the circle at the horizon is given, and not an aperture. Bevy's own pass
//! needs bevy_pbr, which the explorer does without.

use bevy::prelude::*;

use crate::world::View;

/// The radius of the horizon's circle of confusion at a blur of 1, as a share of the picture's height.
const HORIZON_RADIUS: f32 = 0.012;
/// Near things are blurred by at most this many times as much.
pub(crate) const MAX_RADIUS_GAIN: f32 = 1.5;

/// Only a [`Temporal`](super::temporal::Temporal) camera is blurred.
#[derive(Component, Clone, Copy, Default, PartialEq)]
pub(crate) struct DepthOfField {
    pub focus_m: f32,
    /// 0 is sharp everywhere.
    pub horizon_radius_px: f32,
}

impl DepthOfField {
    pub fn blurs(self) -> bool {
        self.horizon_radius_px > 0.0
    }

    pub fn of(view: &View, picture_height_px: f32) -> Self {
        Self {
            focus_m: view.focus as f32,
            horizon_radius_px: view.blur as f32 * HORIZON_RADIUS * picture_height_px,
        }
    }
}
