//! Keyboard, pointer and gamepad input. The first two go to egui first; shortcuts and movement keys read egui's events.

mod egui_events;
mod gamepad;
mod mouse_look;
mod movement_keys;
mod shortcuts;

use bevy::prelude::*;
use bevy_egui::EguiPreUpdateSet;

pub(super) use egui_events::allow_slow_clicks;
pub(super) use movement_keys::BEFORE_KEY;
pub(super) use shortcuts::{COMMAND_KEY, SHORTCUTS, shortcut_text};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Startup, egui_events::disable_bevy_egui_input).add_systems(
        PreUpdate,
        (
            egui_events::deliver_in_order,
            movement_keys::read,
            shortcuts::send_actions,
            gamepad::read,
            mouse_look::update,
        )
            .chain()
            .after(EguiPreUpdateSet::ProcessInput)
            .before(EguiPreUpdateSet::BeginPass),
    );
}
