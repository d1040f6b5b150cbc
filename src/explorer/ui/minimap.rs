//! The map around the camera.

use bevy::math::DVec2;
use bevy_egui::egui::{
    Align, Align2, Color32, Layout, Pos2, Rect, Sense, Shape, Stroke, StrokeKind, TextureHandle, Ui, Vec2,
    vec2,
};

use super::export_form::Region;
use super::icons::Icon;
use super::theme::{self, ACCENT, ROUNDING, WELL};
use super::widgets;
use super::{Desk, land, maps};
use crate::explorer::job::BackgroundValue;
use crate::explorer::state::Action;
use crate::terrain::Grid;

/// Samples across what is shown.
const SHOWN: f64 = 256.0;
/// The map is made again when the camera has gone this many samples, and is larger by as many.
const STRIDE: f64 = 48.0;
/// The cell is 2 to this power, in metres.
const ZOOM: [f32; 2] = [0.0, 12.0];

pub(super) struct Minimap {
    zoom: f32,
    map: BackgroundValue<(maps::Shape, Grid), (Grid, TextureHandle)>,
}

impl Default for Minimap {
    fn default() -> Self {
        Self { zoom: 6.0, map: BackgroundValue::default() }
    }
}

impl Minimap {
    pub(super) fn show(&mut self, ui: &mut Ui, desk: &mut Desk, area: Rect, region: Option<&Region>) {
        let side = (0.3 * area.height()).clamp(120.0, 220.0).round();
        ui.set_width(side);
        let (rect, response) = ui.allocate_exact_size(Vec2::splat(side), Sense::CLICK);
        let view = desk.pose.view;
        let (camera, cell) = (DVec2::new(view.x, view.z), f64::from(self.zoom.round()).exp2());
        let points_per_metre = f64::from(side) / (SHOWN * cell);
        let on_screen = |place: DVec2| {
            rect.center() + Vec2::from(((place - camera) * points_per_metre).as_vec2().to_array())
        };

        let painter = ui.painter().with_clip_rect(rect);
        painter.rect_filled(rect, ROUNDING, WELL);
        self.refresh(ui, desk, camera, cell);
        if let Some((grid, texture)) = self.map.value() {
            let corner = DVec2::from(grid.origin()) - grid.cell() / 2.0;
            let whole =
                Rect::from_min_max(on_screen(corner), on_screen(corner + grid.width() as f64 * grid.cell()));
            let shown = whole.intersect(rect);
            let within = |point: Pos2| ((point - whole.min) / whole.size()).to_pos2();
            if shown.is_positive() {
                maps::paint(
                    &painter,
                    shown,
                    texture,
                    Rect::from_min_max(within(shown.min), within(shown.max)),
                );
            }
        }
        for tile in region.into_iter().flat_map(Region::tiles) {
            let tile = Rect::from_min_max(on_screen(tile[0]), on_screen(tile[1])).intersect(rect.expand(4.0));
            if tile.is_positive() {
                painter.rect_stroke(tile, 0, (1.5, ACCENT), StrokeKind::Middle);
            }
        }
        for bookmark in &desk.document.world.bookmarks {
            painter.circle(on_screen(DVec2::new(bookmark.view.x, bookmark.view.z)), 3.0, ACCENT, (1.0, WELL));
        }
        let aspect = ui.ctx().viewport_rect().aspect_ratio();
        let spread = (((view.fov / 2.0).to_radians().tan() as f32) * aspect).atan();
        painter.extend(camera_mark(rect.center(), view.yaw.to_radians() as f32, spread, 0.2 * side));
        painter.circle_filled(rect.center_top() + vec2(0.0, 10.0), 7.0, Color32::from_black_alpha(150));
        painter.text(
            rect.center_top() + vec2(0.0, 10.0),
            Align2::CENTER_CENTER,
            "N",
            theme::small_font(),
            Color32::WHITE,
        );

        if response.hovered() {
            self.zoom -= land::wheel_notches(ui);
        }
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
            let offset = pointer - rect.center();
            desk.act(Action::Travel(
                (camera + DVec2::new(offset.x.into(), offset.y.into()) / points_per_metre).to_array(),
            ));
        }
        response.on_hover_text("Click to travel; scroll to zoom");
        self.footer(ui, SHOWN * cell);
    }

    fn refresh(&mut self, ui: &Ui, desk: &Desk, camera: DVec2, cell: f64) {
        // While the land itself is being made, the cores have better things to do.
        if !desk.status.complete && ui.input(|input| input.pointer.any_down()) {
            return;
        }
        let origin = ((camera / cell / STRIDE).round() * STRIDE - SHOWN / 2.0 - STRIDE) * cell;
        let side = (SHOWN + 2.0 * STRIDE) as usize;
        let (grid, terrain, context) =
            (Grid::new(origin.to_array(), cell, side, side), desk.terrain.0.clone(), ui.ctx().clone());
        self.map.request((maps::Shape::of(&terrain), grid), move |cancel| {
            Ok((grid, maps::shaded(&context, &terrain, &grid, cancel)?))
        });
    }

    fn footer(&mut self, ui: &mut Ui, across_m: f64) {
        ui.horizontal(|ui| {
            widgets::caption(ui, widgets::distance(across_m));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                self.zoom -= f32::from(ui.add(Icon::Plus).on_hover_text("Zoom in").clicked());
                self.zoom += f32::from(ui.add(Icon::Minus).on_hover_text("Zoom out").clicked());
            });
        });
        self.zoom = self.zoom.clamp(ZOOM[0], ZOOM[1]);
    }
}

/// A dot with the wedge that the camera sees. Angles are radians, clockwise from north.
fn camera_mark(at: Pos2, heading: f32, spread: f32, reach: f32) -> [Shape; 2] {
    let rim = (-6..=6_i8)
        .map(|step| heading + spread * f32::from(step) / 6.0)
        .map(|angle| at + reach * vec2(angle.sin(), -angle.cos()));
    let wedge = [at].into_iter().chain(rim).collect();
    [
        Shape::convex_polygon(wedge, Color32::from_white_alpha(80), Stroke::new(1.2, Color32::WHITE)),
        bevy_egui::egui::epaint::CircleShape {
            center: at,
            radius: 4.0,
            fill: Color32::WHITE,
            stroke: Stroke::new(1.5, WELL),
        }
        .into(),
    ]
}
