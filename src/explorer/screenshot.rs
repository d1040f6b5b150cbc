//! Screenshots. They are rendered offscreen, so they can have any size and show no interface.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use bevy::prelude::*;
use bevy::window::{ExitSystems, PrimaryWindow};

use super::document::Document;
use super::files::{expand_home, file_stem};
use super::job::Job;
use super::state::{Action, CameraPose, ExplorerSystems};
use super::toasts::Toasts;
use crate::engine::{MAX_PICTURE_SIZE, Quality, render_picture};
use crate::export::atomic::{self, Existing};
use crate::export::picture;
use crate::terrain::Cancel;
use crate::world::World;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<ScreenshotSettings>()
        .init_resource::<ScreenshotQueue>()
        .add_systems(Update, enqueue.in_set(ExplorerSystems::ApplyActions))
        .add_systems(Last, run_queue.after(ExitSystems));
}

#[derive(Resource)]
pub(super) struct ScreenshotSettings {
    /// In pixels; `None` for the window's size.
    pub(super) size: Option<[u32; 2]>,
    /// `None` for the window's quality.
    pub(super) quality: Option<Quality>,
    pub(super) folder: String,
}

impl Default for ScreenshotSettings {
    fn default() -> Self {
        let pictures =
            directories::UserDirs::new().and_then(|folders| Some(folders.picture_dir()?.join("Farhills")));
        let folder = pictures.or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        Self { size: None, quality: None, folder: folder.display().to_string() }
    }
}

#[derive(Resource, Default)]
pub(super) struct ScreenshotQueue {
    waiting: Vec<Request>,
    running: Option<Job<Result<PathBuf, String>>>,
    /// Of the running screenshot: the bits of an `f32` from 0 to 1.
    progress: Arc<AtomicU32>,
}

impl ScreenshotQueue {
    /// From 0 to 1, while a screenshot is being rendered.
    pub(super) fn progress(&self) -> Option<f32> {
        self.running.as_ref().map(|_| f32::from_bits(self.progress.load(Ordering::Relaxed)))
    }

    /// Cancels the running screenshot and those that are waiting.
    pub(super) fn cancel(&mut self) {
        self.waiting.clear();
        self.running = None;
    }

    fn start_next(&mut self) {
        if self.running.is_none() && !self.waiting.is_empty() {
            self.progress = default();
            let (request, progress) = (self.waiting.remove(0), self.progress.clone());
            self.running = Some(Job::start(move |cancel| request.render_and_save(cancel, &progress)));
        }
    }
}

struct Request {
    world: World,
    /// In pixels.
    size: [u32; 2],
    quality: Quality,
    folder: PathBuf,
}

impl Request {
    fn render_and_save(&self, cancel: &Cancel, progress: &AtomicU32) -> Result<PathBuf, String> {
        let unwritable = |error: io::Error| format!("cannot write to {}: {error}", self.folder.display());
        std::fs::create_dir_all(&self.folder).map_err(unwritable)?;
        let report = |fraction: f32| progress.store(fraction.to_bits(), Ordering::Relaxed);
        let pixels = render_picture(&self.world, self.world.view, self.size, self.quality, cancel, report)
            .map_err(|error| error.to_string())?;
        let png = picture::encode(&pixels, self.size, &self.world, &self.quality.to_string())
            .map_err(unwritable)?;
        write_numbered(&self.folder, &file_stem(&self.world.name), &png).map_err(unwritable)
    }
}

/// Writes `STEM-001.png`, or the first later number that is free.
fn write_numbered(folder: &Path, stem: &str, png: &[u8]) -> io::Result<PathBuf> {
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

fn enqueue(
    mut actions: MessageReader<Action>,
    mut queue: ResMut<ScreenshotQueue>,
    settings: Res<ScreenshotSettings>,
    document: Res<Document>,
    pose: Res<CameraPose>,
    quality: Res<Quality>,
    window: Single<&Window, With<PrimaryWindow>>,
) {
    for _ in actions.read().filter(|action| **action == Action::Screenshot) {
        let window_size = window.physical_size().clamp(UVec2::ONE, MAX_PICTURE_SIZE.into()).to_array();
        let request = Request {
            world: document.world_with_view(pose.view),
            size: settings.size.unwrap_or(window_size),
            quality: settings.quality.unwrap_or(*quality),
            folder: expand_home(&settings.folder),
        };
        queue.waiting.push(request);
    }
}

/// Renders one screenshot at a time. When the window closes, it waits for all that are queued.
fn run_queue(
    mut queue: ResMut<ScreenshotQueue>,
    mut toasts: ResMut<Toasts>,
    mut exits: MessageReader<AppExit>,
) {
    let is_closing = exits.read().any(AppExit::is_success);
    queue.start_next();
    while let Some(job) = queue.running.take_if(|job| is_closing || job.is_done()) {
        match job.wait().unwrap_or_else(|crash| Err(crash.to_string())) {
            Ok(path) => toasts.info(format!("Screenshot saved as {}", path.display())),
            Err(cause) => toasts.error(format!("The screenshot failed: {cause}")),
        }
        queue.start_next();
    }
}
