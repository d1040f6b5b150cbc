//! A world file as a Bevy asset, which the active world follows.

use std::path::PathBuf;

use bevy::{
    asset::{
        AssetLoadFailedEvent, AssetLoader, AssetPath, AssetTrackingSystems, LoadContext,
        io::{Reader, file::FileAssetReader},
    },
    prelude::*,
};

use super::{
    schedule::TerrainStep,
    streaming::{ActiveWorld, Refusal, ShownTerrain, Streamer, StreamingStatus},
};
use crate::terrain::Terrain;

/// A world file, or a screenshot that the explorer saved, loaded by the `AssetServer`.
#[derive(Asset, Reflect, Clone, Debug)]
pub struct WorldFile(pub crate::World);

/// While this resource exists, [`ActiveWorld`] takes the asset's world when it loads, and each time that it changes.
/// A file that cannot be read leaves the land as it is, and [`StreamingStatus::failure`] says why.
#[derive(Resource, Reflect, Clone, Debug, Deref)]
#[reflect(Resource)]
pub struct ActiveWorldFile(pub Handle<WorldFile>);

/// Present until the first world has loaded. No camera is placed and nothing is streamed until then.
#[derive(Resource)]
struct AwaitingWorld;

pub(super) fn plugin(app: &mut App) {
    let Some(folder) = app.get_added_plugins::<AssetPlugin>().first().map(|assets| assets.file_path.clone())
    else {
        return;
    };
    app.init_asset::<WorldFile>()
        .register_asset_reflect::<WorldFile>()
        .register_type::<ActiveWorldFile>()
        .register_asset_loader(WorldLoader { folder: FileAssetReader::get_base_path().join(folder) })
        .add_systems(
            PreUpdate,
            (follow_asset, report_failures)
                .chain()
                .after(AssetTrackingSystems)
                .run_if(resource_exists::<ActiveWorldFile>),
        );
}

/// Shows nothing until the world at `path` has loaded.
pub(super) fn start_with(app: &mut App, path: AssetPath<'static>) {
    let has_world = || not(resource_exists::<AwaitingWorld>);
    app.insert_resource(AwaitingWorld).configure_sets(
        PostUpdate,
        (TerrainStep::PlaceCameras.run_if(has_world()), TerrainStep::Stream.run_if(has_world())),
    );
    if let Some(server) = app.world().get_resource::<AssetServer>() {
        let handle = ActiveWorldFile(server.load(path));
        app.insert_resource(handle);
    } else {
        let failure = format!("{path} cannot be loaded: add AssetPlugin before TerrainPlugin");
        error!("{failure}");
        app.world_mut().resource_mut::<StreamingStatus>().failure = Some(failure);
    }
}

#[derive(TypePath)]
struct WorldLoader {
    /// Where the assets lie on disk. A world's raster is read from there.
    folder: PathBuf,
}

impl AssetLoader for WorldLoader {
    type Asset = WorldFile;
    type Settings = ();
    type Error = BevyError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        (): &(),
        context: &mut LoadContext<'_>,
    ) -> Result<WorldFile> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).await?;
        let mut world = crate::World::from_bytes(&bytes)?;
        let file = self.folder.join(context.path().path());
        world.find_raster_from(file.parent().unwrap_or(&self.folder));
        Ok(WorldFile(world))
    }

    /// A typed handle finds this loader for any name, so `.toml` and `.png` are left to others.
    fn extensions(&self) -> &[&str] {
        &["world.toml"]
    }
}

fn follow_asset(
    mut commands: Commands,
    (handle, assets): (Res<ActiveWorldFile>, Res<Assets<WorldFile>>),
    mut events: MessageReader<AssetEvent<WorldFile>>,
    mut followed: Local<Option<AssetId<WorldFile>>>,
    (mut active, mut status): (ResMut<ActiveWorld>, ResMut<StreamingStatus>),
    awaiting: Option<Res<AwaitingWorld>>,
) {
    let is_modified = events.read().filter(|event| event.is_modified(&handle.0)).count() > 0;
    let Some(asset) = assets.get(&handle.0).filter(|_| is_modified || *followed != Some(handle.id())) else {
        return;
    };
    *followed = Some(handle.id());
    // No file holds a program's own noise.
    active.0 = crate::World { noise_source: active.noise_source.clone(), ..asset.0.clone() };
    if awaiting.is_none() {
        return;
    }
    status.failure = match Terrain::new(active.0.clone()) {
        Ok(terrain) => {
            commands.insert_resource(ShownTerrain(terrain.clone()));
            commands.insert_resource(Streamer::new(terrain));
            commands.remove_resource::<AwaitingWorld>();
            None
        }
        Err(error) => {
            error!("{error}");
            Some(error.to_string())
        }
    };
}

/// Bevy has logged them already.
fn report_failures(
    handle: Res<ActiveWorldFile>,
    mut failures: MessageReader<AssetLoadFailedEvent<WorldFile>>,
    (mut refusal, mut status): (ResMut<Refusal>, ResMut<StreamingStatus>),
) {
    if let Some(failure) = failures.read().filter(|failure| failure.id == handle.id()).last() {
        // A backtrace may follow.
        refusal.0 = failure.error.to_string().lines().next().map(str::to_owned);
        status.failure.clone_from(&refusal.0);
    }
}
