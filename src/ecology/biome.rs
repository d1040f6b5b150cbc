//! The biomes, and what covers the ground in each.

use crate::world::{Colour, Palette};

macro_rules! biomes {
    ($($variant:ident $field:ident $label:literal,)*) => {
        /// A kind of ground. Its number (`as u8`) is its code in exported maps.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Biome {
            $(#[doc = concat!($label, ".")] $variant,)*
        }

        impl Biome {
            /// Every biome, in the order of their codes.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// Its name in files and JSON, such as `bare_rock`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => stringify!($field),)* }
            }

            /// Its name for people, such as "Bare rock".
            pub fn label(self) -> &'static str {
                match self { $(Self::$variant => $label,)* }
            }

            /// Its colour in a palette.
            pub fn colour(self, palette: &Palette) -> Colour {
                match self { $(Self::$variant => palette.$field,)* }
            }
        }
    };
}

biomes! {
    Ocean ocean "Ocean",
    Beach beach "Beach",
    Scorched scorched "Scorched",
    BareRock bare_rock "Bare rock",
    Tundra tundra "Tundra",
    Snow snow "Snow",
    TemperateDesert temperate_desert "Temperate desert",
    Shrubland shrubland "Shrubland",
    Taiga taiga "Taiga",
    Grassland grassland "Grassland",
    DeciduousForest deciduous_forest "Deciduous forest",
    TemperateRainForest temperate_rain_forest "Temperate rain forest",
    SubtropicalDesert subtropical_desert "Subtropical desert",
    TropicalSeasonalForest tropical_seasonal_forest "Tropical seasonal forest",
    TropicalRainForest tropical_rain_forest "Tropical rain forest",
    Glacier glacier "Glacier",
    Dunes dunes "Dunes",
    SaltFlat salt_flat "Salt flat",
}

impl Biome {
    /// Its shares of snow, rock, sand and forest.
    pub(super) fn cover(self) -> [f32; 4] {
        use Biome::*;
        match self {
            Snow => [1.0, 0.0, 0.0, 0.0],
            BareRock | Scorched => [0.0, 1.0, 0.0, 0.0],
            Ocean | Beach | SubtropicalDesert | Dunes | SaltFlat => [0.0, 0.0, 1.0, 0.0],
            TemperateDesert => [0.0, 0.0, 0.5, 0.0],
            Taiga | DeciduousForest | TemperateRainForest | TropicalSeasonalForest | TropicalRainForest => {
                [0.0, 0.0, 0.0, 1.0]
            }
            Tundra | Shrubland | Grassland | Glacier => [0.0; 4],
        }
    }
}

/// What covers the ground, as shares from 0 to 1. What they leave over is grass and scrub.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cover {
    /// Snow.
    pub snow: f32,
    /// Bare rock.
    pub rock: f32,
    /// Sand, on beaches, in deserts and under the sea.
    pub sand: f32,
    /// Forest.
    pub forest: f32,
    /// The bare ice of a glacier.
    pub ice: f32,
}
