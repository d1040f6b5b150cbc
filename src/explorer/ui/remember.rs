//! Restores the state of the interface from the preferences at the start, and keeps them up to date.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::Id;

use super::layout::{UiSystems, WindowLayout};
use super::side_panel::{TABS, Tab};
use super::widgets::OpenSections;
use crate::explorer::preferences::Preferences;
use crate::explorer::state::{UiElement, UiVisibility};

const OVERLAYS: [(UiElement, &str); 3] =
    [(UiElement::Minimap, "map"), (UiElement::Profile, "profile"), (UiElement::Performance, "performance")];
/// egui's own limits.
const ZOOM_LIMITS: [f32; 2] = [0.2, 5.0];

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, restore_then_remember.in_set(UiSystems::FrameTimes));
}

fn restore_then_remember(
    layout: Res<WindowLayout>,
    mut preferences: ResMut<Preferences>,
    mut tab: ResMut<Tab>,
    mut visibility: ResMut<UiVisibility>,
    mut is_restored: Local<bool>,
) {
    if std::mem::replace(&mut *is_restored, true) {
        remember(&layout, &mut preferences, *tab, &visibility);
    } else {
        restore(&layout, &preferences, &mut tab, &mut visibility);
    }
}

fn restore(layout: &WindowLayout, preferences: &Preferences, tab: &mut Tab, visibility: &mut UiVisibility) {
    *tab =
        TABS.iter().find(|(_, name)| preferences.tab.as_deref() == Some(name)).map_or(*tab, |(tab, _)| *tab);
    for (element, name) in OVERLAYS {
        preferences.overlays.get(name).into_iter().for_each(|&is_shown| visibility.set(element, is_shown));
    }
    layout.context().data_mut(|data| data.insert_temp(Id::NULL, OpenSections(preferences.sections.clone())));
    if let Some(zoom) = preferences.interface_zoom {
        layout.context().set_zoom_factor(zoom.clamp(ZOOM_LIMITS[0], ZOOM_LIMITS[1]));
    }
}

fn remember(layout: &WindowLayout, preferences: &mut Preferences, tab: Tab, visibility: &UiVisibility) {
    preferences.tab = TABS.iter().find(|(other, _)| *other == tab).map(|(_, name)| (*name).to_owned());
    preferences.overlays =
        OVERLAYS.map(|(element, name)| (name.to_owned(), visibility.shows(element))).into();
    preferences.sections =
        layout.context().data(|data| data.get_temp::<OpenSections>(Id::NULL)).unwrap_or_default().0;
    preferences.interface_zoom = Some(layout.context().zoom_factor());
}
