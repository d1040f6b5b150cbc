//! The map: small, around the camera at the top right, or over the whole viewport, where it can be dragged.

use bevy::ecs::system::SystemParam;
use bevy::math::DVec2;
use bevy::prelude::{Local, MessageWriter, Res, ResMut};
use bevy_egui::egui::{
    Align, Align2, Key, Layout, Painter, Pos2, Rect, Response, Sense, StrokeKind, TextureHandle, Ui, Vec2,
    vec2,
};

use super::anchor::{MARGIN_PT, anchored};
use super::export_outline::OutlinedRegion;
use super::map_canvas::MapCanvas;
use super::map_marks::{self, Projection};
use crate::engine::{ShownTerrain, StreamingStatus};
use crate::explorer::input::{COMMAND_KEY, shortcut_text};
use crate::explorer::job::BackgroundValue;
use crate::explorer::state::{Action, CameraPose, UiElement, UiVisibility};
use crate::explorer::ui::easel::{CanvasKind, Easel};
use crate::explorer::ui::export_settings::ExportRegion;
use crate::explorer::ui::layout::WindowLayout;
use crate::explorer::ui::map_texture::{self, MapKey};
use crate::explorer::ui::nearby::NearbyPlaces;
use crate::explorer::ui::theme::{self, ACCENT, DARK_BG, ROUNDING};
use crate::explorer::ui::widgets::{self, Icon};
use crate::explorer::ui::{format, viewport};
use crate::terrain::{Grid, Terrain};
use crate::world::MAX_COORDINATE_M;

/// Across the part of each map that is visible, along its longer side.
const VISIBLE_SAMPLES: [f64; 2] = [256.0, 768.0];
/// The texture follows the map's centre in steps of this many samples, and has a border of as many.
const SNAP_SAMPLES: f64 = 48.0;
/// The zoom runs from cells of 1 m to a map of this many noise scales across, or to cells of 4096 m if that is more.
/// Every continent on it must be solved.
const MAX_ACROSS_SCALES: f64 = 200.0;
const LEAST_MAX_LOG2_CELL: f32 = 12.0;
/// The small map starts with cells of 64 m, and the large one with cells of this many noise scales.
const SMALL_LOG2_CELL: f32 = 6.0;
const LARGE_CELL_SCALES: f64 = 1.0 / 16.0;
/// The small map looks for places once its cells are this many noise scales.
const PLACES_CELL_SCALES: f64 = 1.0 / 64.0;
const CARD_MARGIN_PT: i8 = 5;
const FOOTER_PT: f32 = 27.0;

pub(super) fn show(mut layout: ResMut<WindowLayout>, visibility: Res<UiVisibility>, mut map: Map) {
    let (area, is_large) = (layout.viewport(), visibility.shows(UiElement::LargeMap));
    if !is_large {
        map.state.pan_m = DVec2::ZERO;
    }
    if is_large || visibility.shows(UiElement::Minimap) {
        let size = if is_large {
            (area.size()
                - Vec2::splat(2.0 * (MARGIN_PT + f32::from(CARD_MARGIN_PT) + 1.0))
                - vec2(0.0, FOOTER_PT))
            .max(Vec2::splat(120.0))
        } else {
            Vec2::splat((0.3 * area.height()).clamp(120.0, 220.0))
        };
        anchored(
            &layout.context().clone(),
            if is_large { "large map" } else { "map" },
            area,
            Align2::RIGHT_TOP,
            |ui| {
                ui.spacing_mut().item_spacing.y = 3.0;
                let card = theme::card()
                    .inner_margin(CARD_MARGIN_PT)
                    .show(ui, |ui| map.show(ui, size.round(), is_large));
                layout.minimap_height = if is_large { 0.0 } else { card.response.rect.height() + 6.0 };
            },
        );
    }
}

#[derive(SystemParam)]
pub(super) struct Map<'w, 's> {
    state: Local<'s, MapState>,
    terrain: Res<'w, ShownTerrain>,
    streaming: Res<'w, StreamingStatus>,
    pose: Res<'w, CameraPose>,
    map_key: Res<'w, MapKey>,
    easel: Easel<'w>,
    outlined: Res<'w, OutlinedRegion>,
    nearby: ResMut<'w, NearbyPlaces>,
    actions: MessageWriter<'w, Action>,
}

