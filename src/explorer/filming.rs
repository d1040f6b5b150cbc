//! Makes a film in the background, and reports how it ended.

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
    /// It ends with what to tell the user.
    running: Option<Job<Result<String, FilmError>>>,
    progress: SharedProgress,
}

impl Filming {
    pub(super) fn start(&mut self, film: Film, terrain: Terrain) {
        self.progress = default();
        let progress = self.progress.clone();
        let make = move |cancel: &Cancel| {
            let drawn = film.make(&terrain, cancel, |share| progress.set(share))?;
            let aside = drawn.shortfall(film.quality).map(|cause| format!(" ({cause})"));
            Ok(format!("Film saved as {}{}", film.path.display(), aside.unwrap_or_default()))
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
        Ok(Ok(message)) => toasts.info(message),
        Ok(Err(FilmError::Cancelled)) => toasts.info("The film was cancelled; no unfinished file was kept."),
        Ok(Err(error)) => toasts.error(format!("The film failed: {error}")),
        Err(crash) => toasts.error(format!("The film failed: {crash}")),
    }
}
