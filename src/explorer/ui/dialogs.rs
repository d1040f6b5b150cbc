//! Modal dialogs: the list of keys, the prompt for a path, and the loader's questions.

use bevy::prelude::{App, IntoScheduleConfigs, MessageWriter, Res, ResMut};
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::text::CCursorRange;
use bevy_egui::egui::{Grid, Modal, RichText, ScrollArea, Ui};

use super::layout::{UiSystems, WindowLayout};
use super::theme::{self, ACCENT};
use super::{raster_dialogs, widgets};
use crate::explorer::files::{DialogKind, FileDialog, Loader, PathPrompt};
use crate::explorer::input::{BEFORE_KEY, COMMAND_KEY, SHORTCUTS};
use crate::explorer::state::{Action, UiElement, UiVisibility};

const CAMERA_CONTROLS: [(&str, &str); 7] = [
    ("Drag", "Turn around the land, or look"),
    ("Right-drag", "Pan, or look"),
    ("Wheel, pinch", "Zoom, or set the speed"),
    ("Double click", "Fly there"),
    ("W A S D, arrows", "Move"),
    ("E, Space / Q, X", "Up / down"),
    ("Shift", "Five times as fast"),
];

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.in_set(UiSystems::Dialogs));
}

fn show(
    layout: Res<WindowLayout>,
    visibility: Res<UiVisibility>,
    (mut dialog, mut loader): (ResMut<FileDialog>, ResMut<Loader>),
    mut actions: MessageWriter<Action>,
) {
    let context = layout.context();
    let modal = |name: &'static str| {
        Modal::new(name.into())
            .area(Modal::default_area(name.into()).fade_in(false))
            .frame(theme::card().inner_margin(18))
    };
    if let Some(prompt) = &mut dialog.prompt {
        if modal("path").show(context, |ui| path_prompt(ui, prompt, &mut actions)).should_close() {
            dialog.prompt = None;
        }
    } else if loader.question.is_some() {
        let response = modal("raster").show(context, |ui| raster_dialogs::ask(ui, &mut loader));
        if response.should_close() {
            loader.question = None;
        }
        actions.write_batch(response.inner);
    } else if visibility.shows(UiElement::KeyList) && modal("keys").show(context, key_list).should_close() {
        actions.write(Action::Toggle(UiElement::KeyList));
    }
}

fn key_list(ui: &mut Ui) {
    ui.heading("Keys");
    let camera = CAMERA_CONTROLS.into_iter().map(|(keys, help)| (keys.to_owned(), help));
    let lines = camera.chain(SHORTCUTS.iter().map(|shortcut| (shortcut.text(), shortcut.help)));
    let lines = lines.chain([
        (format!("Hold {}", BEFORE_KEY.name()), "The land before the last change"),
        (format!("{COMMAND_KEY} and +, -, 0"), "Size of the interface"),
        ("[ and ]".into(), "Size of the brush, or of the selected stroke"),
        ("Shift+click".into(), "Continue a stroke with a straight leg"),
        (format!("{COMMAND_KEY}+drag"), "Turn or look while a brush is in hand"),
        ("Delete".into(), "Delete the selected stroke"),
        ("Esc".into(), "Cancel a stroke, or put the brush away"),
        ("Gamepad".into(), "Sticks move and look, triggers rise and sink, A cruises"),
    ]);
    let height = ui.ctx().viewport_rect().height() - 100.0;
    ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
        Grid::new("keys").spacing([20.0, 2.0]).min_row_height(17.0).min_col_width(0.0).show(ui, |ui| {
            for (keys, help) in lines {
                ui.label(RichText::new(keys).color(ACCENT));
                ui.label(help);
                // An empty column leaves room for the scroll bar.
                ui.label("");
                ui.end_row();
            }
        });
    });
}

fn path_prompt(ui: &mut Ui, prompt: &mut PathPrompt, actions: &mut MessageWriter<Action>) {
    ui.set_width(420.0);
    let is_saving = prompt.kind == DialogKind::Save;
    let (title, wanted) = match prompt.kind {
        DialogKind::Open => ("Open", "A world file, a screenshot, a height map or a preset's name"),
        DialogKind::Save => ("Save as", "The path of a .toml file"),
        DialogKind::Locate => ("Locate the raster", "The path of the file that was imported"),
    };
    ui.heading(title);
    widgets::caption(ui, wanted);
    let mut field = widgets::text_field(&mut prompt.text).show(ui);
    let is_submitted = widgets::was_submitted(ui, &field.response);
    if ui.memory(|memory| memory.focused().is_none()) {
        // Typing replaces the suggestion.
        field.response.request_focus();
        field.state.cursor.set_char_range(Some(CCursorRange::select_all(&field.galley)));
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
        if ui.add_enabled(!is_empty, widgets::primary_button(verb)).clicked()
            || (is_submitted && !is_empty && !replaces)
        {
            actions.write(prompt.kind.action(path));
            ui.close();
        }
        if ui.button("Cancel").clicked() {
            ui.close();
        }
    });
}
