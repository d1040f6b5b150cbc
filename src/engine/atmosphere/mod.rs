//! The sun, the moon and the sky: their light for the shaders, and for the app's own meshes.

mod bevy_lights;
mod daylight;
pub(crate) mod scattering;
pub(crate) mod season;
pub(crate) mod weather;

use bevy::prelude::*;

pub use bevy_lights::TerrainSun;
pub(crate) use bevy_lights::UNIT_LIGHT_LUX;
pub(crate) use daylight::{Daylight, SKY_LUT_SIZE, has_stars};

use super::schedule::TerrainStep;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Startup, bevy_lights::spawn_sun)
        .add_systems(PostUpdate, bevy_lights::match_daylight.in_set(TerrainStep::AfterStream));
}
