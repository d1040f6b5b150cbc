//! The desktop app: a window on the terrain, with a camera, an egui interface and file handling.
//!
//! The interface edits the [`Document`] directly. Everything else that a key or a button can do is
//! a [`state::Action`] message, which the module that owns the job carries out in the next `Update`.
//! What several modules share is in [`state`], which imports none of them.

mod camera;
mod document;
mod drawing;
mod exporter;
mod files;
mod filming;
mod input;
mod job;
mod preferences;
mod quality;
mod rescue;
mod rest;
mod rounding;
mod screenshot;
mod state;
mod stretch;
mod stroke_splice;
mod toasts;
mod ui;
mod variation;
mod window;

use std::path::{Path, PathBuf};

use bevy::app::AppExit;

use crate::engine::TerrainPlugin;
use crate::world::World;
use document::{Document, SavedState};
use files::{Arrival, Loader, Purpose};
use preferences::Preferences;
use quality::QualityChoice;
use rescue::Handover;

/// What the explorer opens with.
pub(crate) struct Start {
    pub(crate) world: World,
    /// The file or preset that was named, before any `--seed` or `--set`.
    pub(crate) named: Option<PathBuf>,
    /// The name of a quality or `auto`, for this run.
    pub(crate) quality: Option<String>,
}

/// While the world's raster is lost, the default world stands in for it and the loader asks where it is.
fn first_document(world: World, named: Option<&Path>, loader: &mut Loader) -> Result<Document, String> {
    if !world.source.file.is_empty() {
        let saved = Box::new(SavedState::of_start(&world, named));
        loader.load_now(Arrival::new(world.clone(), Purpose::Open(saved)))?;
    }
    Ok(if loader.question.is_some() {
        Document::new(World::default_preset(), None)
    } else {
        Document::new(world, named)
    })
}

/// Returns when the window is closed, or with advice when there can be no window.
pub(crate) fn run(Start { world, named, quality }: Start) -> Result<(), String> {
    let preferences = Preferences::load();
    let mut app = window::new_app(&preferences)?;
    let mut loader = Loader::default();
    let (document, choice) = match Handover::received() {
        Some(handover) => {
            let resumed = (handover.document()?, handover.quality());
            app.insert_resource(handover);
            resumed
        }
        None => (
            first_document(world, named.as_deref(), &mut loader)?,
            QualityChoice::named(quality.or(preferences.quality.clone()).as_deref()),
        ),
    };
    app.add_plugins(TerrainPlugin::new(document.world.clone()))
        .insert_resource(preferences)
        .insert_resource(document)
        .insert_resource(loader)
        .insert_resource(choice)
        .add_plugins((quality::plugin, rescue::plugin, rest::plugin, drawing::plugin))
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
