//! Shows and hides parts of the interface.

use bevy::prelude::*;

use crate::explorer::input::shortcut_text;
use crate::explorer::state::{Action, ExplorerSystems, UiElement, UiVisibility};
use crate::explorer::toasts::Toasts;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, apply_toggles.in_set(ExplorerSystems::ApplyActions));
}

/// A run condition: neither this element nor the whole interface is hidden.
pub(super) fn is_shown(element: UiElement) -> impl Fn(Res<UiVisibility>) -> bool {
    move |visibility| visibility.shows(UiElement::All) && visibility.shows(element)
}

fn apply_toggles(
    mut actions: MessageReader<Action>,
    mut visibility: ResMut<UiVisibility>,
    mut toasts: ResMut<Toasts>,
) {
    for action in actions.read() {
        // The big map would hide the arrival.
        let is_journey =
            matches!(action, Action::GoTo(_) | Action::Travel(_) | Action::FlyTo(_) | Action::FindCave);
        if is_journey && visibility.shows(UiElement::LargeMap) {
            visibility.toggle(UiElement::LargeMap);
        }
        let Action::Toggle(element) = *action else { continue };
        visibility.toggle(element);
        if element == UiElement::All {
            let hint = format!("{} brings the interface back.", shortcut_text(action));
            if visibility.shows(element) { toasts.dismiss(&hint) } else { toasts.info(hint) }
        }
    }
}
