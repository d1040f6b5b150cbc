//! World files: opening, saving, hot reloading and autosaving.

pub(super) mod autosave;
mod dialog;
mod hot_reload;
mod open_save;
mod paths;
mod recent;

use bevy::prelude::App;

pub(super) use autosave::{Autosave, AutosaveFile};
pub(super) use dialog::{DialogKind, FileDialog, PathPrompt};
pub(super) use paths::{
    expand_home, file_stem, free_numbered_paths, pictures_folder, project_folders, state_folder, store_state,
};
pub(super) use recent::RecentFiles;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((
        dialog::plugin,
        autosave::plugin,
        hot_reload::plugin,
        recent::plugin,
        open_save::plugin,
    ));
}
