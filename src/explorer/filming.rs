//! Makes a film in the background, and reports how it ended.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy::window::ExitSystems;

use super::job::{Job, SharedProgress};
use super::toasts::Toasts;
use crate::film::{Film, FilmError};
use crate::terrain::{Cancel, Terrain};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Filming>().add_systems(Last, report_result.after(ExitSystems));
}

#[derive(Resource, Default)]
pub(super) struct Filming {
    running: Option<Job<Result<PathBuf, FilmError>>>,
    progress: SharedProgress,
}

impl Filming {
    pub(super) fn start(&mut self, film: Film, terrain: Terrain) {
        self.progress = default();
        let progress = self.progress.clone();
        let make = move |cancel: &Cancel| {
            film.make(&terrain, cancel, |share| progress.set(share)).map(|()| film.path)
        };
        self.running = Some(Job::start(make));
    }

    pub(super) fn cancel(&self) {
        self.running.iter().for_each(Job::cancel);
    }

    /// From 0 to 1, while a film is being made.
    pub(super) fn progress(&self) -> Option<f32> {
        self.running.as_ref().map(|_| self.progress.get())
    }
}

fn report_result(
    mut filming: ResMut<Filming>,
    mut toasts: ResMut<Toasts>,
    mut exits: MessageReader<AppExit>,
) {
    // Waiting for a cancelled film lets it delete its unfinished file.
    let is_closing = exits.read().count() > 0;
    if is_closing {
        filming.cancel();
    }
    let Some(job) = filming.running.take_if(|job| is_closing || job.is_done()) else { return };
    match job.wait() {
        Ok(Ok(path)) => toasts.info(format!("Film saved as {}", path.display())),
        Ok(Err(FilmError::Cancelled)) => toasts.info("The film was cancelled; no unfinished file was kept."),
        Ok(Err(error)) => toasts.error(format!("The film failed: {error}")),
        Err(crash) => toasts.error(format!("The film failed: {crash}")),
    }
}
