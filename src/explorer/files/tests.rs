//! Importing and opening rasters, without a window.

use std::fs;
use std::path::PathBuf;

use bevy::prelude::*;
use tempfile::TempDir;

use super::{Autosave, FileDialog, Loader, Question, RecentFiles, hot_reload, loader, open_save};
use crate::engine::ActiveWorld;
use crate::explorer::document::{self, Document};
use crate::explorer::state::{self, Action};
use crate::explorer::toasts::Toasts;
use crate::import::Fact;
use crate::world::{View, World};

struct Files {
    app: App,
    folder: TempDir,
}

impl Files {
    fn new() -> Self {
        let (mut app, folder) = (App::new(), tempfile::tempdir().unwrap());
        let world = World { view: View::new([0.0, 5000.0, 0.0], 0.0, 0.0), ..World::default() };
        app.add_plugins((MinimalPlugins, state::plugin, document::plugin))
            .add_plugins((loader::plugin, open_save::plugin, hot_reload::plugin))
            .add_message::<FileDragAndDrop>()
            .insert_resource(ActiveWorld(world.clone()))
            .insert_resource(Document::new(world, None))
            .insert_resource(Autosave::new(folder.path().join("state")))
            .init_resource::<RecentFiles>()
            .init_resource::<FileDialog>()
            .init_resource::<Toasts>();
        Self { app, folder }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// An ESRI grid with one void.
    fn write_grid(&self, name: &str, peak_m: u32) -> PathBuf {
        let header = "ncols 3\nnrows 3\nxllcorner 500000\nyllcorner 4000000\ncellsize 30\nNODATA_value -9999";
        fs::write(self.path(name), format!("{header}\n10 20 30\n20 {peak_m} -9999\n10 20 30\n")).unwrap();
        self.path(name)
    }

    fn loader(&mut self) -> Mut<'_, Loader> {
        self.app.world_mut().resource_mut()
    }

    fn document(&self) -> &Document {
        self.app.world().resource()
    }

    fn settle(&mut self) {
        self.app.update();
        while self.loader().reading().is_some() {
            std::thread::yield_now();
            self.app.update();
        }
    }

    fn act(&mut self, action: Action) {
        self.app.world_mut().write_message(action);
        self.settle();
    }

    /// The name of the world that the engine has.
    fn shown(&self) -> &str {
        &self.app.world().resource::<ActiveWorld>().0.name
    }

    fn is_asked_for_missing_raster(&mut self) -> Option<bool> {
        match self.loader().question {
            Some(Question::LostRaster { is_missing, .. }) => Some(is_missing),
            _ => None,
        }
    }
}

#[test]
fn an_import_warns_of_voids_is_unsaved_and_is_one_step_of_undo() {
    let mut files = Files::new();
    files.act(Action::Open(files.write_grid("hill.asc", 90)));
    assert!(files.shown() == "hill" && files.document().is_unsaved());
    assert!(files.app.world().resource::<Toasts>().0.iter().any(|toast| toast.text.contains("1 void")));
    files.act(Action::Undo);
    assert!(files.document().world.source.file.is_empty() && !files.document().can_undo());
}

#[test]
fn missing_facts_are_asked_for_in_turn_and_a_wrong_answer_is_asked_again() {
    let mut files = Files::new();
    let codes: Vec<u8> = (0..6_u16).flat_map(|code| (1000 * code).to_le_bytes()).collect();
    fs::write(files.path("strip.r16"), codes).unwrap();
    files.act(Action::Open(files.path("strip.r16")));
    let all = [Fact::Size, Fact::Cell, Fact::Range];
    for (facts, is_refused, size) in
        [(&all[..1], false, [4, 4]), (&all[..1], true, [3, 2]), (&all, false, [3, 2])]
    {
        let Some(Question::Facts(mut form)) = files.loader().question.take() else { panic!("no question") };
        assert_eq!((&form.open_facts()[..], form.refusal.is_some()), (facts, is_refused));
        (form.size, form.cell_m) = (size, 7.0);
        files.loader().import(form);
        files.settle();
    }
    assert_eq!((files.shown(), files.document().world.source.cell_east), ("strip", 7.0));
}

#[test]
fn a_lost_raster_is_asked_for_and_only_the_same_file_or_consent_opens_the_world() {
    let mut first = Files::new();
    first.act(Action::Open(first.write_grid("lost.asc", 91)));
    first.act(Action::SaveAs(first.path("lost.toml")));
    let Files { folder, app } = first;
    // This frees the raster, which any app in the process would share.
    drop(app);
    let mut files = Files { folder, ..Files::new() };
    fs::rename(files.path("lost.asc"), files.path("moved.asc")).unwrap();

    files.act(Action::Open(files.path("lost.toml")));
    assert_eq!((files.is_asked_for_missing_raster(), files.shown()), (Some(true), ""));
    files.act(Action::LocateRaster(files.write_grid("other.asc", 92)));
    assert_eq!((files.is_asked_for_missing_raster(), files.shown()), (Some(false), ""));
    files.loader().accept_changed_raster();
    files.settle();
    assert_ne!(files.document().world.source.digest, files.document().saved.world.source.digest);

    files.act(Action::Open(files.path("lost.toml")));
    files.act(Action::LocateRaster(files.path("moved.asc")));
    assert!(files.shown() == "lost" && files.document().is_unsaved());
    files.act(Action::Save);
    assert!(fs::read_to_string(files.path("lost.toml")).unwrap().contains("file = \"moved.asc\""));
}

#[test]
fn undo_reads_an_earlier_raster_again_and_the_engine_waits_for_it() {
    let mut files = Files::new();
    for (name, peak_m) in [("a.asc", 93), ("b.asc", 94), ("c.asc", 95)] {
        files.act(Action::Open(files.write_grid(name, peak_m)));
    }
    fs::remove_file(files.path("a.asc")).unwrap();
    files.act(Action::Undo);
    files.act(Action::Undo);
    assert_eq!((files.is_asked_for_missing_raster(), files.shown()), (Some(true), "b"));
    files.loader().cancel();
    files.write_grid("a.asc", 93);
    files.act(Action::ReadRasterAgain);
    assert_eq!(files.shown(), "a");
}
