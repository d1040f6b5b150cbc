//! Screenshots, drawn apart from the window so that they have any size and no interface.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use bevy::prelude::*;
use bevy::window::{ExitSystems, PrimaryWindow};

use super::camera::Viewpoint;
use super::document::Document;
use super::files::{expand_home, file_stem};
use super::job::Job;
use super::notices::Notices;
use super::{Action, Phase};
use crate::engine::{MAX_PICTURE_SIZE, Quality, render_picture};
use crate::export::atomic::{self, Existing};
use crate::export::picture;
use crate::terrain::Cancel;
use crate::world::World;

pub(super) fn plugin(app: &mut App) {
    app.insert_resource(Capture::new())
        .add_systems(Update, queue_shots.in_set(Phase::Act))
        .add_systems(Last, develop.after(ExitSystems));
}

#[derive(Resource)]
pub(super) struct Capture {
    /// In pixels; absent for the window's size.
    pub(super) size: Option<[u32; 2]>,
    /// Absent for the window's quality.
    pub(super) quality: Option<Quality>,
    pub(super) folder: String,
    waiting: Vec<Shot>,
    running: Option<Job<Result<PathBuf, String>>>,
    /// The bits of the running shot's share done.
    progress: Arc<AtomicU32>,
}

struct Shot {
    world: World,
    size: [u32; 2],
    quality: Quality,
    folder: PathBuf,
}

impl Capture {
    fn new() -> Self {
        let pictures =
            directories::UserDirs::new().and_then(|folders| Some(folders.picture_dir()?.join("Farhills")));
        let folder = pictures.or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        Self {
            size: None,
            quality: None,
            folder: folder.display().to_string(),
            waiting: Vec::new(),
            running: None,
            progress: default(),
        }
    }

    /// From 0 to 1, while a picture is being made.
    pub(super) fn progress(&self) -> Option<f32> {
        self.running.as_ref().map(|_| f32::from_bits(self.progress.load(Ordering::Relaxed)))
    }

    /// Gives up the picture being made, and those that wait.
    pub(super) fn cancel(&mut self) {
        self.waiting.clear();
        self.running = None;
    }

    fn start_next(&mut self) {
        if self.running.is_none() && !self.waiting.is_empty() {
            self.progress = default();
            let (shot, progress) = (self.waiting.remove(0), self.progress.clone());
            self.running = Some(Job::start(move |cancel| shot.take(cancel, &progress)));
        }
    }
}

impl Shot {
    fn take(&self, cancel: &Cancel, progress: &AtomicU32) -> Result<PathBuf, String> {
        let unwritable = |error: io::Error| format!("cannot write to {}: {error}", self.folder.display());
        std::fs::create_dir_all(&self.folder).map_err(unwritable)?;
        let report = |share: f32| progress.store(share.to_bits(), Ordering::Relaxed);
        let pixels = render_picture(&self.world, self.world.view, self.size, self.quality, cancel, report)
            .map_err(|error| error.to_string())?;
        let png = picture::encode(&pixels, self.size, &self.world, &self.quality.to_string())
            .map_err(unwritable)?;
        write_under_a_new_name(&self.folder, &file_stem(&self.world.name), &png).map_err(unwritable)
    }
}

fn write_under_a_new_name(folder: &Path, stem: &str, png: &[u8]) -> io::Result<PathBuf> {
    let names = (1_u32..).map(|number| folder.join(format!("{stem}-{number:03}.png")));
    for path in names.filter(|path| path.symlink_metadata().is_err()) {
        match atomic::write(&path, png, Existing::Refuse) {
            // Another program took the name just now.
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            outcome => return outcome.map(|()| path),
        }
    }
    Err(ErrorKind::AlreadyExists.into())
}

fn queue_shots(
    mut actions: MessageReader<Action>,
    mut capture: ResMut<Capture>,
    document: Res<Document>,
    viewpoint: Res<Viewpoint>,
    quality: Res<Quality>,
    window: Single<&Window, With<PrimaryWindow>>,
) {
    for _ in actions.read().filter(|action| **action == Action::Screenshot) {
        let of_window = window.physical_size().clamp(UVec2::ONE, MAX_PICTURE_SIZE.into()).to_array();
        let shot = Shot {
            world: document.seen_from(viewpoint.view),
            size: capture.size.unwrap_or(of_window),
            quality: capture.quality.unwrap_or(*quality),
            folder: expand_home(&capture.folder),
        };
        capture.waiting.push(shot);
    }
}

/// One picture at a time. Those asked for are finished even if the window closes.
fn develop(mut capture: ResMut<Capture>, mut notices: ResMut<Notices>, mut exits: MessageReader<AppExit>) {
    let is_closing = exits.read().any(AppExit::is_success);
    capture.start_next();
    while let Some(job) = capture.running.take_if(|job| is_closing || job.is_done()) {
        match job.wait().unwrap_or_else(|crash| Err(crash.to_string())) {
            Ok(path) => notices.tell(format!("Screenshot saved as {}", path.display())),
            Err(cause) => notices.fail(format!("The screenshot failed: {cause}")),
        }
        capture.start_next();
    }
}
