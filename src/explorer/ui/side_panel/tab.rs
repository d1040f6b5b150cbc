//! The side panel's tabs.

use bevy::prelude::Resource;

/// As a resource, the selected tab.
#[derive(Resource, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum Tab {
    #[default]
    Land,
    Look,
    Draw,
    Worlds,
    Places,
    Export,
}

pub(crate) const TABS: [(Tab, &str); 6] = [
    (Tab::Land, "Land"),
    (Tab::Look, "Look"),
    (Tab::Draw, "Draw"),
    (Tab::Worlds, "Worlds"),
    (Tab::Places, "Places"),
    (Tab::Export, "Export"),
];
