//! Passes pointer and keyboard events to egui in the order in which they happened.
//!
//! bevy_egui sorts a frame's events by kind and stamps them with the state at the frame's end. When
//! frames are slow, a press then lands wherever the pointer went afterwards, a quick Ctrl+Z types
//! a z, and a name typed after a click flies the camera.

use std::collections::VecDeque;

use bevy::input::keyboard::{Key as LogicalKey, KeyboardInput};
use bevy::input::mouse::MouseScrollUnit;
use bevy::prelude::*;
use bevy::window::{PrimaryWindow, WindowEvent};
use bevy_egui::egui::{self, Event, Key, Modifiers, PointerButton, Pos2};
use bevy_egui::helpers::{bevy_to_egui_key, bevy_to_egui_physical_key};
use bevy_egui::{EguiClipboard, EguiGlobalSettings, EguiInput, EguiZoomFactor};

use crate::explorer::state::MouseLook;

/// A pointer move shorter than this many egui points is taken to stay on the same control.
const SMALL_MOVE_PT: f32 = 4.0;

/// Turns off the bevy_egui systems that [`deliver_in_order`] replaces.
pub(super) fn disable_bevy_egui_input(mut settings: ResMut<EguiGlobalSettings>) {
    let systems = &mut settings.input_system_settings;
    systems.run_write_window_pointer_moved_messages_system = false;
    systems.run_write_pointer_button_messages_system = false;
    systems.run_write_mouse_wheel_messages_system = false;
    systems.run_write_keyboard_input_messages_system = false;
}

/// egui times a click by its frames, so one slow frame between press and release would lose it.
pub(crate) fn allow_slow_clicks(context: &egui::Context) {
    context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
}

/// Window events, translated for egui and not yet delivered.
#[derive(Default)]
pub(super) struct EventQueue {
    events: VecDeque<Event>,
    /// After the last queued event, in egui points.
    pointer: Pos2,
    /// After the last delivered event, in egui points.
    delivered_pointer: Pos2,
    modifiers: Modifiers,
    /// Physical pixels for each of Bevy's logical ones, and those for each egui point.
    scale_factor: f32,
    zoom: f32,
    is_pointer_captured: bool,
}

impl EventQueue {
    fn push(&mut self, event: &WindowEvent, clipboard: &mut EguiClipboard) {
        let (modifiers, zoom) = (self.modifiers, self.zoom);
        let translated = match event {
            // A hidden pointer must not press anything.
            WindowEvent::CursorMoved(_) if self.is_pointer_captured => Event::PointerGone,
            WindowEvent::MouseButtonInput(input) if self.is_pointer_captured && input.state.is_pressed() => {
                return;
            }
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
                    _ => return,
                };
                Event::PointerButton {
                    pos: self.pointer,
                    button,
                    pressed: input.state.is_pressed(),
                    modifiers,
                }
            }
            WindowEvent::MouseWheel(wheel) => {
                // A touchpad reports physical pixels.
                let (unit, per_unit) = match wheel.unit {
                    MouseScrollUnit::Line => (egui::MouseWheelUnit::Line, 1.0),
                    MouseScrollUnit::Pixel => (egui::MouseWheelUnit::Point, self.scale_factor * zoom),
                };
                Event::MouseWheel {
                    unit,
                    delta: egui::vec2(wheel.x, wheel.y) / per_unit,
                    phase: egui::TouchPhase::Move,
                    modifiers,
                }
            }
            WindowEvent::KeyboardInput(input) => return self.push_key(input, clipboard),
            WindowEvent::WindowFocused(focus) if !focus.focused => {
                self.modifiers = Modifiers::NONE;
                Event::WindowFocused(false)
            }
            _ => return,
        };
        self.events.push_back(translated);
    }

    fn push_key(&mut self, input: &KeyboardInput, clipboard: &mut EguiClipboard) {
        let (pressed, held) = (input.state.is_pressed(), &mut self.modifiers);
        match input.logical_key {
            LogicalKey::Shift => held.shift = pressed,
            LogicalKey::Alt => held.alt = pressed,
            LogicalKey::Control => held.ctrl = pressed,
            LogicalKey::Super if cfg!(target_os = "macos") => held.mac_cmd = pressed,
            _ => {}
        }
        held.command = if cfg!(target_os = "macos") { held.mac_cmd } else { held.ctrl };
        let (modifiers, physical_key) = (*held, bevy_to_egui_physical_key(&input.key_code));
        // Layouts without Latin letters fall back to the physical key.
        let key = bevy_to_egui_key(&input.logical_key).or(physical_key);
        self.events.extend(key.map(|key| Event::Key {
            key,
            physical_key,
            pressed,
            repeat: input.repeat,
            modifiers,
        }));
        // Windows reports AltGr, which types characters, as Ctrl and Alt.
        let typed = match key.filter(|_| modifiers.command && !modifiers.alt) {
            _ if !pressed => None,
            Some(Key::C) => Some(Event::Copy),
            Some(Key::X) => Some(Event::Cut),
            Some(Key::V) => clipboard.get_text().map(Event::Paste),
            Some(_) => None,
            None => input
                .text
                .as_deref()
                .filter(|text| !text.contains(char::is_control))
                .map(|text| Event::Text(text.into())),
        };
        self.events.extend(typed);
    }

    /// Removes the events that egui can handle in one frame. It has one pointer position and one focus
    /// a frame, so an event that depends on the effect of an earlier one stays in the queue.
    fn take_frame(&mut self) -> Vec<Event> {
        let (mut acted_at, pointer) = (None, &mut self.delivered_pointer);
        let (mut has_moved, mut has_typed, mut may_refocus) = (false, false, false);
        let must_wait = |event: &Event| match *event {
            Event::PointerMoved(to) => {
                let waits = acted_at.is_some_and(|at: Pos2| at.distance(to) > SMALL_MOVE_PT);
                if !waits {
                    (*pointer, has_moved) = (to, true);
                }
                waits
            }
            Event::PointerGone => acted_at.is_some(),
            Event::PointerButton { pos, .. } => {
                // A move gets a frame of its own, to finish a drag or to take a tooltip out of the way.
                let follows_a_move = has_moved && acted_at.is_none();
                (acted_at, may_refocus) = (Some(pos), true);
                follows_a_move || has_typed
            }
            Event::MouseWheel { .. } => {
                acted_at = acted_at.or(Some(*pointer));
                false
            }
            Event::Key { key, pressed: true, modifiers, .. } => {
                // A shortcut ends the typing, so the letters before it must be in the field by then.
                let is_shortcut = modifiers.command || (Key::F1..=Key::F35).contains(&key);
                let follows_typing = std::mem::replace(&mut has_typed, true) && is_shortcut;
                let moves_focus = matches!(key, Key::Enter | Key::Escape | Key::Tab)
                    || (modifiers.command && key == Key::F);
                std::mem::replace(&mut may_refocus, moves_focus) || follows_typing
            }
            _ => false,
        };
        let count = self.events.iter().position(must_wait).unwrap_or(self.events.len());
        self.events.drain(..count).collect()
    }
}

