//! The worlds that come with Farhills.

use super::{
    error::{self, WorldError},
    tables::World,
};

/// A ready-made world.
#[derive(Clone, Copy, Debug)]
pub struct Preset {
    /// What to type to open it.
    pub name: &'static str,
    text: &'static str,
}

impl Preset {
    /// One line about it.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or("").trim_start_matches("# ")
    }

    /// The world itself.
    pub fn world(&self) -> World {
        World::from_toml(self.text).expect("a test reads every preset")
    }
}

macro_rules! embed {
    ($($name:literal),*) => {
        &[$(Preset { name: $name, text: include_str!(concat!("../../assets/presets/", $name, ".toml")) }),*]
    };
}

/// Every preset. The first is the one that opens when none is named.
pub fn presets() -> &'static [Preset] {
    embed![
        "default",
        "classic",
        "alps",
        "archipelago",
        "lone-island",
        "canyon-mesas",
        "terraced-model",
        "desert",
        "arctic",
        "rolling-farmland",
        "tileable",
        "caverns"
    ]
}

pub(super) fn find(name: &str) -> Option<&'static Preset> {
    let name = name.to_lowercase().replace([' ', '_'], "-");
    presets().iter().find(|preset| preset.name == name)
}

impl World {
    /// The preset with this name.
    pub fn preset(name: &str) -> Result<Self, WorldError> {
        find(name).map(Preset::world).ok_or_else(|| {
            let advice = match error::nearest(name, presets().iter().map(|preset| preset.name)) {
                Some(right) => format!("did you mean `{right}`?"),
                None => "`farhills presets` lists them".into(),
            };
            WorldError::new(format!("there is no preset or file called `{}`; {advice}", error::excerpt(name)))
        })
    }

    /// The preset that opens when none is named.
    pub fn default_preset() -> Self {
        presets()[0].world()
    }
}
