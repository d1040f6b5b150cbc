//! Moisture and temperature.
//!
//! ```text
//! moisture    = mean + rain from the wind + noise, raised toward 1 near fresh water
//! temperature = lerp(equator, pole, |latitude| / 90°) + season + noise - lapse rate * height above the sea
//! ```

use crate::{
    noise::{
        Fractal, Grid, Wrap, derive_seed,
        math::{lerp, max, saturate, smoothstep, smoothstep_over},
        vectorised,
    },
    shape::Latitudes,
    world::{ClimateSettings, NoiseSettings, World},
};

/// How far midsummer lifts the temperature at a pole, in °C.
const POLAR_SEASON_SWING_C: f64 = 30.0;
/// The share of the way to a moisture of 1 that ground beside fresh water is raised.
const RIPARIAN_SHARE: f32 = 0.45;
/// Where the wind brings the rain, a bank between these values of wetness has at least this moisture.
const BANK_WETNESS: [f32; 2] = [0.46, 0.7];
const BANK_MOISTURE: f32 = 0.66;
/// A dry valley floor then has as little as this share of its wetness.
const DRY_FLOOR_SHARE: f32 = 0.3;
/// The noise's whole range, as a multiple of each variation setting. It seldom nears its ends.
const MOISTURE_NOISE_GAIN: f32 = 2.0;
const TEMPERATURE_NOISE_GAIN: f32 = 4.0;
const MOISTURE_SEED_PURPOSE: u64 = 10;
const TEMPERATURE_SEED_PURPOSE: u64 = 11;
const CLEARING_SEED_PURPOSE: u64 = 12;

/// A slope of 30° gets the whole of `biomes.aspect`, and this much less moisture for each °C of it.
const STEEP_NORMAL_Z: f32 = 0.5;
const DRYING_PER_C: f32 = 0.025;
/// Aspect counts fully from this share of the way to a pole.
const TROPICS: f64 = 0.25;

/// The noise of clearings. One lies where it passes a threshold, which goes between these with the setting.
const CLEARING_WAVELENGTH_M: f64 = 3600.0;
const CLEARING_OCTAVES: u32 = 7;
const CLEARING_PERSISTENCE: f64 = 0.78;
const CLEARING_THRESHOLDS: [f32; 2] = [0.72, 0.5];
/// Half the width of its edge in that noise, and what each metre of cell adds.
const CLEARING_EDGE: f32 = 0.016;
const CLEARING_EDGE_PER_M: f32 = 0.7e-4;
/// Gentle ground, between these values of the normal's y, adds this much to it. So does each unit of
/// moisture less than a bank's.
const GENTLE_NORMAL_Y: [f32; 2] = [0.92, 0.995];
const CLEARING_BY_GENTLENESS: f32 = 0.06;
const CLEARING_BY_DRYNESS: f32 = 0.3;

#[derive(Debug)]
pub(crate) struct Climate {
    settings: ClimateSettings,
    moisture: Fractal,
    temperature: Fractal,
    sea_level_m: f32,
    latitudes: Latitudes,
    follows_wind: bool,
    aspect_c: f32,
    /// Their noise, and its threshold.
    clearings: Option<(Fractal, f32)>,
}

impl Climate {
    pub(crate) fn new(world: &World) -> Self {
        let (settings, wrap) = (world.climate.clone(), Wrap::new(&world.wrap));
        let noise = |purpose: u64, own_seed: u32, scale: f64, octaves: u32| {
            let seed = derive_seed(derive_seed(world.seed.bits(), purpose), own_seed.into());
            Fractal::plain(scale * world.noise.scale, octaves, seed, wrap).translated(world.origin.place())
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
            latitudes: Latitudes::new(&settings, wrap),
            settings,
            sea_level_m: world.sea_level_m() as f32,
            follows_wind: world.has_wind_rain(),
            aspect_c: world.biomes.aspect as f32,
            clearings: (world.biomes.clearings > 0.0).then(|| {
                let noise = NoiseSettings {
                    scale: CLEARING_WAVELENGTH_M,
                    octaves: CLEARING_OCTAVES,
                    persistence: CLEARING_PERSISTENCE,
                    ..NoiseSettings::default()
                };
                let threshold =
                    lerp(CLEARING_THRESHOLDS[0], CLEARING_THRESHOLDS[1], world.biomes.clearings as f32);
                (Fractal::new(&noise, derive_seed(world.seed.bits(), CLEARING_SEED_PURPOSE), wrap), threshold)
            }),
        }
    }

