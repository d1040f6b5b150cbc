//! Keeps Bevy's directional and ambient light in step with the sky.

use bevy::prelude::*;

use super::{daylight::Daylight, scattering::luminance};
use crate::{engine::streaming::ShownTerrain, world::SkySettings};

/// The illuminance of a [`Daylight`] of 1, which Bevy's default exposure shows as white.
const UNIT_LIGHT_LUX: f32 = 3000.0;

/// The directional light that the plugin keeps in step with its sun and moon, for the app's own
/// meshes. The land does not need it, so it may be despawned.
#[derive(Component, Clone, Copy, Debug, Default)]
#[require(DirectionalLight)]
pub struct TerrainSun;

pub(super) fn spawn_sun(mut commands: Commands) {
    commands.spawn(TerrainSun);
}

pub(super) fn match_daylight(
    terrain: Res<ShownTerrain>,
    mut matched: Local<Option<SkySettings>>,
    mut suns: Query<(&mut DirectionalLight, &mut Transform), With<TerrainSun>>,
    ambient: Option<ResMut<GlobalAmbientLight>>,
) {
    let sky = &terrain.0.world().sky;
    if suns.is_empty() || matched.as_ref() == Some(sky) {
        return;
    }
    *matched = Some(sky.clone());
    let daylight = Daylight::new(sky);
    for (mut sun, mut transform) in &mut suns {
        (sun.color, sun.illuminance) = colour_and_lux(daylight.light * daylight.open_share);
        transform.look_to(-daylight.light_direction, Vec3::Y);
    }
    if let Some(mut ambient) = ambient {
        (ambient.color, ambient.brightness) = colour_and_lux(daylight.ambient / std::f32::consts::PI);
    }
}

fn colour_and_lux(light: Vec3) -> (Color, f32) {
    let colour = LinearRgba::from_vec3(light / luminance(light).max(1e-6));
    (colour.into(), luminance(light) * UNIT_LIGHT_LUX)
}
