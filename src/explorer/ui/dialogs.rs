//! Windows in the middle: the list of keys, and the field for a path.

use bevy_egui::egui::{Context, Grid, Modal, RichText, ScrollArea, Ui};

use super::places::was_entered;
use super::theme::{self, ACCENT};
use super::{Desk, UiElement, widgets};
use crate::explorer::files::DialogKind;
use crate::explorer::input::{COMMAND_KEY, SHORTCUTS};
use crate::explorer::state::Action;

const STEERING: [(&str, &str); 6] = [
    ("Drag", "Turn around the land, or look"),
    ("Right-drag", "Pan, or look"),
    ("Wheel", "Zoom, or set the speed"),
    ("W A S D, arrows", "Move"),
    ("E, Space / Q, X", "Up / down"),
    ("Shift", "Five times as fast"),
];

pub(super) fn show(context: &Context, desk: &mut Desk) {
    let modal = |name: &'static str| {
        Modal::new(name.into())
            .area(Modal::default_area(name.into()).fade_in(false))
            .frame(theme::card().inner_margin(18))
    };
    if desk.dialog.prompt.is_some() {
        if modal("path").show(context, |ui| ask_for_path(ui, desk)).should_close() {
            desk.dialog.prompt = None;
        }
    } else if desk.shows(UiElement::KeyList) && modal("keys").show(context, keys).should_close() {
        desk.act(Action::Toggle(UiElement::KeyList));
    }
}

fn keys(ui: &mut Ui) {
    ui.heading("Keys");
    let steering = STEERING.into_iter().map(|(keys, help)| (keys.to_owned(), help));
    let lines = steering.chain(SHORTCUTS.iter().map(|shortcut| (shortcut.text(), shortcut.help)));
    let lines = lines.chain([(format!("{COMMAND_KEY} and +, -, 0"), "Size of the interface")]);
    let height = ui.ctx().viewport_rect().height() - 100.0;
    ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
        Grid::new("keys").spacing([20.0, 2.0]).min_row_height(17.0).min_col_width(0.0).show(ui, |ui| {
            for (keys, help) in lines {
                ui.label(RichText::new(keys).color(ACCENT));
                ui.label(help);
                // An empty column, under the scroll bar.
                ui.label("");
                ui.end_row();
            }
        });
    });
}

fn ask_for_path(ui: &mut Ui, desk: &mut Desk) {
    let Some(prompt) = &mut desk.dialog.prompt else { return };
    ui.set_width(420.0);
    let is_saving = prompt.kind == DialogKind::Save;
    ui.heading(if is_saving { "Save as" } else { "Open" });
    widgets::caption(
        ui,
        if is_saving { "The path of a .toml file" } else { "A world file, a screenshot or a preset's name" },
    );
    let mut field = widgets::text_field(&mut prompt.text).show(ui);
    let is_entered = was_entered(ui, &field.response);
    if ui.memory(|memory| memory.focused().is_none()) {
        // Typing replaces the suggestion.
        field.response.request_focus();
        field
            .state
            .cursor
            .set_char_range(Some(bevy_egui::egui::text::CCursorRange::select_all(&field.galley)));
        field.state.store(ui.ctx(), field.response.id);
    }

    let (path, is_empty) = (prompt.path(), prompt.text.trim().is_empty());
    let replaces = is_saving && path.exists();
    if replaces {
        ui.label(RichText::new(format!("{} exists.", path.display())).color(theme::ERROR));
    }
    ui.horizontal(|ui| {
        let verb = match (is_saving, replaces) {
            (false, _) => "Open",
            (true, false) => "Save",
            (true, true) => "Replace",
        };
        // Replacing takes a click, so that a hasty Enter loses nothing.
        if ui.add_enabled(!is_empty, widgets::main_button(verb)).clicked()
            || (is_entered && !is_empty && !replaces)
        {
            desk.act(if is_saving { Action::SaveAs(path) } else { Action::Open(path) });
            ui.close();
        }
        if ui.button("Cancel").clicked() {
            ui.close();
        }
    });
}
