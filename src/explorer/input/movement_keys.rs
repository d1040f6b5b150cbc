//! Tracks the keys that are down, for the camera and for the look at the land before.

use bevy::prelude::*;
use bevy_egui::EguiInput;
use bevy_egui::egui::{Event, Key};

use crate::explorer::state::{MovementKeys, ShowsBefore, UiFocus};

/// While it is down, the land before the last change is shown.
pub(crate) const BEFORE_KEY: Key = Key::V;

/// A key counts only if it went down outside a text field and without Ctrl or Cmd.
pub(super) fn read(
    input: Single<&EguiInput>,
    focus: Res<UiFocus>,
    mut held: Local<Vec<Key>>,
    mut keys: ResMut<MovementKeys>,
    mut shows_before: ResMut<ShowsBefore>,
) {
    keys.pressed = held.clone();
    keys.is_boosted = input.modifiers.shift;
    for event in &input.events {
        match *event {
            Event::WindowFocused(false) => held.clear(),
            Event::Key { pressed: false, physical_key, .. } => held.retain(|&key| Some(key) != physical_key),
            Event::Key { pressed: true, physical_key, repeat: false, modifiers, .. }
                if !modifiers.command && !focus.is_typing =>
            {
                held.extend(physical_key);
                keys.pressed.extend(physical_key);
                keys.is_boosted |= modifiers.shift;
            }
            _ => {}
        }
    }
    shows_before.0 = held.contains(&BEFORE_KEY);
}
