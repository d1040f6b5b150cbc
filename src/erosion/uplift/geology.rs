//! How steep the ground stands, from its uplift, its rock and the water that crosses it.
//!
//! Streams are at the steady state of stream power, and hillsides at a threshold slope. One law joins them:
//!
//! ```text
//! slope = hillside / √(1 + transition * r + r²)        r = hillside * √area / uplift, with area in km²
//! ```
//!
//! Hardness multiplies `hillside` and `uplift`. It is the world's own noise, with bands along the ranges, with strata,
//! and with a dip that makes one side of a ridge steeper than the other.

use super::{
    hardness::{Hardness, finest_wavelength_m, roughness},
    layout::{DATUM_M, Layout, MODEL_SCALE_M},
    raster::neighbours,
    tectonics::Tectonics,
};
use crate::{
    noise::{
        Fractal, Grid, Wrap, derive_seed,
        math::{
            ease, lerp, max, min, power, saturate, scramble, smoothstep, smoothstep_over, soft_limit, split,
        },
        vectorised,
    },
    world::{NoiseSettings, World},
};

/// Below this strength the land is blended with the uneroded land. Water could not run down such a blend,
/// so it has no rivers or lakes.
pub(super) const MIN_RIVER_STRENGTH: f64 = 0.2;

/// The hillside slope is `GAIN * uplift ^ EXPONENT`, eased under the talus slope times `CLIFF_SHARE`.
const HILLSIDE_GAIN: f32 = 1.55;
const HILLSIDE_EXPONENT: f32 = 0.64;
const CLIFF_SHARE: f32 = 2.2;
/// The grade of a stream that drains 1 km², for each unit of uplift.
const GRADE_GAIN: f32 = 0.78;
/// The share of a cell that counts toward its own area. The rest stands for the steeper ground that finer
/// tiers will find in it.
pub(super) const OWN_AREA_SHARE: f32 = 0.15;
/// The greater this is, the more gradually a hillside gives way to a stream.
const TRANSITION: f32 = 2.5;
/// Above this area a river's grade falls faster than stream power says, so that trunk valleys are deep.
const TRUNK_KM2: f32 = 45.0;
/// Its area then counts up to this many times more, for each unit of uplift.
const MAX_TRUNK_GAIN: f32 = 12.5;
/// Keeps the slope law from dividing by zero.
const MIN_UPLIFT: f32 = 1.0e-4;

/// Hardness is eased under this many doublings either way.
const MAX_DOUBLINGS: f32 = 2.4;
/// Rugged ground loses this share of the doublings of soft rock, which would wear a drawn range down.
const RUGGED_HARDENING: f32 = 0.85;
/// Hillsides take this share of them, and streams all.
const HILLSIDE_HARDNESS_SHARE: f32 = 0.5;
/// The doublings of grade between the most alluvium and the least.
const ALLUVIUM_DOUBLINGS: f32 = 1.5;
/// Bands of hard rock run along the ranges. These are their counts for a unit of strike, and their doublings.
const GRAIN: [(f32, f32); 3] = [(45.0, 0.6), (110.0, 0.55), (290.0, 0.4)];
/// About the distance across a range in which strike changes by 1.
const STRIKE_UNIT_M: f32 = 330_000.0;
/// How far folding moves the bands, in strike, and the strata, in metres.
const FOLDING_STRIKE: f32 = 0.025;
const FOLDING_M: f32 = 2500.0;
/// Basins lie where a noise with this many bands for a unit of strike, plus this much of the alluvium's,
/// passes a threshold. Their fronts take up this much of that sum.
const BASIN_BANDS: f32 = 60.0;
const BASIN_BY_ALLUVIUM: f32 = 2.5;
const BASIN_THRESHOLD: f32 = 0.85;
const BASIN_FRONT: f32 = 0.05;
/// Added to the strike, so that their bands are not those of the grain.
const BASIN_OFFSET: f32 = 7.0;
/// What is left of the slopes in a basin.
const BASIN_HILLSIDE_SHARE: f32 = 0.2;
const BASIN_GRADE_SHARE: f32 = 0.35;
/// The thickness of strata, and their doublings where they are plainest.
const STRATA: [(f32, f32); 3] = [(260.0, 1.35), (95.0, 1.35), (28.0, 1.0)];
/// They grow from this share of that between these values of the folding.
const FAINTEST_STRATA: f32 = 0.15;
const STRATA_FOLDING: [f32; 2] = [0.35, 0.65];
/// A tier shows those that crop out over this many cells, on ground this much steeper than a hillside.
const STRATA_CELLS: [f32; 2] = [0.8, 2.0];
const STRATA_SLOPE: f32 = 0.2;
/// The spacing and the length of ribs, in cells, and how many spacings they wander.
const RIB_SPACING_CELLS: f32 = 2.6;
const RIB_LENGTH_CELLS: f64 = 12.0;
const RIB_WANDER: f32 = 1.0;
/// Tiers have ribs from the first pair of cells to the second, between these values of the folding.
const RIB_CELLS_M: [[f32; 2]; 2] = [[15.0, 50.0], [300.0, 130.0]];
const RIB_FOLDING: [f32; 2] = [0.6, 0.45];
/// They break off between these values of their own noise.
const RIB_NOISE: [f32; 2] = [0.25, 0.65];
/// The doublings between a slope that runs with the steepest dip and one that runs across it.
const DIP_DOUBLINGS: f32 = 0.8;

