//! Toasts and progress bars, above the key hints. They stay when the interface is hidden.

use bevy::prelude::{Res, ResMut};
use bevy_egui::egui::{Align, Align2, Label, Layout, ProgressBar, Ui, vec2};

use super::anchor::{MARGIN_PT, anchored};
use crate::explorer::exporter::Exporter;
use crate::explorer::files::Loader;
use crate::explorer::filming::Filming;
use crate::explorer::screenshot::ScreenshotQueue;
use crate::explorer::toasts::{Toast, Toasts};
use crate::explorer::ui::layout::WindowLayout;
use crate::explorer::ui::theme::{self, ACCENT, ERROR, LINE};
use crate::explorer::ui::widgets::{self, Icon};

/// With less room than this beside the legend, toasts cover it instead.
const MIN_ROOM_PT: f32 = 260.0;

pub(super) fn show(
    layout: Res<WindowLayout>,
    mut toasts: ResMut<Toasts>,
    (mut screenshots, mut loader): (ResMut<ScreenshotQueue>, ResMut<Loader>),
    (exporter, filming): (Res<Exporter>, Res<Filming>),
) {
    let (screenshot, export, film) = (screenshots.progress(), exporter.progress(), filming.progress());
    if toasts.0.is_empty() && screenshot.or(export).or(film).is_none() && loader.reading().is_none() {
        return;
    }
    let viewport = layout.viewport();
    let beside_legend = viewport.with_max_x(viewport.max.x - layout.legend_width);
    let mut area = if beside_legend.width() < MIN_ROOM_PT { viewport } else { beside_legend };
    area.max.y -= layout.key_hints_height;
    anchored(layout.context(), "notices", area, Align2::CENTER_BOTTOM, |ui| {
        layout.context().move_to_top(ui.layer_id());
        ui.set_width((area.width() - 2.0 * MARGIN_PT).clamp(120.0, 440.0));
        toasts.0.retain(|toast| !toast_card(ui, toast));
        if loader.reading().is_some_and(|name| reading_card(ui, name)) {
            loader.cancel();
        }
        if screenshot.is_some_and(|fraction| progress_card(ui, "Screenshot", fraction)) {
            screenshots.cancel();
        }
        if export.is_some_and(|fraction| progress_card(ui, "Export", fraction)) {
            exporter.cancel();
        }
        if film.is_some_and(|fraction| progress_card(ui, "Film", fraction)) {
            filming.cancel();
        }
    });
}

/// Returns whether the toast was dismissed.
fn toast_card(ui: &mut Ui, toast: &Toast) -> bool {
    let contents = |ui: &mut Ui| {
        let is_dismissed = ui.add(Icon::Close).clicked();
        ui.with_layout(Layout::top_down(Align::Min), |ui| {
            ui.add_space(3.0);
            ui.add(Label::new(&toast.text).wrap());
        });
        is_dismissed
    };
    let row = |ui: &mut Ui| {
        let size = vec2(ui.available_width(), 22.0);
        ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Min), contents).inner
    };
    theme::card().stroke((1.0, if toast.is_error { ERROR } else { LINE })).show(ui, row).inner
}

/// For work whose length is not known. Returns whether it is to be cancelled.
fn reading_card(ui: &mut Ui, file_name: &str) -> bool {
    let contents = |ui: &mut Ui| {
        let row = widgets::labelled_row(ui, "Reading", |ui| {
            let cross = ui.add(Icon::Close).on_hover_text("Cancel");
            ui.spinner();
            ui.add(Label::new(file_name).truncate());
            cross.clicked()
        });
        row.1
    };
    theme::card().show(ui, contents).inner
}

/// Returns whether the work is to be cancelled.
fn progress_card(ui: &mut Ui, name: &str, fraction: f32) -> bool {
    let contents = |ui: &mut Ui| {
        let (_, is_cancelled) = widgets::labelled_row(ui, name, |ui| {
            let cross = ui.add(Icon::Close).on_hover_text("Cancel");
            ui.label(format!("{:.0}%", 100.0 * fraction));
            cross.clicked()
        });
        ui.add(ProgressBar::new(fraction).desired_height(5.0).fill(ACCENT));
        is_cancelled
    };
    theme::card().show(ui, contents).inner
}
