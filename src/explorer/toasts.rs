//! Toasts: short messages that the interface shows over the viewport. Each is also printed to stderr.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use bevy::prelude::*;

use crate::engine::StreamingStatus;
use crate::world::printable;

const MAX_TOASTS: usize = 4;
const INFO_LIFETIME: Duration = Duration::from_secs(8);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Toasts>().add_systems(Update, (expire, report_chunk_failure));
}

pub(super) struct Toast {
    pub(super) text: String,
    /// Errors stay until they are dismissed.
    pub(super) is_error: bool,
    posted: Instant,
}

/// The oldest first.
#[derive(Resource, Default)]
pub(super) struct Toasts(pub(super) Vec<Toast>);

impl Toasts {
    pub(super) fn info(&mut self, text: impl Into<String>) {
        self.push(text.into(), false);
    }

    pub(super) fn error(&mut self, text: impl Into<String>) {
        self.push(text.into(), true);
    }

    pub(super) fn dismiss(&mut self, text: &str) {
        self.0.retain(|toast| toast.text != text);
    }

    fn push(&mut self, text: String, is_error: bool) {
        _ = writeln!(io::stderr(), "{}{}", if is_error { "error: " } else { "" }, printable(&text));
        self.dismiss(&text);
        self.0.push(Toast { text, is_error, posted: Instant::now() });
        self.0.drain(..self.0.len().saturating_sub(MAX_TOASTS));
    }
}

fn expire(mut toasts: ResMut<Toasts>) {
    toasts.0.retain(|toast| toast.is_error || toast.posted.elapsed() < INFO_LIFETIME);
}

fn report_chunk_failure(
    status: Res<StreamingStatus>,
    mut reported: Local<Option<String>>,
    mut toasts: ResMut<Toasts>,
) {
    if *reported != status.failure {
        reported.clone_from(&status.failure);
        if let Some(cause) = &status.failure {
            toasts.error(format!(
                "Some land could not be made: {cause}. Your settings are safe: undo, or save them."
            ));
        }
    }
}
