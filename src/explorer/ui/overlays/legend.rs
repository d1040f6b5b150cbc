//! The legend of the colour mode, below the minimap.

use bevy::prelude::{Res, ResMut};
use bevy_egui::egui::{Align2, ScrollArea};

use super::anchor::{MARGIN_PT, anchored};
use crate::engine::ShownTerrain;
use crate::explorer::ui::layout::WindowLayout;
use crate::explorer::ui::{theme, widgets};
use crate::world::ColourMode;

pub(super) fn show(mut layout: ResMut<WindowLayout>, terrain: Res<ShownTerrain>) {
    // Natural colours need no legend here; the Look tab has one.
    if terrain.0.world().colour.mode == ColourMode::Blended {
        return;
    }
    let mut area = layout.viewport();
    area.min.y += layout.minimap_height;
    anchored(&layout.context().clone(), "legend", area, Align2::RIGHT_TOP, |ui| {
        let card = theme::card().show(ui, |ui| {
            let height = area.height() - 80.0;
            let scroll = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
            scroll.show(ui, |ui| widgets::legend(ui, &terrain.0.legend()));
        });
        layout.legend_width = card.response.rect.width() + MARGIN_PT;
    });
}
