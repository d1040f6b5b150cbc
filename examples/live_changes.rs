//! Changes the world from code: the day passes, and every ten seconds the sea rises.

use std::time::Duration;

use bevy::{prelude::*, time::common_conditions::on_timer};
use farhills::engine::{ActiveWorld, ChunkLoaded, ChunkUnloaded, TerrainCamera, TerrainPlugin, task_pools};

fn main() {
    App::new()
        .add_plugins(DefaultPlugins.set(task_pools()))
        .add_plugins(TerrainPlugin::new(farhills::World::default_preset()))
        .add_systems(Startup, |mut commands: Commands| {
            commands.spawn(TerrainCamera);
        })
        .add_systems(
            Update,
            (pass_the_day, raise_the_sea.run_if(on_timer(Duration::from_secs(10))), log_chunks),
        )
        .run();
}

/// The sky's settings make no land again, so they can change in every frame.
fn pass_the_day(time: Res<Time>, mut world: ResMut<ActiveWorld>) {
    world.sky.time = (world.sky.time + time.delta_secs_f64() * 0.2) % 24.0;
}

/// The old land stays on screen until the new is ready.
fn raise_the_sea(mut world: ResMut<ActiveWorld>) {
    world.water.level = (world.water.level + 0.02) % 0.4;
}

fn log_chunks(mut unloaded: MessageReader<ChunkUnloaded>, mut loaded: MessageReader<ChunkLoaded>) {
    let (gone, new) = (unloaded.read().count(), loaded.read().count());
    if gone > 0 {
        info!("{gone} chunks went and {new} came");
    }
}
