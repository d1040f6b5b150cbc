//! A character and crates under avian3d's physics, on colliders that stream with the land and its caves.
//!
//! W and S walk, A and D turn, Space jumps and C drops crates. The origin moves every 2 km, and O moves it now.
//!
//! ```sh
//! cargo run --release --features physics-example --example physics
//! ```

use avian3d::prelude::*;
use bevy::{
    math::DVec3,
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
};
use farhills::{
    Cancel,
    engine::{
        Anchored, ChunkArea, ChunkLoaded, ChunkUnloaded, FloatingOrigin, Ground, LoadedChunk, NoHeadlamp,
        OriginMoved, ShownTerrain, StreamingStatus, TerrainCamera, TerrainLoader, TerrainPlugin,
        TerrainSystems, WorldPosition, task_pools,
    },
    world::View,
};

const METRES_A_SECOND: f32 = 7.0;
const JUMP_M_PER_S: f32 = 7.0;
/// The cell of the chunks that the ground's colliders are made of.
const GROUND_CELL_M: f64 = 1.0;
/// Each body keeps this much land loaded, so it is still there when the camera has left.
const LOADED_RADIUS_M: f64 = 16.0;

#[derive(Component)]
struct Character;

/// The collider of one chunk: its ground, or its caves.
#[derive(Component)]
struct Land(ChunkArea);

#[derive(Component)]
struct Building(Task<Option<Collider>>);

#[derive(Resource)]
struct Crate(Mesh3d, MeshMaterial3d<StandardMaterial>);

fn main() {
    App::new()
        .add_plugins((DefaultPlugins.set(task_pools()), PhysicsPlugins::default()))
        .add_plugins(TerrainPlugin::new(farhills::World::preset("caverns").expect("it is a preset")))
        .add_systems(Startup, spawn)
        .add_systems(Update, (jump, (drop_crates, move_origin).chain()))
        .add_systems(FixedUpdate, walk)
        .add_systems(
            PostUpdate,
            (follow_origin, stream_colliders, finish_colliders, wait_for_land).chain().after(TerrainSystems),
        )
        .run();
}

fn spawn(
    mut commands: Commands,
    terrain: Res<ShownTerrain>,
    mut origin: ResMut<FloatingOrigin>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let view = terrain.opening_view();
    let entrance = terrain.nearest_cave_entrance(view.x, view.z, &Cancel::new()).ok().flatten();
    // Just inside a cave, facing its mouth.
    let View { x, y, z, yaw, .. } = entrance.map_or(view, |entrance| entrance.inside);
    let start = View::new([x, y, z], yaw + 180.0, 0.0);
    let lantern = PointLight { intensity: 3.0e6, range: 60.0, shadow_maps_enabled: true, ..default() };
    commands.spawn((
        Character,
        (origin.go_to(&start), Anchored, TerrainLoader::new(LOADED_RADIUS_M)),
        (RigidBody::Dynamic, Collider::capsule(0.4, 1.0), LockedAxes::ROTATION_LOCKED, SleepingDisabled),
        (
            Mesh3d(meshes.add(Capsule3d::new(0.4, 1.0))),
            MeshMaterial3d(materials.add(Color::srgb(0.9, 0.3, 0.1))),
        ),
        children![
            (TerrainCamera, NoHeadlamp, Transform::from_xyz(0.0, 2.5, 5.0).looking_at(Vec3::Y, Vec3::Y)),
            (lantern, Transform::from_xyz(1.5, 3.0, 2.0)),
        ],
    ));
    commands.insert_resource(Crate(
        Mesh3d(meshes.add(Cuboid::from_length(1.0))),
        MeshMaterial3d(materials.add(Color::srgb(0.7, 0.5, 0.25))),
    ));
}

fn walk(
    keys: Res<ButtonInput<KeyCode>>,
    time: Res<Time>,
    body: Single<(&mut Transform, &mut LinearVelocity), With<Character>>,
) {
    let (mut transform, mut velocity) = body.into_inner();
    let axis = |more, less| f32::from(keys.pressed(more)) - f32::from(keys.pressed(less));
    transform.rotate_y(axis(KeyCode::KeyA, KeyCode::KeyD) * 2.0 * time.delta_secs());
    velocity.0 =
        (transform.forward() * axis(KeyCode::KeyW, KeyCode::KeyS) * METRES_A_SECOND).with_y(velocity.y);
}

fn jump(keys: Res<ButtonInput<KeyCode>>, mut velocity: Single<&mut LinearVelocity, With<Character>>) {
    if keys.just_pressed(KeyCode::Space) {
        velocity.y = JUMP_M_PER_S;
    }
}

