//! What other modules need to know about the camera.

use bevy::prelude::Resource;

use crate::world::View;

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
    pub(crate) view: View,
    /// Above the ground or water.
    pub(crate) altitude_m: f64,
}
