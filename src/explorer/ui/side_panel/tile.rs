//! A thumbnail with its name, which can be clicked.

use bevy_egui::egui::{Align2, Color32, Rect, Response, Sense, StrokeKind, TextureHandle, Ui, Vec2, vec2};

use crate::explorer::ui::map_texture;
use crate::explorer::ui::theme::{self, ACCENT, DARK_BG, ROUNDING, TEXT};

pub(super) fn tile_width(ui: &Ui, columns: f32) -> f32 {
    ((ui.available_width() - (columns - 1.0) * ui.spacing().item_spacing.x) / columns).floor()
}

pub(super) fn tile(
    ui: &mut Ui,
    size: Vec2,
    picture: Option<&TextureHandle>,
    name: &str,
    is_chosen: bool,
) -> Response {
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    let painter = ui.painter();
    match picture {
        Some(texture) => map_texture::paint(painter, rect, texture, map_texture::FULL_UV),
        None => _ = painter.rect_filled(rect, ROUNDING, DARK_BG),
    }
    let label = painter.layout_no_wrap(name.into(), theme::small_font(), Color32::WHITE);
    let label_rect: Rect =
        Align2::LEFT_BOTTOM.anchor_size(rect.left_bottom() + vec2(8.0, -5.0), label.size());
    painter.rect_filled(label_rect.expand2(vec2(5.0, 2.0)), 4, Color32::from_black_alpha(175));
    painter.galley(label_rect.min, label, Color32::WHITE);
    if is_chosen || response.hovered() || response.has_focus() {
        painter.rect_stroke(rect, ROUNDING, (2.0, if is_chosen { ACCENT } else { TEXT }), StrokeKind::Inside);
    }
    response
}
