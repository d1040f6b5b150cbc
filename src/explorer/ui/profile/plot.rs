//! What the cross-section and the histogram both draw with.

use bevy_egui::egui::{Align2, Color32, Painter, Pos2, Rect, Sense, Ui, Vec2, vec2};

use crate::explorer::ui::theme::{self, DARK_BG, ROUNDING};

/// Takes the rest of the space for a plot.
pub(super) fn allocate(ui: &mut Ui) -> (Painter, Rect) {
    let (response, painter) = ui.allocate_painter(ui.available_size().max(Vec2::ZERO), Sense::hover());
    painter.rect_filled(response.rect, ROUNDING, DARK_BG);
    (painter, response.rect)
}

pub(super) fn label(painter: &Painter, at: Pos2, align: Align2, text: String, colour: Color32) {
    let galley = painter.layout_no_wrap(text, theme::small_font(), colour);
    let rect = align.anchor_size(at, galley.size());
    // A backing keeps the text readable where a curve runs behind it.
    painter.rect_filled(rect.expand2(vec2(2.0, 0.0)), 2, DARK_BG);
    painter.galley(rect.min, galley, colour);
}

pub(super) fn min_max<'a>(values: impl Iterator<Item = &'a f32>) -> [f32; 2] {
    values.fold([f32::MAX, f32::MIN], |[low, high], &value| [low.min(value), high.max(value)])
}
