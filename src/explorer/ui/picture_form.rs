//! The size, quality and folder of screenshots.

use bevy_egui::egui::Ui;

use super::{Desk, widgets};
use crate::engine::{MAX_PICTURE_SIZE, Quality};
use crate::explorer::input::shortcut_text;
use crate::explorer::state::Action;

const SIZES: [[u32; 2]; 6] =
    [[1280, 720], [1920, 1080], [2560, 1440], [3840, 2160], [7680, 4320], [2160, 2160]];

pub(super) fn show(ui: &mut Ui, desk: &mut Desk) {
    let capture = &mut *desk.screenshot_settings;
    let as_the_window = || "As the window".to_owned();
    widgets::row(ui, "Size", |ui| {
        let name = |size: Option<[u32; 2]>| {
            size.map_or_else(as_the_window, |[width, height]| format!("{width} × {height}"))
        };
        widgets::choice(
            ui,
            "picture size",
            &mut capture.size,
            [None].into_iter().chain(SIZES.map(Some)),
            name,
        )
    });
    if let Some([width, height]) = &mut capture.size {
        widgets::row(ui, "Width and height", |ui| {
            ui.add(widgets::number(height, 1..=MAX_PICTURE_SIZE[1], "px"));
            ui.add(widgets::number(width, 1..=MAX_PICTURE_SIZE[0], "px"));
        });
    }
    widgets::row(ui, "Quality", |ui| {
        let name = |level: Option<Quality>| {
            level.map_or_else(as_the_window, |level| widgets::sentence_case(&level.to_string()))
        };
        widgets::choice(
            ui,
            "picture quality",
            &mut capture.quality,
            [None].into_iter().chain(Quality::ALL.map(Some)),
            name,
        )
    });
    widgets::row(ui, "Folder", |ui| ui.add(widgets::text_field(&mut capture.folder)));
    if widgets::wide(
        ui,
        widgets::main_button(&format!("Take a screenshot ({})", shortcut_text(&Action::Screenshot))),
    )
    .clicked()
    {
        desk.act(Action::Screenshot);
    }
    widgets::caption(
        ui,
        "It carries the world and the camera: drop it on the window to return to this view.",
    );
}
