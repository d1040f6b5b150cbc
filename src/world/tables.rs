//! The `World` type: the tables of the world file, and the stage of work that each one affects.

use super::{
    biome_settings::{BiomeSettings, ClimateSettings, ColourSettings, Palette},
    changes::Stage,
    declare::{Declaration, HasSection},
    kind::Kind,
    land::{
        CaveSettings, ContinentSettings, ErosionKind, ErosionSettings, IslandSettings, NoiseSettings,
        ShapeSettings, TerraceSettings, WarpSettings, WaterSettings, WrapSettings,
    },
    landforms::{LandformSettings, WindSettings},
    look::{CutawaySettings, PlantSettings, SkySettings},
    noise_source::NoiseSource,
    origin::OriginSettings,
    seed::Seed,
    source::SourceSettings,
    stroke::{Stroke, Tool},
    value::Field,
    view::{Bookmark, View},
};

/// The newest world file format, which is the one written.
pub const FORMAT_VERSION: u32 = 1;

/// Declares `World` from its tables, each with the stage of work that it affects.
macro_rules! world {
    ($($table:ident: $type:ty => $stage:ident,)*) => {
        /// Everything that decides the land and its look. The default has every optional stage off.
        #[derive(Clone, Debug, Default, PartialEq)]
        #[cfg_attr(feature = "renderer", derive(bevy::reflect::Reflect))]
        #[non_exhaustive]
        pub struct World {
            /// A title, which does not affect the land.
            pub name: String,
            /// Picks one of the worlds that the other settings describe.
            pub seed: Seed,
            $(
                #[doc = concat!("The `[", stringify!($table), "]` table.")]
                pub $table: $type,
            )*
            /// Named places.
            pub bookmarks: Vec<Bookmark>,
            /// What was drawn on the land, in order.
            pub strokes: Vec<Stroke>,
            /// A program's own noise, in the place of the world's. No file or screenshot holds it.
            #[cfg_attr(feature = "renderer", reflect(ignore, clone))]
            pub noise_source: Option<NoiseSource>,
        }

        impl World {
            /// A copy that is quick to make and to compare.
            pub(crate) fn without_strokes(&self) -> Self {
                Self {
                    name: self.name.clone(),
                    seed: self.seed.clone(),
                    $($table: self.$table.clone(),)*
                    bookmarks: self.bookmarks.clone(),
                    strokes: Vec::new(),
                    noise_source: self.noise_source.clone(),
                }
            }
        }

        $(impl HasSection<$type> for World {
            fn section(&self) -> &$type {
                &self.$table
            }

            fn section_mut(&mut self) -> &mut $type {
                &mut self.$table
            }
        })*

        /// Every setting with its stage, in the order of the world file.
        pub(super) fn declarations() -> Vec<(Declaration<World>, Stage)> {
            let mut all = vec![(NAME, Stage::None), (SEED, Stage::Heights)];
            $(all.extend(<$type>::declare().into_iter().map(|setting| (setting, Stage::$stage)));)*
            all
        }
    };
}

world! {
    noise: NoiseSettings => Heights,
    origin: OriginSettings => Heights,
    warp: WarpSettings => Heights,
    continents: ContinentSettings => Heights,
    shape: ShapeSettings => Heights,
    terraces: TerraceSettings => Heights,
    island: IslandSettings => Heights,
    wrap: WrapSettings => Heights,
    water: WaterSettings => Heights,
    erosion: ErosionSettings => Heights,
    wind: WindSettings => Heights,
    landforms: LandformSettings => Heights,
    source: SourceSettings => Heights,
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

const NAME: Declaration<World> = Declaration {
    key: "name",
    label: "Name",
    unit: "",
    help: "A title for this world.",
    kind: Kind::Text,
    read: |world| world.name.to_value(),
    write: |world, value| world.name.assign(value),
};

const SEED: Declaration<World> = Declaration {
    key: "seed",
    label: "Seed",
    unit: "",
    help: "Any whole number or text. The same seed always gives the same land.",
    kind: Kind::Seed,
    read: |world| world.seed.to_value(),
    write: |world, value| world.seed.assign(value),
};

impl World {
    /// The height of the sea's surface, in metres.
    pub fn sea_level_m(&self) -> f64 {
        self.water.level * self.shape.height
    }

    /// Whether the wind brings its rain.
    pub(crate) fn has_wind_rain(&self) -> bool {
        self.erosion.model == ErosionKind::Uplift && self.wind.rain > 0.0
    }

    /// Whether any plant can grow.
    pub(crate) fn has_plants(&self) -> bool {
        self.plants.density > 0.0 || self.strokes.iter().any(|stroke| stroke.tool == Tool::Forest)
    }

    pub(crate) fn has_roads(&self) -> bool {
        self.strokes.iter().any(|stroke| stroke.tool == Tool::Road)
    }

    pub(crate) fn has_landforms(&self) -> bool {
        self.erosion.model == ErosionKind::Uplift && self.landforms.has_any()
    }
}
