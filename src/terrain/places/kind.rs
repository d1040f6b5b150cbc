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
