//! Asks for a path: in the platform's own dialog or, where there is none, in a text field.

use std::env;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use bevy::prelude::*;

use crate::explorer::job::Job;
use crate::explorer::{Action, Phase};

/// A dialog that is missing looks like one that was cancelled, except that nobody cancels this fast.
const QUICKEST_CANCEL: Duration = Duration::from_millis(700);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Dialog>().add_systems(Update, collect_answer.in_set(Phase::Gather));
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::explorer) enum Purpose {
    Open,
    Save,
}

#[derive(Resource, Default)]
pub(in crate::explorer) struct Dialog {
    native: Option<Job<Answer>>,
    /// The question that the interface should show.
    pub(in crate::explorer) typed: Option<Question>,
}

pub(in crate::explorer) struct Question {
    pub(in crate::explorer) purpose: Purpose,
    pub(in crate::explorer) text: String,
}

enum Answer {
    Chosen(Action),
    Cancelled,
    AskInText(Question),
}

impl Question {
    fn new(purpose: Purpose, path: &Path) -> Self {
        Self { purpose, text: path.display().to_string() }
    }

    pub(in crate::explorer) fn path(&self) -> PathBuf {
        let path = expand_home(&self.text);
        if self.purpose == Purpose::Save { as_world_file(path) } else { path }
    }
}

impl Dialog {
    pub(super) fn ask(&mut self, purpose: Purpose, suggestion: PathBuf) {
        if self.native.is_some() || self.typed.is_some() {
            return;
        }
        let suggestion = std::path::absolute(&suggestion).unwrap_or(suggestion);
        let fallback =
            Question::new(purpose, if purpose == Purpose::Save { &suggestion } else { Path::new("") });
        if !may_have_native_dialogs() {
            self.typed = Some(fallback);
            return;
        }
        let dialog = rfd::AsyncFileDialog::new().set_directory(suggestion.parent().unwrap_or(&suggestion));
        let started = Instant::now();
        let choice: std::pin::Pin<Box<dyn Future<Output = _> + Send>> = match purpose {
            Purpose::Open => Box::pin(
                dialog.add_filter("Worlds and screenshots", &["toml", "TOML", "png", "PNG"]).pick_file(),
            ),
            Purpose::Save => {
                let name = suggestion.file_name().unwrap_or_default().to_string_lossy();
                Box::pin(dialog.add_filter("Worlds", &["toml"]).set_file_name(name).save_file())
            }
        };
        self.native = Some(Job::start(move |_| match bevy::tasks::block_on(choice) {
            Some(file) => answer(purpose, file.path()),
            None if started.elapsed() > QUICKEST_CANCEL => Answer::Cancelled,
            None => Answer::AskInText(fallback),
        }));
    }

    pub(in crate::explorer) fn ask_in_text(&mut self, purpose: Purpose) {
        self.typed = Some(Question::new(purpose, Path::new("")));
    }
}

/// On Linux and the BSDs they come from the desktop's session bus, or from zenity.
fn may_have_native_dialogs() -> bool {
    let holds = |variable, name| {
        env::var_os(variable)
            .is_some_and(|list| env::split_paths(&list).any(|folder| folder.join(name).exists()))
    };
    cfg!(any(windows, target_os = "macos"))
        || env::var_os("DBUS_SESSION_BUS_ADDRESS").is_some()
        || holds("XDG_RUNTIME_DIR", "bus")
        || holds("PATH", "zenity")
}

fn answer(purpose: Purpose, chosen: &Path) -> Answer {
    let file = as_world_file(chosen.to_owned());
    match purpose {
        Purpose::Open => Answer::Chosen(Action::Open(chosen.to_owned())),
        // The dialog's own warning about replacing a file was for another name.
        Purpose::Save if file != chosen && file.exists() => Answer::AskInText(Question::new(purpose, &file)),
        Purpose::Save => Answer::Chosen(Action::SaveAs(file)),
    }
}

fn as_world_file(path: PathBuf) -> PathBuf {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
        path
    } else {
        path.with_added_extension("toml")
    }
}

/// A typed or pasted path, which may be in quotes or start with `~`.
pub(in crate::explorer) fn expand_home(text: &str) -> PathBuf {
    let path = Path::new(text.trim().trim_matches('"'));
    match (path.strip_prefix("~"), env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}

fn collect_answer(mut dialog: ResMut<Dialog>, mut actions: MessageWriter<Action>) {
    match Job::take_if_done(&mut dialog.native) {
        Some(Ok(Answer::Chosen(action))) => _ = actions.write(action),
        Some(Ok(Answer::AskInText(question))) => dialog.typed = Some(question),
        Some(Ok(Answer::Cancelled) | Err(_)) | None => {}
    }
}