pub(super) fn deliver_in_order(
    mut events: MessageReader<WindowEvent>,
    context: Single<(&mut EguiInput, &EguiZoomFactor)>,
    mut clipboard: ResMut<EguiClipboard>,
    (window, mouse_look): (Single<&Window, With<PrimaryWindow>>, Res<MouseLook>),
    mut queue: Local<EventQueue>,
) {
    let (mut input, zoom) = context.into_inner();
    (queue.scale_factor, queue.zoom, queue.is_pointer_captured) =
        (window.scale_factor(), zoom.zoom_factor, mouse_look.0);
    events.read().for_each(|event| queue.push(event, &mut clipboard));
    // bevy_egui still translates pinch, touch and IME events.
    queue.events.extend(input.events.drain(..));
    input.events = queue.take_frame();
}

#[cfg(test)]
mod tests {
    use super::*;

    fn button(pos: Pos2, pressed: bool) -> Event {
        Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE }
    }

    fn key(key: Key) -> Event {
        Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::NONE }
    }

    /// How many of the events each frame gets.
    fn frames(events: Vec<Event>) -> Vec<usize> {
        let mut queue = EventQueue { events: events.into(), ..default() };
        std::iter::repeat_with(|| queue.take_frame().len()).take_while(|&count| count > 0).collect()
    }

    #[test]
    fn a_drag_within_one_slow_frame_is_delivered_a_step_at_a_time() {
        let [start, end] = [egui::pos2(10.0, 10.0), egui::pos2(500.0, 10.0)];
        assert_eq!(
            frames(vec![
                Event::PointerMoved(start),
                button(start, true),
                Event::PointerMoved(end),
                button(end, false)
            ]),
            [1, 1, 1, 1]
        );
    }

    #[test]
    fn a_turn_of_the_wheel_stays_where_it_was_made() {
        let wheel = Event::MouseWheel {
            unit: egui::MouseWheelUnit::Line,
            delta: egui::Vec2::Y,
            phase: egui::TouchPhase::Move,
            modifiers: Modifiers::NONE,
        };
        let elsewhere = egui::pos2(500.0, 10.0);
        let mut queue = EventQueue {
            events: [wheel.clone(), Event::PointerMoved(elsewhere)].into(),
            pointer: elsewhere,
            ..default()
        };
        assert_eq!(queue.take_frame(), [wheel]);
    }

    #[test]
    fn two_fingers_scroll_as_far_on_a_screen_at_200_percent() {
        let scrolled = |scale_factor: f32| {
            let mut queue = EventQueue { scale_factor, zoom: 1.0, ..default() };
            let wheel = bevy::input::mouse::MouseWheel {
                unit: MouseScrollUnit::Pixel,
                x: 0.0,
                y: 30.0 * scale_factor,
                window: Entity::PLACEHOLDER,
                phase: bevy::input::touch::TouchPhase::Moved,
            };
            queue.push(&WindowEvent::MouseWheel(wheel), &mut default());
            queue.take_frame()
        };
        assert!(matches!(scrolled(2.0)[..], [Event::MouseWheel { delta, .. }] if delta.y == 30.0));
        assert_eq!(scrolled(2.0), scrolled(1.0));
    }

    #[test]
    fn typing_waits_for_its_click_and_a_shortcut_for_the_enter_before_it() {
        let click = [true, false].map(|pressed| button(Pos2::ZERO, pressed));
        assert_eq!(
            frames([&click[..], &[Key::W, Key::D, Key::Enter, Key::F12].map(key)].concat()),
            [2, 3, 1]
        );
        assert_eq!(frames([Key::W, Key::D, Key::F12].map(key).into()), [2, 1]);
    }
}
