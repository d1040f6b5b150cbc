//! The least that puts Farhills in a Bevy game: the plugin, a world and a marked camera.

use bevy::prelude::*;
use farhills::engine::{TerrainCamera, TerrainPlugin, task_pools};

fn main() {
    App::new()
        .add_plugins(DefaultPlugins.set(task_pools()))
        .add_plugins(TerrainPlugin::new(farhills::World::default_preset()))
        .add_systems(Startup, |mut commands: Commands| {
            commands.spawn(TerrainCamera);
        })
        .run();
}
