//! Reads rasters in the background, for an import or for a world that names one, and asks when it cannot go on.
//!
//! A world reaches the engine only once its raster is in memory, so the window never waits for a file.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::prelude::*;

use super::import_form::ImportForm;
use crate::explorer::document::{Document, SavedState};
use crate::explorer::job::Job;
use crate::explorer::state::{Action, ExplorerSystems, ShowsBefore};
use crate::import::{ImportError, import};
use crate::raster::{Dem, RasterFile};
use crate::world::{SourceSettings, World, absolute_text};

/// The document's raster and the one before it, so that undo and the look back need not wait.
const KEPT_RASTERS: usize = 2;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Loader>().add_systems(
        Update,
        follow_document.after(ExplorerSystems::ApplyActions).before(ExplorerSystems::FollowDocument),
    );
}

/// What a world is loaded for.
#[derive(Clone)]
pub(crate) enum Purpose {
    /// It replaces the document, with this saved state.
    Open(Box<SavedState>),
    /// The open file has changed, and holds this source.
    Reload { source_in_file: SourceSettings, moves_camera: bool },
    /// It is the document's already, as after undo, with this source.
    Resume { wanted: SourceSettings },
}

#[derive(Clone)]
pub(crate) struct Arrival {
    pub(crate) world: World,
    pub(crate) purpose: Purpose,
    /// What to tell the user once it is shown.
    pub(super) notes: Vec<String>,
}

pub(crate) enum Question {
    Facts(ImportForm),
    /// The world's raster is missing, or is not the file that was imported.
    LostRaster {
        arrival: Box<Arrival>,
        is_missing: bool,
    },
}

enum Outcome {
    Loaded(Box<Arrival>, Option<Arc<Dem>>),
    Asks(Question),
    Failed(String),
}

#[derive(Resource, Default)]
pub(crate) struct Loader {
    /// What the interface should ask.
    pub(crate) question: Option<Question>,
    /// With the name of the file that it reads.
    running: Option<(Job<Outcome>, String)>,
    /// A world that needed no reading.
    at_once: Option<Arrival>,
    /// The latest last. While a model lives, every terrain of its raster shares it.
    kept: VecDeque<(SourceSettings, Arc<Dem>)>,
    /// The document's source, once it has been tried. It is not tried again unasked.
    tried: Option<SourceSettings>,
}

impl Arrival {
    pub(crate) fn new(world: World, purpose: Purpose) -> Self {
        Self { world, purpose, notes: Vec::new() }
    }
}

impl Loader {
    /// Loads a raster before there is a window. A lost one leaves a question.
    pub(crate) fn load_now(&mut self, arrival: Arrival) -> Result<(), String> {
        self.accept(read_raster(arrival)).transpose().map(drop)
    }

    /// The name of the file that is being read.
    pub(crate) fn reading(&self) -> Option<&str> {
        self.running.as_ref().map(|(_, name)| name.as_str())
    }

    pub(super) fn is_busy(&self) -> bool {
        self.running.is_some() || self.question.is_some() || self.at_once.is_some()
    }

    pub(crate) fn cancel(&mut self) {
        (self.running, self.question, self.at_once) = (None, None, None);
    }

    pub(super) fn load(&mut self, arrival: Arrival) {
        if self.holds(&arrival.world.source) {
            self.cancel();
            self.at_once = Some(arrival);
        } else {
            self.start(&PathBuf::from(&arrival.world.source.file), move || read_raster(arrival));
        }
    }

    pub(crate) fn import(&mut self, form: ImportForm) {
        self.start(&form.path.clone(), move || run_import(form));
    }

    /// Answers the question of a lost raster with its new place.
    pub(super) fn locate(&mut self, path: &Path) {
        if let Some(Question::LostRaster { mut arrival, .. }) = self.take_lost_raster() {
            arrival.world.source.file = absolute_text(path).unwrap_or_else(|| path.display().to_string());
            self.load(*arrival);
        }
    }

    /// Answers it by taking the file as it is now, with the same settings.
    pub(crate) fn accept_changed_raster(&mut self) {
        let Some(Question::LostRaster { mut arrival, .. }) = self.take_lost_raster() else { return };
        let path = PathBuf::from(&arrival.world.source.file);
        self.start(&path.clone(), move || match RasterFile::open(&path).and_then(|mut file| file.digest()) {
            Ok(digest) => {
                arrival.world.source.digest = digest;
                read_raster(*arrival)
            }
            Err(error) => Outcome::Failed(format!("{} cannot be read: {error}", path.display())),
        });
    }

