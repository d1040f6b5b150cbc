//! The components that mark a camera for streaming and drawing.

use bevy::{prelude::*, tasks::Task};

use crate::world::View;

/// Marks a camera that land is streamed around and drawn for.
///
/// A camera without a parent that is left at the identity transform is moved to the world's
/// opening view. Its anti-aliasing follows [`Quality`](super::Quality).
#[derive(Component, Clone, Copy, Debug, Default)]
#[require(Camera3d)]
pub struct TerrainCamera;

/// Present while the opening view is being looked for. Nothing is streamed for the camera until then.
#[derive(Component)]
pub(crate) struct FindingOpeningView(pub Task<View>);

/// Marks a camera that takes still pictures. Its owner sets its place and its anti-aliasing, and
/// no work is put off to a later frame.
#[derive(Component, Clone, Copy)]
pub(crate) struct Still {
    /// The moment that waves, clouds and leaves are shown at.
    pub time_s: f32,
}

/// Draws a camera's background magenta, so that tests and benchmarks can find holes in the land.
#[derive(Component, Clone, Copy)]
pub(crate) struct MarksHoles;
