//! Puts a game's own models in the place of the nearer trees, on a world that is loaded as an asset.
//!
//! Edit assets/presets/default.toml and press R to load it again. Bevy's `file_watcher` feature does that by itself.

use bevy::{camera::visibility::VisibilityRange, math::DVec3, prelude::*};
use farhills::{
    ecology::PlantKind,
    engine::{
        ChunkArea, ChunkLoaded, ChunkUnloaded, Ground, LoadedChunk, ReplacedPlants, TerrainCamera,
        TerrainPlugin, WorldPosition, task_pools,
    },
};

const WORLD_FILE: &str = "presets/default.toml";
const EYE_M: DVec3 = DVec3::new(-264_560.0, 1410.0, -170_700.0);
const TREES: [PlantKind; 2] = [PlantKind::Conifer, PlantKind::Broadleaf];
/// Less than the 716 m that chunks with plants reach at any quality.
const RANGE_M: f32 = 500.0;

/// The parent of one chunk's trees.
#[derive(Component)]
struct Wood(ChunkArea);

#[derive(Resource)]
struct Tree(Mesh3d, MeshMaterial3d<StandardMaterial>);

fn main() {
    App::new()
        .add_plugins(DefaultPlugins.set(task_pools()))
        .add_plugins(TerrainPlugin::from_asset(WORLD_FILE))
        .insert_resource(ReplacedPlants::new(TREES).within(RANGE_M))
        .add_systems(Startup, spawn)
        .add_systems(Update, (reload, (fell, plant).chain()))
        .run();
}

fn spawn(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn((TerrainCamera, WorldPosition(EYE_M)));
    let cone = Mesh::from(Cone::new(0.2, 1.0).mesh().resolution(7)).translated_by(Vec3::Y * 0.5);
    commands.insert_resource(Tree(
        Mesh3d(meshes.add(cone)),
        MeshMaterial3d(materials.add(Color::srgb(0.75, 0.3, 0.4))),
    ));
}

fn reload(keys: Res<ButtonInput<KeyCode>>, assets: Res<AssetServer>) {
    if keys.just_pressed(KeyCode::KeyR) {
        assets.reload(WORLD_FILE);
    }
}

fn fell(mut commands: Commands, mut unloaded: MessageReader<ChunkUnloaded>, woods: Query<(Entity, &Wood)>) {
    for gone in unloaded.read() {
        woods
            .iter()
            .filter(|(_, wood)| wood.0 == **gone)
            .for_each(|(wood, _)| commands.entity(wood).despawn());
    }
}

fn plant(mut commands: Commands, mut loaded: MessageReader<ChunkLoaded>, ground: Ground, tree: Res<Tree>) {
    let with_plants = loaded.read().filter(|area| area.cell == LoadedChunk::PLANT_CELL_M);
    for chunk in with_plants.filter_map(|area| ground.chunk(area)) {
        let mut wood =
            commands.spawn((Wood(chunk.area()), WorldPosition(chunk.position()), Visibility::default()));
        for plant in chunk.plants().filter(|plant| TREES.contains(&plant.kind)) {
            let foot = DVec3::new(plant.x, plant.y.into(), plant.z) - chunk.position();
            let place = Transform::from_translation(foot.as_vec3()).with_scale(Vec3::splat(plant.height_m));
            wood.with_child((tree.0.clone(), tree.1.clone(), place, VisibilityRange::abrupt(0.0, RANGE_M)));
        }
    }
}
