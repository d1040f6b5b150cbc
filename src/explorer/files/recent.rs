//! The list of recently opened or saved files.

use std::fs;
use std::path::{Path, PathBuf};

use bevy::prelude::*;

use super::paths::{state_folder, store_state};
use crate::explorer::document::Document;

const MAX_RECENT_FILES: usize = 10;
const FILE_NAME: &str = "recent.json";

pub(super) fn plugin(app: &mut App) {
    app.insert_resource(RecentFiles::load())
        .add_systems(Startup, remember_first_file)
        .add_systems(Last, store.run_if(resource_changed::<RecentFiles>));
}

/// The latest first.
#[derive(Resource, Default)]
pub(crate) struct RecentFiles(pub(crate) Vec<PathBuf>);

impl RecentFiles {
    fn load() -> Self {
        let bytes = fs::read(state_folder().join(FILE_NAME)).unwrap_or_default();
        Self(serde_json::from_slice(&bytes).unwrap_or_default())
    }

    pub(super) fn add(&mut self, path: &Path) {
        let Some(path) = std::path::absolute(path).ok().filter(|path| path.is_file()) else { return };
        self.0.retain(|known| *known != path);
        self.0.insert(0, path);
        self.0.truncate(MAX_RECENT_FILES);
    }
}

fn store(recent: Res<RecentFiles>) {
    store_state(FILE_NAME, &recent.0.iter().filter_map(|path| path.to_str()).collect::<Vec<_>>());
}

fn remember_first_file(document: Res<Document>, mut recent: ResMut<RecentFiles>) {
    if let Some(file) = &document.saved.file {
        recent.add(file);
    }
}
