//! Latitude, and the temperature that it gives at sea level.

use crate::{noise::Wrap, world::ClimateSettings};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Latitudes {
    /// Latitude is counted in quarters of a trip round the globe.
    quarters_at_zero: f64,
    quarters_per_metre: f64,
    equator_c: f64,
    pole_c: f64,
    wrap: Wrap,
}

impl Latitudes {
    pub(crate) fn new(settings: &ClimateSettings, wrap: Wrap) -> Self {
        // A world that wraps north to south holds a whole number of trips round the globe. Where
        // not even half of one fits, it keeps one latitude.
        let quarters_per_metre = match wrap.period(1) {
            Some(period) => 4.0 * (period / (4.0 * settings.pole_distance)).round() / period,
            None => 1.0 / settings.pole_distance,
        };
        Self {
            quarters_at_zero: settings.latitude / 90.0,
            quarters_per_metre,
            equator_c: settings.equator,
            pole_c: settings.pole,
            wrap,
        }
    }

    /// 1 at the north pole, and -1 at the south pole.
    pub(crate) fn north(&self, z: f64) -> f64 {
        let quarters = self.quarters_at_zero - self.wrap.reduce(1, z) * self.quarters_per_metre;
        1.0 - ((quarters + 1.0).rem_euclid(4.0) - 2.0).abs()
    }

    /// The year's mean at sea level, in °C.
    pub(crate) fn mean_temperature(&self, z: f64) -> f64 {
        self.equator_c + (self.pole_c - self.equator_c) * self.north(z).abs()
    }
}
