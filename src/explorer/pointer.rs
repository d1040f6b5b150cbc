//! Gives egui the pointer's events in the order they happened.
//!
//! bevy_egui sorts a frame's events by kind, so when frames are slow a press or a turn of the wheel
//! lands wherever the pointer went afterwards: a slider's drag could turn the camera.

use std::collections::VecDeque;

use bevy::input::mouse::MouseScrollUnit;
use bevy::prelude::*;
use bevy::window::WindowEvent;
use bevy_egui::egui::{self, Event, PointerButton};
use bevy_egui::{EguiGlobalSettings, EguiInput, EguiPreUpdateSet, EguiZoomFactor};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Startup, take_over_from_bevy_egui).add_systems(
        PreUpdate,
        deliver_in_order.after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass),
    );
}

fn take_over_from_bevy_egui(mut settings: ResMut<EguiGlobalSettings>) {
    let systems = &mut settings.input_system_settings;
    systems.run_write_window_pointer_moved_messages_system = false;
    systems.run_write_pointer_button_messages_system = false;
    systems.run_write_mouse_wheel_messages_system = false;
}

#[derive(Default)]
struct Backlog {
    events: VecDeque<Event>,
    pointer: egui::Pos2,
}

impl Backlog {
    fn translate(&mut self, event: &WindowEvent, zoom: f32, modifiers: egui::Modifiers) -> Option<Event> {
        Some(match event {
            WindowEvent::CursorMoved(moved) => {
                self.pointer = egui::pos2(moved.position.x, moved.position.y) / zoom;
                Event::PointerMoved(self.pointer)
            }
            WindowEvent::CursorLeft(_) => Event::PointerGone,
            WindowEvent::MouseButtonInput(input) => {
                let button = match input.button {
                    MouseButton::Left => PointerButton::Primary,
                    MouseButton::Right => PointerButton::Secondary,
                    MouseButton::Middle => PointerButton::Middle,
                    _ => return None,
                };
                Event::PointerButton {
                    pos: self.pointer,
                    button,
                    pressed: input.state.is_pressed(),
                    modifiers,
                }
            }
            WindowEvent::MouseWheel(wheel) => {
                let unit = match wheel.unit {
                    MouseScrollUnit::Line => egui::MouseWheelUnit::Line,
                    MouseScrollUnit::Pixel => egui::MouseWheelUnit::Point,
                };
                Event::MouseWheel {
                    unit,
                    delta: egui::vec2(wheel.x, wheel.y),
                    phase: egui::TouchPhase::Move,
                    modifiers,
                }
            }
            _ => return None,
        })
    }

    /// egui tests one pointer position a frame, so a move after a press or a turn of the wheel waits
    /// for the next frame, and so does a release after a move.
    fn next_frame(&mut self) -> Vec<Event> {
        let (mut has_acted, mut has_moved) = (false, false);
        let must_wait = |event: &Event| {
            let moves = matches!(event, Event::PointerMoved(_) | Event::PointerGone);
            let releases = matches!(event, Event::PointerButton { pressed: false, .. });
            let waits = (moves && has_acted) || (releases && has_moved && !has_acted);
            has_moved |= moves;
            has_acted |= matches!(event, Event::PointerButton { .. } | Event::MouseWheel { .. });
            waits
        };
        let count = self.events.iter().position(must_wait).unwrap_or(self.events.len());
        self.events.drain(..count).collect()
    }
}

fn deliver_in_order(
    mut events: MessageReader<WindowEvent>,
    context: Single<(&mut EguiInput, &EguiZoomFactor)>,
    mut backlog: Local<Backlog>,
) {
    let (mut input, zoom) = context.into_inner();
    for event in events.read() {
        let translated = backlog.translate(event, zoom.zoom_factor, input.modifiers);
        backlog.events.extend(translated);
    }
    // Typing queues behind the click that gave it a field.
    backlog.events.extend(input.events.drain(..));
    input.events = backlog.next_frame();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drag_made_within_one_slow_frame_is_delivered_as_press_then_move_then_release() {
        let [start, end] = [egui::pos2(10.0, 10.0), egui::pos2(500.0, 10.0)];
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: default(),
        };
        let events =
            [Event::PointerMoved(start), button(start, true), Event::PointerMoved(end), button(end, false)];
        let mut backlog = Backlog { events: events.clone().into(), ..default() };
        assert_eq!(backlog.next_frame(), events[..2]);
        assert_eq!(backlog.next_frame(), events[2..3]);
        assert_eq!(backlog.next_frame(), events[3..]);
    }
}
