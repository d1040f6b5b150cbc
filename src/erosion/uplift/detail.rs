//! What is finer than a tier's cells: the last octaves of the world's noise, and ledges of rock.
//!
//! Soil is nearly smooth. Where ground is steep and hard, beds crop out in patches, as steps along the strata:
//!
//! ```text
//! height += outcrop * thickness * (smoothstep over the riser of t - t)        t = fract(strata / thickness)
//! ```

use super::{
    hardness::finest_wavelength_m,
    layout::{Layout, noise_origin},
};
use crate::{
    noise::{
        Fractal, Grid, Wrap, derive_seed,
        math::{ease, lerp, max, min, saturate, scramble, smoothstep, smoothstep_over, split},
        vectorised,
    },
    world::{NoiseSettings, OctaveStyle, Weighting, World},
};

/// The wavelength of the first octave, in the tier's cells, and the number of octaves.
const GRIT_CELLS: f64 = 3.2;
const GRIT_OCTAVES: usize = 8;
/// Persistence makes it at most this many times as high as usual.
const MAX_ROUGHNESS: f64 = 1.6;
/// The height of that octave over its wavelength, at a persistence of 0.5: on a floor, on soil as a share of
/// its slope, and on outcrops.
const FLOOR_GRIT: f32 = 0.008;
const SOIL_GRIT: f32 = 0.1;
const OUTCROP_GRIT: f32 = 0.1;
/// The same for the till on the floor of a glacier's trough, between these values of the patches' noise.
/// Then the height of its hummocks.
const TILL_GRIT: f32 = 0.12;
const TILL_NOISE: [f32; 2] = [0.38, 0.66];
const HUMMOCK_M: f32 = 9.0;
/// Ground of this ruggedness has no outcrops, and is all outcrop.
const OUTCROP_RUGGEDNESS: [f32; 2] = [0.45, 1.15];
/// The wavelength of the patches of outcrop, and how much they vary that ruggedness.
const PATCH_M: f64 = 170.0;
const PATCHINESS: f32 = 3.0;
/// The thickness of beds, and how fully the hardest are stepped.
const BEDS_M: [f32; 2] = [23.0, 5.3];
const LEDGE_SHARE: f32 = 0.7;
/// The share of that from the softest bed to the hardest, before it is held within 0 to 1.
const LEDGE_BY_HARDNESS: [f32; 2] = [-0.3, 1.3];
/// A bed appears between these thicknesses: in wavelengths of the last octave, and in samples.
const BED_WAVELENGTHS: [f32; 2] = [0.3, 1.0];
const BED_SAMPLES: [f32; 2] = [2.0, 5.0];
/// Its riser narrows to this share of it between these thicknesses, in samples. Any narrower, and its foot is a row of
/// teeth on a grid of 1 m.
const RISER_SHARE: f32 = 0.38;
const RISER_SAMPLES: [f32; 2] = [3.0, 16.0];
/// The wavelength of their folds, and their height. Coarser grids than this do without.
const FOLD_M: f64 = 420.0;
const FOLD_HEIGHT_M: f32 = 110.0;
const FOLDED_SAMPLE_M: f32 = 12.0;
/// The cell of the ground that is drawn at a plant's foot, in the world's metres.
const FINEST_DRAWN_CELL_M: f64 = 1.0;
/// A gully's notch has this share of its depth on level ground, and this much more for a unit of ruggedness.
const FLOOR_GULLY_SHARE: f32 = 0.25;
const GULLY_BY_RUGGEDNESS: f32 = 2.0;
/// The patches' noise, plus this, multiplies it.
const LEAST_GULLY_SHARE: f32 = 0.3;
/// Scars: the wavelength of their noise, how many span it, their depth, the share of one that its bank takes up at 1 m
/// cells, and the values of the patches' noise between which they appear.
const SCAR_M: f64 = 1100.0;
const SCARS: f32 = 9.0;
const SCAR_DEPTH_M: f32 = 0.55;
const SCAR_BANK_SHARE: f32 = 0.035;
const SCAR_NOISE: [f32; 2] = [0.85, 0.3];
/// Its other side rises between these shares of the way across.
const SCAR_FADE: [f32; 2] = [0.7, 0.1];

