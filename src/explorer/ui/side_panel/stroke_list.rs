//! The list of strokes. Only the rows in view are laid out, so its length costs nothing.

use bevy_egui::egui::{Button, RichText, ScrollArea, Ui, vec2};

use crate::explorer::ui::easel::style_of;
use crate::explorer::ui::format::distance;
use crate::explorer::ui::theme::PANEL;
use crate::world::Stroke;

const ROW_PT: f32 = 22.0;
/// In a low window the whole tab scrolls, so that the list keeps this height.
const LEAST_HEIGHT_PT: f32 = 5.0 * ROW_PT;
/// The panel's margin below the list.
const MARGIN_PT: f32 = 20.0;

#[derive(Default)]
pub(super) struct StrokeList {
    /// The selection in the last frame. The list scrolls to one that was made elsewhere.
    selected: Option<usize>,
}

impl StrokeList {
    /// Returns the index of the stroke that was clicked.
    pub(super) fn show(&mut self, ui: &mut Ui, strokes: &[Stroke], selected: Option<usize>) -> Option<usize> {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.visuals_mut().widgets.inactive.weak_bg_fill = PANEL;
        let height = (ui.clip_rect().bottom() - ui.cursor().top() - MARGIN_PT).max(LEAST_HEIGHT_PT);
        let mut scroll =
            ScrollArea::vertical().id_salt("strokes").max_height(height).min_scrolled_height(height);
        if let Some(index) = selected.filter(|_| selected != self.selected) {
            let row = strokes.len().saturating_sub(index + 1);
            scroll = scroll.vertical_scroll_offset((row as f32 * ROW_PT - height / 2.0).max(0.0));
        }
        let mut clicked = None;
        scroll.show_rows(ui, ROW_PT, strokes.len(), |ui, rows| {
            for (index, stroke) in strokes.iter().enumerate().rev().skip(rows.start).take(rows.len()) {
                let button = row(index, stroke).selected(Some(index) == selected);
                if ui.add(button.min_size(vec2(ui.available_width(), ROW_PT))).clicked() {
                    clicked = Some(index);
                }
            }
        });
        self.selected = clicked.or(selected);
        clicked
    }
}

fn row(index: usize, stroke: &Stroke) -> Button<'static> {
    let style = style_of(stroke.tool);
    let size = match stroke.points.len() {
        1 => format!("{} across", distance(2.0 * stroke.radius)),
        _ => format!("{} long", distance(stroke.length())),
    };
    Button::new(RichText::new(format!("{} {}", style.label, index + 1)).color(style.colour))
        .right_text(RichText::new(size).small().weak())
        .truncate()
}
