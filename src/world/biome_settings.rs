//! Settings for climate, biomes and colours.

use super::{
    colour::Colour,
    declare::{choice, section},
    kind::{Kind, SHARE, number, ratio, whole},
};

const CELSIUS: Kind = number(-50.0, 50.0);

const fn borders(count: usize) -> Kind {
    Kind::Shares { fewest: count, most: count, rising: true }
}

section! {
    /// Moisture and temperature.
    ClimateSettings in climate {
        moisture: f64 = 0.5, "Moisture", "", SHARE, "The average moisture, from desert to rain forest.";
        moisture_variation: f64 = 0.6, "Moisture variation", "", SHARE, "How much moisture differs from place to place.";
        moisture_scale: f64 = 1.0, "Moisture wavelength", "× scale", ratio(0.02, 32.0), "The size of wet and dry regions.";
        moisture_octaves: u32 = 6, "Moisture octaves", "layers", whole(1, 10), "More octaves give more ragged borders.";
        moisture_seed: u32 = 0, "Moisture seed", "", whole(0, 9999), "Moves the wet regions and leaves the land as it is.";
        equator: f64 = 28.0, "At the equator", "°C", CELSIUS, "The temperature at sea level on the equator.";
        pole: f64 = -12.0, "At the poles", "°C", CELSIUS, "The temperature at sea level at the poles.";
        pole_distance: f64 = 1.0e6, "Equator to pole", "m", ratio(1000.0, 1.0e7), "How far a pole is from the equator. Beyond it, the next equator follows.";
        latitude: f64 = 35.0, "Latitude", "°", number(-90.0, 90.0), "The latitude at z = 0.";
        lapse: f64 = 12.0, "Cooling with height", "°C/km", number(0.0, 100.0), "How fast the air cools above the sea. On Earth it is 6.5.";
        season: f64 = 0.0, "Season", "", number(-1.0, 1.0), "From northern winter at -1 to northern summer at 1.";
        temperature_variation: f64 = 3.0, "Temperature variation", "°C", number(0.0, 30.0), "How much temperature differs from place to place.";
        temperature_scale: f64 = 0.5, "Temperature wavelength", "× scale", ratio(0.02, 32.0), "The size of warm and cold regions.";
        temperature_octaves: u32 = 4, "Temperature octaves", "layers", whole(1, 10), "More octaves give a more ragged snow line.";
        temperature_seed: u32 = 0, "Temperature seed", "", whole(0, 9999), "Moves the warm regions and leaves the land as it is.";
    }
}

section! {
    /// Where one biome gives way to the next.
    BiomeSettings in biomes {
        snow_below: f64 = -2.0, "Snow below", "°C", CELSIUS, "Colder ground is snow.";
        cold_below: f64 = 2.0, "Cold below", "°C", CELSIUS, "Colder ground is scorched, bare rock or tundra.";
        cool_below: f64 = 8.0, "Cool below", "°C", CELSIUS, "Colder ground is temperate desert, shrubland or taiga.";
        hot_above: f64 = 20.0, "Hot above", "°C", CELSIUS, "Warmer ground is subtropical or tropical.";
        cold: Vec<f64> = vec![0.12, 0.28], "Cold borders", "moisture", borders(2), "Where scorched, bare rock and tundra meet.";
        cool: Vec<f64> = vec![0.2, 0.42], "Cool borders", "moisture", borders(2), "Where temperate desert, shrubland and taiga meet.";
        mild: Vec<f64> = vec![0.16, 0.5, 0.8], "Mild borders", "moisture", borders(3), "Where temperate desert, grassland, deciduous forest and temperate rain forest meet.";
        hot: Vec<f64> = vec![0.24, 0.4, 0.66], "Hot borders", "moisture", borders(3), "Where subtropical desert, grassland, tropical seasonal forest and tropical rain forest meet.";
        beach: f64 = 4.0, "Beach", "m", number(0.0, 100.0), "How far above the sea the beach reaches.";
        rock_slope: f64 = 40.0, "Rock above", "°", number(5.0, 89.0), "Steeper ground is bare rock.";
        aspect: f64 = 0.0, "Sunny slopes", "°C", number(0.0, 10.0), "How much warmer and drier a steep slope is that faces the equator. It tilts the tree line and the snow line.";
        clearings: f64 = 0.0, "Clearings", "", SHARE, "How much of a forest is open meadow, mostly on gentle ground.";
        blend: f64 = 0.4, "Blend", "", SHARE, "How wide the borders between biomes are.";
    }
}