#[derive(Debug)]
pub(super) struct Detail {
    /// For each tier: its noise, and the metres that its whole range is worth for each unit of grit.
    grit: Vec<(Fractal, f32)>,
    patches: Fractal,
    folds: Fractal,
    scars: Fractal,
    /// How much of each of [`BEDS_M`] the world's octaves reach, from 0 to 1.
    beds: [f32; 2],
    /// The world's metres for each metre across model space.
    stretch: f64,
}

impl Detail {
    pub(super) fn new(world: &World, layout: &Layout, stretch: f64, seed: u64) -> Self {
        let (noise, wrap) = (&world.noise, Wrap::new(&world.wrap));
        let finest_m = finest_wavelength_m(noise);
        let roughness = (2.0 * noise.persistence).min(MAX_ROUGHNESS);
        let grit = |tier: u32| {
            let wavelength_m = GRIT_CELLS * layout.cell_m(tier);
            let finer = |last: &(f64, f64)| Some((last.0 / noise.lacunarity, last.1 * noise.persistence));
            let octaves = std::iter::successors(Some((wavelength_m, 1.0)), finer).take(GRIT_OCTAVES);
            let amplitude = |(wavelength_m, share): (f64, f64)| {
                share * libm::pow((wavelength_m / finest_m).min(1.0), 2.0)
            };
            let amplitudes: Vec<f64> = octaves.map(amplitude).collect();
            let range_m = amplitudes.iter().sum::<f64>() * wavelength_m * roughness;
            let settings = NoiseSettings {
                scale: wavelength_m * stretch,
                weighting: Weighting::Amplitudes,
                style: OctaveStyle::Plain,
                amplitudes,
                ..noise.clone()
            };
            let grit = Fractal::new(&settings, derive_seed(seed, 2 + u64::from(tier)), wrap);
            (grit.with_shifts_of(world, noise.scale).translated(noise_origin(world)), range_m as f32)
        };
        let plain = |wavelength_m: f64, purpose: u64| {
            Fractal::plain(wavelength_m * stretch, 4, derive_seed(seed, purpose), wrap)
        };
        Self {
            grit: (0..=layout.finest_tier).map(grit).collect(),
            patches: plain(PATCH_M, 0),
            folds: plain(FOLD_M, 1),
            scars: Fractal::plain(SCAR_M * stretch, 2, derive_seed(seed, u64::MAX), wrap),
            beds: BEDS_M.map(|thickness_m| {
                smoothstep_over(BED_WAVELENGTHS, thickness_m / finest_m as f32) * roughness.min(1.0) as f32
            }),
            stretch,
        }
    }

    /// A noise from 0 to 1 that tells bare rock from soil, and bars from cut banks.
    pub(super) fn patches(&self, grid: &Grid) -> Vec<f32> {
        self.patches.fill(grid)
    }

    /// Roughens the rock and the floors, whose heights are in model space.
    /// `unresolved` is empty, or comes with the gullies that are too fine for the grid and gains the ledges.
    pub(super) fn add(
        &self,
        tier: u32,
        grid: &Grid,
        ground: &Ground,
        [rock, floor, unresolved]: [&mut [f32]; 3],
    ) {
        let sample_m = (grid.cell() / self.stretch) as f32;
        let (noise, range_m) = &self.grit[tier as usize];
        let (grit, mut outcrop) = (noise.fill(grid), vec![0.0; grid.len()]);
        vectorised!(ground.roughen(&grit, *range_m, &mut outcrop, rock, floor));
        for ((floor, share), (grit, patch)) in
            floor.iter_mut().zip(ground.glaciated).zip(grit.iter().zip(ground.patches))
        {
            *floor += share
                * (TILL_GRIT * smoothstep_over(TILL_NOISE, *patch) * range_m * (grit - 0.5)
                    + HUMMOCK_M * patch);
        }
        for (depth_m, (&ruggedness, &patch)) in
            unresolved.iter_mut().zip(ground.ruggedness.iter().zip(ground.patches))
        {
            *depth_m *= (LEAST_GULLY_SHARE + patch) * gully_share(ruggedness);
        }
        if sample_m < FOLDED_SAMPLE_M {
            let (folds, mut finer) = (self.folds.fill(grid), Vec::new());
            if !unresolved.is_empty() && outcrop.iter().any(|&share| share > 0.0) {
                finer = rock.to_vec();
                let finest_m = (FINEST_DRAWN_CELL_M / self.stretch) as f32;
                vectorised!(self.add_ledges(&mut finer, &folds, &outcrop, finest_m));
            }
            vectorised!(self.add_ledges(rock, &folds, &outcrop, sample_m));
            vectorised!(add_scars(floor, &self.scars.fill(grid), ground.patches, sample_m));
            for (metres, (finer, rock)) in unresolved.iter_mut().zip(finer.iter().zip(&*rock)) {
                *metres += (finer - rock).abs();
            }
        }
    }

