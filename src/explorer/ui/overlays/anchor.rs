//! Places an overlay at a corner or an edge of the viewport.

use bevy_egui::egui::{Align2, Area, Context, Order, Rect, Ui};

/// The gap between an overlay and the viewport's edge.
pub(crate) const MARGIN_PT: f32 = 10.0;

pub(super) fn anchored(
    context: &Context,
    name: &str,
    area: Rect,
    corner: Align2,
    contents: impl FnOnce(&mut Ui),
) {
    let overlay = Area::new(name.to_owned().into()).order(Order::Middle).fade_in(false).pivot(corner);
    overlay.fixed_pos(corner.pos_in_rect(&area.shrink(MARGIN_PT))).show(context, contents);
}
