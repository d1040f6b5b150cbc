//! Settings for the prevailing wind and the great landforms. Only the uplift model has them.

use super::{
    declare::section,
    kind::{SHARE, number},
};

section! {
    /// The prevailing wind, and the rain that it brings.
    WindSettings in wind {
        rain: f64 = 0.0, "Rain from the wind", "", SHARE, "How much moisture and rivers follow the land: wet on windward slopes, dry behind ranges and far inland. 0 is off.";
        direction: f64 = 270.0, "Wind from", "°", number(0.0, 360.0), "Where the wind comes from: 0 is north, 90 is east. Dunes face away from it.";
    }
}

section! {
    /// How common each great landform is, where the land suits it.
    LandformSettings in landforms {
        glaciers: f64 = 0.0, "Glaciers", "", SHARE, "Cirques, U-shaped valleys and fjords in high or cold ranges, with ice where it is cold enough.";
        plateaus: f64 = 0.0, "Plateaus", "", SHARE, "Tablelands of layered rock, cut into canyons, mesas and buttes. They favour dry lowlands.";
        waterfalls: f64 = 0.0, "Waterfalls", "", SHARE, "Falls and rapids, where steep streams cross hard rock or leave a hanging valley.";
        dunes: f64 = 0.0, "Dunes", "", SHARE, "Seas of sand on dry plains.";
        salt_flats: f64 = 0.0, "Salt flats", "", SHARE, "Dry lakes, in which the rivers of a desert end. They need rain from the wind.";
        volcanoes: f64 = 0.0, "Volcanoes", "", SHARE, "Cones with a crater and radial valleys. Above 0, a mountain island is one.";
        sea_cliffs: f64 = 0.0, "Sea cliffs", "", SHARE, "Cliffs where high land meets open sea.";
        beaches: f64 = 0.0, "Beaches", "", SHARE, "Wide sands in bays.";
        deltas: f64 = 0.0, "Deltas", "", SHARE, "Large rivers that part into several mouths. The others end in estuaries.";
    }
}

impl LandformSettings {
    /// Whether any landform is on.
    pub(crate) fn has_any(&self) -> bool {
        *self != Self::default()
    }
}
