//! Keyboard shortcuts. The menus and the list of keys read the same table.

use bevy::prelude::*;
use bevy_egui::EguiInput;
use bevy_egui::egui::{Event, Key};

use crate::explorer::state::{Action, UiElement, UiFocus};

pub(crate) const COMMAND_KEY: &str = if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" };

#[derive(Clone, Copy, PartialEq, Eq)]
enum Modifier {
    None,
    /// Cmd on macOS, Ctrl elsewhere.
    Command,
    CommandShift,
}

pub(crate) struct Shortcut {
    modifier: Modifier,
    key: Key,
    action: Action,
    pub(crate) help: &'static str,
}

const fn shortcut(modifier: Modifier, key: Key, action: Action, help: &'static str) -> Shortcut {
    Shortcut { modifier, key, action, help }
}

pub(crate) static SHORTCUTS: &[Shortcut] = &[
    shortcut(Modifier::None, Key::C, Action::SwitchCamera, "Switch between orbit and fly"),
    shortcut(Modifier::None, Key::G, Action::ToggleWalking, "Walk on the ground"),
    shortcut(Modifier::None, Key::L, Action::ToggleMouseLook, "Look with the mouse, until Esc"),
    shortcut(Modifier::None, Key::T, Action::ToggleCruise, "Cruise along valleys and coasts"),
    shortcut(Modifier::None, Key::N, Action::Wander, "Fly somewhere new"),
    shortcut(Modifier::None, Key::F, Action::FindCave, "Find a cave"),
    shortcut(Modifier::None, Key::F12, Action::Screenshot, "Take a screenshot"),
    shortcut(Modifier::Command, Key::C, Action::CopyScreenshot, "Copy a screenshot"),
    shortcut(Modifier::None, Key::O, Action::Toggle(UiElement::Photo), "Photo mode"),
    shortcut(Modifier::None, Key::H, Action::Toggle(UiElement::All), "Hide the interface"),
    shortcut(Modifier::None, Key::M, Action::Toggle(UiElement::Minimap), "Map"),
    shortcut(Modifier::None, Key::B, Action::Toggle(UiElement::LargeMap), "Big map"),
    shortcut(Modifier::None, Key::P, Action::Toggle(UiElement::Profile), "Cross-section and histogram"),
    shortcut(Modifier::None, Key::F3, Action::Toggle(UiElement::Performance), "Performance figures"),
    shortcut(Modifier::None, Key::F1, Action::Toggle(UiElement::KeyList), "All keys"),
    shortcut(Modifier::Command, Key::F, Action::SearchSettings, "Search the settings"),
    shortcut(Modifier::Command, Key::R, Action::Vary, "A random variation of this world"),
    shortcut(Modifier::Command, Key::Z, Action::Undo, "Undo"),
    shortcut(Modifier::CommandShift, Key::Z, Action::Redo, "Redo"),
    shortcut(Modifier::Command, Key::Y, Action::Redo, "Redo"),
    shortcut(Modifier::Command, Key::O, Action::ShowOpenDialog, "Open"),
    shortcut(Modifier::Command, Key::S, Action::Save, "Save"),
    shortcut(Modifier::CommandShift, Key::S, Action::ShowSaveDialog, "Save as"),
];

impl Shortcut {
    /// Such as "Ctrl+Shift+S".
    pub(crate) fn text(&self) -> String {
        let key = self.key.name();
        match self.modifier {
            Modifier::None => key.to_owned(),
            Modifier::Command => format!("{COMMAND_KEY}+{key}"),
            Modifier::CommandShift => format!("{COMMAND_KEY}+Shift+{key}"),
        }
    }

    /// A focused text field keeps plain letters, undo, redo and copy for itself.
    fn works_while_typing(&self) -> bool {
        match self.modifier {
            Modifier::None => self.key.name().len() > 1,
            Modifier::Command | Modifier::CommandShift => {
                !matches!(self.action, Action::Undo | Action::Redo | Action::CopyScreenshot)
            }
        }
    }
}

/// An action's shortcut, such as "Ctrl+S"; empty if it has none.
pub(crate) fn shortcut_text(action: &Action) -> String {
    SHORTCUTS.iter().find(|shortcut| shortcut.action == *action).map(Shortcut::text).unwrap_or_default()
}

pub(super) fn send_actions(
    input: Single<&EguiInput>,
    mut focus: ResMut<UiFocus>,
    mut actions: MessageWriter<Action>,
) {
    for event in &input.events {
        let Event::Key { pressed: true, key, repeat, modifiers, .. } = *event else { continue };
        let modifier = match (modifiers.command, modifiers.shift) {
            (false, _) => Modifier::None,
            (true, false) => Modifier::Command,
            (true, true) => Modifier::CommandShift,
        };
        if let Some(shortcut) =
            SHORTCUTS.iter().find(|shortcut| shortcut.modifier == modifier && shortcut.key == key)
            && (!repeat || matches!(shortcut.action, Action::Undo | Action::Redo))
        {
            if !focus.is_typing {
                actions.write(shortcut.action.clone());
            } else if shortcut.works_while_typing() {
                focus.deferred_actions.push(shortcut.action.clone());
            }
        }
    }
}
