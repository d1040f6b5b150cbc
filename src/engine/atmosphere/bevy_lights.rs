//! Keeps Bevy's directional and ambient light in step with the sky.

use bevy::{
    light::{CascadeShadowConfig, CascadeShadowConfigBuilder},
    prelude::*,
};

use super::{daylight::Daylight, scattering::luminance};
use crate::{engine::streaming::ShownTerrain, world::SkySettings};

/// The illuminance of a [`Daylight`] of 1, which suits Bevy's default exposure and tone mapping.
pub(crate) const UNIT_LIGHT_LUX: f32 = 4000.0;
/// The reach of the sun's first shadow cascade, and of its last.
const SHADOW_RANGES_M: [f32; 2] = [16.0, 3000.0];

/// The directional light that the plugin keeps in step with its sun and moon. It lights the app's own meshes, and
/// its shadow maps carry the shadows between them and the land. The land does not need it, so it may be despawned.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
#[require(DirectionalLight { shadow_maps_enabled: true, ..default() }, CascadeShadowConfig = cascades())]
pub struct TerrainSun;

fn cascades() -> CascadeShadowConfig {
    let [first_cascade_far_bound, maximum_distance] = SHADOW_RANGES_M;
    CascadeShadowConfigBuilder { first_cascade_far_bound, maximum_distance, ..default() }.build()
}

pub(super) fn spawn_sun(mut commands: Commands) {
    commands.spawn(TerrainSun);
}

pub(super) fn match_daylight(
    terrain: Res<ShownTerrain>,
    mut matched: Local<Option<SkySettings>>,
    mut suns: Query<(Ref<TerrainSun>, &mut DirectionalLight, &mut Transform)>,
    ambient: Option<ResMut<GlobalAmbientLight>>,
) {
    let sky = &terrain.0.world().sky;
    let has_changed = matched.as_ref() != Some(sky);
    if !has_changed && !suns.iter().any(|(marker, ..)| marker.is_added()) {
        return;
    }
    *matched = Some(sky.clone());
    let daylight = Daylight::new(sky);
    for (_, mut sun, mut transform) in &mut suns {
        (sun.color, sun.illuminance) = colour_and_lux(daylight.light * daylight.open_share);
        transform.look_to(-daylight.light_direction, Vec3::Y);
    }
    if let Some(mut ambient) = ambient.filter(|_| has_changed) {
        (ambient.color, ambient.brightness) = colour_and_lux(daylight.ambient / std::f32::consts::PI);
    }
}

fn colour_and_lux(light: Vec3) -> (Color, f32) {
    let colour = LinearRgba::from_vec3(light / luminance(light).max(1e-6));
    (colour.into(), luminance(light) * UNIT_LIGHT_LUX)
}
