//! The minimap: a shaded map around the camera, at the top right.

use bevy::ecs::system::SystemParam;
use bevy::math::DVec2;
use bevy::prelude::{Local, MessageWriter, Res, ResMut};
use bevy_egui::egui::epaint::CircleShape;
use bevy_egui::egui::{
    Align, Align2, Color32, Layout, Pos2, Rect, Sense, Shape, Stroke, StrokeKind, TextureHandle, Ui, Vec2,
    vec2,
};

use super::anchor::anchored;
use super::export_outline::OutlinedRegion;
use crate::engine::{ShownTerrain, StreamingStatus};
use crate::explorer::document::Document;
use crate::explorer::job::BackgroundValue;
use crate::explorer::state::{Action, CameraPose};
use crate::explorer::ui::export_settings::ExportRegion;
use crate::explorer::ui::layout::WindowLayout;
use crate::explorer::ui::map_texture::{self, MapKey};
use crate::explorer::ui::theme::{self, ACCENT, DARK_BG, ROUNDING};
use crate::explorer::ui::widgets::{self, Icon};
use crate::explorer::ui::{format, viewport};
use crate::terrain::Grid;

/// Across the part of the map that is visible.
const VISIBLE_SAMPLES: f64 = 256.0;
/// The texture follows the camera in steps of this many samples, and has a border of as many.
const SNAP_SAMPLES: f64 = 48.0;
/// The zoom runs from cells of 1 m to cells of 4096 m.
const MIN_LOG2_CELL: f32 = 0.0;
const MAX_LOG2_CELL: f32 = 12.0;

pub(super) fn show(mut layout: ResMut<WindowLayout>, mut minimap: Minimap) {
    let area = layout.viewport();
    anchored(&layout.context().clone(), "map", area, Align2::RIGHT_TOP, |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        let card = theme::card().inner_margin(5).show(ui, |ui| minimap.show(ui, area));
        layout.minimap_height = card.response.rect.height() + 6.0;
    });
}

#[derive(SystemParam)]
pub(super) struct Minimap<'w, 's> {
    state: Local<'s, MinimapState>,
    terrain: Res<'w, ShownTerrain>,
    streaming: Res<'w, StreamingStatus>,
    pose: Res<'w, CameraPose>,
    document: Res<'w, Document>,
    outlined: Res<'w, OutlinedRegion>,
    actions: MessageWriter<'w, Action>,
}

struct MinimapState {
    /// The zoom: a cell is 2 to this power, rounded, in metres.
    log2_cell: f32,
    map: BackgroundValue<(MapKey, Grid), (Grid, TextureHandle)>,
}

impl Default for MinimapState {
    fn default() -> Self {
        Self { log2_cell: 6.0, map: BackgroundValue::default() }
    }
}

