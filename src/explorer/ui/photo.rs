//! The photo mode: a frame over the view, and the controls of the lens.

use bevy::math::{DVec3, Vec2};
use bevy::prelude::{App, IntoScheduleConfigs, Local, MessageWriter, Res, ResMut, Update};
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{
    Align2, Area, Button, Color32, Key, LayerId, Painter, Pos2, Rect, ScrollArea, StrokeKind, Ui, lerp, vec2,
};

use super::layout::{UiSystems, WindowLayout};
use super::overlays::anchor::MARGIN_PT;
use super::theme;
use super::track::Track;
use super::viewport::HoveredGround;
use super::widgets::{self, Icon};
use crate::explorer::camera::ScreenProjection;
use crate::explorer::document::Document;
use crate::explorer::input::shortcut_text;
use crate::explorer::rounding::three_digits;
use crate::explorer::state::{Action, CameraPose, ExplorerSystems, PhotoSettings, UiElement, UiVisibility};
use crate::world::{self, Value, World};

const ASPECTS: [[u16; 2]; 8] = [[16, 9], [3, 2], [4, 3], [1, 1], [4, 5], [2, 3], [9, 16], [21, 9]];
/// Focal lengths are those of a full-frame camera, whose picture is this high.
const SENSOR_HEIGHT_MM: f64 = 24.0;
const FOCAL_LENGTHS_MM: [f64; 2] = [7.0, 137.0];
const WIDTH_PT: f32 = 232.0;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, enter_or_leave.in_set(ExplorerSystems::FollowDocument)).add_systems(
        EguiPrimaryContextPass,
        show.in_set(UiSystems::Overlays)
            .run_if(|visibility: Res<UiVisibility>| visibility.shows(UiElement::Photo)),
    );
}

/// Leaving levels and sharpens the view. A rolled or blurred one that is opened, or brought back by undo, enters.
fn enter_or_leave(
    mut visibility: ResMut<UiVisibility>,
    mut document: ResMut<Document>,
    mut photo: ResMut<PhotoSettings>,
    mut was_on: Local<bool>,
) {
    if *was_on && !visibility.shows(UiElement::Photo) {
        let focus = document.saved.world.view.focus;
        let view = &mut document.world.view;
        (view.roll, view.blur, view.focus) = (0.0, 0.0, focus);
        (photo.aspect, photo.is_paused) = (None, false);
    } else if document.world.view.roll != 0.0 || document.world.view.blur > 0.0 {
        visibility.set(UiElement::Photo, true);
    }
    *was_on = visibility.shows(UiElement::Photo);
}

fn show(
    layout: Res<WindowLayout>,
    (visibility, hovered, pose): (Res<UiVisibility>, Res<HoveredGround>, Res<CameraPose>),
    mut photo: ResMut<PhotoSettings>,
    mut document: ResMut<Document>,
    mut actions: MessageWriter<Action>,
) {
    let (context, has_controls) = (layout.context(), visibility.shows(UiElement::All));
    let window = context.viewport_rect();
    let size = photo.frame_in(Vec2::new(window.width(), window.height()));
    let frame = Rect::from_center_size(window.center(), vec2(size.x, size.y));
    paint_frame(
        &context.layer_painter(LayerId::background()),
        window,
        frame,
        photo.shows_thirds && has_controls,
    );

    let is_clicked = context.input(|input| input.pointer.primary_clicked());
    if let Some(point) = hovered.0.filter(|_| is_clicked && document.world.view.blur > 0.0) {
        let projection = ScreenProjection::new(&pose.view, Rect::ZERO);
        let ahead: DVec3 = projection.ray_direction(Pos2::ZERO);
        set(&mut document.world, "view.focus", three_digits((point - projection.eye).dot(ahead)));
    }
    let is_busy =
        context.any_popup_open() || context.text_edit_focused() || visibility.shows(UiElement::KeyList);
    if !is_busy && context.input(|input| input.key_pressed(Key::Escape)) {
        actions.write(Action::Toggle(UiElement::Photo));
    }
    if has_controls {
        let area = Area::new("photo".into())
            .fade_in(false)
            .pivot(Align2::LEFT_TOP)
            .default_pos(window.min + vec2(MARGIN_PT, MARGIN_PT));
        let height = window.height() - 4.0 * MARGIN_PT;
        area.show(context, |ui| {
            theme::card().show(ui, |ui| {
                ui.set_width(WIDTH_PT);
                let scrolled = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
                scrolled.show(ui, |ui| controls(ui, &mut photo, &mut document.world, &mut actions));
            })
        });
    }
}

