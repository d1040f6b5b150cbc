//! Reloads the open file when another program saves it.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use bevy::prelude::*;
use bevy::time::common_conditions::on_real_timer;

use super::loader::{Arrival, Loader, Purpose};
use crate::explorer::document::Document;
use crate::explorer::state::ExplorerSystems;
use crate::explorer::toasts::Toasts;
use crate::world::{View, World};

/// The file is polled, because change notifications miss saves by rename and on network drives.
const POLL_INTERVAL: Duration = Duration::from_millis(250);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<FileWatcher>().add_systems(
        Update,
        reload_if_changed.in_set(ExplorerSystems::ApplyActions).run_if(on_real_timer(POLL_INTERVAL)),
    );
}

/// A file's modification time and length in bytes; `None` while it does not exist.
type Stamp = Option<(SystemTime, u64)>;

fn stamp_of(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

#[derive(Resource, Default)]
pub(super) struct FileWatcher {
    path: PathBuf,
    /// When the file was last read or written.
    loaded: Stamp,
    /// At the last poll.
    last_seen: Stamp,
    /// The view in the file. The camera follows only when that changes.
    view: View,
    /// The text of the last failure, kept so that a good reload can dismiss it.
    error_toast: String,
}

impl FileWatcher {
    /// Starts watching `path`, whose present contents count as loaded.
    pub(super) fn reset(&mut self, path: &Path, view: View, toasts: &mut Toasts) {
        toasts.dismiss(&self.error_toast);
        *self = Self { path: path.to_owned(), loaded: stamp_of(path), view, ..Self::default() };
    }
}

fn reload_if_changed(
    mut watcher: ResMut<FileWatcher>,
    mut loader: ResMut<Loader>,
    document: Res<Document>,
    mut toasts: ResMut<Toasts>,
) {
    let Some(path) = document.saved.file.clone() else { return };
    if path != watcher.path {
        let saved = &document.saved.world;
        watcher.reset(&path, saved.view, &mut toasts);
        // The file may have changed between its opening and this first poll.
        match World::open(&path) {
            Ok(found) if (World { view: saved.view, ..found.clone() }) == *saved => watcher.view = found.view,
            _ => watcher.loaded = None,
        }
    }
    let stamp = stamp_of(&path);
    // An editor may still be writing, so wait until the file has been the same twice.
    let is_steady = std::mem::replace(&mut watcher.last_seen, stamp) == stamp;
    if stamp.is_none() || stamp == watcher.loaded || !is_steady || loader.is_busy() {
        return;
    }
    watcher.loaded = stamp;
    toasts.dismiss(&watcher.error_toast);
    match World::open(&path) {
        Ok(world) => {
            let moves_camera = std::mem::replace(&mut watcher.view, world.view) != world.view;
            let source_in_file = world.source.clone();
            loader.load(Arrival::new(world, Purpose::Reload { source_in_file, moves_camera }));
        }
        Err(error) => {
            watcher.error_toast = format!("{error}\nThe last good world is still shown.");
            toasts.error(watcher.error_toast.clone());
        }
    }
}
