//! Settings for sky, light and plants.

use super::{declare::section, setting::number};

section! {
    /// Sky and light.
    SkySettings in sky {
        time: f64 = 16.5, "Time of day", "h", number(0.0, 24.0), "The hour: the sun rises at 6 and sets at 18.";
    }
}

section! {
    /// Trees and rocks.
    PlantSettings in plants {
        density: f64 = 0.0, "Density", "", number(0.0, 1.0), "How many trees and rocks there are. 0 is none.";
    }
}
