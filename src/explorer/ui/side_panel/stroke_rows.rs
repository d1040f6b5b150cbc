//! The sliders for the radius and the height of a brush or a stroke.

use bevy_egui::egui::Ui;

use crate::explorer::drawing::{Brush, slider_radii};
use crate::explorer::ui::track::Track;
use crate::explorer::ui::widgets::{self, Icon};
use crate::world::{Stroke, Tool};

/// The gains and depths on the slider. Any that the tool allows can be typed.
const SLIDER_RELIEF_M: [f64; 2] = [10.0, 8000.0];
/// Dragging a level's number by one egui point changes it by this much.
const LEVEL_M_PER_POINT: f64 = 0.5;

/// `level_m` is what a level starts from when the user fixes it.
pub(super) fn brush_rows(ui: &mut Ui, brush: &mut Brush, level_m: f64) {
    radius_row(ui, brush.tool, &mut brush.radius_m);
    match brush.tool {
        Tool::Flatten => {
            let mut is_fixed = brush.fixed_height_m.is_some();
            let (label, _) =
                widgets::labelled_row(ui, "Fixed level", |ui| widgets::toggle_switch(ui, &mut is_fixed));
            label.on_hover_text("Otherwise each stroke takes the level of the ground where it begins.");
            brush.fixed_height_m = is_fixed.then(|| brush.fixed_height_m.unwrap_or(level_m));
            if let Some(level_m) = &mut brush.fixed_height_m {
                level_row(ui, level_m);
            }
        }
        tool if tool.heights().is_some() => {
            let mut relief_m = brush.relief_m();
            if relief_row(ui, tool, &mut relief_m, brush.fixed_height_m.is_some()) {
                brush.fixed_height_m = None;
            } else if relief_m != brush.relief_m() {
                brush.fixed_height_m = Some(relief_m);
            }
        }
        _ => {}
    }
}

pub(super) fn stroke_rows(ui: &mut Ui, stroke: &mut Stroke) {
    radius_row(ui, stroke.tool, &mut stroke.radius);
    match stroke.tool {
        Tool::Flatten => level_row(ui, &mut stroke.height),
        tool => _ = relief_row(ui, tool, &mut stroke.height, false),
    }
}

fn radius_row(ui: &mut Ui, tool: Tool, radius_m: &mut f64) {
    let of_what = match tool {
        Tool::River => "the river's water",
        Tool::Road => "the road's bed",
        _ => "the stroke",
    };
    let help = format!("Half the width of {of_what}. The keys [ and ] change it.");
    LengthRow { label: "Radius", help: &help, limits_m: Stroke::RADII, slider_m: slider_radii(tool) }
        .show(ui, radius_m, false);
}

/// Nothing for a tool without a height. Returns whether the height is to follow the radius again.
fn relief_row(ui: &mut Ui, tool: Tool, relief_m: &mut f64, can_reset: bool) -> bool {
    let Some(limits_m) = tool.heights() else { return false };
    let (label, help) = match tool {
        Tool::Mountain => {
            ("Height", "How much the crest gains. A new stroke on the sea gains the water's depth too.")
        }
        _ => ("Depth", "How far the land sinks."),
    };
    LengthRow { label, help, limits_m, slider_m: SLIDER_RELIEF_M }.show(ui, relief_m, can_reset)
}

fn level_row(ui: &mut Ui, level_m: &mut f64) {
    let [least, most] = Tool::Flatten.heights().unwrap_or_default();
    let (label, _) = widgets::labelled_row(ui, "Level", |ui| {
        ui.add(widgets::drag_value(level_m, least..=most, "m").speed(LEVEL_M_PER_POINT))
    });
    label.on_hover_text("The height that the ground is made level at, as the status line gives heights.");
}

struct LengthRow<'a> {
    label: &'a str,
    help: &'a str,
    limits_m: [f64; 2],
    slider_m: [f64; 2],
}

impl LengthRow<'_> {
    /// Returns whether it was reset.
    fn show(&self, ui: &mut Ui, metres: &mut f64, can_reset: bool) -> bool {
        let row = ui.push_id(self.label, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            let (label, is_reset) = widgets::labelled_row(ui, self.label, |ui| {
                Track::logarithmic(self.limits_m).field(ui, metres, "m");
                can_reset && ui.add(Icon::Reset).on_hover_text("Follow the radius again").clicked()
            });
            label.on_hover_text(self.help);
            Track::logarithmic(self.slider_m).slider(ui, metres).on_hover_text(self.help);
            is_reset
        });
        row.inner
    }
}
