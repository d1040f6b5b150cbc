//! The top of the panel: menus, undo, the world's name and the tabs.

use bevy_egui::egui::{
    Align, Button, FontId, Frame, Layout, Pos2, RichText, Sense, Shape, Stroke, TextStyle, Ui, vec2,
};

use super::icons::Icon;
use super::theme::{ACCENT, MUTED, TEXT};
use super::widgets;
use super::{Desk, Tab, UiElement, overlays, rows};
use crate::explorer::files::DialogKind;
use crate::explorer::input::shortcut_text;
use crate::explorer::state::Action;

const TABS: [(Tab, &str); 5] = [
    (Tab::Land, "Land"),
    (Tab::Look, "Look"),
    (Tab::Worlds, "Worlds"),
    (Tab::Places, "Places"),
    (Tab::Export, "Export"),
];

pub(super) fn show(ui: &mut Ui, desk: &mut Desk, tab: &mut Tab) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 6.0;
        logo(ui);
        ui.add_space(6.0);
        ui.visuals_mut().widgets.inactive.weak_bg_fill = super::theme::PANEL;
        ui.menu_button("File", |ui| file_menu(ui, desk));
        ui.menu_button("View", |ui| view_menu(ui, desk));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let (can_undo, can_redo) = (desk.document.can_undo(), desk.document.can_redo());
            for (icon, name, action, is_enabled) in [
                (Icon::Camera, "Take a screenshot", Action::Screenshot, true),
                (Icon::Save, "Save", Action::Save, true),
                (Icon::Redo, "Redo", Action::Redo, can_redo),
                (Icon::Undo, "Undo", Action::Undo, can_undo),
            ] {
                if ui
                    .add_enabled(is_enabled, icon)
                    .on_hover_text(format!("{name} ({})", shortcut_text(&action)))
                    .clicked()
                {
                    desk.act(action);
                }
            }
        });
    });
    ui.allocate_ui_with_layout(
        vec2(ui.available_width(), 26.0),
        Layout::right_to_left(Align::Center),
        |ui| {
            if desk.document.is_unsaved() {
                ui.label(RichText::new("unsaved").small().color(ACCENT))
                    .on_hover_text("There are changes that are not in a file.");
            }
            let file = desk
                .document
                .saved
                .file
                .as_ref()
                .map_or("Not saved to a file yet".into(), |file| file.display().to_string());
            let name = rows::text_when_done(ui, &mut desk.document.world.name, |edit| {
                edit.font(TextStyle::Heading).frame(Frame::NONE).hint_text("Untitled")
            });
            name.on_hover_text(format!("Click to rename the world.\n{file}"));
        },
    );
    *tab = widgets::segments(ui, vec2(ui.available_width(), 28.0), *tab, &TABS).unwrap_or(*tab);
}

/// Two hills under a low sun, and the name.
fn logo(ui: &mut Ui) {
    let (rect, _) = ui.allocate_exact_size(vec2(26.0, 18.0), Sense::hover());
    let at = |x: f32, y: f32| -> Pos2 { rect.min + vec2(x, y) };
    let painter = ui.painter();
    painter.circle_filled(at(17.0, 5.0), 4.0, ACCENT);
    painter.add(Shape::convex_polygon(
        vec![at(9.0, 16.0), at(16.0, 6.5), at(23.0, 16.0)],
        MUTED,
        Stroke::NONE,
    ));
    painter.add(Shape::convex_polygon(vec![at(0.0, 16.0), at(8.0, 2.0), at(16.0, 16.0)], TEXT, Stroke::NONE));
    ui.label(RichText::new("Farhills").font(FontId::proportional(14.5)));
}

fn item(ui: &mut Ui, desk: &mut Desk, name: &str, action: Action) {
    let is_ticked =
        matches!(action, Action::Toggle(element) if element != UiElement::All && desk.shows(element));
    if ui.add(Button::new(name).selected(is_ticked).shortcut_text(shortcut_text(&action))).clicked() {
        desk.act(action);
    }
}

fn file_menu(ui: &mut Ui, desk: &mut Desk) {
    ui.set_min_width(220.0);
    item(ui, desk, "Open…", Action::ShowOpenDialog);
    if ui.button("Open by path…").clicked() {
        desk.dialog.open_prompt(DialogKind::Open);
    }
    let recent =
        desk.recent.0.iter().map(|path| (path.display().to_string(), Action::Open(path.clone()))).collect();
    submenu(ui, desk, "Recent", recent);
    let kept = desk.autosave.offered.iter().chain(&desk.autosave.archived);
    let kept = kept.map(|kept| (overlays::describe(kept), Action::Restore(kept.path.clone()))).collect();
    submenu(ui, desk, "Unsaved work", kept);
    ui.separator();
    item(ui, desk, "Save", Action::Save);
    item(ui, desk, "Save as…", Action::ShowSaveDialog);
    if ui.button("Save by path…").clicked() {
        desk.dialog.open_prompt(DialogKind::Save);
    }
    ui.separator();
    item(ui, desk, "Screenshot", Action::Screenshot);
    if ui.button("Copy as TOML").clicked() {
        ui.ctx().copy_text(desk.document.world_with_view(desk.pose.view).to_toml());
    }
}

fn submenu(ui: &mut Ui, desk: &mut Desk, title: &str, items: Vec<(String, Action)>) {
    ui.add_enabled_ui(!items.is_empty(), |ui| {
        ui.menu_button(title, |ui| {
            items.into_iter().for_each(|(name, action)| item(ui, desk, &name, action))
        });
    });
}

fn view_menu(ui: &mut Ui, desk: &mut Desk) {
    ui.set_min_width(240.0);
    for (name, element) in [
        ("Map", UiElement::Minimap),
        ("Cross-section and histogram", UiElement::Profile),
        ("Performance figures", UiElement::Performance),
        ("All keys", UiElement::KeyList),
        ("Hide the interface", UiElement::All),
    ] {
        item(ui, desk, name, Action::Toggle(element));
    }
}
