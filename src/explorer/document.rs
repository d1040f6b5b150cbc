//! The world being edited, its file and its undo history.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::mem;
use std::path::{Path, PathBuf};

use bevy::prelude::*;

use super::state::{Action, CameraPose, ExplorerSystems, ShowsBefore, UiFocus};
use super::stroke_splice::StrokeSplice;
use crate::engine::ActiveWorld;
use crate::terrain::Terrain;
use crate::world::{Changes, ErosionKind, Seed, View, World};

const MAX_UNDO_STEPS: usize = 1000;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (
            update_history.in_set(ExplorerSystems::ApplyActions),
            sync_active_world.in_set(ExplorerSystems::FollowDocument),
        ),
    );
}

/// Moving the camera is not an edit: the view is added to the world only when that is written out.
#[derive(Resource)]
pub(super) struct Document {
    pub(super) world: World,
    pub(super) saved: SavedState,
    /// A view that the camera teleports to in its next update.
    pub(super) pending_view: Option<View>,
    /// A moment that clouds and waves jump to, in seconds.
    pub(super) pending_moment: Option<f64>,
    /// The raster of the world to show is not in memory, so the engine keeps the world that it has.
    pub(super) awaits_raster: bool,
    /// The world at the end of the last undo step.
    committed: World,
    undo: VecDeque<UndoStep>,
    redo: Vec<UndoStep>,
}

/// The world as it was opened or last saved, and where.
#[derive(Clone)]
pub(super) struct SavedState {
    /// Reset buttons return to it, and any difference from it is unsaved work.
    pub(super) world: World,
    /// `None` for presets and screenshots, which are never written to.
    pub(super) file: Option<PathBuf>,
}

/// What undo or redo swaps back in.
struct UndoStep {
    world: StoredWorld,
    /// Present if the step opened another world.
    saved: Option<SavedState>,
    /// Present if the step moved the camera.
    camera: Option<View>,
}

/// A world whose strokes are kept as their difference from those of the next world in the history.
struct StoredWorld {
    settings: World,
    strokes: StrokeSplice,
}

impl StoredWorld {
    fn new(mut world: World, next: &World) -> Self {
        let strokes = StrokeSplice::between(&next.strokes, &mem::take(&mut world.strokes));
        Self { settings: world, strokes }
    }

    fn restored(&self, next: &World) -> World {
        World { strokes: self.strokes.applied_to(&next.strokes), ..self.settings.clone() }
    }
}

impl SavedState {
    /// `named` is a preset's name, a world file or a screenshot, and `world` is what it held.
    pub(super) fn new(named: &Path, world: World) -> Self {
        let is_picture = crate::export::picture::Notes::read(named).is_some();
        let is_preset = named.to_str().is_some_and(|name| World::preset(name).is_ok());
        let file = std::path::absolute(named).ok().filter(|_| !is_picture && !is_preset && named.is_file());
        Self { world, file }
    }

    /// `world` is what `named` held, with any `--seed` and `--set` applied.
    pub(super) fn of_start(world: &World, named: Option<&Path>) -> Self {
        match named {
            Some(named) => Self::new(named, World::open(named).unwrap_or_else(|_| world.clone())),
            None => Self { world: World::default_preset(), file: None },
        }
    }
}

impl Document {
    /// `world` is what `named` held, with any `--seed` and `--set` applied.
    pub(super) fn new(world: World, named: Option<&Path>) -> Self {
        let saved = SavedState::of_start(&world, named);
        let pending_view = opening_view(&world);
        Self {
            committed: world.clone(),
            pending_moment: Some(world.view.moment),
            world,
            saved,
            pending_view,
            awaits_raster: false,
            undo: VecDeque::new(),
            redo: Vec::new(),
        }
    }

    /// Work that another process began. A camera's move is no edit, and any other is one step of undo.
    pub(super) fn resumed(world: World, mut saved: SavedState) -> Self {
        let View { auto, x, y, z, yaw, pitch, moment, .. } = world.view;
        saved.world.view = View { auto, x, y, z, yaw, pitch, moment, ..saved.world.view };
        let mut document = Self { committed: saved.world.clone(), saved, ..Self::new(world, None) };
        document.commit();
        document
    }

    pub(super) fn title(&self) -> String {
        match self.saved.file.as_deref().and_then(Path::file_name) {
            Some(name) => name.to_string_lossy().into_owned(),
            None if self.world.name.trim().is_empty() => "Untitled".into(),
            None => self.world.name.clone(),
        }
    }

    pub(super) fn is_unsaved(&self) -> bool {
        self.world != self.saved.world
    }

