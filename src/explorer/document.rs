//! The world being edited, its file and its history.

use std::collections::VecDeque;
use std::mem;
use std::path::{Path, PathBuf};

use bevy::prelude::*;

use super::camera::Viewpoint;
use super::ui::LandInput;
use super::{Action, Phase, Start};
use crate::engine::ActiveWorld;
use crate::terrain::Terrain;
use crate::world::{Seed, View, World};

const MOST_UNDO_STEPS: usize = 1000;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, (keep_history.in_set(Phase::Act), show_on_the_land.in_set(Phase::Follow)));
}

/// Moving the camera is not an edit: its place joins the world only on the way to a file.
#[derive(Resource)]
pub(super) struct Document {
    pub(super) world: World,
    pub(super) origin: Origin,
    /// Where the camera should go next.
    pub(super) destination: Option<View>,
    /// The world at the end of the last step.
    settled: World,
    undo: VecDeque<Step>,
    redo: Vec<Step>,
}

/// Where a world came from.
#[derive(Clone)]
pub(super) struct Origin {
    /// As it was opened or last saved. Reset buttons return to it.
    pub(super) world: World,
    /// Absent for presets and screenshots, which are never written to.
    pub(super) file: Option<PathBuf>,
}

/// What undo or redo swaps back in.
struct Step {
    world: World,
    /// Present if the step opened another world.
    origin: Option<Origin>,
    /// Present if the step moved the camera.
    camera: Option<View>,
}

impl Origin {
    /// `named` is a preset's name, a world file or a screenshot, and `world` is what it held.
    pub(super) fn new(named: &Path, world: World) -> Self {
        let is_picture = crate::export::picture::Notes::read(named).is_some();
        let is_preset = named.to_str().is_some_and(|name| World::preset(name).is_ok());
        let file = std::path::absolute(named).ok().filter(|_| !is_picture && !is_preset && named.is_file());
        Self { world, file }
    }
}

impl Document {
    pub(super) fn at_start(Start { world, named }: Start) -> Self {
        let origin = match named {
            Some(named) => Origin::new(&named, World::open(&named).unwrap_or_else(|_| world.clone())),
            None => Origin { world: World::default_preset(), file: None },
        };
        let destination = opening_view(&world);
        Self { settled: world.clone(), world, origin, destination, undo: VecDeque::new(), redo: Vec::new() }
    }

    pub(super) fn title(&self) -> String {
        match self.origin.file.as_deref().and_then(Path::file_name) {
            Some(name) => name.to_string_lossy().into_owned(),
            None if self.world.name.trim().is_empty() => "Untitled".into(),
            None => self.world.name.clone(),
        }
    }

    pub(super) fn is_unsaved(&self) -> bool {
        self.world != self.origin.world
    }

    /// The world as it is written to a file or a screenshot.
    pub(super) fn seen_from(&self, camera: View) -> World {
        World { view: View { fov: self.world.view.fov, ..camera }, ..self.world.clone() }
    }

    pub(super) fn mark_saved(&mut self, file: PathBuf) {
        self.origin = Origin { world: self.world.clone(), file: Some(file) };
    }

    /// Turns to another world and its view, in one step that can be undone.
    pub(super) fn open(&mut self, world: World, origin: Origin, camera: View) {
        self.settle();
        self.destination = opening_view(&world);
        self.world = world;
        let old_origin = mem::replace(&mut self.origin, origin);
        self.record(Some(old_origin), Some(camera));
    }

    /// Takes what the file now holds, as a step that can be undone.
    pub(super) fn reload(&mut self, world: World) {
        self.settle();
        self.origin.world = world.clone();
        self.world = world;
        self.settle();
    }

    /// The old view means nothing on new land, so the camera goes to a good one.
    pub(super) fn reseed(&mut self, seed: Seed, camera: View) {
        if seed != self.world.seed {
            self.settle();
            self.world.view.auto = seed != self.origin.world.seed || self.origin.world.view.auto;
            self.world.seed = seed;
            self.destination = opening_view(&self.world);
            self.record(None, Some(camera));
        }
    }

