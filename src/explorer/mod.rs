//! The explorer: a window on the land, with cameras, a panel and files.
//!
//! The panel edits the [`document::Document`] directly. Everything else that a key or a button can
//! do is an [`Action`], which the module that owns the job carries out on the next frame.

mod camera;
mod capture;
mod document;
mod exporting;
mod files;
mod input;
mod job;
mod notices;
mod shortcuts;
mod ui;
mod window;

use std::path::PathBuf;

use bevy::prelude::*;

use crate::engine::TerrainPlugin;
use crate::world::{View, World};
use document::Document;

/// What the explorer opens with.
pub(crate) struct Start {
    pub(crate) world: World,
    /// The file or preset that was named, before any `--seed` or `--set`.
    pub(crate) named: Option<PathBuf>,
}

/// Returns when the window is closed, or with advice when there can be no window.
pub(crate) fn run(start: Start) -> Result<(), String> {
    let mut app = window::new_app()?;
    app.add_plugins(TerrainPlugin::new(start.world.clone()))
        .insert_resource(Document::at_start(start))
        .add_message::<Action>()
        .configure_sets(Update, (Phase::Gather, Phase::Act, Phase::Follow).chain())
        .add_plugins((
            camera::plugin,
            capture::plugin,
            document::plugin,
            exporting::plugin,
            files::plugin,
            notices::plugin,
            input::plugin,
            ui::plugin,
            window::plugin,
        ));
    match app.run() {
        AppExit::Success => Ok(()),
        AppExit::Error(_) => {
            Err("the explorer was stopped; it offers any unsaved work at the next start".into())
        }
    }
}

#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Phase {
    /// Dropped files and answered dialogs become actions.
    Gather,
    /// Actions change the document.
    Act,
    /// The land and the camera follow the document.
    Follow,
}

#[derive(Message, Clone, Debug, PartialEq)]
enum Action {
    Undo,
    Redo,
    AskToOpen,
    /// A preset's name, a world file or a screenshot.
    Open(PathBuf),
    Save,
    AskToSaveAs,
    SaveAs(PathBuf),
    /// A file of automatically saved work.
    Restore(PathBuf),
    Screenshot,
    SwitchCamera,
    ToggleWalking,
    UseCamera(camera::Mode),
    GoTo(View),
    /// To x and z in metres, keeping the heading and the height above the ground.
    Travel([f64; 2]),
    FindCave,
    Toggle(ui::Piece),
}
