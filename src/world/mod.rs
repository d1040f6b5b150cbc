//! What describes a world: its settings, their limits, the file format and the presets.

mod biome_settings;
mod declare;
mod decode;
mod error;
mod land;
mod look;
mod picture;
mod presets;
mod read;
mod setting;
mod value;
mod view;
mod write;

use std::sync::LazyLock;

pub use biome_settings::*;
pub use error::WorldError;
pub(crate) use error::printable;
pub use land::*;
pub use look::*;
pub use picture::embed_in_png;
pub use presets::{Preset, presets};
pub use setting::{Changes, Kind, Setting};
pub use value::{Colour, Seed, Value};
pub use view::{Bookmark, View};

use declare::world;
use setting::Stage;

/// The newest world file format, which is the one written.
pub const FORMAT_VERSION: u32 = 1;

/// How far the world reaches from zero along x and z, in metres. A view or an export may overhang it.
pub const MAX_COORDINATE_M: f64 = 1.0e9;

world! {
    noise: NoiseSettings => Heights,
    warp: WarpSettings => Heights,
    continents: ContinentSettings => Heights,
    shape: ShapeSettings => Heights,
    terraces: TerraceSettings => Heights,
    island: IslandSettings => Heights,
    wrap: WrapSettings => Heights,
    water: WaterSettings => Heights,
    erosion: ErosionSettings => Heights,
    caves: CaveSettings => Caves,
    cutaway: CutawaySettings => Look,
    climate: ClimateSettings => Colours,
    biomes: BiomeSettings => Colours,
    palette: Palette => Colours,
    colour: ColourSettings => Colours,
    plants: PlantSettings => Plants,
    sky: SkySettings => Look,
    view: View => None,
}

/// Every setting, in the order of the world file.
pub fn settings() -> &'static [Setting] {
    static ALL: LazyLock<Vec<Setting>> = LazyLock::new(declared_settings);
    &ALL
}

/// The setting with this key, or an error that suggests the nearest one.
pub fn setting(key: &str) -> Result<&'static Setting, WorldError> {
    let found = settings().iter().find(|setting| setting.key == key);
    found.ok_or_else(|| WorldError::unknown_key(key, settings().iter().map(|setting| setting.key)))
}

impl World {
    /// The height of the sea's surface, in metres.
    pub fn sea_level_m(&self) -> f64 {
        self.water.level * self.shape.height
    }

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
        view::validate_bookmarks(&self.bookmarks)
    }

    /// What has to be made again to get from `old` to this world.
    pub fn changes_since(&self, old: &World) -> Changes {
        let mut changes = Changes::default();
        for setting in settings() {
            if setting.get(self) != setting.get(old) {
                changes.add(setting.stage);
            }
        }
        changes
    }
}