    /// The world as it is written to a file: its own lens, at the camera's place.
    pub(super) fn world_with_view(&self, camera: View) -> World {
        let view = self.world.view.moved_to([camera.x, camera.y, camera.z], camera.yaw, camera.pitch);
        World { view, ..self.world.clone() }
    }

    /// The world before the last change to its land or its look, or this one if there was none.
    pub(super) fn before(&self) -> Cow<'_, World> {
        if self.world.changes_since(&self.committed) != Changes::default() {
            return Cow::Borrowed(&self.committed);
        }
        let differs = |old: &&StoredWorld| {
            !old.strokes.is_empty()
                || self.world.changes_of_settings_since(&old.settings) != Changes::default()
        };
        // The steps that are passed over left the strokes as they are.
        let found = self.undo.iter().rev().map(|step| &step.world).find(differs);
        found.map_or(Cow::Borrowed(&self.world), |old| Cow::Owned(old.restored(&self.committed)))
    }

    pub(super) fn shown(&self, shows_before: &ShowsBefore) -> Cow<'_, World> {
        if shows_before.0 { self.before() } else { Cow::Borrowed(&self.world) }
    }

    pub(super) fn mark_saved(&mut self, file: PathBuf) {
        self.saved = SavedState { world: self.world.clone(), file: Some(file) };
    }

    /// Switches to another world and its view, as one undo step.
    pub(super) fn open(&mut self, world: World, saved: SavedState, camera: View) {
        self.commit();
        (self.pending_view, self.pending_moment) = (opening_view(&world), Some(world.view.moment));
        self.world = world;
        let old_saved = mem::replace(&mut self.saved, saved);
        self.push_step(Some(old_saved), Some(camera));
    }

    /// Replaces the world with the file's new contents, as one undo step.
    pub(super) fn reload(&mut self, world: World) {
        self.commit();
        self.saved.world = world.clone();
        self.world = world;
        self.commit();
    }

    /// Changes the seed, and moves the camera to the new terrain's opening view.
    pub(super) fn reseed(&mut self, seed: Seed, camera: View) {
        if seed != self.world.seed {
            self.commit();
            self.world.view.auto = seed != self.saved.world.seed || self.saved.world.view.auto;
            self.world.seed = seed;
            self.pending_view = opening_view(&self.world);
            self.push_step(None, Some(camera));
        }
    }

    /// Whether it was opened with carved erosion, and still has that model. No slider changes this, so the
    /// offer never moves the panel during a drag.
    pub(super) fn can_move_to_uplift(&self) -> bool {
        self.saved.world.erosion.is_carving() && self.world.erosion.model == ErosionKind::Carved
    }

    /// Moves the world to the uplift model, and the camera to its opening view.
    pub(super) fn move_to_uplift(&mut self, camera: View) {
        self.commit();
        self.world = self.world.with_uplift();
        self.pending_view = opening_view(&self.world);
        self.push_step(None, Some(camera));
    }

    pub(super) fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub(super) fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    /// Turns all edits since the last commit into one undo step.
    pub(super) fn commit(&mut self) {
        if self.world != self.committed {
            self.push_step(None, None);
        }
    }

    fn push_step(&mut self, saved: Option<SavedState>, camera: Option<View>) {
        let world = StoredWorld::new(mem::replace(&mut self.committed, self.world.clone()), &self.world);
        if self.undo.len() == MAX_UNDO_STEPS {
            self.undo.pop_front();
        }
        self.undo.push_back(UndoStep { world, saved, camera });
        self.redo.clear();
    }

    pub(super) fn undo(&mut self, camera: View) {
        self.commit();
        if let Some(step) = self.undo.pop_back() {
            let inverse = self.apply(step, camera);
            self.redo.push(inverse);
        }
    }

    pub(super) fn redo(&mut self, camera: View) {
        self.commit();
        if let Some(step) = self.redo.pop() {
            let inverse = self.apply(step, camera);
            self.undo.push_back(inverse);
        }
    }

    /// Returns the step that reverses this one.
    fn apply(&mut self, step: UndoStep, camera: View) -> UndoStep {
        self.committed = step.world.restored(&self.world);
        let camera = self.pending_view.unwrap_or(camera);
        self.pending_view = step.camera.or(self.pending_view);
        UndoStep {
            world: StoredWorld::new(mem::replace(&mut self.world, self.committed.clone()), &self.committed),
            saved: step.saved.map(|saved| mem::replace(&mut self.saved, saved)),
            camera: step.camera.map(|_| camera),
        }
    }
}