    #[inline(always)]
    fn add_ledges(&self, rock: &mut [f32], folds: &[f32], outcrop: &[f32], sample_m: f32) {
        for (thickness_m, reached) in BEDS_M.into_iter().zip(self.beds) {
            let samples = thickness_m / sample_m;
            let depth_m = thickness_m * reached * smoothstep_over(BED_SAMPLES, samples);
            let least_riser = lerp(1.0, RISER_SHARE, smoothstep_over(RISER_SAMPLES, samples));
            for ((rock, fold), outcrop) in rock.iter_mut().zip(folds).zip(outcrop).filter(|_| depth_m > 0.0) {
                let (bed, share) = split((*rock + FOLD_HEIGHT_M * fold) / thickness_m);
                // Beds differ in how far they stand out, and in where their riser is.
                let bits = scramble(bed.cast_unsigned());
                let [hardness, place] =
                    [24, 16].map(|shift| ((bits >> shift) & 255).cast_signed() as f32 / 255.0);
                let foot = place * (1.0 - least_riser);
                let stepped = ease((share - foot) / least_riser);
                *rock += saturate(lerp(LEDGE_BY_HARDNESS[0], LEDGE_BY_HARDNESS[1], outcrop * hardness))
                    * LEDGE_SHARE
                    * depth_m
                    * (stepped - share);
            }
        }
    }
}

/// What is known of the ground at each sample before its detail.
pub(super) struct Ground<'a> {
    pub(super) ruggedness: &'a [f32],
    pub(super) patches: &'a [f32],
    /// The share of that province. Empty stands for zeros.
    pub(super) glaciated: &'a [f32],
    /// The depth of gullies' notches in fully gullied ground.
    pub(super) gullies_m: &'a [f32],
}

impl Ground<'_> {
    #[inline(always)]
    fn roughen(&self, grit: &[f32], range_m: f32, outcrop: &mut [f32], rock: &mut [f32], floor: &mut [f32]) {
        let known = self.ruggedness.iter().zip(self.patches).zip(self.gullies_m.iter().zip(grit));
        for (((rock, floor), outcrop), ((&ruggedness, patch), (gully_m, grit))) in
            rock.iter_mut().zip(floor).zip(outcrop).zip(known)
        {
            *outcrop = smoothstep_over(OUTCROP_RUGGEDNESS, ruggedness * (1.0 + PATCHINESS * (patch - 0.5)));
            let (grit_m, gully_m) = ((grit - 0.5) * range_m, gully_m * (LEAST_GULLY_SHARE + patch));
            *rock += grit_m * (FLOOR_GRIT + SOIL_GRIT * ruggedness + OUTCROP_GRIT * *outcrop)
                - gully_m * gully_share(ruggedness);
            *floor += grit_m * FLOOR_GRIT - gully_m * FLOOR_GULLY_SHARE;
        }
    }
}

#[inline(always)]
fn gully_share(ruggedness: f32) -> f32 {
    min(FLOOR_GULLY_SHARE + GULLY_BY_RUGGEDNESS * ruggedness, 1.0)
}

/// Old channels on a flood plain: shallow swales along the contours of a noise, with one steep bank.
#[inline(always)]
fn add_scars(floor: &mut [f32], noise: &[f32], patches: &[f32], sample_m: f32) {
    let depth_m = SCAR_DEPTH_M * smoothstep(FOLDED_SAMPLE_M, 0.5 * FOLDED_SAMPLE_M, sample_m);
    let bank = SCAR_BANK_SHARE * max(sample_m, 1.0).sqrt();
    for ((floor, noise), &patch) in floor.iter_mut().zip(noise).zip(patches) {
        let across = split(noise * SCARS).1;
        *floor -= depth_m
            * smoothstep_over(SCAR_NOISE, patch)
            * ease(across / bank)
            * smoothstep_over(SCAR_FADE, across);
    }
}
