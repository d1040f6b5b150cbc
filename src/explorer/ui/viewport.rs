//! Pointer input in the 3D viewport: gestures for the camera, and picking the ground.

use bevy::math::DVec3;
use bevy::prelude::{App, IntoScheduleConfigs, Res, ResMut, Resource, Vec2};
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Event, MouseWheelUnit, PointerButton, Pos2, Rect, Sense, Ui};

use super::layout::{UiSystems, WindowLayout};
use crate::engine::Ground;
use crate::explorer::camera::ScreenProjection;
use crate::explorer::files::FileDialog;
use crate::explorer::state::{CameraPose, PointerGesture, UiFocus};
use crate::world::View;

/// The length of the ray through the pointer.
const POINTER_RAY_M: f64 = 60_000.0;
/// The length of the ray through the middle of the view.
const CENTRE_RAY_M: f64 = 30_000.0;
/// A touchpad scrolls this many egui points for one notch of a wheel.
const POINTS_PER_NOTCH: f32 = 40.0;
/// A pinch counts as this many notches times the natural logarithm of its zoom factor.
const NOTCHES_PER_LN_ZOOM: f32 = 5.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<HoveredGround>()
        .add_systems(EguiPrimaryContextPass, read_pointer.in_set(UiSystems::Viewport));
}

/// The world position of the ground under the pointer.
#[derive(Resource, Default)]
pub(super) struct HoveredGround(pub(super) Option<DVec3>);

fn read_pointer(
    layout: Res<WindowLayout>,
    pose: Res<CameraPose>,
    ground: Ground,
    dialog: Res<FileDialog>,
    mut focus: ResMut<UiFocus>,
    mut gesture: ResMut<PointerGesture>,
    mut hovered: ResMut<HoveredGround>,
) {
    let (ui, context) = (&layout.root, layout.context());
    let projection = ScreenProjection::new(&pose.view, context.viewport_rect());
    let response = ui.interact(layout.viewport(), ui.id().with("land"), Sense::DRAG);
    focus.is_typing = context.text_edit_focused() || dialog.prompt.is_some();
    focus.is_editing = ui.input(|input| input.pointer.any_down()) && !response.dragged();

    // In the frame of the press, the delta also holds the move that led up to it.
    let drag = if response.drag_started() { egui::Vec2::ZERO } else { response.drag_delta() };
    let total = if response.dragged_by(PointerButton::Primary) {
        &mut gesture.primary_drag
    } else {
        &mut gesture.secondary_drag
    };
    *total += Vec2::new(drag.x, drag.y);
    gesture.is_dragging = response.dragged();
    gesture.radians_per_point = projection.radians_per_point();

    hovered.0 = None;
    if let Some(pointer) = response.hover_pos() {
        gesture.wheel_notches += wheel_notches(ui);
        hovered.0 =
            ground.raycast(projection.eye, projection.ray_direction(pointer).as_vec3(), POINTER_RAY_M);
    }
}

/// The x and z, in whole metres, of the ground straight ahead or, if that is sky or far away, of the camera.
pub(super) fn looked_at(view: &View, ground: &Ground) -> [f64; 2] {
    let projection = ScreenProjection::new(view, Rect::ZERO);
    let ahead = ground.raycast(projection.eye, projection.ray_direction(Pos2::ZERO).as_vec3(), CENTRE_RAY_M);
    let point = ahead.unwrap_or(projection.eye).round();
    [point.x, point.z]
}

/// This frame's turn of the wheel. egui's own delta is smoothed, so a scroll that began over a panel
/// would carry on into the viewport.
pub(super) fn wheel_notches(ui: &Ui) -> f32 {
    let notches = |event: &Event| match *event {
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => delta.y / POINTS_PER_NOTCH,
        Event::MouseWheel { delta, .. } => delta.y,
        Event::Zoom(factor) => NOTCHES_PER_LN_ZOOM * factor.max(0.01).ln(),
        _ => 0.0,
    };
    ui.input(|input| input.events.iter().map(notches).sum())
}