/// Valleys are cut down to a cell of this size: in the most gullied ground, and in the softest.
const FINEST_VALLEY_M: [f32; 2] = [15.0, 190.0];
/// Or down to the last octave's wavelength over this, if that is more.
const VALLEYS_PER_WAVELENGTH: f32 = 4.0;
/// Softness runs from 0 to 1. It is this much at these uplifts, plus this much of its noise.
const SOFTNESS: [f32; 2] = [0.3, 0.85];
const SOFTNESS_UPLIFTS: [f32; 2] = [0.3, 0.03];
const SOFTNESS_NOISE: f32 = 1.4;
/// In rugged ground that noise and the alluvium's are at most this.
const MAX_RUGGED_NOISE: f32 = 0.42;
/// Its wavelength, in scales, and its octaves and persistence. Then the alluvium's wavelength.
const SOFTNESS_WAVELENGTH: f64 = 0.7;
const SOFTNESS_OCTAVES: u32 = 5;
const SOFTNESS_PERSISTENCE: f64 = 0.7;
const ALLUVIUM_WAVELENGTH: f64 = 1.5;
/// Each unit of roughness takes this much from the softness, and adds this many doublings to the bumps.
const SOFTNESS_BY_ROUGHNESS: f32 = 0.5;
const BUMPS_BY_ROUGHNESS: f32 = 1.3;
/// The convexity of hillsides in the most gullied ground, and in the softest.
const CONVEXITY: [f32; 2] = [-0.5, 1.2];
/// More coarseness than this changes nothing.
const MAX_COARSENESS: f32 = 8.0;
/// Valleys fade out between these depths under the datum.
const SEA_BED_DEPTHS_M: [f32; 2] = [70.0, 200.0];

/// The slope of ground that drains `area_km2`.
#[inline(always)]
pub(super) fn slope(hillside: f32, uplift: f32, area_km2: f32) -> f32 {
    let area_km2 = area_km2 * (1.0 + uplift * area_km2 / (TRUNK_KM2 + area_km2 / MAX_TRUNK_GAIN));
    let ratio = hillside * area_km2.sqrt() / uplift;
    hillside / (1.0 + ratio * (TRANSITION + ratio)).sqrt()
}

#[derive(Debug)]
pub(super) struct Geology {
    hardness: Hardness,
    /// Regions of rounded and of gullied hills.
    softness: Fractal,
    /// Regions of narrow and of wide valley floors, and of long and of short hillsides.
    alluvium: Fractal,
    /// The shape of the strata.
    folding: Fractal,
    seed: u32,
    wrap: Wrap,
    cliff_slope: f32,
    /// Multiplies the grade of streams.
    resistance: f32,
    gullies: f32,
    /// The wavelength of the noise's last octave.
    finest_wavelength_m: f32,
    /// See [`roughness`].
    roughness: f32,
}

