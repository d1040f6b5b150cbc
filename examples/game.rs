//! A game's own meshes and lamps on the land, with a map in the corner.
//!
//! Click the land to put a block there. A and D circle, and Q and E turn the clock.

use bevy::{
    camera::{ScalingMode, Viewport},
    math::DVec3,
    prelude::*,
};
use farhills::{
    engine::{
        ActiveWorld, Anchored, FloatingOrigin, ShownTerrain, TerrainCamera, TerrainPlugin, TerrainSurface,
        WorldPosition, task_pools,
    },
    world::{Stroke, Tool, View},
};

/// A shore in the default world, as x and z in metres.
const HARBOUR_M: [f64; 2] = [-264_556.0, -170_800.0];
const MAP_SIDE_PX: u32 = 200;
const MAP_SIDE_M: f32 = 400.0;

/// The main camera is its child.
#[derive(Component)]
struct Turntable;

#[derive(Resource)]
struct Block(Mesh3d, MeshMaterial3d<StandardMaterial>);

fn main() {
    let mut world = farhills::World::default_preset();
    world.strokes.push(Stroke::new(Tool::Clear, vec![HARBOUR_M], 70.0, 0.0));
    App::new()
        .add_plugins(DefaultPlugins.set(task_pools()))
        .add_plugins(TerrainPlugin::new(world))
        .add_systems(Startup, (spawn_cameras, spawn_harbour, listen_for_clicks))
        .add_systems(Update, steer)
        .run();
}

/// The ground at an offset from the harbour.
fn ground_at(terrain: &ShownTerrain, east_m: f64, south_m: f64) -> DVec3 {
    let (x, z) = (HARBOUR_M[0] + east_m, HARBOUR_M[1] + south_m);
    DVec3::new(x, terrain.sample(x, z, 1.0).height_m.into(), z)
}

fn spawn_cameras(mut commands: Commands, terrain: Res<ShownTerrain>, mut origin: ResMut<FloatingOrigin>) {
    let centre = ground_at(&terrain, 0.0, 0.0);
    let map = OrthographicProjection {
        scaling_mode: ScalingMode::FixedVertical { viewport_height: MAP_SIDE_M },
        ..OrthographicProjection::default_3d()
    };
    let corner = Viewport {
        physical_position: UVec2::splat(16),
        physical_size: UVec2::splat(MAP_SIDE_PX),
        ..default()
    };
    commands.spawn((
        Turntable,
        origin.go_to(&View::new(centre.into(), 0.0, 0.0)),
        Visibility::default(),
        children![(TerrainCamera, Transform::from_xyz(0.0, 22.0, 48.0).looking_at(Vec3::Y * 8.0, Vec3::Y))],
    ));
    commands.spawn((
        TerrainCamera,
        Camera { order: 1, viewport: Some(corner), ..default() },
        Projection::from(map),
        WorldPosition(centre + DVec3::Y * 500.0),
        Transform::default().looking_to(Vec3::NEG_Y, Vec3::NEG_Z),
    ));
}

fn spawn_harbour(
    mut commands: Commands,
    terrain: Res<ShownTerrain>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let block = Block(
        Mesh3d(meshes.add(Cuboid::from_length(3.0))),
        MeshMaterial3d(materials.add(Color::srgb(0.8, 0.3, 0.1))),
    );
    // A row from the bank into the water.
    for step in -4..=4 {
        let foot = ground_at(&terrain, f64::from(step) * 7.0, 8.0);
        commands.spawn((block.0.clone(), block.1.clone(), WorldPosition(foot + DVec3::Y)));
    }
    commands.insert_resource(block);

    let beam = SpotLight {
        intensity: 4.0e7,
        range: 120.0,
        outer_angle: 0.3,
        shadow_maps_enabled: true,
        ..default()
    };
    let lamp = PointLight { intensity: 4.0e6, range: 40.0, color: Color::srgb(1.0, 0.7, 0.4), ..default() };
    commands.spawn((
        Mesh3d(meshes.add(Cylinder::new(2.0, 20.0))),
        MeshMaterial3d(materials.add(Color::srgb(0.85, 0.85, 0.8))),
        WorldPosition(ground_at(&terrain, 0.0, -6.0) + DVec3::Y * 9.0),
        children![
            (beam, Transform::from_xyz(0.0, 11.0, 3.0).looking_at(Vec3::new(-16.0, -9.0, 14.0), Vec3::Y)),
            (lamp, Transform::from_xyz(4.0, -4.0, 4.0)),
        ],
    ));
}

fn listen_for_clicks(mut commands: Commands, surface: Single<Entity, With<TerrainSurface>>) {
    commands.entity(*surface).observe(
        |click: On<Pointer<Click>>, mut commands: Commands, block: Res<Block>| {
            if let (Some(position), Some(normal)) = (click.hit.position, click.hit.normal) {
                let place = Transform::from_translation(position + normal)
                    .with_rotation(Quat::from_rotation_arc(Vec3::Y, normal));
                commands.spawn((block.0.clone(), block.1.clone(), Anchored, place));
            }
        },
    );
}

fn steer(
    (keys, time): (Res<ButtonInput<KeyCode>>, Res<Time>),
    mut turntable: Single<&mut Transform, With<Turntable>>,
    mut world: ResMut<ActiveWorld>,
) {
    let axis =
        |more, less| (f32::from(keys.pressed(more)) - f32::from(keys.pressed(less))) * time.delta_secs();
    turntable.rotate_y(axis(KeyCode::KeyD, KeyCode::KeyA));
    let hours = f64::from(axis(KeyCode::KeyE, KeyCode::KeyQ)) * 2.0;
    if hours != 0.0 {
        world.sky.time = (world.sky.time + hours).rem_euclid(24.0);
    }
}