impl Minimap<'_, '_> {
    fn show(&mut self, ui: &mut Ui, area: Rect) {
        let side = (0.3 * area.height()).clamp(120.0, 220.0).round();
        ui.set_width(side);
        let (rect, response) = ui.allocate_exact_size(Vec2::splat(side), Sense::CLICK);
        let view = self.pose.view;
        let (camera, cell) = (DVec2::new(view.x, view.z), f64::from(self.state.log2_cell.round()).exp2());
        let points_per_metre = f64::from(side) / (VISIBLE_SAMPLES * cell);
        let on_screen = |place: DVec2| {
            rect.center() + Vec2::from(((place - camera) * points_per_metre).as_vec2().to_array())
        };

        let painter = ui.painter().with_clip_rect(rect);
        painter.rect_filled(rect, ROUNDING, DARK_BG);
        self.refresh(ui, camera, cell);
        if let Some((grid, texture)) = self.state.map.value() {
            let corner = DVec2::from(grid.origin()) - grid.cell() / 2.0;
            let whole =
                Rect::from_min_max(on_screen(corner), on_screen(corner + grid.width() as f64 * grid.cell()));
            let shown = whole.intersect(rect);
            let uv = |point: Pos2| ((point - whole.min) / whole.size()).to_pos2();
            if shown.is_positive() {
                map_texture::paint(
                    &painter,
                    shown,
                    texture,
                    Rect::from_min_max(uv(shown.min), uv(shown.max)),
                );
            }
        }
        for tile in self.outlined.0.iter().flat_map(ExportRegion::tiles) {
            let tile = Rect::from_min_max(on_screen(tile[0]), on_screen(tile[1])).intersect(rect.expand(4.0));
            if tile.is_positive() {
                painter.rect_stroke(tile, 0, (1.5, ACCENT), StrokeKind::Middle);
            }
        }
        for bookmark in &self.document.world.bookmarks {
            painter.circle(
                on_screen(DVec2::new(bookmark.view.x, bookmark.view.z)),
                3.0,
                ACCENT,
                (1.0, DARK_BG),
            );
        }
        let aspect = ui.ctx().viewport_rect().aspect_ratio();
        let half_fov = (((view.fov / 2.0).to_radians().tan() as f32) * aspect).atan();
        painter.extend(camera_marker(rect.center(), view.yaw.to_radians() as f32, half_fov, 0.2 * side));
        painter.circle_filled(rect.center_top() + vec2(0.0, 10.0), 7.0, Color32::from_black_alpha(150));
        painter.text(
            rect.center_top() + vec2(0.0, 10.0),
            Align2::CENTER_CENTER,
            "N",
            theme::small_font(),
            Color32::WHITE,
        );

        if response.hovered() {
            self.state.log2_cell -= viewport::wheel_notches(ui);
        }
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
            let offset = pointer - rect.center();
            self.actions.write(Action::Travel(
                (camera + DVec2::new(offset.x.into(), offset.y.into()) / points_per_metre).to_array(),
            ));
        }
        response.on_hover_text("Click to travel; scroll to zoom");
        self.footer(ui, VISIBLE_SAMPLES * cell);
    }

    fn refresh(&mut self, ui: &Ui, camera: DVec2, cell: f64) {
        // During a drag, the cores are left to the terrain that is streaming in.
        if !self.streaming.complete && ui.input(|input| input.pointer.any_down()) {
            return;
        }
        let origin =
            ((camera / cell / SNAP_SAMPLES).round() * SNAP_SAMPLES - VISIBLE_SAMPLES / 2.0 - SNAP_SAMPLES)
                * cell;
        let side = (VISIBLE_SAMPLES + 2.0 * SNAP_SAMPLES) as usize;
        let (grid, terrain, context) =
            (Grid::new(origin.to_array(), cell, side, side), self.terrain.0.clone(), ui.ctx().clone());
        self.state.map.request((MapKey::of(&terrain), grid), move |cancel| {
            Ok((grid, map_texture::shaded(&context, &terrain, &grid, cancel)?))
        });
    }

    fn footer(&mut self, ui: &mut Ui, across_m: f64) {
        ui.horizontal(|ui| {
            widgets::caption(ui, format::distance(across_m));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                self.state.log2_cell -= f32::from(ui.add(Icon::Plus).on_hover_text("Zoom in").clicked());
                self.state.log2_cell += f32::from(ui.add(Icon::Minus).on_hover_text("Zoom out").clicked());
            });
        });
        self.state.log2_cell = self.state.log2_cell.clamp(MIN_LOG2_CELL, MAX_LOG2_CELL);
    }
}

/// A dot with a wedge for the camera's field of view. Angles are radians, clockwise from north.
fn camera_marker(at: Pos2, heading: f32, half_fov: f32, radius: f32) -> [Shape; 2] {
    let arc = (-6..=6_i8)
        .map(|step| heading + half_fov * f32::from(step) / 6.0)
        .map(|angle| at + radius * vec2(angle.sin(), -angle.cos()));
    let wedge = [at].into_iter().chain(arc).collect();
    [
        Shape::convex_polygon(wedge, Color32::from_white_alpha(80), Stroke::new(1.2, Color32::WHITE)),
        CircleShape { center: at, radius: 4.0, fill: Color32::WHITE, stroke: Stroke::new(1.5, DARK_BG) }
            .into(),
    ]
}
