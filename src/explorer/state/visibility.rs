//! Which parts of the interface are shown.

use bevy::prelude::Resource;

/// A part of the interface that can be hidden.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UiElement {
    /// All but toasts, progress bars and modal dialogs.
    All,
    Minimap,
    /// The map, over the whole viewport.
    LargeMap,
    Profile,
    Performance,
    KeyList,
    /// The photo mode, whose frame and controls take the place of the panels.
    Photo,
}

#[derive(Resource)]
pub(crate) struct UiVisibility(Vec<UiElement>);

impl Default for UiVisibility {
    fn default() -> Self {
        Self(vec![UiElement::All, UiElement::Minimap])
    }
}

impl UiVisibility {
    /// The element's own switch, whatever that of [`UiElement::All`] says.
    pub(crate) fn shows(&self, element: UiElement) -> bool {
        self.0.contains(&element)
    }

    /// The interface is not hidden, and the photo mode is off.
    pub(crate) fn shows_panels(&self) -> bool {
        self.shows(UiElement::All) && !self.shows(UiElement::Photo)
    }

    pub(crate) fn set(&mut self, element: UiElement, is_shown: bool) {
        if self.shows(element) != is_shown {
            self.toggle(element);
        }
    }

    pub(crate) fn toggle(&mut self, element: UiElement) {
        match self.0.iter().position(|&other| other == element) {
            Some(index) => _ = self.0.remove(index),
            None => self.0.push(element),
        }
    }
}
