//! The legend of a colour mode: swatches, or a gradient for a scale.

use bevy_egui::egui::{Align2, Rect, Sense, Ui, Vec2, pos2, vec2};

use super::controls::triangle_strip;
use crate::ecology::Legend;
use crate::explorer::ui::theme::{self, MUTED};

pub(crate) fn legend(ui: &mut Ui, legend: &Legend) {
    const LINE_HEIGHT_PT: f32 = 15.0;
    ui.spacing_mut().item_spacing.y = 4.0;
    ui.label(legend.title);
    let (rect, _) =
        ui.allocate_exact_size(vec2(150.0, LINE_HEIGHT_PT * legend.entries.len() as f32), Sense::hover());
    let mut entries: Vec<_> = legend.entries.iter().collect();
    if legend.is_scale {
        entries.reverse();
    }
    let mut scale = Vec::new();
    for (line, (name, colour)) in entries.into_iter().enumerate() {
        let (at, colour) =
            (pos2(rect.left(), rect.top() + LINE_HEIGHT_PT * (line as f32 + 0.5)), theme::color32(*colour));
        ui.painter().text(at + vec2(18.0, 0.0), Align2::LEFT_CENTER, name, theme::small_font(), MUTED);
        if legend.is_scale {
            scale.push(([at, at + vec2(11.0, 0.0)], colour));
        } else {
            ui.painter().rect_filled(
                Rect::from_center_size(at + vec2(5.5, 0.0), Vec2::splat(11.0)),
                2,
                colour,
            );
        }
    }
    ui.painter().add(triangle_strip(scale));
}
