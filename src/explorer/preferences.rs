//! What the explorer remembers of itself between runs: the window's size, the quality and the state of the panel.

use std::collections::BTreeMap;
use std::fs;
use std::time::Duration;

use bevy::prelude::*;
use bevy::time::common_conditions::on_real_timer;
use bevy::window::ExitSystems;
use serde::{Deserialize, Serialize};

use super::files::{state_folder, store_state};

const FILE_NAME: &str = "preferences.json";
const STORE_INTERVAL: Duration = Duration::from_secs(1);

pub(super) fn plugin(app: &mut App) {
    let is_due = on_real_timer(STORE_INTERVAL).or_eager(on_message::<AppExit>);
    app.add_systems(Last, store_if_changed.run_if(is_due).after(ExitSystems));
}

/// Whatever is absent has its default.
#[derive(Resource, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Preferences {
    pub(super) window_size_pt: Option<[u16; 2]>,
    /// Absent for auto.
    pub(super) quality: Option<String>,
    pub(super) tab: Option<String>,
    pub(super) interface_zoom: Option<f32>,
    /// Whether each is shown or open, by its name.
    pub(super) overlays: BTreeMap<String, bool>,
    pub(super) sections: BTreeMap<String, bool>,
}

impl Preferences {
    /// They are a convenience, so a missing or damaged file gives the defaults.
    pub(super) fn load() -> Self {
        serde_json::from_slice(&fs::read(state_folder().join(FILE_NAME)).unwrap_or_default())
            .unwrap_or_default()
    }
}

fn store_if_changed(preferences: Res<Preferences>, mut stored: Local<Option<Preferences>>) {
    if stored.as_ref() != Some(&preferences) {
        store_state(FILE_NAME, &*preferences);
        *stored = Some(preferences.clone());
    }
}
