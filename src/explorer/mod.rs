//! The desktop app: a window on the terrain, with a camera, an egui interface and file handling.
//!
//! The interface edits the [`Document`] directly. Everything else that a key or a button can do is
//! a [`state::Action`] message, which the module that owns the job carries out in the next `Update`.
//! What several modules share is in [`state`], which imports none of them.

mod camera;
mod document;
mod exporter;
mod files;
mod filming;
mod input;
mod job;
mod preferences;
mod screenshot;
mod state;
mod stretch;
mod toasts;
mod ui;
mod variation;
mod window;

use std::path::PathBuf;

use bevy::app::AppExit;

use crate::engine::TerrainPlugin;
use crate::world::World;
use document::Document;
use preferences::Preferences;

/// What the explorer opens with.
pub(crate) struct Start {
    pub(crate) world: World,
    /// The file or preset that was named, before any `--seed` or `--set`.
    pub(crate) named: Option<PathBuf>,
}

/// Returns when the window is closed, or with advice when there can be no window.
pub(crate) fn run(Start { world, named }: Start) -> Result<(), String> {
    let preferences = Preferences::load();
    let mut app = window::new_app(&preferences)?;
    let mut terrain = TerrainPlugin::new(world.clone());
    if let Some(Ok(quality)) = preferences.quality.as_deref().map(str::parse) {
        terrain = terrain.with_quality(quality);
    }
    app.add_plugins(terrain)
        .insert_resource(preferences)
        .insert_resource(Document::new(world, named.as_deref()))
        .add_plugins((
            state::plugin,
            camera::plugin,
            screenshot::plugin,
            document::plugin,
            stretch::plugin,
            variation::plugin,
            exporter::plugin,
            filming::plugin,
            preferences::plugin,
            files::plugin,
            toasts::plugin,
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