fn paint_frame(painter: &Painter, window: Rect, frame: Rect, shows_thirds: bool) {
    if frame != window {
        painter.rect_stroke(
            frame,
            0,
            (window.size().max_elem(), Color32::from_black_alpha(215)),
            StrokeKind::Outside,
        );
    }
    for share in [1.0 / 3.0, 2.0 / 3.0].into_iter().filter(|_| shows_thirds) {
        // A dark line under the light one shows on snow and sky.
        for stroke in [(2.5, Color32::from_black_alpha(50)), (1.0, Color32::from_white_alpha(130))] {
            painter.vline(lerp(frame.x_range(), share), frame.y_range(), stroke);
            painter.hline(frame.x_range(), lerp(frame.y_range(), share), stroke);
        }
    }
}

/// A value outside the setting's limits is left out.
fn set(world: &mut World, key: &str, value: f64) {
    _ = world::setting(key).and_then(|setting| setting.set(world, Value::Number(value)));
}

fn number_row(ui: &mut Ui, label: &str, unit: &str, track: &Track, mut value: f64) -> Option<f64> {
    let old = value;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        widgets::labelled_row(ui, label, |ui| track.field(ui, &mut value, unit));
        track.slider(ui, &mut value);
    });
    (value != old).then_some(value)
}

fn setting_row(ui: &mut Ui, world: &mut World, key: &str) {
    if let Ok(setting) = world::setting(key)
        && let (Some(track), Value::Number(value)) = (Track::of(setting), setting.get(world))
        && let Some(value) = number_row(ui, setting.label, setting.unit, &track, value)
    {
        set(world, key, value);
    }
}

fn controls(ui: &mut Ui, photo: &mut PhotoSettings, world: &mut World, actions: &mut MessageWriter<Action>) {
    ui.spacing_mut().item_spacing.y = 4.0;
    let (_, cross) = widgets::labelled_row(ui, "Photo mode", |ui| ui.add(Icon::Close));
    if cross.on_hover_text("Leave (Esc). H hides these controls.").clicked() {
        actions.write(Action::Toggle(UiElement::Photo));
    }
    widgets::labelled_row(ui, "Frame", |ui| {
        let name = |aspect: Option<[u16; 2]>| {
            aspect.map_or("The window".into(), |[width, height]| format!("{width}:{height}"))
        };
        widgets::combo_box(ui, "aspect", &mut photo.aspect, [None].into_iter().chain(ASPECTS.map(Some)), name)
    });
    widgets::labelled_row(ui, "Thirds", |ui| widgets::toggle_switch(ui, &mut photo.shows_thirds));
    widgets::labelled_row(ui, "Pause clouds and waves", |ui| {
        widgets::toggle_switch(ui, &mut photo.is_paused)
    });

    let focal_length_mm = three_digits(SENSOR_HEIGHT_MM / 2.0 / (world.view.fov / 2.0).to_radians().tan());
    if let Some(mm) =
        number_row(ui, "Focal length", "mm", &Track::logarithmic(FOCAL_LENGTHS_MM), focal_length_mm)
    {
        set(world, "view.fov", (200.0 * (SENSOR_HEIGHT_MM / 2.0 / mm).atan().to_degrees()).round() / 100.0);
    }
    ["view.roll", "sky.time", "sky.exposure", "view.blur"]
        .into_iter()
        .for_each(|key| setting_row(ui, world, key));
    ui.add_enabled_ui(world.view.blur > 0.0, |ui| {
        setting_row(ui, world, "view.focus");
        widgets::caption(ui, "Click the land to focus there.");
    });

    let take = format!("Take the picture ({})", shortcut_text(&Action::Screenshot));
    if widgets::full_width(ui, widgets::primary_button(&take)).clicked() {
        actions.write(Action::Screenshot);
    }
    ui.columns_const(|[left, right]| {
        for (ui, name, action) in
            [(left, "Copy", Action::CopyScreenshot), (right, "360° panorama", Action::Panorama)]
        {
            if widgets::full_width(ui, Button::new(name)).clicked() {
                actions.write(action);
            }
        }
    });
}
