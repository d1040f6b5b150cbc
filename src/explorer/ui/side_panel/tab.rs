//! The side panel's tabs.

use bevy::prelude::Resource;

/// As a resource, the selected tab.
#[derive(Resource, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum Tab {
    #[default]
    Land,
    Look,
    Worlds,
    Places,
    Export,
}

pub(crate) const TABS: [(Tab, &str); 5] = [
    (Tab::Land, "Land"),
    (Tab::Look, "Look"),
    (Tab::Worlds, "Worlds"),
    (Tab::Places, "Places"),
    (Tab::Export, "Export"),
];
