//! Short messages over the land, repeated in the terminal.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use bevy::prelude::*;

use crate::engine::StreamingStatus;
use crate::world::printable;

const MOST_SHOWN: usize = 4;
const NEWS_LIFETIME: Duration = Duration::from_secs(8);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Notices>().add_systems(Update, (expire, report_chunk_failure));
}

pub(super) struct Notice {
    pub(super) text: String,
    /// Errors stay until they are dismissed.
    pub(super) is_error: bool,
    posted: Instant,
}

#[derive(Resource, Default)]
pub(super) struct Notices(pub(super) Vec<Notice>);

impl Notices {
    pub(super) fn tell(&mut self, text: impl Into<String>) {
        self.post(text.into(), false);
    }

    pub(super) fn fail(&mut self, text: impl Into<String>) {
        self.post(text.into(), true);
    }

    pub(super) fn withdraw(&mut self, text: &str) {
        self.0.retain(|notice| notice.text != text);
    }

    fn post(&mut self, text: String, is_error: bool) {
        _ = writeln!(io::stderr(), "{}{}", if is_error { "error: " } else { "" }, printable(&text));
        self.withdraw(&text);
        self.0.push(Notice { text, is_error, posted: Instant::now() });
        self.0.drain(..self.0.len().saturating_sub(MOST_SHOWN));
    }
}

fn expire(mut notices: ResMut<Notices>) {
    notices.0.retain(|notice| notice.is_error || notice.posted.elapsed() < NEWS_LIFETIME);
}

fn report_chunk_failure(
    status: Res<StreamingStatus>,
    mut reported: Local<Option<String>>,
    mut notices: ResMut<Notices>,
) {
    if *reported != status.failure {
        reported.clone_from(&status.failure);
        if let Some(cause) = &status.failure {
            notices.fail(format!(
                "Some land could not be made: {cause}. Your settings are safe: undo, or save them."
            ));
        }
    }
}
