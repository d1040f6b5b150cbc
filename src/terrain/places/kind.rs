//! The kinds of place, and what is known of one.

use crate::world::{ErosionKind, View, World};

macro_rules! kinds {
    ($($variant:ident $name:literal $label:literal,)*) => {
        /// A kind of place that [`Terrain::find_places`](crate::Terrain::find_places) looks for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum PlaceKind {
            $(#[doc = concat!($label, ".")] $variant,)*
        }

        impl PlaceKind {
            /// Every kind.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// Its name in commands and JSON, such as `sea-cliff`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// Its name for people, such as "Sea cliff".
            pub fn label(self) -> &'static str {
                match self { $(Self::$variant => $label,)* }
            }
        }
    };
}

kinds! {
    Peak "peak" "Peak",
    Waterfall "waterfall" "Waterfall",
    Lake "lake" "Lake",
    RiverMouth "river-mouth" "River mouth",
    Canyon "canyon" "Canyon",
    Glacier "glacier" "Glacier",
    Dunes "dunes" "Dunes",
    Volcano "volcano" "Volcano",
    SeaCliff "sea-cliff" "Sea cliff",
    Cave "cave" "Cave",
}

/// Rivers and landforms appear from this `erosion.strength`.
const MIN_STRENGTH: f64 = 0.2;

impl PlaceKind {
    /// The settings that [`Self::can_be_in`] asks for, in words.
    pub(crate) fn needs(self) -> String {
        let landform = |key: &str| format!("landforms.{key} above 0, on the uplift model with erosion");
        match self {
            Self::Peak => "high ground".into(),
            Self::Waterfall => format!("{} and rivers", landform("waterfalls")),
            Self::Lake => format!("erosion.lakes above 0, and an erosion.strength of {MIN_STRENGTH} or more"),
            Self::RiverMouth => {
                format!("erosion.rivers above 0, and an erosion.strength of {MIN_STRENGTH} or more")
            }
            Self::Canyon => landform("plateaus"),
            Self::Glacier => landform("glaciers"),
            Self::Dunes => landform("dunes"),
            Self::Volcano => landform("volcanoes"),
            Self::SeaCliff => landform("sea_cliffs"),
            Self::Cave => "caves.enabled=true, and caves.entrances above 0".into(),
        }
    }

    /// False if a world's settings rule this kind out.
    pub fn can_be_in(self, world: &World) -> bool {
        let (erosion, landforms) = (&world.erosion, &world.landforms);
        let is_eroded = erosion.strength >= MIN_STRENGTH;
        let has = |amount: f64| is_eroded && erosion.model == ErosionKind::Uplift && amount > 0.0;
        match self {
            Self::Peak => true,
            Self::Waterfall => has(landforms.waterfalls) && erosion.rivers > 0.0,
            Self::Lake => is_eroded && erosion.lakes > 0.0,
            Self::RiverMouth => is_eroded && erosion.rivers > 0.0,
            Self::Canyon => has(landforms.plateaus),
            Self::Glacier => has(landforms.glaciers),
            Self::Dunes => has(landforms.dunes),
            Self::Volcano => has(landforms.volcanoes),
            Self::SeaCliff => has(landforms.sea_cliffs),
            Self::Cave => world.caves.enabled && world.caves.entrances > 0.0,
        }
    }
}

/// Somewhere worth a visit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// What it is.
    pub kind: PlaceKind,
    /// Its position to the east, in metres.
    pub x: f64,
    /// Its position to the south, in metres.
    pub z: f64,
    /// The height of the ground or the water there, in metres.
    pub height_m: f32,
    /// A camera above the ground that shows it.
    pub view: View,
}