/// The rock in each cell of a window.
pub(super) struct Rock {
    /// The slope of ground that no water crosses.
    pub(super) hillside: Vec<f32>,
    /// The grade of a stream that drains 1 km².
    pub(super) uplift: Vec<f32>,
    /// The cell over the size of the finest valleys. Under about 1, a tier rounds the ground and cuts none.
    pub(super) coarseness: Vec<f32>,
    /// The profile of hillsides, from 1 for the most convex to below 0 for concave ones.
    pub(super) convexity: Vec<f32>,
    /// Multiplies the bumps that a tier adds.
    pub(super) bumpiness: Vec<f32>,
    /// Low ridges along the strike, from -1 to 1, a few cells apart.
    pub(super) ribs: Vec<f32>,
    /// How wide valley floors are, from 0 to 1.
    pub(super) alluvium: Vec<f32>,
}

impl Geology {
    pub(super) fn new(world: &World, layout: Layout, seed: u64) -> Self {
        let (noise, wrap) = (&world.noise, layout.wrap());
        let plain = |scales: f64, octaves: u32, purpose: u64| {
            Fractal::plain(scales * MODEL_SCALE_M, octaves, derive_seed(seed, purpose), wrap)
        };
        Self {
            hardness: Hardness::new(world, layout, derive_seed(seed, 0)),
            softness: Fractal::new(
                &NoiseSettings {
                    scale: SOFTNESS_WAVELENGTH * MODEL_SCALE_M,
                    octaves: SOFTNESS_OCTAVES,
                    persistence: SOFTNESS_PERSISTENCE,
                    ..NoiseSettings::default()
                },
                derive_seed(seed, 1),
                wrap,
            ),
            alluvium: plain(ALLUVIUM_WAVELENGTH, 2, 2),
            folding: plain(1.0, 3, 3),
            seed: derive_seed(seed, 4) as u32,
            wrap,
            cliff_slope: CLIFF_SHARE * libm::tan(world.erosion.talus.to_radians()) as f32,
            resistance: libm::exp2(1.0 - 2.0 * world.erosion.strength.max(MIN_RIVER_STRENGTH)) as f32,
            gullies: world.erosion.gullies as f32,
            finest_wavelength_m: finest_wavelength_m(noise) as f32,
            roughness: roughness(noise),
        }
    }

    /// `uplift` is the tectonic one, and `ground_m` a rough height. `rugged`, from 0 to 1 or empty, rules out soft
    /// rock and basins.
    pub(super) fn rock(
        &self,
        tectonics: &Tectonics,
        grid: &Grid,
        [uplift, ground_m, rugged]: [&[f32]; 3],
    ) -> Rock {
        let cell_m = grid.cell() as f32;
        let mut hardness = self.hardness.doublings(grid, tectonics.warp.as_ref());
        let (strike, folding) = (tectonics.strike(grid), self.folding.fill(grid));
        let mut rock = Rock {
            hillside: vec![0.0; grid.len()],
            uplift: vec![0.0; grid.len()],
            coarseness: self.softness.fill(grid),
            convexity: vec![0.0; grid.len()],
            bumpiness: vec![power(2.0, BUMPS_BY_ROUGHNESS * self.roughness); grid.len()],
            ribs: self.rib_noise(grid),
            alluvium: self.alluvium.fill(grid),
        };
        for noises in [&mut rock.coarseness, &mut rock.alluvium] {
            for (noise, &rugged) in noises.iter_mut().zip(rugged).filter(|(_, rugged)| **rugged > 0.0) {
                *noise = min(*noise, lerp(*noise, MAX_RUGGED_NOISE, rugged));
            }
        }
        vectorised!({
            self.add_grain(&mut hardness, &strike, &folding, cell_m);
            for (doublings, rugged) in hardness.iter_mut().zip(rugged) {
                *doublings -= RUGGED_HARDENING * rugged * min(*doublings, 0.0);
            }
            self.slopes(&mut rock, &hardness, uplift);
            self.sink_basins(&mut rock, [&strike, &folding, rugged], cell_m);
            self.coarseness(&mut rock, uplift, ground_m, cell_m);
            self.ribs(&mut rock, &strike, &folding, cell_m);
            self.add_strata(&mut rock.hillside, &folding, ground_m, grid.width(), cell_m);
        });
        rock
    }

