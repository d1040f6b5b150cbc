//! Shows and hides parts of the interface.

use bevy::prelude::*;

use crate::explorer::input::shortcut_text;
use crate::explorer::state::{Action, ExplorerSystems, UiElement, UiVisibility};
use crate::explorer::toasts::Toasts;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, apply_toggles.in_set(ExplorerSystems::ApplyActions));
}

/// A run condition: neither this element nor the whole interface is hidden, and the photo mode is off.
pub(super) fn is_shown(element: UiElement) -> impl Fn(Res<UiVisibility>) -> bool {
    move |visibility| visibility.shows_panels() && visibility.shows(element)
}

fn apply_toggles(
    mut actions: MessageReader<Action>,
    mut visibility: ResMut<UiVisibility>,
    mut toasts: ResMut<Toasts>,
) {
    for action in actions.read() {
        // The big map would hide the arrival.
        if action.is_journey() || *action == Action::ToggleCruise {
            visibility.set(UiElement::LargeMap, false);
        }
        if *action == Action::SearchSettings {
            visibility.set(UiElement::All, true);
        }
        let Action::Toggle(element) = *action else { continue };
        visibility.toggle(element);
        if element == UiElement::All {
            let hint = format!("{} brings the interface back.", shortcut_text(action));
            if visibility.shows(element) { toasts.dismiss(&hint) } else { toasts.info(hint) }
        }
    }
}