#[derive(Default)]
struct MapState {
    /// The small map, then the large.
    sheets: [Sheet; 2],
    /// How far the large map has been dragged from the camera.
    pan_m: DVec2,
    /// The land from before the stroke that is being drawn on a map.
    undrawn: Option<Terrain>,
}

#[derive(Default)]
struct Sheet {
    /// The zoom: a cell is 2 to this power, rounded, in metres. `None` until the user changes it.
    log2_cell: Option<f32>,
    texture: BackgroundValue<(MapKey, Grid), (Grid, TextureHandle)>,
}

impl Map<'_, '_> {
    fn show(&mut self, ui: &mut Ui, size: Vec2, is_large: bool) {
        ui.set_width(size.x);
        let (rect, response) =
            ui.allocate_exact_size(size, if is_large { Sense::CLICK | Sense::DRAG } else { Sense::CLICK });
        let (view, scale_m, sheet) =
            (self.pose.view, self.terrain.0.world().noise.scale, usize::from(is_large));
        let within = |log2_cell: f32| {
            let max_cell_m = MAX_ACROSS_SCALES * scale_m / VISIBLE_SAMPLES[sheet];
            log2_cell.clamp(0.0, (max_cell_m.log2().floor() as f32).max(LEAST_MAX_LOG2_CELL))
        };
        let first = if is_large { (LARGE_CELL_SCALES * scale_m).log2() as f32 } else { SMALL_LOG2_CELL };
        let log2_cell = within(self.state.sheets[sheet].log2_cell.unwrap_or(first));
        let (camera, cell) = (DVec2::new(view.x, view.z), f64::from(log2_cell.round()).exp2());
        let centre = (camera + self.state.pan_m)
            .clamp(DVec2::splat(-MAX_COORDINATE_M), DVec2::splat(MAX_COORDINATE_M));
        let projection = Projection {
            rect,
            centre,
            points_per_metre: f64::from(size.max_elem()) / (VISIBLE_SAMPLES[sheet] * cell),
        };
        self.nearby.are_wanted |= is_large || cell >= PLACES_CELL_SCALES * scale_m;

        let painter = ui.painter().with_clip_rect(rect);
        painter.rect_filled(rect, ROUNDING, DARK_BG);
        let kind = if is_large { CanvasKind::LargeMap } else { CanvasKind::SmallMap };
        // During a drag, the cores are left to the terrain that is streaming in, unless the drag draws here.
        if self.streaming.complete
            || self.easel.pen.is_on(kind)
            || !ui.input(|input| input.pointer.any_down())
        {
            self.refresh(ui, sheet, &projection, cell);
        }
        self.paint_land(&painter, sheet, &projection);
        let pointed =
            map_marks::places(&painter, &projection, &self.nearby.places, response.hover_pos(), is_large);
        let is_click_used = self.draw_strokes(ui, kind, &projection, cell);
        map_marks::bookmarks(&painter, &projection, &self.easel.document.world.bookmarks);
        map_marks::camera(&painter, &projection, &view, ui.ctx().viewport_rect().aspect_ratio());
        map_marks::north(&painter, rect);

        if let Some(pointer) =
            response.interact_pointer_pos().filter(|_| response.clicked() && !is_click_used)
        {
            self.actions.write(
                pointed.map_or(Action::Travel(projection.to_world(pointer).to_array()), |place| {
                    Action::FlyTo(place.view)
                }),
            );
        }
        if !self.easel.pen.is_on(kind) {
            self.pan(&response, &projection);
        }
        let scrolled = if response.hovered() { viewport::wheel_notches(ui) } else { 0.0 };
        match pointed {
            _ if self.easel.editor.tool.is_some() => {}
            Some(place) => {
                _ = response.on_hover_text_at_pointer(format!("{}: click to fly there", place.kind.label()))
            }
            None if !is_large => _ = response.on_hover_text("Click to travel; scroll to zoom"),
            None => {}
        }
        let zoom = scrolled + self.footer(ui, f64::from(size.x) / projection.points_per_metre, is_large);
        if zoom != 0.0 {
            self.state.sheets[sheet].log2_cell = Some(within(log2_cell - zoom));
        }
    }

