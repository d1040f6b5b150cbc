//! Asks for a path: in the native file dialog or, where there is none, in a text prompt.

use std::env;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use bevy::prelude::*;

use super::paths::expand_home;
use crate::explorer::job::Job;
use crate::explorer::state::{Action, ExplorerSystems};

/// rfd returns `None` both when the user cancels and when no dialog could open. A `None` that comes
/// sooner than this is taken for the second case.
const MIN_CANCEL_TIME: Duration = Duration::from_millis(700);
const WORLD_EXTENSIONS: [&str; 2] = ["toml", "png"];
const RASTER_EXTENSIONS: [&str; 10] = ["tif", "tiff", "png", "exr", "hgt", "zip", "asc", "r16", "raw", "r32"];

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<FileDialog>()
        .add_systems(Update, poll_native_dialog.in_set(ExplorerSystems::SendActions));
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DialogKind {
    Open,
    Save,
    /// For the raster that a world has lost.
    Locate,
}

#[derive(Resource, Default)]
pub(crate) struct FileDialog {
    native: Option<Job<Outcome>>,
    /// The text prompt that the interface should show.
    pub(crate) prompt: Option<PathPrompt>,
}

pub(crate) struct PathPrompt {
    pub(crate) kind: DialogKind,
    pub(crate) text: String,
}

enum Outcome {
    Chosen(Action),
    Cancelled,
    NeedsPrompt(PathPrompt),
}

impl DialogKind {
    pub(crate) fn action(self, path: PathBuf) -> Action {
        match self {
            Self::Open => Action::Open(path),
            Self::Save => Action::SaveAs(path),
            Self::Locate => Action::LocateRaster(path),
        }
    }
}

impl PathPrompt {
    fn new(kind: DialogKind, path: &Path) -> Self {
        Self { kind, text: path.display().to_string() }
    }

    pub(crate) fn path(&self) -> PathBuf {
        let path = expand_home(&self.text);
        if self.kind == DialogKind::Save { as_world_file(path) } else { path }
    }
}

impl FileDialog {
    pub(super) fn open(&mut self, kind: DialogKind, suggestion: PathBuf) {
        if self.native.is_some() || self.prompt.is_some() {
            return;
        }
        let suggestion = std::path::absolute(&suggestion).unwrap_or(suggestion);
        let fallback =
            PathPrompt::new(kind, if kind == DialogKind::Save { &suggestion } else { Path::new("") });
        if !may_have_native_dialogs() {
            self.prompt = Some(fallback);
            return;
        }
        let dialog = rfd::AsyncFileDialog::new().set_directory(suggestion.parent().unwrap_or(&suggestion));
        let [worlds, rasters] = [&WORLD_EXTENSIONS[..], &RASTER_EXTENSIONS].map(in_both_cases);
        let started = Instant::now();
        let choice: std::pin::Pin<Box<dyn Future<Output = _> + Send>> = match kind {
            DialogKind::Open => Box::pin(
                dialog
                    .add_filter("Worlds, screenshots and height maps", &[&worlds[..], &rasters].concat())
                    .add_filter("Worlds and screenshots", &worlds)
                    .add_filter("Height maps", &rasters)
                    .pick_file(),
            ),
            DialogKind::Locate => Box::pin(dialog.add_filter("Height maps", &rasters).pick_file()),
            DialogKind::Save => {
                let name = suggestion.file_name().unwrap_or_default().to_string_lossy();
                Box::pin(dialog.add_filter("Worlds", &["toml"]).set_file_name(name).save_file())
            }
        };
        self.native = Some(Job::start(move |_| match bevy::tasks::block_on(choice) {
            Some(file) => outcome_for(kind, file.path()),
            None if started.elapsed() > MIN_CANCEL_TIME => Outcome::Cancelled,
            None => Outcome::NeedsPrompt(fallback),
        }));
    }

    pub(crate) fn open_prompt(&mut self, kind: DialogKind) {
        self.prompt = Some(PathPrompt::new(kind, Path::new("")));
    }
}

/// Some systems match a filter's case.
fn in_both_cases(extensions: &[&str]) -> Vec<String> {
    extensions.iter().flat_map(|extension| [extension.to_string(), extension.to_uppercase()]).collect()
}

/// On Linux and the BSDs, native dialogs come from the desktop's session bus, or from zenity.
fn may_have_native_dialogs() -> bool {
    let any_folder_has = |variable, name| {
        env::var_os(variable)
            .is_some_and(|list| env::split_paths(&list).any(|folder| folder.join(name).exists()))
    };
    cfg!(any(windows, target_os = "macos"))
        || env::var_os("DBUS_SESSION_BUS_ADDRESS").is_some()
        || any_folder_has("XDG_RUNTIME_DIR", "bus")
        || any_folder_has("PATH", "zenity")
}

fn outcome_for(kind: DialogKind, chosen: &Path) -> Outcome {
    let file = as_world_file(chosen.to_owned());
    match kind {
        DialogKind::Open | DialogKind::Locate => Outcome::Chosen(kind.action(chosen.to_owned())),
        // Adding `.toml` changed the name, so the dialog has not warned about replacing this file.
        DialogKind::Save if file != chosen && file.exists() => {
            Outcome::NeedsPrompt(PathPrompt::new(kind, &file))
        }
        DialogKind::Save => Outcome::Chosen(Action::SaveAs(file)),
    }
}

/// Adds `.toml` if it is missing.
fn as_world_file(path: PathBuf) -> PathBuf {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
        path
    } else {
        path.with_added_extension("toml")
    }
}

fn poll_native_dialog(mut dialog: ResMut<FileDialog>, mut actions: MessageWriter<Action>) {
    match Job::take_if_done(&mut dialog.native) {
        Some(Ok(Outcome::Chosen(action))) => _ = actions.write(action),
        Some(Ok(Outcome::NeedsPrompt(prompt))) => dialog.prompt = Some(prompt),
        Some(Ok(Outcome::Cancelled) | Err(_)) | None => {}
    }
}
