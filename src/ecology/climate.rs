//! Moisture and temperature.
//!
//! ```text
//! moisture    = mean + noise, raised toward 1 near fresh water
//! temperature = lerp(equator, pole, |latitude| / 90°) + season + noise - lapse rate * height above the sea
//! ```

use crate::{
    noise::{
        Fractal, Grid, Wrap, derive_seed,
        math::{max, saturate},
    },
    world::{ClimateSettings, World},
};

/// How far midsummer lifts the temperature at a pole, in °C.
const POLAR_SEASON_SWING_C: f64 = 30.0;
/// The share of the way to a moisture of 1 that ground beside fresh water is raised.
const RIPARIAN_SHARE: f32 = 0.45;
/// The noise's whole range, as a multiple of each variation setting. It seldom nears its ends.
const MOISTURE_NOISE_GAIN: f32 = 2.0;
const TEMPERATURE_NOISE_GAIN: f32 = 4.0;
const MOISTURE_SEED_PURPOSE: u64 = 10;
const TEMPERATURE_SEED_PURPOSE: u64 = 11;

#[derive(Debug)]
pub(crate) struct Climate {
    settings: ClimateSettings,
    moisture: Fractal,
    temperature: Fractal,
    sea_level_m: f32,
    wrap: Wrap,
}

impl Climate {
    pub(crate) fn new(world: &World) -> Self {
        let (settings, wrap) = (world.climate.clone(), Wrap::new(&world.wrap));
        let noise = |purpose: u64, own_seed: u32, scale: f64, octaves: u32| {
            let seed = derive_seed(derive_seed(world.seed.bits(), purpose), own_seed.into());
            Fractal::plain(scale * world.noise.scale, octaves, seed, wrap)
        };
        Self {
            moisture: noise(
                MOISTURE_SEED_PURPOSE,
                settings.moisture_seed,
                settings.moisture_scale,
                settings.moisture_octaves,
            ),
            temperature: noise(
                TEMPERATURE_SEED_PURPOSE,
                settings.temperature_seed,
                settings.temperature_scale,
                settings.temperature_octaves,
            ),
            settings,
            sea_level_m: world.sea_level_m() as f32,
            wrap,
        }
    }

    /// From 0 to 1. `wetness` is each sample's nearness to fresh water.
    pub(crate) fn moisture(&self, grid: &Grid, wetness: &[f32]) -> Vec<f32> {
        let (mean, spread) =
            (self.settings.moisture as f32, MOISTURE_NOISE_GAIN * self.settings.moisture_variation as f32);
        let mut values = self.moisture.fill(grid);
        for (value, wetness) in values.iter_mut().zip(wetness) {
            let rain = saturate(mean + (*value - 0.5) * spread);
            *value = rain + (1.0 - rain) * RIPARIAN_SHARE * wetness;
        }
        values
    }

    /// In °C.
    pub(crate) fn temperature(&self, grid: &Grid, heights: &[f32]) -> Vec<f32> {
        let (spread, lapse_per_m) = (
            TEMPERATURE_NOISE_GAIN * self.settings.temperature_variation as f32,
            self.settings.lapse as f32 / 1000.0,
        );
        let mut values = self.temperature.fill(grid);
        let width = grid.width().max(1);
        for (j, (row, heights)) in values.chunks_exact_mut(width).zip(heights.chunks_exact(width)).enumerate()
        {
            let at_sea = self.at_sea_level(grid.z(j)) as f32;
            for (value, height) in row.iter_mut().zip(heights) {
                *value = at_sea + (*value - 0.5) * spread - lapse_per_m * max(height - self.sea_level_m, 0.0);
            }
        }
        values
    }

    /// In °C, without noise. Latitude is counted in quarters of a trip round the globe.
    fn at_sea_level(&self, z: f64) -> f64 {
        let settings = &self.settings;
        // A world that wraps north to south holds a whole number of trips round the globe. Where
        // not even half of one fits, it keeps one latitude.
        let quarters_per_metre = match self.wrap.period(1) {
            Some(period) => 4.0 * (period / (4.0 * settings.pole_distance)).round() / period,
            None => 1.0 / settings.pole_distance,
        };
        let quarters = settings.latitude / 90.0 - self.wrap.reduce(1, z) * quarters_per_metre;
        // 1 at the north pole, -1 at the south pole.
        let north = 1.0 - ((quarters + 1.0).rem_euclid(4.0) - 2.0).abs();
        settings.equator
            + (settings.pole - settings.equator) * north.abs()
            + POLAR_SEASON_SWING_C * settings.season * north
    }
}
