//! The actions that open and save a world.

use std::path::{Path, PathBuf};

use bevy::ecs::system::{NonSendMarker, SystemParam};
use bevy::prelude::*;

use super::autosave::{self, Autosave};
use super::dialog::{DialogKind, FileDialog};
use super::hot_reload::FileWatcher;
use super::paths::file_stem;
use super::recent::RecentFiles;
use crate::explorer::document::{Document, SavedState};
use crate::explorer::state::{Action, CameraPose, ExplorerSystems};
use crate::explorer::toasts::Toasts;
use crate::export::atomic::{self, Existing};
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
}

impl FileActions<'_> {
    fn open(&mut self, named: &Path) {
        match World::open(named) {
            Ok(world) => {
                self.replace_world(world.clone(), SavedState::new(named, world));
                self.recent.add(named);
            }
            Err(error) => self.toasts.error(error.to_string()),
        }
    }

    fn restore(&mut self, path: &Path) {
        match autosave::read(path) {
            Ok((world, saved)) => {
                self.replace_world(world, saved);
                self.autosave.archive_offered();
            }
            Err(error) => self.toasts.error(error.to_string()),
        }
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
            _ => {}
        }
    }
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
