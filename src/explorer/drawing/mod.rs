//! Drawing, selecting and changing strokes, in world metres. `ui/easel/` brings it the pointer.

mod brush;
mod editor;
mod frozen_land;
mod limits;
mod line;
mod sight;
#[cfg(test)]
mod tests;
mod trail;

use bevy::prelude::*;

pub(super) use brush::{Brush, resized, slider_radii, with_tool};
pub(super) use editor::{Grip, StrokeEditor};
pub(super) use frozen_land::FrozenLand;
pub(super) use limits::Limit;
pub(super) use line::{bounding_circle, stroke_over};
pub(super) use sight::{first_hit, reach_m};
pub(super) use trail::Spot;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<StrokeEditor>();
}
