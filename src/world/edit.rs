//! Changing, checking and comparing whole worlds.

use super::{
    changes::{Changes, Stage},
    error::WorldError,
    setting::{setting, settings},
    stroke::validate_strokes,
    tables::World,
    view::{Bookmark, View},
};

const MAX_BOOKMARKS: usize = 500;
const MAX_BOOKMARK_NAME_CHARS: usize = 200;
/// Glaciers lie where it is cold, so in a world that has them these settings shape the land.
const GLACIER_KEYS: [&str; 6] = [
    "climate.equator",
    "climate.pole",
    "climate.pole_distance",
    "climate.latitude",
    "climate.lapse",
    "biomes.snow_below",
];

impl World {
    /// Sets one key from text, as `--set key=text` does. On an error the world is unchanged.
    ///
    /// A new seed makes the saved view meaningless, so it turns `view.auto` on; placing the view
    /// turns that off.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), WorldError> {
        let setting = setting(key.trim())?;
        let value = setting.parse(text)?;
        let old_seed = self.seed.clone();
        setting.set(self, value)?;
        if self.seed != old_seed {
            self.view.auto = true;
        } else if View::is_placed_by(setting.key) {
            self.view.auto = false;
        }
        Ok(())
    }

    /// Checks every value against its limits. Needed only after writing to fields directly.
    pub fn validate(&self) -> Result<(), WorldError> {
        for setting in settings() {
            setting.check(&setting.get(self))?;
        }
        validate_bookmarks(&self.bookmarks)?;
        validate_strokes(&self.strokes)
    }

    /// What has to be made again to get from `old` to this world.
    pub fn changes_since(&self, old: &World) -> Changes {
        let mut changes = self.changes_of_settings_since(old);
        if self.strokes != old.strokes {
            changes.add(Stage::Heights);
        }
        changes
    }

    /// The same as [`Self::changes_since`], leaving the strokes aside.
    pub(crate) fn changes_of_settings_since(&self, old: &World) -> Changes {
        let mut changes = Changes::default();
        if self.noise_source != old.noise_source {
            changes.add(Stage::Heights);
        }
        for setting in settings() {
            if setting.get(self) != setting.get(old) {
                let moves_glaciers = self.landforms.glaciers > 0.0 && GLACIER_KEYS.contains(&setting.key);
                changes.add(if moves_glaciers { Stage::Heights } else { setting.stage });
            }
        }
        changes
    }
}

/// The limits keep every valid world under the size that can be read back.
pub(super) fn validate_bookmarks(bookmarks: &[Bookmark]) -> Result<(), WorldError> {
    let refuse = |cause: String| Err(WorldError::new(cause).for_key("bookmarks"));
    if bookmarks.len() > MAX_BOOKMARKS {
        return refuse(format!("a world holds at most {MAX_BOOKMARKS}"));
    }
    // Settings read from a world, so each view is checked inside a spare one.
    let mut spare = World::default();
    for bookmark in bookmarks {
        if bookmark.name.chars().count() > MAX_BOOKMARK_NAME_CHARS {
            return refuse(format!("a name has at most {MAX_BOOKMARK_NAME_CHARS} characters"));
        }
        spare.view = bookmark.view;
        for setting in settings().iter().filter(|setting| setting.key.starts_with("view.")) {
            setting.check(&setting.get(&spare)).or_else(|error| refuse(error.to_string()))?;
        }
    }
    Ok(())
}
