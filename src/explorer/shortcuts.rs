//! Keys that do one thing each. The menus and the list of keys read the same table.

use bevy::input::keyboard::{KeyboardFocusLost, KeyboardInput};
use bevy::prelude::*;
use bevy_egui::egui::Key;
use bevy_egui::helpers::{bevy_to_egui_key, bevy_to_egui_physical_key};

use super::ui::{LandInput, Piece};
use super::{Action, Phase};

const IS_MAC: bool = cfg!(target_os = "macos");

#[derive(Clone, Copy, PartialEq, Eq)]
enum With {
    Nothing,
    /// Cmd on macOS, Ctrl elsewhere.
    Command,
    CommandShift,
}

pub(super) struct Shortcut {
    with: With,
    key: Key,
    action: Action,
    pub(super) help: &'static str,
}

const fn shortcut(with: With, key: Key, action: Action, help: &'static str) -> Shortcut {
    Shortcut { with, key, action, help }
}

pub(super) static SHORTCUTS: &[Shortcut] = &[
    shortcut(With::Nothing, Key::C, Action::SwitchCamera, "Switch between orbit and fly"),
    shortcut(With::Nothing, Key::G, Action::ToggleWalking, "Walk on the ground"),
    shortcut(With::Nothing, Key::F, Action::FindCave, "Find a cave"),
    shortcut(With::Nothing, Key::F12, Action::Screenshot, "Take a screenshot"),
    shortcut(With::Nothing, Key::H, Action::Toggle(Piece::Everything), "Hide the interface"),
    shortcut(With::Nothing, Key::M, Action::Toggle(Piece::Map), "Map"),
    shortcut(With::Nothing, Key::P, Action::Toggle(Piece::Profile), "Cross-section and histogram"),
    shortcut(With::Nothing, Key::F3, Action::Toggle(Piece::Performance), "Performance figures"),
    shortcut(With::Nothing, Key::F1, Action::Toggle(Piece::Keys), "All keys"),
    shortcut(With::Command, Key::Z, Action::Undo, "Undo"),
    shortcut(With::CommandShift, Key::Z, Action::Redo, "Redo"),
    shortcut(With::Command, Key::Y, Action::Redo, "Redo"),
    shortcut(With::Command, Key::O, Action::AskToOpen, "Open"),
    shortcut(With::Command, Key::S, Action::Save, "Save"),
    shortcut(With::CommandShift, Key::S, Action::AskToSaveAs, "Save as"),
];

impl Shortcut {
    /// Such as "Ctrl+Shift+S".
    pub(super) fn keys(&self) -> String {
        let (command, key) = (if IS_MAC { "Cmd" } else { "Ctrl" }, self.key.name());
        match self.with {
            With::Nothing => key.to_owned(),
            With::Command => format!("{command}+{key}"),
            With::CommandShift => format!("{command}+Shift+{key}"),
        }
    }

    /// Letters belong to a text field that has the keyboard, and so does its own undo.
    fn works_while_typing(&self) -> bool {
        match self.with {
            With::Nothing => self.key.name().len() > 1,
            With::Command | With::CommandShift => !matches!(self.action, Action::Undo | Action::Redo),
        }
    }
}

/// The keys of an action; empty if it has none.
pub(super) fn keys_of(action: &Action) -> String {
    SHORTCUTS.iter().find(|shortcut| shortcut.action == *action).map(Shortcut::keys).unwrap_or_default()
}

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Keyboard>().add_systems(Update, read_keys.in_set(Phase::ReadKeys));
}

/// Followed key by key, because a quick Ctrl+Z can begin and end within one slow frame.
#[derive(Resource, Default)]
pub(super) struct Keyboard {
    command: bool,
    shift: bool,
    /// Keys that went down neither in a text field nor as part of a shortcut.
    held: Vec<KeyCode>,
    /// Those of them that were down at any time in this frame.
    pub(super) steering: Vec<KeyCode>,
}

fn read_keys(
    mut inputs: MessageReader<KeyboardInput>,
    mut focus_lost: MessageReader<KeyboardFocusLost>,
    mut keyboard: ResMut<Keyboard>,
    land: Res<LandInput>,
    mut actions: MessageWriter<Action>,
) {
    use bevy::input::keyboard::Key::{Control, Shift, Super};
    keyboard.steering = keyboard.held.clone();
    for input in inputs.read() {
        let is_down = input.state.is_pressed();
        match input.logical_key {
            Super if IS_MAC => keyboard.command = is_down,
            Control if !IS_MAC => keyboard.command = is_down,
            Shift => keyboard.shift = is_down,
            _ => {}
        }
        if !is_down {
            keyboard.held.retain(|&code| code != input.key_code);
        } else if !(input.repeat || keyboard.command || land.is_typing) {
            keyboard.held.push(input.key_code);
            keyboard.steering.push(input.key_code);
        }
        let with = match (keyboard.command, keyboard.shift) {
            (false, _) => With::Nothing,
            (true, false) => With::Command,
            (true, true) => With::CommandShift,
        };
        // Layouts without Latin letters go by the key's place.
        let key = bevy_to_egui_key(&input.logical_key).or_else(|| bevy_to_egui_physical_key(&input.key_code));
        if let Some(shortcut) =
            SHORTCUTS.iter().find(|shortcut| shortcut.with == with && Some(shortcut.key) == key)
            && is_down
            && (!input.repeat || matches!(shortcut.action, Action::Undo | Action::Redo))
            && (!land.is_typing || shortcut.works_while_typing())
        {
            actions.write(shortcut.action.clone());
        }
    }
    if focus_lost.read().count() > 0 {
        *keyboard = Keyboard::default();
    }
}
