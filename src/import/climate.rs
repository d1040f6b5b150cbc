//! Gives a survey the Earth's temperatures. The presets' are made for a small globe with low mountains, and would put
//! snow on any real ground over 2,000 m.

use crate::world::ClimateSettings;

/// For a raster that does not tell its own.
const USUAL_LATITUDE_DEG: f64 = 45.0;
const POLE_DISTANCE_M: f64 = 1.0e7;
/// Ground cools with height by less than free air, whose rate is 6.5.
const LAPSE_C_PER_KM: f64 = 5.5;
/// The year's mean at sea level falls from the equator's with the square of the latitude: to 14 °C at 45°.
const EQUATOR_C: f64 = 27.0;
const COOLING_C_PER_DEG2: f64 = 0.0065;
/// A world's temperature is linear in latitude. It falls by this much to the pole, and is true at the raster.
const SPAN_C: f64 = 40.0;

pub(super) fn of_earth(base: ClimateSettings, latitude_deg: Option<f64>) -> ClimateSettings {
    let latitude = latitude_deg.unwrap_or(USUAL_LATITUDE_DEG);
    let at_sea_c = EQUATOR_C - COOLING_C_PER_DEG2 * latitude * latitude;
    let equator = (at_sea_c + SPAN_C * latitude.abs() / 90.0).round();
    ClimateSettings {
        latitude,
        equator,
        pole: equator - SPAN_C,
        pole_distance: POLE_DISTANCE_M,
        lapse: LAPSE_C_PER_KM,
        ..base
    }
}
