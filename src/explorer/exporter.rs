//! Runs an export in the background, and reports how it ended.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::prelude::*;
use bevy::window::ExitSystems;

use super::job::Job;
use super::toasts::Toasts;
use crate::export::{ExportError, Plan, Progress};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Exporter>().add_systems(Last, report_result.after(ExitSystems));
}

#[derive(Resource, Default)]
pub(super) struct Exporter {
    running: Option<Job<Result<Vec<PathBuf>, ExportError>>>,
    progress: Arc<Progress>,
}

impl Exporter {
    pub(super) fn start(&mut self, plan: Plan) {
        self.progress = default();
        let progress = self.progress.clone();
        self.running = Some(Job::start(move |_| plan.run(&progress)));
    }

    pub(super) fn cancel(&self) {
        self.progress.cancel.cancel();
    }

    /// From 0 to 1, while an export runs.
    pub(super) fn progress(&self) -> Option<f32> {
        self.running.as_ref().map(|_| self.progress.share())
    }
}

fn report_result(
    mut exporter: ResMut<Exporter>,
    mut toasts: ResMut<Toasts>,
    mut exits: MessageReader<AppExit>,
) {
    // Waiting for a cancelled export lets it delete its unfinished files.
    let is_closing = exits.read().count() > 0;
    if is_closing {
        exporter.cancel();
    }
    let Some(job) = exporter.running.take_if(|job| is_closing || job.is_done()) else { return };
    let outcome = job.wait();
    for warning in exporter.progress.warnings() {
        toasts.error(format!("In this export, {warning}."));
    }
    match outcome {
        Ok(Ok(files)) => toasts.info(match &files[..] {
            [] => "There was nothing to export.".into(),
            [file] => format!("Exported {}", file.display()),
            [first, ..] => {
                format!("Exported {} files to {}", files.len(), first.parent().unwrap_or(first).display())
            }
        }),
        Ok(Err(ExportError::Cancelled)) => {
            toasts.info("The export was cancelled; no unfinished file was kept.")
        }
        Ok(Err(error @ ExportError::Exists(_))) => {
            toasts.error(format!("{error}. Choose another name, or turn on Replace files."))
        }
        Ok(Err(error)) => toasts.error(format!("The export failed: {error}")),
        Err(crash) => toasts.error(format!("The export failed: {crash}")),
    }
}