/// The first ones fall by themselves.
fn drop_crates(
    mut commands: Commands,
    (keys, model): (Res<ButtonInput<KeyCode>>, Res<Crate>),
    (ground, origin, status): (Ground, Res<FloatingOrigin>, Res<StreamingStatus>),
    character: Single<&Transform, With<Character>>,
    mut has_dropped: Local<bool>,
) {
    let is_first = status.complete && !std::mem::replace(&mut *has_dropped, true);
    if !is_first && !keys.just_pressed(KeyCode::KeyC) {
        return;
    }
    for number in 0..8_u8 {
        let (across, up) = (f32::from(number % 4) * 2.4 - 3.6, f32::from(number / 4) * 1.8 + 2.5);
        let place = character.transform_point(Vec3::new(across, up, -5.0));
        if ground.clearance_at(origin.to_world(place)).is_some_and(|metres| metres > 1.0) {
            commands.spawn((
                (model.0.clone(), model.1.clone()),
                Transform::from_translation(place).with_rotation(Quat::from_rotation_z(f32::from(number))),
                (Anchored, TerrainLoader::new(LOADED_RADIUS_M)),
                (RigidBody::Dynamic, Collider::cuboid(1.0, 1.0, 1.0)),
            ));
        }
    }
}

fn move_origin(
    keys: Res<ButtonInput<KeyCode>>,
    mut origin: ResMut<FloatingOrigin>,
    mut character: Single<&mut Transform, With<Character>>,
) {
    if keys.just_pressed(KeyCode::KeyO) {
        let step = Vec3::X * 1024.0_f32.copysign(character.translation.x);
        origin.offset += step.as_dvec3();
        character.translation -= step;
    }
}

/// Avian has positions of its own. They take the new translations before it would step with the old ones.
fn follow_origin(
    mut moves: MessageReader<OriginMoved>,
    mut bodies: Query<(&mut Position, &Transform), With<Anchored>>,
) {
    for moved in moves.read() {
        info!("the origin has moved by {}", -moved.shift);
        bodies.iter_mut().for_each(|(mut position, transform)| position.0 = transform.translation);
    }
}

fn stream_colliders(
    mut commands: Commands,
    (mut unloaded, mut loaded): (MessageReader<ChunkUnloaded>, MessageReader<ChunkLoaded>),
    (ground, origin): (Ground, Res<FloatingOrigin>),
    land: Query<(Entity, &Land)>,
) {
    for gone in unloaded.read() {
        land.iter()
            .filter(|(_, land)| land.0 == **gone)
            .for_each(|(land, _)| commands.entity(land).despawn());
    }
    let wanted = loaded.read().filter(|area| [GROUND_CELL_M, LoadedChunk::CAVE_CELL_M].contains(&area.cell));
    for chunk in wanted.filter_map(|area| ground.chunk(area)) {
        let place =
            (WorldPosition(chunk.position()), Transform::from_translation(origin.to_local(chunk.position())));
        commands.spawn((
            Land(chunk.area()),
            place,
            Building(AsyncComputeTaskPool::get().spawn(async move { collider_of(&chunk) })),
        ));
    }
}

/// The ground's mesh is open at the mouths of caves, and theirs closes the gaps.
fn collider_of(chunk: &LoadedChunk) -> Option<Collider> {
    let mesh = if chunk.area().cell == GROUND_CELL_M { chunk.mesh() } else { chunk.cave_mesh()? };
    Collider::trimesh_from_mesh_with_config(&mesh, TrimeshFlags::FIX_INTERNAL_EDGES)
}

fn finish_colliders(mut commands: Commands, mut building: Query<(Entity, &mut Building)>) {
    for (land, mut task) in &mut building {
        match check_ready(&mut task.0) {
            Some(Some(collider)) => {
                _ = commands.entity(land).remove::<Building>().insert((RigidBody::Static, collider))
            }
            Some(None) => _ = commands.entity(land).remove::<Building>(),
            None => {}
        }
    }
}

/// Time stands still while any body has no colliders under it.
fn wait_for_land(
    mut time: ResMut<Time<Physics>>,
    bodies: Query<&WorldPosition, With<TerrainLoader>>,
    built: Query<&Land, Without<Building>>,
) {
    let is_over =
        |place: DVec3, area: ChunkArea| ((place.xz() - area.corner) / area.size).floor() == default();
    let has_land = |place: &WorldPosition| built.iter().filter(|land| is_over(place.0, land.0)).count() == 2;
    if bodies.iter().all(has_land) { time.unpause() } else { time.pause() }
}
