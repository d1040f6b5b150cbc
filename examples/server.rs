//! A server with no window and no camera, which keeps the land loaded around players who are far apart.

use std::time::Duration;

use bevy::{app::ScheduleRunnerPlugin, math::DVec3, prelude::*};
use farhills::engine::{Ground, StreamingStatus, TerrainLoader, TerrainPlugin, WorldPosition, task_pools};

const PLAYERS: u32 = 12;
const SPACING_M: f64 = 75_000.0;

fn main() {
    let ticks = ScheduleRunnerPlugin::run_loop(Duration::from_millis(20));
    App::new()
        .add_plugins((MinimalPlugins.set(task_pools()).set(ticks), TransformPlugin))
        .add_plugins(TerrainPlugin::new(farhills::World::default_preset()))
        .add_systems(Startup, spawn_players)
        .add_systems(Update, report.run_if(|status: Res<StreamingStatus>| status.complete))
        .run();
}

fn spawn_players(mut commands: Commands) {
    for player in 0..PLAYERS {
        commands.spawn((TerrainLoader::new(100.0), WorldPosition(DVec3::Z * f64::from(player) * SPACING_M)));
    }
}

fn report(
    ground: Ground,
    status: Res<StreamingStatus>,
    players: Query<&WorldPosition>,
    mut exit: MessageWriter<AppExit>,
) {
    for place in &players {
        if let Some(height_m) = ground.height_at(place.x, place.z) {
            println!("{:>4} km south the ground is at {height_m:.2} m", place.z / 1000.0);
        }
    }
    println!("{} chunks take {} MB", status.chunks, status.chunk_bytes / 1_000_000);
    exit.write(AppExit::Success);
}
