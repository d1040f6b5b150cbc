//! The part of the window that shows the land: what the pointer does there, and what is drawn on it.

use bevy::math::{DVec2, DVec3, Vec2};
use bevy_egui::egui::{self, Color32, Event, MouseWheelUnit, PointerButton, Rect, Sense, Stroke, Ui};

use super::Desk;
use super::export_form::Region;
use super::theme::ACCENT;
use crate::explorer::camera::{ScreenProjection, surface_height};
use crate::explorer::state::{PointerGesture, UiFocus};

/// How far the pointer finds ground, in metres.
const POINTING_REACH_M: f64 = 60_000.0;
/// A touchpad scrolls this many points for one notch of a wheel.
const POINTS_PER_NOTCH: f32 = 40.0;
const OUTLINE_STEPS: u32 = 96;

/// Fills `focus` and `gesture`, and returns the ground under the pointer.
pub(super) fn sense(
    ui: &Ui,
    area: Rect,
    desk: &Desk,
    focus: &mut UiFocus,
    gesture: &mut PointerGesture,
) -> Option<DVec3> {
    let context = ui.ctx();
    let projection = ScreenProjection::new(&desk.pose.view, context.viewport_rect());
    let response = ui.interact(area, ui.id().with("land"), Sense::DRAG);
    focus.is_typing = context.text_edit_focused() || desk.dialog.prompt.is_some();
    focus.is_editing = ui.input(|input| input.pointer.any_down()) && !response.dragged();

    // The frame of the press also holds the pointer's way there.
    let drag = if response.drag_started() { egui::Vec2::ZERO } else { response.drag_delta() };
    let dragged = if response.dragged_by(PointerButton::Primary) {
        &mut gesture.primary_drag
    } else {
        &mut gesture.secondary_drag
    };
    *dragged += Vec2::new(drag.x, drag.y);
    gesture.is_dragging = response.dragged();
    gesture.radians_per_point = projection.radians_per_point();

    let pointer = response.hover_pos()?;
    gesture.wheel_notches += wheel_notches(ui);
    desk.ground.raycast(projection.eye, projection.ray_direction(pointer).as_vec3(), POINTING_REACH_M)
}

/// The x and z of the ground straight ahead or, if that is sky or far away, of the camera.
pub(super) fn looked_at(desk: &Desk) -> [f64; 2] {
    let projection = ScreenProjection::new(&desk.pose.view, Rect::ZERO);
    let ahead = desk.ground.raycast(
        projection.eye,
        projection.ray_direction(egui::Pos2::ZERO).as_vec3(),
        POINTING_REACH_M / 2.0,
    );
    let point = ahead.unwrap_or(projection.eye).round();
    [point.x, point.z]
}

/// This frame's turn of the wheel. egui's own figure is smoothed, and would run on from the panel.
pub(super) fn wheel_notches(ui: &Ui) -> f32 {
    let notches = |event: &Event| match *event {
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => delta.y / POINTS_PER_NOTCH,
        Event::MouseWheel { delta, .. } => delta.y,
        Event::Zoom(factor) => 5.0 * factor.max(0.01).ln(),
        _ => 0.0,
    };
    ui.input(|input| input.events.iter().map(notches).sum())
}

/// Drapes the export's borders over the land. What hills hide of them is drawn faint.
pub(super) fn outline(ui: &Ui, area: Rect, desk: &Desk, region: &Region) {
    let projection = ScreenProjection::new(&desk.pose.view, ui.ctx().viewport_rect());
    let painter = ui.painter().with_clip_rect(area);
    let drape = |place: DVec2| {
        let height = surface_height(&desk.ground, place.x, place.y)?;
        let point = DVec3::new(place.x, height.into(), place.y);
        let on_screen =
            projection.project(point).filter(|&on_screen| area.expand(2000.0).contains(on_screen))?;
        let is_hidden = desk
            .ground
            .raycast(
                projection.eye,
                (point - projection.eye).as_vec3(),
                0.97 * point.distance(projection.eye),
            )
            .is_some();
        Some((on_screen, is_hidden))
    };
    let corners = region.corners();
    let sides = corners.into_iter().zip(corners.into_iter().cycle().skip(1));
    let shares = || (0..=OUTLINE_STEPS).map(|step| f64::from(step) / f64::from(OUTLINE_STEPS));
    let points: Vec<_> =
        sides.flat_map(|(from, to)| shares().map(move |share| from.lerp(to, share))).map(drape).collect();
    let segments = || points.windows(2).filter_map(|pair| pair[0].zip(pair[1]));
    for (stroke, for_hidden) in [
        (Stroke::new(1.0, ACCENT.gamma_multiply(0.3)), true),
        (Stroke::new(4.5, Color32::from_black_alpha(120)), false),
        (Stroke::new(2.5, ACCENT), false),
    ] {
        for ((start, _), (end, _)) in segments().filter(|(start, end)| (start.1 || end.1) == for_hidden) {
            painter.line_segment([start, end], stroke);
        }
    }
}