section! {
    /// The colour of each biome.
    Palette in palette {
        ocean: Colour = Colour::hex(0x6b7260), "Ocean", "", Kind::Colour, "The colour of the sea bed.";
        beach: Colour = Colour::hex(0xc4b48e), "Beach", "", Kind::Colour, "The colour of beaches.";
        scorched: Colour = Colour::hex(0x59524d), "Scorched", "", Kind::Colour, "The colour of the driest cold ground.";
        bare_rock: Colour = Colour::hex(0x7d766e), "Bare rock", "", Kind::Colour, "The colour of cliffs and of cold, dry ground.";
        tundra: Colour = Colour::hex(0x7f7b58), "Tundra", "", Kind::Colour, "The colour of tundra.";
        snow: Colour = Colour::hex(0xeef1f5), "Snow", "", Kind::Colour, "The colour of snow.";
        temperate_desert: Colour = Colour::hex(0xa89a70), "Temperate desert", "", Kind::Colour, "The colour of temperate desert.";
        shrubland: Colour = Colour::hex(0x73784a), "Shrubland", "", Kind::Colour, "The colour of shrubland.";
        taiga: Colour = Colour::hex(0x3f5837), "Taiga", "", Kind::Colour, "The colour of taiga.";
        grassland: Colour = Colour::hex(0x748640), "Grassland", "", Kind::Colour, "The colour of grassland.";
        deciduous_forest: Colour = Colour::hex(0x4c6a30), "Deciduous forest", "", Kind::Colour, "The colour of deciduous forest.";
        temperate_rain_forest: Colour = Colour::hex(0x365c30), "Temperate rain forest", "", Kind::Colour, "The colour of temperate rain forest.";
        subtropical_desert: Colour = Colour::hex(0xcba56f), "Subtropical desert", "", Kind::Colour, "The colour of subtropical desert.";
        tropical_seasonal_forest: Colour = Colour::hex(0x58782e), "Tropical seasonal forest", "", Kind::Colour, "The colour of tropical seasonal forest.";
        tropical_rain_forest: Colour = Colour::hex(0x2c5f28), "Tropical rain forest", "", Kind::Colour, "The colour of tropical rain forest.";
        glacier: Colour = Colour::hex(0xc6dbe6), "Glacier", "", Kind::Colour, "The colour of bare ice.";
        dunes: Colour = Colour::hex(0xdcae6c), "Dunes", "", Kind::Colour, "The colour of dunes.";
        salt_flat: Colour = Colour::hex(0xe9e4d8), "Salt flat", "", Kind::Colour, "The colour of salt flats.";
        sandstone: Colour = Colour::hex(0xa56a49), "Sandstone", "", Kind::Colour, "The colour of the red beds in a plateau.";
        basalt: Colour = Colour::hex(0x57504c), "Basalt", "", Kind::Colour, "The colour of a volcano's rock and ash.";
    }
}

choice! {
    /// What the land's colour shows.
    ColourMode {
        /// Biomes that blend into each other.
        Blended = "blended",
        /// Biomes with hard borders.
        Flat = "flat",
        /// Bands of elevation.
        Bands = "bands",
        /// A smooth gradient of elevation by moisture.
        Gradient = "gradient",
        /// One colour for each terrace.
        Steps = "steps",
        /// Height.
        Height = "height",
        /// Slope.
        Slope = "slope",
        /// Moisture.
        Moisture = "moisture",
        /// Temperature.
        Temperature = "temperature",
        /// The cell size, which shows the level of detail (LOD) of each chunk.
        Levels = "levels",
    }
}

section! {
    /// How the land is coloured.
    ColourSettings in colour {
        mode: ColourMode = ColourMode::Blended, "Colours", "", ColourMode::KIND, "Natural colours, map styles, or a view of one quantity.";
    }
}
