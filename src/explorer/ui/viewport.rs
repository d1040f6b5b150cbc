//! The 3D viewport: its part of the window, gestures for the camera, and picking the ground.

use bevy::math::DVec3;
use bevy::prelude::{
    App, IntoScheduleConfigs, Local, MessageWriter, Res, ResMut, Resource, Single, URect, Vec2, With,
};
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Event, MouseWheelUnit, PointerButton, Pos2, Sense, Ui};

use super::easel::{CanvasKind, Pen};
use super::layout::{UiSystems, WindowLayout};
use crate::engine::{Ground, Temporal};
use crate::explorer::camera::{ScreenProjection, close_view};
use crate::explorer::drawing::StrokeEditor;
use crate::explorer::files::{FileDialog, Loader};
use crate::explorer::state::{Action, CameraPose, MainCamera, MouseLook, PointerGesture, UiFocus};

/// The length of the ray through the pointer.
const POINTER_RAY_M: f64 = 60_000.0;
/// The clicks of a double click are this near each other, and this soon, or within this many slow frames.
const DOUBLE_CLICK_PT: f32 = 5.0;
const DOUBLE_CLICK_S: f64 = 0.4;
const DOUBLE_CLICK_FRAMES: u64 = 2;
/// A touchpad scrolls this many egui points for one notch of a wheel.
const POINTS_PER_NOTCH: f32 = 40.0;
/// A pinch counts as this many notches times the natural logarithm of its zoom factor.
const NOTCHES_PER_LN_ZOOM: f32 = 5.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<HoveredGround>().add_systems(
        EguiPrimaryContextPass,
        (uncover, read_pointer, fly_on_double_click.run_if(has_no_brush)).chain().in_set(UiSystems::Viewport),
    );
}

/// The world position of the ground under the pointer.
#[derive(Resource, Default)]
pub(super) struct HoveredGround(pub(super) Option<DVec3>);

/// No land is drawn behind the panels.
fn uncover(layout: Res<WindowLayout>, mut camera: Single<&mut Temporal, With<MainCamera>>) {
    let pixels = layout.viewport() * layout.context().pixels_per_point();
    let (min, max) = (pixels.min.floor(), pixels.max.ceil());
    camera.uncovered = Some(URect::new(min.x as u32, min.y as u32, max.x as u32, max.y as u32));
}

fn read_pointer(
    layout: Res<WindowLayout>,
    pose: Res<CameraPose>,
    ground: Ground,
    (dialog, loader, mouse_look, pen): (Res<FileDialog>, Res<Loader>, Res<MouseLook>, Res<Pen>),
    mut focus: ResMut<UiFocus>,
    mut gesture: ResMut<PointerGesture>,
    mut hovered: ResMut<HoveredGround>,
) {
    let (ui, context) = (&layout.root, layout.context());
    let projection = ScreenProjection::new(&pose.view, context.viewport_rect());
    let response = ui.interact(layout.viewport(), ui.id().with("land"), Sense::DRAG);
    focus.is_typing = context.text_edit_focused() || dialog.prompt.is_some() || loader.question.is_some();
    let moves_camera = response.dragged() && !pen.is_on(CanvasKind::Land);
    focus.is_editing = ui.input(|input| input.pointer.any_down()) && !moves_camera;

    // In the frame of the press, the delta also holds the move that led up to it.
    let drag =
        if moves_camera && !response.drag_started() { response.drag_delta() } else { egui::Vec2::ZERO };
    let total = if response.dragged_by(PointerButton::Primary) {
        &mut gesture.primary_drag
    } else {
        &mut gesture.secondary_drag
    };
    *total += Vec2::new(drag.x, drag.y);
    gesture.is_dragging = moves_camera;
    gesture.radians_per_point = projection.radians_per_point();

    hovered.0 = None;
    if response.hovered() || mouse_look.0 {
        gesture.wheel_notches += wheel_notches(ui);
    }
    if let Some(pointer) = response.hover_pos() {
        hovered.0 = ground.seen_along(projection.eye, projection.ray_direction(pointer), POINTER_RAY_M);
    }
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
    ui.input(|input| {
        let on_touch_screen =
            input.multi_touch().map_or(0.0, |touch| notches(&Event::Zoom(touch.zoom_delta)));
        on_touch_screen + input.events.iter().map(notches).sum::<f32>()
    })
}

fn has_no_brush(editor: Res<StrokeEditor>) -> bool {
    editor.tool.is_none()
}

#[derive(Clone, Copy)]
struct Click {
    place: Pos2,
    time_s: f64,
    frame: u64,
}

/// egui's own double click is timed by frames, and so is lost when they are slow.
fn fly_on_double_click(
    layout: Res<WindowLayout>,
    (hovered, pose, ground): (Res<HoveredGround>, Res<CameraPose>, Ground),
    mut actions: MessageWriter<Action>,
    (mut pressed_at, mut last_click): (Local<Pos2>, Local<Option<Click>>),
) {
    let (frame, (time_s, events)) = (
        layout.context().cumulative_frame_nr(),
        layout.root.input(|input| (input.time, input.events.clone())),
    );
    for event in events {
        let Event::PointerButton { pos, button: PointerButton::Primary, pressed, .. } = event else {
            continue;
        };
        let is_near = |other: Pos2| other.distance(pos) < DOUBLE_CLICK_PT;
        let is_recent =
            |last: &Click| time_s - last.time_s < DOUBLE_CLICK_S || frame - last.frame <= DOUBLE_CLICK_FRAMES;
        match (pressed, hovered.0.filter(|_| is_near(*pressed_at))) {
            (true, _) => *pressed_at = pos,
            (false, Some(point))
                if last_click.take().is_some_and(|last| is_near(last.place) && is_recent(&last)) =>
            {
                actions.write(Action::FlyTo(close_view(&pose.view, point, &ground)));
            }
            (false, point) => *last_click = point.map(|_| Click { place: pos, time_s, frame }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pinch_and_two_fingers_turn_the_wheel() {
        let notches = |event: Event| {
            let mut notches = 0.0;
            let input = egui::RawInput { events: vec![event], ..Default::default() };
            _ = egui::Context::default().run_ui(input, |ui| notches = wheel_notches(ui));
            notches
        };
        // Spreading two fingers to twice their distance halves the orbit's radius.
        assert!((0.82_f32.powf(notches(Event::Zoom(2.0))) - 0.5).abs() < 0.01);
        let (delta, phase) = (egui::vec2(0.0, -80.0), egui::TouchPhase::Move);
        assert_eq!(
            notches(Event::MouseWheel {
                unit: MouseWheelUnit::Point,
                delta,
                phase,
                modifiers: Default::default()
            }),
            -2.0
        );
    }
}
