//! Keys that do one thing each. The menus and the list of keys read the same table.

use bevy::prelude::*;
use bevy_egui::EguiInput;
use bevy_egui::egui::{Event, Key};

use super::Action;
use super::ui::{LandInput, Piece};

pub(super) const COMMAND_KEY: &str = if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" };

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
        let key = self.key.name();
        match self.with {
            With::Nothing => key.to_owned(),
            With::Command => format!("{COMMAND_KEY}+{key}"),
            With::CommandShift => format!("{COMMAND_KEY}+Shift+{key}"),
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

/// The keys that steer, by their place on the keyboard.
#[derive(Resource, Default)]
pub(super) struct Steering {
    /// Keys that went down neither in a text field nor as part of a shortcut.
    held: Vec<Key>,
    /// Those of them that were down at any time in this frame, however briefly.
    pub(super) keys: Vec<Key>,
    pub(super) is_boosted: bool,
}

pub(super) fn read_keys(
    input: Single<&EguiInput>,
    mut steering: ResMut<Steering>,
    mut land: ResMut<LandInput>,
    mut actions: MessageWriter<Action>,
) {
    steering.keys = steering.held.clone();
    steering.is_boosted = input.modifiers.shift;
    for event in &input.events {
        match *event {
            Event::WindowFocused(false) => steering.held.clear(),
            Event::Key { pressed: false, physical_key, .. } => {
                steering.held.retain(|&key| Some(key) != physical_key)
            }
            Event::Key { pressed: true, key, physical_key, repeat, modifiers } => {
                if !(repeat || modifiers.command || land.is_typing) {
                    steering.held.extend(physical_key);
                    steering.keys.extend(physical_key);
                    steering.is_boosted |= modifiers.shift;
                }
                let with = match (modifiers.command, modifiers.shift) {
                    (false, _) => With::Nothing,
                    (true, false) => With::Command,
                    (true, true) => With::CommandShift,
                };
                if let Some(shortcut) =
                    SHORTCUTS.iter().find(|shortcut| shortcut.with == with && shortcut.key == key)
                    && (!repeat || matches!(shortcut.action, Action::Undo | Action::Redo))
                {
                    if !land.is_typing {
                        actions.write(shortcut.action.clone());
                    } else if shortcut.works_while_typing() {
                        land.after_typing.push(shortcut.action.clone());
                    }
                }
            }
            _ => {}
        }
    }
}
