//! The badge that marks the land as the one before the last change.

use bevy::prelude::Res;
use bevy_egui::egui::{Align2, Label, RichText};

use super::anchor::anchored;
use crate::explorer::document::Document;
use crate::explorer::state::ShowsBefore;
use crate::explorer::ui::layout::WindowLayout;
use crate::explorer::ui::theme::{self, ACCENT};

pub(super) fn show(layout: Res<WindowLayout>, shows_before: Res<ShowsBefore>, document: Res<Document>) {
    if shows_before.0 {
        let text = if *document.before() == document.world {
            "Nothing has changed yet"
        } else {
            "Before the last change"
        };
        anchored(layout.context(), "before", layout.viewport(), Align2::CENTER_TOP, |ui| {
            theme::card().show(ui, |ui| ui.add(Label::new(RichText::new(text).color(ACCENT)).extend()));
        });
    }
}