    /// A world whose raster is now in memory, or why there will be none.
    pub(super) fn poll(&mut self) -> Option<Result<Arrival, String>> {
        let Some((job, _)) = self.running.take_if(|(job, _)| job.is_done()) else {
            return self.at_once.take().map(Ok);
        };
        self.accept(job.wait().unwrap_or_else(|crash| Outcome::Failed(crash.to_string())))
    }

    fn take_lost_raster(&mut self) -> Option<Question> {
        self.question.take_if(|question| matches!(question, Question::LostRaster { .. }))
    }

    fn start(&mut self, path: &Path, work: impl FnOnce() -> Outcome + Send + 'static) {
        self.cancel();
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.running = Some((Job::start(move |_| work()), name));
    }

    fn accept(&mut self, outcome: Outcome) -> Option<Result<Arrival, String>> {
        match outcome {
            Outcome::Loaded(arrival, dem) => {
                self.kept.extend(dem.map(|dem| (arrival.world.source.clone(), dem)));
                self.kept.drain(..self.kept.len().saturating_sub(KEPT_RASTERS));
                Some(Ok(*arrival))
            }
            Outcome::Asks(question) => {
                self.question = Some(question);
                None
            }
            Outcome::Failed(message) => Some(Err(message)),
        }
    }

    /// The mode and the detail are applied to a model later, and so need no other.
    fn holds(&self, source: &SourceSettings) -> bool {
        let is_same = |(kept, _): &(SourceSettings, _)| {
            SourceSettings { mode: source.mode, detail: source.detail, ..kept.clone() } == *source
        };
        source.file.is_empty() || self.kept.iter().any(is_same)
    }
}

fn read_raster(arrival: Arrival) -> Outcome {
    match Dem::of(&arrival.world.source) {
        Ok(dem) => Outcome::Loaded(Box::new(arrival), dem),
        Err(error) if error.is_raster_lost() => {
            let is_missing = !Path::new(&arrival.world.source.file).is_file();
            Outcome::Asks(Question::LostRaster { arrival: Box::new(arrival), is_missing })
        }
        Err(error) => Outcome::Failed(error.to_string()),
    }
}

/// Makes the world that `farhills import` does.
fn run_import(mut form: ImportForm) -> Outcome {
    let imported = match import(&form.path, &form.options(), World::default_preset()) {
        Ok(imported) => imported,
        Err(ImportError::Missing { facts, .. }) => {
            form.ask_for(facts);
            return Outcome::Asks(Question::Facts(form));
        }
        Err(error) if form.asked.is_empty() => return Outcome::Failed(error.to_string()),
        Err(error) => {
            return Outcome::Asks(Question::Facts(ImportForm { refusal: Some(error.to_string()), ..form }));
        }
    };
    let ([columns, rows], [low_m, high_m], world) = (imported.size, imported.range_m, imported.world);
    let mut notes = vec![format!(
        "Imported {}: {columns} × {rows} samples, from {low_m:.0} to {high_m:.0} m above the sea.",
        world.name
    )];
    notes.extend(imported.warnings.iter().map(|warning| format!("{}: {warning}.", world.name)));
    // So it counts as unsaved, and the reset buttons lead to what the import chose.
    let mut saved = SavedState { world: world.clone(), file: None };
    saved.world.source.file.clear();
    Outcome::Loaded(
        Box::new(Arrival { world, purpose: Purpose::Open(Box::new(saved)), notes }),
        Some(imported._dem),
    )
}

/// Undo may bring back a world whose raster is no longer in memory.
fn follow_document(
    mut actions: MessageReader<Action>,
    mut loader: ResMut<Loader>,
    mut document: ResMut<Document>,
    shows_before: Res<ShowsBefore>,
) {
    let is_asked = actions.read().filter(|action| **action == Action::ReadRasterAgain).count() > 0;
    let source = &document.world.source;
    if loader.holds(source) {
        loader.tried = None;
    } else if !loader.is_busy() && (is_asked || loader.tried.as_ref() != Some(source)) {
        loader.tried = Some(source.clone());
        loader.load(Arrival::new(document.world.clone(), Purpose::Resume { wanted: source.clone() }));
    }
    document.awaits_raster = !loader.holds(&document.shown(&shows_before).source);
}
