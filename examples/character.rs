//! A character who stands on the ground. W and S walk, A and D turn.

use bevy::prelude::*;
use farhills::engine::{
    Anchored, FloatingOrigin, Ground, ShownTerrain, TerrainCamera, TerrainPlugin, task_pools,
};

const HEIGHT_M: f32 = 1.8;
const METRES_A_SECOND: f32 = 8.0;

#[derive(Component)]
struct Character;

fn main() {
    App::new()
        .add_plugins(DefaultPlugins.set(task_pools()))
        .add_plugins(TerrainPlugin::new(farhills::World::preset("rolling-farmland").expect("it is a preset")))
        .add_systems(Startup, spawn)
        .add_systems(Update, (walk, stand).chain())
        .run();
}

fn spawn(
    mut commands: Commands,
    terrain: Res<ShownTerrain>,
    mut origin: ResMut<FloatingOrigin>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let mut start = terrain.opening_view();
    start.pitch = 0.0;
    commands.spawn((
        Character,
        // Moves with the floating origin, and takes its camera along.
        Anchored,
        origin.go_to(&start),
        Mesh3d(meshes.add(Capsule3d::new(0.3, HEIGHT_M - 0.6))),
        MeshMaterial3d(materials.add(Color::srgb(0.9, 0.3, 0.1))),
        children![(TerrainCamera, Transform::from_xyz(0.0, 2.5, 7.0).looking_at(Vec3::Y, Vec3::Y))],
    ));
}

fn walk(keys: Res<ButtonInput<KeyCode>>, time: Res<Time>, mut body: Single<&mut Transform, With<Character>>) {
    let axis =
        |more, less| (f32::from(keys.pressed(more)) - f32::from(keys.pressed(less))) * time.delta_secs();
    body.rotate_y(axis(KeyCode::KeyA, KeyCode::KeyD) * 2.0);
    let step = body.forward() * axis(KeyCode::KeyW, KeyCode::KeyS) * METRES_A_SECOND;
    body.translation += step;
}

fn stand(ground: Ground, origin: Res<FloatingOrigin>, mut body: Single<&mut Transform, With<Character>>) {
    let place = origin.to_world(body.translation);
    if let Some(height) = ground.water_at(place.x, place.z).or(ground.height_at(place.x, place.z)) {
        body.translation.y = height + HEIGHT_M / 2.0;
    }
}
