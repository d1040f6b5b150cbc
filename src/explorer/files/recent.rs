//! The list of recently opened or saved files.

use std::fs;
use std::path::{Path, PathBuf};

use bevy::prelude::*;

use super::paths::state_folder;
use crate::explorer::document::Document;
use crate::export::atomic::{self, Existing};

const MAX_RECENT_FILES: usize = 10;
const FILE_NAME: &str = "recent.json";

pub(super) fn plugin(app: &mut App) {
    app.insert_resource(RecentFiles::load()).add_systems(Startup, remember_first_file);
}

/// The latest first.
#[derive(Resource)]
pub(crate) struct RecentFiles(pub(crate) Vec<PathBuf>);

impl RecentFiles {
    fn load() -> Self {
        let bytes = fs::read(state_folder().join(FILE_NAME)).unwrap_or_default();
        Self(serde_json::from_slice(&bytes).unwrap_or_default())
    }

    /// The list is a convenience, so a failure to store it is not reported.
    pub(super) fn add(&mut self, path: &Path) {
        let Some(path) = std::path::absolute(path).ok().filter(|path| path.is_file()) else { return };
        self.0.retain(|known| *known != path);
        self.0.insert(0, path);
        self.0.truncate(MAX_RECENT_FILES);
        let folder = state_folder();
        let storable: Vec<_> = self.0.iter().filter_map(|path| path.to_str()).collect();
        let list = serde_json::json!(storable).to_string();
        _ = fs::create_dir_all(&folder)
            .and_then(|()| atomic::write(&folder.join(FILE_NAME), list.as_bytes(), Existing::Replace));
    }
}

fn remember_first_file(document: Res<Document>, mut recent: ResMut<RecentFiles>) {
    if let Some(file) = &document.saved.file {
        recent.add(file);
    }
}
