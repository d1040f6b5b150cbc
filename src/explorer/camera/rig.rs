//! The state that the camera's systems keep between frames.

use bevy::math::DVec3;
use bevy::prelude::{Resource, Vec3};

use crate::explorer::job::Job;
use crate::explorer::state::CameraMode;
use crate::world::View;

#[derive(Resource)]
pub(crate) struct CameraRig {
    pub(crate) mode: CameraMode,
    /// Multiplies the speed of the movement keys. The wheel sets it while flying or walking.
    pub(crate) speed_factor: f32,
    /// In multiples of the speed of the movement keys.
    pub(super) velocity: Vec3,
    /// How far the ground clamp has raised the camera since the user last moved it. The camera sinks
    /// back when the ground does, so coarse terrain that is still loading cannot spoil a saved view.
    pub(super) ground_lift_m: f64,
    /// The world position at the end of the last frame; `None` after a teleport.
    pub(super) last_position: Option<DVec3>,
    /// Computes the view to teleport to. Only a search for a cave can return `None`.
    pub(super) destination_job: Option<Job<Option<View>>>,
}

impl Default for CameraRig {
    fn default() -> Self {
        Self {
            mode: CameraMode::default(),
            speed_factor: 1.0,
            velocity: Vec3::ZERO,
            ground_lift_m: 0.0,
            last_position: None,
            destination_job: None,
        }
    }
}