    /// A noise with forms about as long as the ribs at this grid's cell.
    fn rib_noise(&self, grid: &Grid) -> Vec<f32> {
        let seed = derive_seed(self.seed.into(), grid.cell().to_bits());
        Fractal::plain(RIB_LENGTH_CELLS * grid.cell(), 2, seed, self.wrap).fill(grid)
    }

    /// Turns that noise into ribs. They show where the beds are tilted, which is where the strata are not plain.
    #[inline(always)]
    fn ribs(&self, rock: &mut Rock, strike: &[f32], folding: &[f32], cell_m: f32) {
        let count = STRIKE_UNIT_M / (RIB_SPACING_CELLS * cell_m);
        let shown = smoothstep_over(RIB_CELLS_M[0], cell_m) * smoothstep_over(RIB_CELLS_M[1], cell_m);
        for (rib, (strike, &folding)) in rock.ribs.iter_mut().zip(strike.iter().zip(folding)) {
            let across = strike * count + RIB_WANDER * *rib;
            *rib = shown
                * smoothstep_over(RIB_FOLDING, folding)
                * self.bands(across)
                * smoothstep_over(RIB_NOISE, *rib);
        }
    }

    /// Value noise along a line, from -1 to 1.
    #[inline(always)]
    fn bands(&self, along: f32) -> f32 {
        let random = |band: i32| {
            (scramble(band.cast_unsigned() ^ self.seed) >> 8).cast_signed() as f32 / (1 << 23) as f32 - 1.0
        };
        let (band, share) = split(along);
        lerp(random(band), random(band.wrapping_add(1)), ease(share))
    }

    #[inline(always)]
    fn add_grain(&self, hardness: &mut [f32], strike: &[f32], folding: &[f32], cell_m: f32) {
        for (count, doublings) in GRAIN {
            let doublings = doublings * smoothstep(1.0, 2.0, STRIKE_UNIT_M / count / cell_m);
            for ((hardness, strike), folding) in hardness.iter_mut().zip(strike).zip(folding) {
                *hardness += doublings * self.bands((strike + FOLDING_STRIKE * folding) * count);
            }
        }
    }

    #[inline(always)]
    fn slopes(&self, rock: &mut Rock, hardness: &[f32], uplift: &[f32]) {
        let cells = rock.hillside.iter_mut().zip(&mut rock.uplift).zip(&rock.alluvium);
        for (((hillside, grade), alluvium), (&hardness, &uplift)) in cells.zip(hardness.iter().zip(uplift)) {
            let (doublings, uplift) = (soft_limit(hardness, MAX_DOUBLINGS), max(uplift, MIN_UPLIFT));
            *hillside = HILLSIDE_GAIN
                * power(uplift, HILLSIDE_EXPONENT)
                * power(2.0, HILLSIDE_HARDNESS_SHARE * doublings);
            *grade = GRADE_GAIN
                * uplift
                * self.resistance
                * power(2.0, doublings + ALLUVIUM_DOUBLINGS * (0.5 - alluvium));
        }
    }