    pub(super) fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub(super) fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    /// Makes one step of all edits since the last.
    fn settle(&mut self) {
        if self.world != self.settled {
            self.record(None, None);
        }
    }

    fn record(&mut self, origin: Option<Origin>, camera: Option<View>) {
        let world = mem::replace(&mut self.settled, self.world.clone());
        if self.undo.len() == MOST_UNDO_STEPS {
            self.undo.pop_front();
        }
        self.undo.push_back(Step { world, origin, camera });
        self.redo.clear();
    }

    fn undo(&mut self, camera: View) {
        self.settle();
        if let Some(step) = self.undo.pop_back() {
            let inverse = self.apply(step, camera);
            self.redo.push(inverse);
        }
    }

    fn redo(&mut self, camera: View) {
        self.settle();
        if let Some(step) = self.redo.pop() {
            let inverse = self.apply(step, camera);
            self.undo.push_back(inverse);
        }
    }

    fn apply(&mut self, step: Step, camera: View) -> Step {
        self.settled = step.world.clone();
        let camera = self.destination.unwrap_or(camera);
        self.destination = step.camera.or(self.destination);
        Step {
            world: mem::replace(&mut self.world, step.world),
            origin: step.origin.map(|origin| mem::replace(&mut self.origin, origin)),
            camera: step.camera.map(|_| camera),
        }
    }
}

pub(super) fn opening_view(world: &World) -> Option<View> {
    Terrain::new(world.clone()).ok().map(|terrain| terrain.opening_view())
}

fn keep_history(
    mut actions: MessageReader<Action>,
    mut document: ResMut<Document>,
    viewpoint: Res<Viewpoint>,
    input: Res<LandInput>,
) {
    if !input.is_editing {
        document.settle();
    }
    for action in actions.read() {
        match action {
            Action::Undo => document.undo(viewpoint.view),
            Action::Redo => document.redo(viewpoint.view),
            _ => {}
        }
    }
}

fn show_on_the_land(document: Res<Document>, mut active: ResMut<ActiveWorld>) {
    if active.0 != document.world {
        active.0 = document.world.clone();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CAMERA: View = View { auto: false, x: 1.0, y: 2.0, z: 3.0, yaw: 4.0, pitch: 5.0, fov: 50.0 };

    fn classic() -> Document {
        let mut document = Document::at_start(Start {
            world: World::preset("classic").unwrap(),
            named: Some("classic".into()),
        });
        document.destination = None;
        document
    }

    #[test]
    fn many_edits_before_settling_are_one_step() {
        let mut document = classic();
        for scale in [100.0, 200.0, 300.0] {
            document.world.noise.scale = scale;
        }
        document.undo(CAMERA);
        assert!(!document.is_unsaved() && !document.can_undo());
        document.redo(CAMERA);
        assert_eq!((document.world.noise.scale, document.destination), (300.0, None));
    }

    #[test]
    fn a_new_edit_ends_redo() {
        let mut document = classic();
        document.world.noise.octaves = 2;
        document.undo(CAMERA);
        document.world.noise.octaves = 3;
        document.redo(CAMERA);
        assert_eq!(document.world.noise.octaves, 3);
    }

    #[test]
    fn undoing_an_open_brings_back_the_unsaved_world_its_file_and_the_camera() {
        let mut document = classic();
        document.mark_saved("mine.toml".into());
        document.world.water.level = 0.9;
        document.open(World::default(), Origin { world: World::default(), file: None }, CAMERA);
        assert!(!document.is_unsaved());
        document.undo(View::default());
        assert!(document.is_unsaved());
        assert_eq!(
            (document.world.water.level, document.title(), document.destination),
            (0.9, "mine.toml".into(), Some(CAMERA))
        );
    }

    #[test]
    fn undoing_past_a_save_keeps_the_file_and_is_unsaved() {
        let mut document = classic();
        document.world.noise.octaves = 2;
        document.mark_saved("mine.toml".into());
        document.undo(CAMERA);
        assert!(document.is_unsaved() && document.origin.file.is_some());
    }
}
