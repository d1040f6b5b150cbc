//! What the world's `[noise]` table means to this model: the hardness of the rock, and how rough the land is.

use super::layout::{Layout, MODEL_SCALE_M, noise_origin};
use crate::{
    noise::{DomainWarp, Fractal, Grid},
    world::{NoiseSettings, Weighting, World},
};

/// A slope is the derivative of a height, so hardness falls by less than the noise from octave to octave.
const PERSISTENCE_GAIN: f64 = 1.85;
/// No octave is stronger than this many times the first.
const MAX_AMPLITUDE: f64 = 2.0;
/// The noise's mean is measured on a grid of this many samples a side, this many scales apart.
const MEAN_SAMPLES: usize = 24;
const MEAN_SPACING: f64 = 0.7311;
/// The least and the greatest [`roughness`].
const ROUGHNESS: [f64; 2] = [-2.0, 1.0];

#[derive(Debug)]
pub(super) struct Hardness {
    noise: Fractal,
    layout: Layout,
    /// The noise's mean at each tier. Folded octaves move it, which would make all rock soft, or all hard.
    means: Vec<f32>,
    /// The doublings that the noise's whole range is worth.
    range: f32,
}

impl Hardness {
    pub(super) fn new(world: &World, layout: Layout, seed: u64) -> Self {
        let settings = &world.noise;
        let shares: Vec<f64> = match settings.weighting {
            Weighting::Amplitudes => settings.amplitudes.clone(),
            _ => (0..settings.octaves).map(|octave| libm::pow(settings.persistence, octave.into())).collect(),
        };
        let greatest = shares.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let amplitude = |(octave, share): (usize, &f64)| {
            (share / greatest * libm::pow(PERSISTENCE_GAIN, octave as f64)).min(MAX_AMPLITUDE)
        };
        let amplitudes: Vec<f64> = shares.iter().enumerate().map(amplitude).collect();
        let range = (amplitudes.iter().sum::<f64>() * settings.contrast) as f32;
        let settings = NoiseSettings {
            scale: MODEL_SCALE_M,
            weighting: Weighting::Amplitudes,
            amplitudes,
            ..settings.clone()
        };
        let origin = noise_origin(world).map(|metres| metres * MODEL_SCALE_M / world.noise.scale);
        let noise = Fractal::new(&settings, seed, layout.wrap())
            .with_shifts_of(world, MODEL_SCALE_M)
            .translated(origin);
        // The estimate's error would change with every nudge of the lacunarity, and with it the hardness of all rock.
        let usual = NoiseSettings { lacunarity: NoiseSettings::default().lacunarity, ..settings };
        let usual = Fractal::new(&usual, seed, layout.wrap());
        let samples = Grid::new([0.0; 2], MEAN_SPACING * MODEL_SCALE_M, MEAN_SAMPLES, MEAN_SAMPLES);
        let mean = |tier: u32| {
            usual.fill_warped(&samples, layout.cell_m(tier), None).iter().sum::<f32>() / samples.len() as f32
        };
        Self { means: (0..=layout.finest_tier).map(mean).collect(), noise, layout, range }
    }

    /// How many times over the rock is twice as hard as usual, on a tier's grid.
    pub(super) fn doublings(&self, grid: &Grid, warp: Option<&DomainWarp>) -> Vec<f32> {
        let mean = self.means[self.layout.tier_for(grid.cell()) as usize];
        let mut values = self.noise.fill_warped(grid, grid.cell(), warp);
        values.iter_mut().for_each(|value| *value = (*value - mean) * self.range);
        values
    }
}

/// The doublings of slope from one octave to the next: 0 at the usual persistence and lacunarity.
pub(super) fn roughness(noise: &NoiseSettings) -> f32 {
    let persistence = if noise.weighting == Weighting::Amplitudes { 0.5 } else { noise.persistence };
    libm::log2(persistence * noise.lacunarity).clamp(ROUGHNESS[0], ROUGHNESS[1]) as f32
}

/// The wavelength of the world's last octave, in model space.
pub(super) fn finest_wavelength_m(noise: &NoiseSettings) -> f64 {
    let octaves =
        if noise.weighting == Weighting::Amplitudes { noise.amplitudes.len() as u32 } else { noise.octaves };
    MODEL_SCALE_M / libm::pow(noise.lacunarity, f64::from(octaves - 1))
}
