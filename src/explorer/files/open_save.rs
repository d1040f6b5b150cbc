//! The actions that open, import and save a world.

use std::path::{Path, PathBuf};

use bevy::ecs::system::{NonSendMarker, SystemParam};
use bevy::prelude::*;

use super::autosave::{self, Autosave};
use super::dialog::{DialogKind, FileDialog};
use super::hot_reload::FileWatcher;
use super::import_form::ImportForm;
use super::loader::{Arrival, Loader, Purpose};
use super::paths::file_stem;
use super::recent::RecentFiles;
use crate::explorer::document::{Document, SavedState, opening_view};
use crate::explorer::state::{Action, CameraPose, ExplorerSystems};
use crate::explorer::toasts::Toasts;
use crate::export::atomic::{self, Existing};
use crate::import::is_raster;
use crate::world::World;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (
            open_dropped_files.in_set(ExplorerSystems::SendActions),
            apply_actions.in_set(ExplorerSystems::ApplyActions),
        ),
    );
}

#[derive(SystemParam)]
struct FileActions<'w> {
    document: ResMut<'w, Document>,
    pose: Res<'w, CameraPose>,
    toasts: ResMut<'w, Toasts>,
    dialog: ResMut<'w, FileDialog>,
    recent: ResMut<'w, RecentFiles>,
    autosave: ResMut<'w, Autosave>,
    watcher: ResMut<'w, FileWatcher>,
    loader: ResMut<'w, Loader>,
}

impl FileActions<'_> {
    fn open(&mut self, named: &Path) {
        // A preset's name means the preset, whatever file is called so.
        if named.to_str().is_none_or(|name| World::preset(name).is_err()) && is_raster(named) {
            return self.loader.import(ImportForm::new(named.to_owned()));
        }
        match World::open(named) {
            Ok(world) => {
                let saved = Box::new(SavedState::new(named, world.clone()));
                self.loader.load(Arrival::new(world, Purpose::Open(saved)));
                self.recent.add(named);
            }
            Err(error) => self.toasts.error(error.to_string()),
        }
    }

    fn restore(&mut self, path: &Path) {
        match autosave::read(path) {
            Ok((world, saved)) => {
                self.loader.load(Arrival::new(world, Purpose::Open(Box::new(saved))));
                self.autosave.archive_offered();
            }
            Err(error) => self.toasts.error(error.to_string()),
        }
    }

    /// Takes the world that the loader has ready, if any.
    fn receive(&mut self) {
        let Arrival { world, purpose, notes } = match self.loader.poll() {
            Some(Ok(arrival)) => arrival,
            Some(Err(message)) => return self.toasts.error(message),
            None => return,
        };
        match purpose {
            Purpose::Open(saved) => self.replace_world(world, *saved),
            Purpose::Reload { source_in_file, moves_camera } => {
                if moves_camera {
                    self.document.pending_view = opening_view(&world);
                }
                let undo_hint =
                    if self.document.is_unsaved() { " Undo brings back your unsaved changes." } else { "" };
                self.toasts.info(format!("Reloaded {}.{undo_hint}", self.document.title()));
                self.document.reload(world);
                self.document.saved.world.source = source_in_file;
            }
            // It may have been found elsewhere.
            Purpose::Resume { wanted } if self.document.world.source == wanted => {
                self.document.world.source = world.source
            }
            Purpose::Resume { .. } => {}
        }
        notes.into_iter().for_each(|note| self.toasts.info(note));
    }

    fn replace_world(&mut self, world: World, saved: SavedState) {
        if self.document.is_unsaved() {
            let is_archived = self.autosave.archive(&self.document, self.pose.view).is_ok();
            let also = if is_archived { ", and so does File > Unsaved work" } else { "" };
            self.toasts.info(format!("Undo brings back your unsaved world{also}."));
        }
        self.document.open(world, saved, self.pose.view);
    }

    fn save(&mut self, path: &Path) {
        let world = self.document.world_with_view(self.pose.view);
        let text = world.relative_to(atomic::folder_of(path)).to_toml();
        match atomic::write(path, text.as_bytes(), Existing::Replace) {
            Ok(()) => {
                let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
                self.toasts.info(format!("Saved {}", path.display()));
                self.recent.add(&path);
                self.watcher.reset(&path, world.view, &mut self.toasts);
                self.document.mark_saved(path);
            }
            Err(error) => self.toasts.error(format!("Cannot save {}: {error}", path.display())),
        }
    }

    fn show_dialog(&mut self, kind: DialogKind) {
        let by_name = || PathBuf::from(format!("{}.toml", file_stem(&self.document.world.name)));
        let suggestion = self.document.saved.file.clone().unwrap_or_else(by_name);
        self.dialog.open(kind, suggestion);
    }
}

/// Runs on the main thread, because macOS opens file dialogs only there.
fn apply_actions(mut actions: MessageReader<Action>, mut files: FileActions, _main_thread: NonSendMarker) {
    for action in actions.read() {
        match (action, files.document.saved.file.clone()) {
            (Action::Open(named), _) => files.open(named),
            (Action::Restore(path), _) => files.restore(path),
            (Action::SaveAs(path), _) => files.save(path),
            (Action::Save, Some(path)) => files.save(&path),
            (Action::Save | Action::ShowSaveDialog, _) => files.show_dialog(DialogKind::Save),
            (Action::ShowOpenDialog, _) => files.show_dialog(DialogKind::Open),
            (Action::ShowLocateDialog, _) => files.show_dialog(DialogKind::Locate),
            (Action::LocateRaster(path), _) => files.loader.locate(path),
            _ => {}
        }
        // A world without a raster is there for the very next action.
        files.receive();
    }
    files.receive();
}

fn open_dropped_files(mut drops: MessageReader<FileDragAndDrop>, mut actions: MessageWriter<Action>) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            actions.write(Action::Open(path_buf.clone()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dropped_file_is_opened() {
        let mut app = App::new();
        app.add_message::<FileDragAndDrop>().add_message::<Action>().add_systems(Update, open_dropped_files);
        app.world_mut().write_message(FileDragAndDrop::DroppedFile {
            window: Entity::PLACEHOLDER,
            path_buf: "shot.png".into(),
        });
        app.update();
        let actions: Vec<_> = app.world_mut().resource_mut::<Messages<Action>>().drain().collect();
        assert_eq!(actions, [Action::Open("shot.png".into())]);
    }
}
