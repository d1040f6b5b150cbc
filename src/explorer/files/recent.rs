//! The files that were opened or saved lately.

use std::fs;
use std::path::{Path, PathBuf};

use bevy::prelude::Resource;

use crate::export::atomic::{self, Existing};

const MOST_KEPT: usize = 10;
const FILE_NAME: &str = "recent.json";

/// The latest first.
#[derive(Resource)]
pub(in crate::explorer) struct Recent(pub(in crate::explorer) Vec<PathBuf>);

impl Recent {
    pub(super) fn load() -> Self {
        let bytes = fs::read(super::state_folder().join(FILE_NAME)).unwrap_or_default();
        Self(serde_json::from_slice(&bytes).unwrap_or_default())
    }

    /// The list is a convenience, so a failure to store it is not reported.
    pub(super) fn add(&mut self, path: &Path) {
        let Some(path) = std::path::absolute(path).ok().filter(|path| path.is_file()) else { return };
        self.0.retain(|known| *known != path);
        self.0.insert(0, path);
        self.0.truncate(MOST_KEPT);
        let folder = super::state_folder();
        let storable: Vec<_> = self.0.iter().filter_map(|path| path.to_str()).collect();
        let list = serde_json::json!(storable).to_string();
        _ = fs::create_dir_all(&folder)
            .and_then(|()| atomic::write(&folder.join(FILE_NAME), list.as_bytes(), Existing::Replace));
    }
}
