//! Mouse look with a captured pointer, as in a game.

use bevy::input::mouse::AccumulatedMouseMotion;
use bevy::prelude::*;
use bevy::window::{CursorGrabMode, CursorOptions, PrimaryWindow};
use bevy_egui::EguiInput;
use bevy_egui::egui::{Event, Key};

use crate::explorer::state::{Action, MouseLook, PointerGesture, UiElement, UiFocus};

/// One count of the mouse turns the camera as far as a drag of this many egui points.
const POINTS_PER_COUNT: f32 = 0.5;

pub(super) fn update(
    mut actions: MessageReader<Action>,
    (input, focus, motion): (Single<&EguiInput>, Res<UiFocus>, Res<AccumulatedMouseMotion>),
    mut cursor: Single<&mut CursorOptions, With<PrimaryWindow>>,
    mut mouse_look: ResMut<MouseLook>,
    mut gesture: ResMut<PointerGesture>,
) {
    let was_on = mouse_look.0;
    for action in actions.read() {
        mouse_look.0 = match action {
            Action::ToggleMouseLook => !mouse_look.0,
            // What these bring up needs the pointer.
            Action::Toggle(UiElement::LargeMap | UiElement::KeyList | UiElement::Photo)
            | Action::SwitchCamera => false,
            _ => mouse_look.0,
        };
    }
    let lets_go = |event: &Event| {
        matches!(event, Event::WindowFocused(false) | Event::Key { key: Key::Escape, pressed: true, .. })
    };
    mouse_look.0 &= !focus.is_typing && !input.events.iter().any(lets_go);
    if mouse_look.0 != was_on {
        // Where a system cannot lock the pointer, Bevy confines it.
        cursor.grab_mode = if mouse_look.0 { CursorGrabMode::Locked } else { CursorGrabMode::None };
        cursor.visible = !mouse_look.0;
    } else if mouse_look.0 {
        gesture.primary_drag += motion.delta * POINTS_PER_COUNT;
    }
}
