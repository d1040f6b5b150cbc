//! A Whittaker diagram: biomes by temperature and moisture.

use std::sync::Arc;

use bevy_egui::egui::{Align2, Color32, FontId, Galley, Rect, Sense, Ui, lerp, pos2, remap_clamp, vec2};

use crate::ecology::Biome;
use crate::explorer::ui::theme::{self, DARK_BG, MUTED};
use crate::world::World;

/// How far the diagram extends beyond the outer borders, in °C.
const MARGIN_C: f64 = 6.0;

pub(crate) fn biome_diagram(ui: &mut Ui, world: &World) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 190.0), Sense::hover());
    let plot = Rect::from_min_max(rect.min + vec2(30.0, 0.0), rect.max - vec2(0.0, 16.0));
    let settings = &world.biomes;
    // A border that has passed the next one hides the band between them.
    let mut borders = [settings.snow_below, settings.cold_below, settings.cool_below, settings.hot_above];
    (1..borders.len()).for_each(|index| borders[index] = borders[index].max(borders[index - 1]));
    let edges = [&[borders[0] - MARGIN_C][..], &borders, &[borders[3] + 1.5 * MARGIN_C]].concat();
    let y_of = |celsius: f64| {
        remap_clamp(celsius as f32, edges[0] as f32..=edges[5] as f32, plot.top()..=plot.bottom())
    };

    let painter = ui.painter();
    let mut hovered = None;
    let bands: [&[f64]; 5] = [&[], &settings.cold, &settings.cool, &settings.mild, &settings.hot];
    for (band, temperature) in
        bands.into_iter().zip(edges.windows(2)).filter(|(_, temperature)| temperature[0] < temperature[1])
    {
        for moisture in [&[0.0], band, &[1.0]].concat().windows(2) {
            let corner = |k: usize| pos2(lerp(plot.x_range(), moisture[k] as f32), y_of(temperature[k]));
            let cell = Rect::from_min_max(corner(0), corner(1)).shrink(0.5);
            let middle = |span: &[f64]| span[0].midpoint(span[1]) as f32;
            let biome = Biome::of_climate(world, middle(temperature), middle(moisture));
            let fill = theme::color32(biome.colour(&world.palette));
            painter.rect_filled(cell, 2, fill);
            let text_colour = if fill.intensity() > 0.55 { DARK_BG } else { Color32::WHITE };
            // A name that does not fit is left to the tooltip.
            let mut names = [9.5, 8.5].into_iter().map(|size| {
                painter.layout(
                    biome.label().into(),
                    FontId::proportional(size),
                    text_colour,
                    cell.width() - 4.0,
                )
            });
            let fits = |name: &Arc<Galley>| {
                let breaks_a_word = name.rows.iter().rev().skip(1).any(|row| !row.text().ends_with(' '));
                !breaks_a_word && name.size().y < cell.height()
            };
            if let Some(name) = names.find(fits) {
                painter.galley(cell.center() - name.size() / 2.0, name, text_colour);
            }
            hovered =
                hovered.or(response.hover_pos().filter(|&pointer| cell.contains(pointer)).map(|_| biome));
        }
    }
    let label = |at, align, text: String| painter.text(at, align, text, theme::small_font(), MUTED);
    for celsius in borders {
        label(pos2(plot.left() - 5.0, y_of(celsius)), Align2::RIGHT_CENTER, format!("{celsius:.0}°"));
    }
    label(pos2(plot.left(), rect.bottom()), Align2::LEFT_BOTTOM, "dry".into());
    label(rect.right_bottom(), Align2::RIGHT_BOTTOM, "wet".into());
    if let Some(biome) = hovered {
        response.on_hover_text_at_pointer(biome.label());
    }
}