    /// Faults along the ranges let blocks down as basins, with steep fronts and wide floors.
    #[inline(always)]
    fn sink_basins(&self, rock: &mut Rock, [strike, folding, rugged]: [&[f32]; 3], cell_m: f32) {
        let front = max(BASIN_FRONT, cell_m * BASIN_BANDS / STRIKE_UNIT_M);
        let cells = rock.hillside.iter_mut().zip(&mut rock.uplift).zip(&mut rock.alluvium);
        let none = vec![0.0; if rugged.is_empty() { strike.len() } else { 0 }];
        let known = strike.iter().zip(folding).zip(if rugged.is_empty() { &none } else { rugged });
        for (((hillside, grade), alluvium), ((strike, folding), rugged)) in cells.zip(known) {
            let block = self.bands((strike + FOLDING_STRIKE * folding + BASIN_OFFSET) * BASIN_BANDS)
                + BASIN_BY_ALLUVIUM * (*alluvium - 0.5);
            let basin = (1.0 - rugged) * smoothstep(-front, front, block - BASIN_THRESHOLD);
            *hillside *= lerp(1.0, BASIN_HILLSIDE_SHARE, basin);
            *grade *= lerp(1.0, BASIN_GRADE_SHARE, basin);
            *alluvium = lerp(*alluvium, 1.0, basin);
        }
    }

    /// Also eases the hillsides under the slope of a cliff.
    #[inline(always)]
    fn add_strata(&self, hillside: &mut [f32], folding: &[f32], ground_m: &[f32], width: usize, cell_m: f32) {
        let (folds, grounds) = (neighbours(folding, width), neighbours(ground_m, width));
        let inner = width + 1..width + 1 + folds[0].len();
        let (folding, ground_m) = (&folding[inner.clone()], &ground_m[inner.clone()]);
        for (i, hillside) in hillside[inner].iter_mut().enumerate() {
            let per_m = 0.5 / cell_m;
            let dip = [(folds[1][i] - folds[0][i]) * per_m, (folds[3][i] - folds[2][i]) * per_m];
            let rise = [(grounds[1][i] - grounds[0][i]) * per_m, (grounds[3][i] - grounds[2][i]) * per_m];
            let with_dip = MODEL_SCALE_M as f32 * (dip[0] * rise[0] + dip[1] * rise[1]) / *hillside;
            let mut doublings = DIP_DOUBLINGS * soft_limit(with_dip, 1.0);
            let plainness = lerp(FAINTEST_STRATA, 1.0, smoothstep_over(STRATA_FOLDING, folding[i]));
            for (thickness_m, strength) in STRATA {
                let shown =
                    smoothstep_over(STRATA_CELLS, thickness_m / (cell_m * (*hillside + STRATA_SLOPE)));
                let layer = self.bands((ground_m[i] + FOLDING_M * folding[i]) / thickness_m);
                doublings += strength * plainness * shown * layer;
            }
            *hillside = soft_limit(*hillside * power(2.0, doublings), self.cliff_slope);
        }
    }

    /// Turns the softness from noise into coarseness.
    #[inline(always)]
    fn coarseness(&self, rock: &mut Rock, uplift: &[f32], ground_m: &[f32], cell_m: f32) {
        let [gullied, soft] = FINEST_VALLEY_M;
        let by_settings = 0.5 - self.gullies - SOFTNESS_BY_ROUGHNESS * self.roughness;
        let cells = rock.coarseness.iter_mut().zip(&mut rock.convexity);
        for ((value, convexity), (&uplift, &ground_m)) in cells.zip(uplift.iter().zip(ground_m)) {
            let by_uplift = lerp(SOFTNESS[0], SOFTNESS[1], smoothstep_over(SOFTNESS_UPLIFTS, uplift));
            let softness = saturate(by_uplift + SOFTNESS_NOISE * (*value - 0.5) + by_settings);
            let finest_m = max(
                gullied * power(soft / gullied, softness),
                self.finest_wavelength_m / VALLEYS_PER_WAVELENGTH,
            );
            let is_land = 1.0 - smoothstep_over(SEA_BED_DEPTHS_M, DATUM_M - ground_m);
            *value = min(cell_m / finest_m, MAX_COARSENESS * is_land * is_land);
            *convexity = lerp(CONVEXITY[0], CONVEXITY[1], softness);
        }
    }
}
