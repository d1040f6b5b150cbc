//! The components that mark a camera for streaming and drawing.

use bevy::{math::DVec3, prelude::*, tasks::Task};

use crate::world::View;

/// Marks a camera that land is streamed around and drawn for.
///
/// A camera without a parent that is left at the identity transform is moved to the world's
/// opening view. All else stays as the app has set it.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
#[require(Camera3d)]
pub struct TerrainCamera;

/// Turns off the lamp that a [`TerrainCamera`] shines on the walls of caves, which does not light the app's meshes.
/// Give it to the camera of a game that has lamps of its own.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
pub struct NoHeadlamp;

/// Present while the opening view is being looked for. Nothing is streamed for the camera until then.
#[derive(Component)]
pub(crate) struct FindingOpeningView(pub Task<View>);

/// Marks a camera that takes still pictures. Its owner sets its rotation and its anti-aliasing, and land is
/// streamed for it even while it is inactive.
#[derive(Component, Clone, Copy)]
pub(crate) struct Still {
    /// In world metres. It stands in for the camera's translation, which the floating origin may make coarse.
    pub eye: DVec3,
    /// It is one face of a panorama.
    pub is_panorama: bool,
    /// It is one of many like pictures, so horizon maps that are merely out of date are baked again in turn.
    pub is_in_film: bool,
}

/// The moment that a camera shows waves, clouds and leaves at, in seconds. Without it they follow Bevy's `Time`.
#[derive(Component, Clone, Copy, Default)]
pub(crate) struct Moment(pub f64);

/// Draws a camera's background magenta, so that tests and benchmarks can find holes in the land.
#[derive(Component, Clone, Copy)]
pub(crate) struct MarksHoles;
