//! World files: opening, importing, saving, hot reloading and autosaving.

pub(super) mod autosave;
mod dialog;
mod hot_reload;
mod import_form;
mod loader;
mod open_save;
mod paths;
mod recent;
#[cfg(test)]
mod tests;

use bevy::prelude::App;

pub(super) use autosave::{Autosave, AutosaveFile};
pub(super) use dialog::{DialogKind, FileDialog, PathPrompt};
pub(super) use import_form::ImportForm;
pub(super) use loader::{Arrival, Loader, Purpose, Question};
pub(super) use paths::{
    expand_home, file_stem, free_numbered_paths, pictures_folder, project_folders, state_folder, store_state,
};
pub(super) use recent::RecentFiles;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((
        dialog::plugin,
        autosave::plugin,
        hot_reload::plugin,
        loader::plugin,
        recent::plugin,
        open_save::plugin,
    ));
}