    /// From 0 to 1. `wetness` is each sample's nearness to fresh water, and `rain` what the wind adds, if anything.
    pub(crate) fn moisture(&self, grid: &Grid, wetness: &[f32], rain: &[f32]) -> Vec<f32> {
        let (mean, spread) =
            (self.settings.moisture as f32, MOISTURE_NOISE_GAIN * self.settings.moisture_variation as f32);
        let mut values = self.moisture.fill(grid);
        values.iter_mut().for_each(|value| *value = mean + (*value - 0.5) * spread);
        values.iter_mut().zip(rain).for_each(|(value, rain)| *value += rain);
        let (bank_moisture, floor_share) =
            if self.follows_wind { (BANK_MOISTURE, DRY_FLOOR_SHARE) } else { (0.0, 1.0) };
        vectorised!(for (value, &wetness) in values.iter_mut().zip(wetness) {
            let rain = saturate(*value);
            let soaked = rain + (1.0 - rain) * RIPARIAN_SHARE * wetness * lerp(floor_share, 1.0, rain);
            *value = max(soaked, bank_moisture * smoothstep_over(BANK_WETNESS, wetness));
        });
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

    /// In °C, without noise.
    fn at_sea_level(&self, z: f64) -> f64 {
        self.latitudes.mean_temperature(z)
            + POLAR_SEASON_SWING_C * self.settings.season * self.latitudes.north(z)
    }

    /// Makes slopes that face the equator warmer and drier, and the others cooler and moister.
    pub(crate) fn add_aspect(
        &self,
        grid: &Grid,
        normal: &[[f32; 3]],
        moisture: &mut [f32],
        temperature: &mut [f32],
    ) {
        if self.aspect_c == 0.0 {
            return;
        }
        let width = grid.width().max(1);
        let rows = moisture.chunks_exact_mut(width).zip(temperature.chunks_exact_mut(width));
        for (j, ((moisture, temperature), normal)) in rows.zip(normal.chunks_exact(width)).enumerate() {
            let gain_c = self.aspect_c * (self.latitudes.north(grid.z(j)) / TROPICS).clamp(-1.0, 1.0) as f32
                / STEEP_NORMAL_Z;
            for ((moisture, temperature), normal) in moisture.iter_mut().zip(temperature).zip(normal) {
                *temperature += gain_c * normal[2];
                *moisture = saturate(*moisture - DRYING_PER_C * gain_c * normal[2]);
            }
        }
    }

    /// How much of any forest at each sample is a clearing, from 0 to 1. Empty in a world without them.
    pub(crate) fn clearings(&self, grid: &Grid, normal_y: &[f32], moisture: &[f32]) -> Vec<f32> {
        let Some((noise, threshold)) = &self.clearings else { return Vec::new() };
        // Where the noise is too fine for the cell, the edge widens, so that the mean cover stays.
        let edge = CLEARING_EDGE + CLEARING_EDGE_PER_M * grid.cell().min(CLEARING_WAVELENGTH_M) as f32;
        let mut values = noise.fill(grid);
        vectorised!(for ((value, &normal_y), &moisture) in values.iter_mut().zip(normal_y).zip(moisture) {
            let open = *value
                + CLEARING_BY_GENTLENESS * smoothstep_over(GENTLE_NORMAL_Y, normal_y)
                + CLEARING_BY_DRYNESS * (BANK_MOISTURE - moisture);
            *value = smoothstep(-edge, edge, open - threshold);
        });
        values
    }
}
