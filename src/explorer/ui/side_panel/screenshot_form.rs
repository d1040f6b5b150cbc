//! The form for the size, quality and folder of screenshots.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{MessageWriter, ResMut};
use bevy_egui::egui::{Button, Ui};

use crate::engine::{MAX_PICTURE_SIZE, Quality};
use crate::explorer::input::shortcut_text;
use crate::explorer::screenshot::ScreenshotSettings;
use crate::explorer::state::{Action, UiElement};
use crate::explorer::ui::{format, widgets};

const SIZES_PX: [[u32; 2]; 6] =
    [[1280, 720], [1920, 1080], [2560, 1440], [3840, 2160], [7680, 4320], [2160, 2160]];

#[derive(SystemParam)]
pub(super) struct ScreenshotForm<'w> {
    settings: ResMut<'w, ScreenshotSettings>,
    actions: MessageWriter<'w, Action>,
}

impl ScreenshotForm<'_> {
    pub(super) fn show(&mut self, ui: &mut Ui) {
        let settings = &mut *self.settings;
        let as_the_window = || "As the window".to_owned();
        widgets::labelled_row(ui, "Size", |ui| {
            let name = |size: Option<[u32; 2]>| {
                size.map_or_else(as_the_window, |[width, height]| format!("{width} × {height}"))
            };
            widgets::combo_box(
                ui,
                "picture size",
                &mut settings.size,
                [None].into_iter().chain(SIZES_PX.map(Some)),
                name,
            )
        });
        if let Some([width, height]) = &mut settings.size {
            widgets::labelled_row(ui, "Width and height", |ui| {
                ui.add(widgets::drag_value(height, 1..=MAX_PICTURE_SIZE[1], "px"));
                ui.add(widgets::drag_value(width, 1..=MAX_PICTURE_SIZE[0], "px"));
            });
        }
        widgets::labelled_row(ui, "Quality", |ui| {
            let name = |quality: Option<Quality>| {
                quality.map_or_else(as_the_window, |quality| format::sentence_case(&quality.to_string()))
            };
            widgets::combo_box(
                ui,
                "picture quality",
                &mut settings.quality,
                [None].into_iter().chain(Quality::ALL.map(Some)),
                name,
            )
        });
        widgets::labelled_row(ui, "Folder", |ui| ui.add(widgets::text_field(&mut settings.folder)));
        if widgets::full_width(
            ui,
            widgets::primary_button(&format!("Take a screenshot ({})", shortcut_text(&Action::Screenshot))),
        )
        .clicked()
        {
            self.actions.write(Action::Screenshot);
        }
        let photo = Action::Toggle(UiElement::Photo);
        if widgets::full_width(ui, Button::new(format!("Photo mode ({})", shortcut_text(&photo)))).clicked() {
            self.actions.write(photo);
        }
        widgets::caption(
            ui,
            "It carries the world and the camera: drop it on the window to return to this view.",
        );
    }
}
