//! Settings for sky, light, the look of water, plants and the cutaway.

use super::{
    declare::section,
    kind::{Kind, SHARE, number, ratio},
};

section! {
    /// Sky, light and the look of water. None of these makes any land again.
    SkySettings in sky {
        time: f64 = 16.5, "Time of day", "h", number(0.0, 24.0), "The hour: the sun rises at 6 and sets at 18.";
        sun_direction: f64 = 250.0, "Sun direction", "°", number(0.0, 360.0), "Where the sun stands: 0 is north, 90 is east.";
        clouds: f64 = 0.35, "Clouds", "", SHARE, "How much of the sky is cloud. Near 1 it is overcast.";
        cloud_height: f64 = 1500.0, "Cloud height", "m", number(0.0, 5000.0), "How far the clouds' base is above the mean of the land around. Peaks stand in low clouds, or above them.";
        cloud_depth: f64 = 1500.0, "Cloud depth", "m", ratio(200.0, 4000.0), "From a thin sheet to towering cumulus.";
        mist: f64 = 0.0, "Mist", "", SHARE, "How much mist lies in the valleys. Dawn brings some of its own, the more the hazier it is.";
        haze: f64 = 0.3, "Haze", "", SHARE, "From clear mountain air to a thick haze with shafts of light.";
        exposure: f64 = 0.0, "Exposure", "stops", number(-3.0, 3.0), "Brightens or darkens the picture.";
        auto_exposure: f64 = 1.0, "Auto exposure", "", SHARE, "How far the exposure adapts to the picture and to its dark and bright parts, with bloom. At 0 it follows only the hour.";
        month: f64 = 7.0, "Month", "", number(1.0, 13.0), "The time of year, as in the north. Autumn turns the leaves, and winter bares them and brings the snow down. Biomes and plants stay where they are.";
        breeze: f64 = 0.35, "Breeze", "", SHARE, "How much trees and grass sway.";
        waves: f64 = 0.4, "Waves", "", SHARE, "From a mirror to a choppy sea with surf.";
        water_clarity: f64 = 10.0, "Water clarity", "m", ratio(1.0, 60.0), "The depth to which the sea bed can be seen.";
    }
}

section! {
    /// Trees and rocks.
    PlantSettings in plants {
        density: f64 = 0.0, "Density", "", SHARE, "How many trees and rocks there are. 0 is none; 1 is closed forest.";
        size: f64 = 1.0, "Size", "×", ratio(0.25, 3.0), "Makes every tree and rock larger or smaller.";
        stands: f64 = 0.0, "Stands", "", SHARE, "How much a forest's stands differ in age and kind, and how stunted it is at the tree line.";
        ground_cover: f64 = 1.0, "Ground cover", "", SHARE, "How much grass, fern, stone, outcrop and fallen wood is drawn near the camera. None of it is solid or exported.";
    }
}

section! {
    /// A view into the ground.
    CutawaySettings in cutaway {
        enabled: bool = false, "Cutaway", "", Kind::Switch, "Digs a pit where the camera looks, and lays the caves in it open. Needs caves.";
    }
}
