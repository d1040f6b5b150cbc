//! What is finer than a tier's cells: the last octaves of the world's noise, and ledges of rock.
//!
//! Soil is nearly smooth. Where ground is steep and hard, beds crop out in patches, as steps along the strata:
//!
//! ```text
//! height += outcrop * thickness * (smoothstep over the riser of t - t)        t = fract(strata / thickness)
//! ```

use super::layout::{Layout, MODEL_SCALE_M};
use crate::{
    noise::{
        Fractal, Grid, Wrap, derive_seed,
        math::{lerp, smoothstep, smoothstep_over, split},
        vectorised,
    },
    world::{NoiseSettings, OctaveStyle, Weighting, World},
};

/// The wavelength of the first octave, in the tier's cells.
const GRIT_CELLS: f64 = 3.2;
/// The height of that octave over its wavelength, at a persistence of 0.5: on a floor, on soil as a share of
/// its slope, and on outcrops.
const FLOOR_GRIT: f32 = 0.004;
const SOIL_GRIT: f32 = 0.085;
const OUTCROP_GRIT: f32 = 0.1;
/// Ground of this ruggedness has no outcrops, and is all outcrop.
const OUTCROP_RUGGEDNESS: [f32; 2] = [0.45, 1.15];
/// The wavelength of the patches of outcrop, and how much they vary that ruggedness.
const PATCH_M: f64 = 170.0;
const PATCHINESS: f32 = 3.0;
/// The thickness of beds, and how fully each is stepped.
const BEDS: [(f32, f32); 2] = [(17.0, 0.55), (4.3, 0.55)];
/// The wavelength of their folds, and their height.
const FOLD_M: f64 = 330.0;
const FOLD_HEIGHT_M: f32 = 130.0;
/// The share of a bed that its riser takes up, where the grid is fine enough.
const RISER_SHARE: f32 = 0.3;

#[derive(Debug)]
pub(super) struct Detail {
    /// For each tier: its noise, and the metres that its whole range is worth for each unit of grit.
    grit: Vec<(Fractal, f32)>,
    patches: Fractal,
    folds: Fractal,
    /// How much of each of [`BEDS`] the world's octaves reach, from 0 to 1.
    beds: [f32; 2],
    /// The world's metres for each metre across model space.
    stretch: f64,
}

impl Detail {
    pub(super) fn new(world: &World, layout: &Layout, stretch: f64, seed: u64) -> Self {
        let (noise, wrap) = (&world.noise, Wrap::new(&world.wrap));
        let finest_m = finest_wavelength_m(noise);
        let roughness = (2.0 * noise.persistence).min(1.6);
        let grit = |tier: u32| {
            let wavelength_m = GRIT_CELLS * layout.cell_m(tier);
            let finer = |last: &(f64, f64)| Some((last.0 / noise.lacunarity, last.1 * noise.persistence));
            let octaves = std::iter::successors(Some((wavelength_m, 1.0)), finer).take(8);
            let amplitude =
                |(wavelength_m, share): (f64, f64)| share * (wavelength_m / finest_m).min(1.0).powi(2);
            let amplitudes: Vec<f64> = octaves.map(amplitude).collect();
            let range_m = amplitudes.iter().sum::<f64>() * wavelength_m * roughness;
            let settings = NoiseSettings {
                scale: wavelength_m * stretch,
                weighting: Weighting::Amplitudes,
                style: OctaveStyle::Plain,
                amplitudes,
                ..noise.clone()
            };
            (Fractal::new(&settings, derive_seed(seed, 2 + u64::from(tier)), wrap), range_m as f32)
        };
        let plain = |wavelength_m: f64, purpose: u64| {
            Fractal::plain(wavelength_m * stretch, 4, derive_seed(seed, purpose), wrap)
        };
        Self {
            grit: (0..=layout.finest_tier).map(grit).collect(),
            patches: plain(PATCH_M, 0),
            folds: plain(FOLD_M, 1),
            beds: BEDS.map(|(thickness_m, _)| {
                smoothstep(0.3, 1.0, thickness_m / finest_m as f32) * roughness.min(1.0) as f32
            }),
            stretch,
        }
    }

    /// Roughens the rock and the floors, whose heights are in model space.
    pub(super) fn add(
        &self,
        tier: u32,
        grid: &Grid,
        ruggedness: &[f32],
        rock: &mut [f32],
        floor: &mut [f32],
    ) {
        let sample_m = (grid.cell() / self.stretch) as f32;
        let mut outcrop = self.patches.fill(grid);
        vectorised!(for (outcrop, &ruggedness) in outcrop.iter_mut().zip(ruggedness) {
            *outcrop =
                smoothstep_over(OUTCROP_RUGGEDNESS, ruggedness * (1.0 + PATCHINESS * (*outcrop - 0.5)));
        });
        let (noise, range_m) = &self.grit[tier as usize];
        let grit = noise.fill(grid);
        vectorised!(for ((rock, floor), (grit, (ruggedness, outcrop))) in
            rock.iter_mut().zip(floor).zip(grit.iter().zip(ruggedness.iter().zip(&outcrop)))
        {
            let grit_m = (grit - 0.5) * range_m;
            *rock += grit_m * (FLOOR_GRIT + SOIL_GRIT * ruggedness + OUTCROP_GRIT * outcrop);
            *floor += grit_m * FLOOR_GRIT;
        });
        if sample_m < BEDS[0].0 / 2.0 && outcrop.iter().any(|&outcrop| outcrop > 0.0) {
            vectorised!(self.add_ledges(rock, &self.folds.fill(grid), &outcrop, sample_m));
        }
    }

    #[inline(always)]
    fn add_ledges(&self, rock: &mut [f32], folds: &[f32], outcrop: &[f32], sample_m: f32) {
        for ((thickness_m, fullness), reached) in BEDS.into_iter().zip(self.beds) {
            let samples = thickness_m / sample_m;
            let depth_m = thickness_m * fullness * reached * smoothstep(2.0, 5.0, samples);
            let riser = lerp(1.0, RISER_SHARE, smoothstep(3.0, 14.0, samples));
            for ((rock, fold), outcrop) in rock.iter_mut().zip(folds).zip(outcrop) {
                let (bed, share) = split((*rock + FOLD_HEIGHT_M * fold) / thickness_m);
                // Beds differ in how far they stand out.
                let hardness =
                    (bed.cast_unsigned().wrapping_mul(0x9e37_79b1) >> 24).cast_signed() as f32 / 255.0;
                let stepped = smoothstep(0.5 - 0.5 * riser, 0.5 + 0.5 * riser, share);
                *rock += outcrop * depth_m * (0.3 + 1.2 * hardness) * (stepped - share);
            }
        }
    }
}

/// The wavelength of the world's last octave, in model space.
pub(super) fn finest_wavelength_m(noise: &NoiseSettings) -> f64 {
    let octaves =
        if noise.weighting == Weighting::Amplitudes { noise.amplitudes.len() as u32 } else { noise.octaves };
    MODEL_SCALE_M / libm::pow(noise.lacunarity, f64::from(octaves - 1))
}