/// Short enough to read out or type.
pub(super) fn random_seed() -> u64 {
    RandomState::new().hash_one(0) % 1_000_000
}

/// `None` if the world is invalid.
pub(super) fn opening_view(world: &World) -> Option<View> {
    // Two threads that search together share out the erosion.
    let terrain = Terrain::new(world.clone()).ok()?;
    Some(rayon::join(|| terrain.opening_view(), || terrain.opening_view()).0)
}

/// Edits are committed only while no control is held, so a whole slider drag is one undo step.
fn update_history(
    mut actions: MessageReader<Action>,
    mut document: ResMut<Document>,
    pose: Res<CameraPose>,
    focus: Res<UiFocus>,
) {
    if !focus.is_editing {
        document.commit();
    }
    for action in actions.read() {
        match action {
            Action::Undo => document.undo(pose.view),
            Action::Redo => document.redo(pose.view),
            Action::MoveToUplift => document.move_to_uplift(pose.view),
            _ => {}
        }
    }
}

/// Hands the edited world to the engine. Comparing first keeps change detection quiet between edits.
fn sync_active_world(
    document: Res<Document>,
    shows_before: Res<ShowsBefore>,
    mut active: ResMut<ActiveWorld>,
) {
    let world = document.shown(&shows_before);
    if !document.awaits_raster && active.0 != *world {
        active.0 = world.into_owned();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CAMERA: View = View {
        auto: false,
        x: 1.0,
        y: 2.0,
        z: 3.0,
        yaw: 4.0,
        pitch: 5.0,
        fov: 50.0,
        roll: 0.0,
        focus: 1000.0,
        blur: 0.0,
        moment: 0.0,
    };

    fn classic() -> Document {
        let mut document = Document::new(World::preset("classic").unwrap(), Some(Path::new("classic")));
        document.pending_view = None;
        document
    }

    #[test]
    fn many_edits_before_a_commit_are_one_step() {
        let mut document = classic();
        for scale in [100.0, 200.0, 300.0] {
            document.world.noise.scale = scale;
        }
        document.undo(CAMERA);
        assert!(!document.is_unsaved() && !document.can_undo());
        document.redo(CAMERA);
        assert_eq!((document.world.noise.scale, document.pending_view), (300.0, None));
    }

    #[test]
    fn moving_to_the_uplift_model_is_one_step_that_undo_takes_back_with_the_camera() {
        let mut document = classic();
        document.world.erosion.strength = 0.5;
        assert!(!document.can_move_to_uplift());
        document.mark_saved("old.toml".into());
        assert!(document.can_move_to_uplift());
        let carved = document.world.clone();
        document.move_to_uplift(CAMERA);
        assert!(!document.can_move_to_uplift() && document.pending_view.take().is_some());
        document.undo(View::default());
        assert_eq!((document.world, document.pending_view), (carved, Some(CAMERA)));
    }

    #[test]
    fn the_world_before_is_that_before_the_last_change_that_shows() {
        let mut document = classic();
        assert_eq!(*document.before(), document.world);
        for level in [0.3, 0.4] {
            document.world.water.level = level;
            document.commit();
        }
        document.world.name = "Renamed".into();
        document.commit();
        assert_eq!(document.before().water.level, 0.3);
        document.world.water.level = 0.5;
        assert_eq!(document.before().water.level, 0.4, "in the middle of a drag");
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
        document.open(World::default(), SavedState { world: World::default(), file: None }, CAMERA);
        assert!(!document.is_unsaved());
        document.undo(View::default());
        assert!(document.is_unsaved());
        assert_eq!(
            (document.world.water.level, document.title(), document.pending_view),
            (0.9, "mine.toml".into(), Some(CAMERA))
        );
    }

    #[test]
    fn undoing_past_a_save_keeps_the_file_and_is_unsaved() {
        let mut document = classic();
        document.world.noise.octaves = 2;
        document.mark_saved("mine.toml".into());
        document.undo(CAMERA);
        assert!(document.is_unsaved() && document.saved.file.is_some());
    }

    #[test]
    fn resumed_work_is_unsaved_after_a_change_of_lens_and_not_after_a_move() {
        let is_unsaved = |fov: f64| {
            let first = Document::new(World::default_preset(), None);
            let view = View { fov, ..View::new([5.0; 3], 10.0, 0.0) };
            Document::resumed(World { view, ..first.world }, first.saved).is_unsaved()
        };
        assert!(is_unsaved(30.0) && !is_unsaved(World::default_preset().view.fov));
    }
}
