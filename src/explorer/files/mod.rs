//! Opening, saving and watching world files.

mod dialog;
mod recent;
mod recovery;
mod watch;

use std::path::{Path, PathBuf};

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

pub(super) use dialog::{Dialog, Purpose, expand_home};
pub(super) use recent::Recent;
pub(super) use recovery::{Kept, Recovery};

use super::camera::Viewpoint;
use super::document::{Document, Origin};
use super::notices::Notices;
use super::{Action, Phase};
use crate::export::atomic::{self, Existing};
use crate::world::World;
use watch::Watch;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins((dialog::plugin, recovery::plugin, watch::plugin))
        .insert_resource(Recent::load())
        .add_systems(Startup, remember_first_file)
        .add_systems(Update, (open_dropped_files.in_set(Phase::Gather), act.in_set(Phase::Act)));
}

pub(super) fn project_folders() -> Option<directories::ProjectDirs> {
    directories::ProjectDirs::from("", "", "Farhills")
}

/// Where this platform keeps a program's state between runs.
fn state_folder() -> PathBuf {
    let of_project = |folders: directories::ProjectDirs| {
        folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned()
    };
    project_folders().map_or_else(|| ".farhills".into(), of_project)
}

/// A world's name made safe for a file's name on every platform.
pub(super) fn file_stem(name: &str) -> String {
    let words = name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    let stem: String = words.collect::<Vec<_>>().join("-").to_lowercase().chars().take(40).collect();
    // Windows keeps short names such as `con` and `lpt1` for devices.
    match stem.trim_end_matches(|letter: char| letter.is_numeric()) {
        "" | "con" | "prn" | "aux" | "nul" | "com" | "lpt" => format!("world{stem}"),
        _ => stem,
    }
}

#[derive(SystemParam)]
struct Files<'w> {
    document: ResMut<'w, Document>,
    viewpoint: Res<'w, Viewpoint>,
    notices: ResMut<'w, Notices>,
    dialog: ResMut<'w, Dialog>,
    recent: ResMut<'w, Recent>,
    recovery: ResMut<'w, Recovery>,
    watch: ResMut<'w, Watch>,
}

impl Files<'_> {
    fn open(&mut self, named: &Path) {
        match World::open(named) {
            Ok(world) => {
                self.turn_to(world.clone(), Origin::new(named, world));
                self.recent.add(named);
            }
            Err(error) => self.notices.fail(error.to_string()),
        }
    }

    fn restore(&mut self, path: &Path) {
        match recovery::read(path) {
            Ok((world, origin)) => {
                self.turn_to(world, origin);
                self.recovery.withdraw_offer();
            }
            Err(error) => self.notices.fail(error.to_string()),
        }
    }

    fn turn_to(&mut self, world: World, origin: Origin) {
        if self.document.is_unsaved() {
            let kept = self.recovery.put_aside(&self.document, self.viewpoint.view).is_ok();
            let also = if kept { ", and so does File > Unsaved work" } else { "" };
            self.notices.tell(format!("Undo brings back your unsaved world{also}."));
        }
        self.document.open(world, origin, self.viewpoint.view);
    }

    fn save(&mut self, path: &Path) {
        let world = self.document.seen_from(self.viewpoint.view);
        match atomic::write(path, world.to_toml().as_bytes(), Existing::Replace) {
            Ok(()) => {
                let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
                self.notices.tell(format!("Saved {}", path.display()));
                self.recent.add(&path);
                self.watch.accept(&path, world.view, &mut self.notices);
                self.document.mark_saved(path);
            }
            Err(error) => self.notices.fail(format!("Cannot save {}: {error}", path.display())),
        }
    }

    fn ask(&mut self, purpose: Purpose) {
        let by_name = || PathBuf::from(format!("{}.toml", file_stem(&self.document.world.name)));
        let suggestion = self.document.origin.file.clone().unwrap_or_else(by_name);
        self.dialog.ask(purpose, suggestion);
    }
}

fn act(
    mut actions: MessageReader<Action>,
    mut files: Files,
    _macos_dialogs_need: bevy::ecs::system::NonSendMarker,
) {
    for action in actions.read() {
        match (action, files.document.origin.file.clone()) {
            (Action::Open(named), _) => files.open(named),
            (Action::Restore(path), _) => files.restore(path),
            (Action::SaveAs(path), _) => files.save(path),
            (Action::Save, Some(path)) => files.save(&path),
            (Action::Save | Action::AskToSaveAs, _) => files.ask(Purpose::Save),
            (Action::AskToOpen, _) => files.ask(Purpose::Open),
            _ => {}
        }
    }
}

fn remember_first_file(document: Res<Document>, mut recent: ResMut<Recent>) {
    if let Some(file) = &document.origin.file {
        recent.add(file);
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

    #[test]
    fn a_name_never_becomes_a_path_or_a_device() {
        assert_eq!(file_stem("../../Fjord coast: v2\0"), "fjord-coast-v2");
        assert_eq!(file_stem("峡湾"), "峡湾");
        assert_eq!([file_stem("/.."), file_stem("COM1")], ["world", "worldcom1"]);
    }
}
