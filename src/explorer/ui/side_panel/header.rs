//! The top of the side panel: menus, toolbar, the world's name and the tab bar.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{MessageWriter, Res, ResMut};
use bevy_egui::egui::{
    Align, FontId, Frame, Layout, Pos2, RichText, Sense, Shape, Stroke, TextStyle, Ui, vec2,
};

use super::menus::{self, FileMenu};
use super::tab::{TABS, Tab};
use crate::explorer::document::Document;
use crate::explorer::input::shortcut_text;
use crate::explorer::state::{Action, UiVisibility};
use crate::explorer::ui::theme::{ACCENT, MUTED, PANEL, TEXT};
use crate::explorer::ui::widgets::{self, Icon};

#[derive(SystemParam)]
pub(super) struct Header<'w> {
    document: ResMut<'w, Document>,
    visibility: Res<'w, UiVisibility>,
    file_menu: FileMenu<'w>,
    actions: MessageWriter<'w, Action>,
}

impl Header<'_> {
    pub(super) fn show(&mut self, ui: &mut Ui, tab: &mut Tab) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.spacing_mut().button_padding.x = 6.0;
            logo(ui);
            ui.add_space(6.0);
            ui.visuals_mut().widgets.inactive.weak_bg_fill = PANEL;
            ui.menu_button("File", |ui| self.file_menu.show(ui, &self.document, &mut self.actions));
            ui.menu_button("View", |ui| menus::view_menu(ui, &self.visibility, &mut self.actions));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.toolbar(ui));
        });
        ui.allocate_ui_with_layout(
            vec2(ui.available_width(), 26.0),
            Layout::right_to_left(Align::Center),
            |ui| world_name(ui, &mut self.document),
        );
        *tab = widgets::segmented_control(ui, vec2(ui.available_width(), 28.0), *tab, &TABS).unwrap_or(*tab);
    }

    fn toolbar(&mut self, ui: &mut Ui) {
        for (icon, name, action, is_enabled) in [
            (Icon::Camera, "Take a screenshot", Action::Screenshot, true),
            (Icon::Save, "Save", Action::Save, true),
            (Icon::Redo, "Redo", Action::Redo, self.document.can_redo()),
            (Icon::Undo, "Undo", Action::Undo, self.document.can_undo()),
        ] {
            let tooltip = format!("{name} ({})", shortcut_text(&action));
            if ui.add_enabled(is_enabled, icon).on_hover_text(tooltip).clicked() {
                self.actions.write(action);
            }
        }
    }
}

fn world_name(ui: &mut Ui, document: &mut Document) {
    if document.is_unsaved() {
        ui.label(RichText::new("unsaved").small().color(ACCENT))
            .on_hover_text("There are changes that are not in a file.");
    }
    let file = document.saved.file.as_ref();
    let file = file.map_or("Not saved to a file yet".into(), |file| file.display().to_string());
    let name = widgets::deferred_text_field(ui, &mut document.world.name, |edit| {
        edit.font(TextStyle::Heading).frame(Frame::NONE).hint_text("Untitled")
    });
    name.on_hover_text(format!("Click to rename the world.\n{file}"));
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
