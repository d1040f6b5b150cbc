//! What other modules need to know about the camera.

use bevy::prelude::{Component, Resource};

use crate::world::View;

/// The window's camera. A screenshot has one of its own for a moment.
#[derive(Component)]
pub(crate) struct MainCamera;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum CameraMode {
    #[default]
    Orbit,
    Fly,
    Walk,
}

/// The camera in world coordinates, updated in `PostUpdate` once it has finished moving.
#[derive(Resource, Default)]
pub(crate) struct CameraPose {
    /// Its field of view is the window's, which is wider than the picture's around a photo frame.
    pub(crate) view: View,
    /// Above the ground or water.
    pub(crate) altitude_m: f64,
}
