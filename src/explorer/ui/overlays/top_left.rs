//! The cards at the top left: the offer to restore unsaved work, and below it the performance figures.

use bevy::prelude::{MessageWriter, Res, ResMut};
use bevy_egui::egui::{Align2, Ui};

use super::anchor::anchored;
use super::performance::Performance;
use crate::explorer::files::{Autosave, AutosaveFile};
use crate::explorer::state::{Action, UiElement, UiVisibility};
use crate::explorer::ui::layout::WindowLayout;
use crate::explorer::ui::theme::{self, ACCENT};
use crate::explorer::ui::{format, widgets};

const WIDTH_PT: f32 = 250.0;

pub(super) fn show(
    layout: Res<WindowLayout>,
    visibility: Res<UiVisibility>,
    performance: Performance,
    mut autosave: ResMut<Autosave>,
    mut actions: MessageWriter<Action>,
) {
    let offered = autosave.offered.first().cloned();
    if offered.is_none() && !visibility.shows(UiElement::Performance) {
        return;
    }
    anchored(layout.context(), "top left", layout.viewport(), Align2::LEFT_TOP, |ui| {
        ui.set_width(WIDTH_PT);
        if let Some(file) = offered {
            let card = theme::card().stroke((1.0, ACCENT));
            card.show(ui, |ui| restore_offer(ui, file, &mut autosave, &mut actions));
        }
        if visibility.shows(UiElement::Performance) {
            theme::card().show(ui, |ui| performance.show(ui));
        }
    });
}

fn restore_offer(
    ui: &mut Ui,
    file: AutosaveFile,
    autosave: &mut Autosave,
    actions: &mut MessageWriter<Action>,
) {
    ui.label("You left some work unsaved");
    widgets::caption(ui, format::autosave_label(&file));
    ui.horizontal(|ui| {
        if ui.add(widgets::primary_button("Restore")).clicked() {
            actions.write(Action::Restore(file.path));
        }
        if ui.button("Not now").on_hover_text("It stays in File > Unsaved work").clicked() {
            autosave.archive_offered();
        }
    });
}
