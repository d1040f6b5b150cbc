//! The camera that the land follows, and the light that matches its sky.

use bevy::{
    anti_alias::fxaa::Fxaa,
    prelude::*,
    render::renderer::RenderAdapterInfo,
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
};

use super::{
    FloatingOrigin, Quality, ShownTerrain,
    daylight::{Daylight, luminance},
};
use crate::world::{SkySettings, View};

/// Lux for a light of 1 on the sky's scale: what Bevy's default exposure shows as white.
const LUX: f32 = 3000.0;

/// Marks the one camera that land is streamed around and drawn for.
///
/// A camera without a parent that is left at the identity transform is moved to the world's
/// opening view. Its anti-aliasing follows [`Quality`].
#[derive(Component, Clone, Copy, Debug, Default)]
#[require(Camera3d)]
pub struct TerrainCamera;

/// The directional light that the plugin keeps in step with its sun and moon, for the app's own
/// meshes. The land does not need it, so it may be despawned.
#[derive(Component, Clone, Copy, Debug, Default)]
#[require(DirectionalLight)]
pub struct TerrainSun;

pub(super) fn spawn_sun(mut commands: Commands) {
    commands.spawn(TerrainSun);
}

/// Present while the opening view is being looked for.
#[derive(Component)]
pub(super) struct Scouting(Task<View>);

type Newcomer = (Added<TerrainCamera>, Without<ChildOf>);

pub(super) fn place_at_opening_view(
    mut commands: Commands,
    terrain: Res<ShownTerrain>,
    mut origin: ResMut<FloatingOrigin>,
    newcomers: Query<(Entity, &Transform), (Newcomer, Without<Scouting>)>,
    mut scouts: Query<(Entity, &mut Scouting, &mut Transform, &mut Projection)>,
) {
    for (camera, _) in newcomers.iter().filter(|(_, transform)| **transform == Transform::IDENTITY) {
        let terrain = terrain.0.clone();
        commands
            .entity(camera)
            .insert(Scouting(AsyncComputeTaskPool::get().spawn(async move { terrain.opening_view() })));
    }
    for (camera, mut scouting, mut transform, mut projection) in &mut scouts {
        if *transform == Transform::IDENTITY {
            let Some(view) = check_ready(&mut scouting.0) else { continue };
            *transform = origin.go_to(&view);
            if let Projection::Perspective(perspective) = &mut *projection {
                perspective.fov = view.fov.to_radians() as f32;
            }
        }
        commands.entity(camera).remove::<Scouting>();
    }
}

pub(super) fn match_quality(
    mut commands: Commands,
    quality: Res<Quality>,
    adapter: Option<Res<RenderAdapterInfo>>,
    cameras: Query<(Entity, Ref<TerrainCamera>)>,
) {
    for (camera, _) in cameras.iter().filter(|(_, marker)| quality.is_changed() || marker.is_added()) {
        // When it multisamples, the software driver shades even what is hidden, so it is one step behind.
        let is_software =
            adapter.as_ref().is_some_and(|adapter| adapter.device_type == wgpu::DeviceType::Cpu);
        let (msaa, enabled) = match (*quality, is_software) {
            (Quality::Low, true) => (Msaa::Off, false),
            (Quality::Low, false) | (_, true) => (Msaa::Off, true),
            (_, false) => (Msaa::Sample4, false),
        };
        commands.entity(camera).insert((msaa, Fxaa { enabled, ..default() }));
    }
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
    let split = |light: Vec3| {
        (Color::from(LinearRgba::from_vec3(light / luminance(light).max(1e-6))), luminance(light) * LUX)
    };
    for (mut sun, mut transform) in &mut suns {
        (sun.color, sun.illuminance) = split(daylight.light);
        transform.look_to(-daylight.light_direction, Vec3::Y);
    }
    if let Some(mut ambient) = ambient {
        (ambient.color, ambient.brightness) = split(daylight.ambient / std::f32::consts::PI);
    }
}
