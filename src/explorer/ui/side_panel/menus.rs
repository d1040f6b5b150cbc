//! The File and View menus.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{MessageWriter, Res, ResMut};
use bevy_egui::egui::{Button, Ui};

use crate::explorer::document::Document;
use crate::explorer::files::{Autosave, DialogKind, FileDialog, RecentFiles};
use crate::explorer::input::shortcut_text;
use crate::explorer::state::{Action, CameraPose, UiElement, UiVisibility};
use crate::explorer::ui::format::autosave_label;

#[derive(SystemParam)]
pub(super) struct FileMenu<'w> {
    dialog: ResMut<'w, FileDialog>,
    recent: Res<'w, RecentFiles>,
    autosave: Res<'w, Autosave>,
    pose: Res<'w, CameraPose>,
}

impl FileMenu<'_> {
    pub(super) fn show(&mut self, ui: &mut Ui, document: &Document, actions: &mut MessageWriter<Action>) {
        ui.set_min_width(220.0);
        item(ui, actions, Button::new("Open or import…"), Action::ShowOpenDialog);
        if ui.button("Open by path…").clicked() {
            self.dialog.open_prompt(DialogKind::Open);
        }
        let recent =
            self.recent.0.iter().map(|path| (path.display().to_string(), Action::Open(path.clone())));
        submenu(ui, actions, "Recent", recent.collect());
        let autosaves = self.autosave.offered.iter().chain(&self.autosave.archived);
        let autosaves = autosaves.map(|file| (autosave_label(file), Action::Restore(file.path.clone())));
        submenu(ui, actions, "Unsaved work", autosaves.collect());
        ui.separator();
        item(ui, actions, Button::new("Save"), Action::Save);
        item(ui, actions, Button::new("Save as…"), Action::ShowSaveDialog);
        if ui.button("Save by path…").clicked() {
            self.dialog.open_prompt(DialogKind::Save);
        }
        ui.separator();
        item(ui, actions, Button::new("Screenshot"), Action::Screenshot);
        item(ui, actions, Button::new("Copy a screenshot"), Action::CopyScreenshot);
        item(ui, actions, Button::new("360° panorama"), Action::Panorama);
        if ui.button("Copy as TOML").clicked() {
            ui.ctx().copy_text(document.world_with_view(self.pose.view).to_toml());
        }
    }
}

pub(super) fn view_menu(ui: &mut Ui, visibility: &UiVisibility, actions: &mut MessageWriter<Action>) {
    ui.set_min_width(240.0);
    item(ui, actions, Button::new("Cruise"), Action::ToggleCruise);
    item(ui, actions, Button::new("Look with the mouse"), Action::ToggleMouseLook);
    ui.separator();
    for (name, element) in [
        ("Photo mode", UiElement::Photo),
        ("Map", UiElement::Minimap),
        ("Big map", UiElement::LargeMap),
        ("Cross-section and histogram", UiElement::Profile),
        ("Performance figures", UiElement::Performance),
        ("All keys", UiElement::KeyList),
        ("Hide the interface", UiElement::All),
    ] {
        let is_ticked = element != UiElement::All && visibility.shows(element);
        item(ui, actions, Button::new(name).selected(is_ticked), Action::Toggle(element));
    }
}

fn item(ui: &mut Ui, actions: &mut MessageWriter<Action>, button: Button, action: Action) {
    if ui.add(button.shortcut_text(shortcut_text(&action))).clicked() {
        actions.write(action);
    }
}

fn submenu(ui: &mut Ui, actions: &mut MessageWriter<Action>, title: &str, items: Vec<(String, Action)>) {
    ui.add_enabled_ui(!items.is_empty(), |ui| {
        ui.menu_button(title, |ui| {
            items.into_iter().for_each(|(name, action)| item(ui, actions, Button::new(name), action))
        });
    });
}