    /// Returns whether a click drew or selected.
    fn draw_strokes(&mut self, ui: &Ui, kind: CanvasKind, projection: &Projection, cell_m: f64) -> bool {
        let terrain = self.state.undrawn.take().unwrap_or_else(|| self.terrain.0.clone());
        let is_click_used =
            self.easel.work_on(ui, &MapCanvas { kind, projection, terrain: &terrain, cell_m });
        self.state.undrawn = self.easel.pen.is_on(kind).then_some(terrain);
        is_click_used
    }

    fn pan(&mut self, response: &Response, projection: &Projection) {
        // In the frame of the press, the delta also holds the move that led up to it.
        if response.dragged() && !response.drag_started() {
            self.state.pan_m -=
                projection.to_world(projection.rect.center() + response.drag_delta()) - projection.centre;
        }
    }

    fn refresh(&mut self, ui: &Ui, sheet: usize, projection: &Projection, cell: f64) {
        let visible = (projection.to_world(projection.rect.max) - projection.centre) / cell;
        let half = visible.round() + SNAP_SAMPLES;
        let origin = ((projection.centre / cell / SNAP_SAMPLES).round() * SNAP_SAMPLES - half) * cell;
        let grid = Grid::new(origin.to_array(), cell, 2 * half.x as usize, 2 * half.y as usize);
        let (terrain, context) = (self.terrain.0.clone(), ui.ctx().clone());
        self.state.sheets[sheet].texture.request((*self.map_key, grid), move |cancel| {
            Ok((grid, map_texture::shaded(&context, &terrain, &grid, cancel)?))
        });
    }

    fn paint_land(&mut self, painter: &Painter, sheet: usize, projection: &Projection) {
        let rect = projection.rect;
        if let Some((grid, texture)) = self.state.sheets[sheet].texture.value() {
            let corner = DVec2::from(grid.origin()) - grid.cell() / 2.0;
            let extent = DVec2::new(grid.width() as f64, grid.height() as f64) * grid.cell();
            let whole =
                Rect::from_min_max(projection.to_screen(corner), projection.to_screen(corner + extent));
            let shown = whole.intersect(rect);
            let uv = |point: Pos2| ((point - whole.min) / whole.size()).to_pos2();
            if shown.is_positive() {
                map_texture::paint(painter, shown, texture, Rect::from_min_max(uv(shown.min), uv(shown.max)));
            }
        }
        for tile in self.outlined.0.iter().flat_map(ExportRegion::tiles) {
            let tile = Rect::from_min_max(projection.to_screen(tile[0]), projection.to_screen(tile[1]))
                .intersect(rect.expand(4.0));
            if tile.is_positive() {
                painter.rect_stroke(tile, 0, (1.5, ACCENT), StrokeKind::Middle);
            }
        }
    }

    /// The steps of zoom that its buttons ask for.
    fn footer(&mut self, ui: &mut Ui, across_m: f64, is_large: bool) -> f32 {
        let (toggle, mut zoom) = (Action::Toggle(UiElement::LargeMap), 0.0);
        ui.horizontal(|ui| {
            let with_brush = format!(
                " across. Drag to draw, right-drag to pan, scroll to zoom, {COMMAND_KEY}+click to travel."
            );
            let hint = match (is_large, self.state.sheets[1].texture.is_running()) {
                (false, _) => "",
                (true, _) if self.easel.editor.tool.is_some() => &with_brush,
                (true, true) => " across. Drawing…",
                (true, false) => " across. Drag to pan, scroll to zoom, click to travel.",
            };
            widgets::caption(ui, format::distance(across_m) + hint);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                let (icon, help) =
                    if is_large { (Icon::Close, "Close") } else { (Icon::Expand, "Fill the window") };
                let is_dismissed = is_large && ui.input(|input| input.key_pressed(Key::Escape));
                if ui.add(icon).on_hover_text(format!("{help} ({})", shortcut_text(&toggle))).clicked()
                    || is_dismissed
                {
                    self.actions.write(toggle);
                }
                zoom += f32::from(ui.add(Icon::Plus).on_hover_text("Zoom in").clicked());
                zoom -= f32::from(ui.add(Icon::Minus).on_hover_text("Zoom out").clicked());
            });
        });
        zoom
    }
}
