//! Which biomes grow under which conditions: a Whittaker diagram of temperature and moisture.
//!
//! The sea, steep rock, snow and beaches override it, in that order. Every border is a smoothstep, so each
//! sample has a weight for every biome, and its colour and cover are the weighted means.

use super::biome::{Biome, Cover};
use crate::{
    noise::{
        math::{ease, max},
        vectorised,
    },
    world::World,
};

impl Biome {
    /// The biome of flat, dry land at a temperature in °C and a moisture from 0 to 1.
    pub fn of_climate(world: &World, temperature: f32, moisture: f32) -> Self {
        let conditions = Conditions {
            height: &[f32::MAX],
            normal_y: &[1.0],
            moisture: &[moisture],
            temperature: &[temperature],
            clearings: &[],
        };
        BiomeRules::new(world).classify(&conditions).biome[0]
    }
}

/// What decides the biome at each of a run of samples.
pub(crate) struct Conditions<'a> {
    /// In metres.
    pub(crate) height: &'a [f32],
    /// The normal's vertical part, which is the cosine of the slope.
    pub(crate) normal_y: &'a [f32],
    /// From 0 to 1.
    pub(crate) moisture: &'a [f32],
    /// In °C.
    pub(crate) temperature: &'a [f32],
    /// The share of any forest that is meadow instead. Empty stands for zeros.
    pub(crate) clearings: &'a [f32],
}

pub(crate) struct Classified {
    pub(crate) biome: Vec<Biome>,
    /// Blended, in linear RGB.
    pub(crate) colour: Vec<[f32; 3]>,
    pub(crate) cover: Vec<Cover>,
}

// The widths of the borders at a `biomes.blend` of 1.
const MOISTURE_BLEND: f64 = 0.3;
/// Where the wind brings the rain, a desert's border is this many times as wide, as steppe.
const STEPPE_WIDENING: f64 = 2.6;
const TEMPERATURE_BLEND_C: f64 = 7.0;
const SLOPE_BLEND_RADIANS: f64 = 0.6;
/// The sea bed's border lies wholly under the sea's level.
const SEA_BED_BLEND_M: f64 = 20.0;
/// As a multiple of the beach's height.
const BEACH_BLEND: f64 = 2.0;

/// The share of sand in the hot desert of a world with landforms. Only dunes are all sand there.
const STONY_DESERT_SAND: f32 = 0.75;

/// Samples classified at once, so that the loops are SIMD.
const BLOCK: usize = 64;
/// The biomes of climate. Those after them belong to landforms.
const BIOME_COUNT: usize = Biome::Glacier as usize;
type Block<T = f32> = [T; BLOCK];

/// A soft threshold.
#[derive(Clone, Copy, Debug)]
struct Border {
    at: f32,
    /// One over the width of the transition.
    per_width: f32,
}

impl Border {
    fn new(at: f64, width: f64) -> Self {
        Self { at: at as f32, per_width: (1.0 / width.max(1.0e-4)) as f32 }
    }

    /// From 0 well below the border to 1 well above.
    #[inline(always)]
    fn share(self, value: f32) -> f32 {
        ease((value - self.at) * self.per_width + 0.5)
    }
}

/// The biomes of each band of temperature, coldest first, and in each from dry to wet.
const BANDS: [&[Biome]; 5] = {
    use Biome::*;
    [
        &[Snow],
        &[Scorched, BareRock, Tundra],
        &[TemperateDesert, Shrubland, Taiga],
        &[TemperateDesert, Grassland, DeciduousForest, TemperateRainForest],
        &[SubtropicalDesert, Grassland, TropicalSeasonalForest, TropicalRainForest],
    ]
};

#[derive(Debug)]
pub(crate) struct BiomeRules {
    sea_level_m: f32,
    sea_bed: Border,
    beach: Border,
    gentle_slope: Border,
    temperature: [Border; 4],
    moisture: [Vec<Border>; 5],
    /// Each biome's linear RGB, then its cover.
    traits: [[f32; 7]; BIOME_COUNT],
}

impl BiomeRules {
    pub(crate) fn new(world: &World) -> Self {
        let (settings, sea) = (&world.biomes, world.sea_level_m());
        let blend = settings.blend;
        let (sin, cos) = libm::sincos(settings.rock_slope.to_radians());
        let width = |index: usize| {
            MOISTURE_BLEND * blend * if index == 0 && world.has_wind_rain() { STEPPE_WIDENING } else { 1.0 }
        };
        let borders = |list: &[f64]| {
            list.iter().enumerate().map(|(index, &at)| Border::new(at, width(index))).collect()
        };
        let warmth = |at: f64| Border::new(at, TEMPERATURE_BLEND_C * blend);
        Self {
            sea_level_m: sea as f32,
            sea_bed: Border::new(sea - SEA_BED_BLEND_M / 2.0 * blend, SEA_BED_BLEND_M * blend),
            beach: Border::new(sea + settings.beach, BEACH_BLEND * blend * settings.beach),
            gentle_slope: Border::new(cos, SLOPE_BLEND_RADIANS * blend * sin),
            temperature: [settings.snow_below, settings.cold_below, settings.cool_below, settings.hot_above]
                .map(warmth),
            moisture: [&[][..], &settings.cold, &settings.cool, &settings.mild, &settings.hot].map(borders),
            traits: std::array::from_fn(|code| {
                let biome = Biome::ALL[code];
                let ([red, green, blue], [snow, rock, sand, forest]) =
                    (biome.colour(&world.palette).to_linear(), biome.cover());
                let is_stony = biome == Biome::SubtropicalDesert && world.has_landforms();
                [red, green, blue, snow, rock, if is_stony { STONY_DESERT_SAND } else { sand }, forest]
            }),
        }
    }

    pub(crate) fn classify(&self, conditions: &Conditions) -> Classified {
        let count = conditions.height.len();
        let mut out = Classified {
            biome: Vec::with_capacity(count),
            colour: Vec::with_capacity(count),
            cover: Vec::with_capacity(count),
        };
        for start in (0..count).step_by(BLOCK) {
            let filled = BLOCK.min(count - start);
            let inputs =
                [conditions.height, conditions.normal_y, conditions.moisture, conditions.temperature].map(
                    |values| {
                        let mut block = [0.0; BLOCK];
                        block[..filled].copy_from_slice(&values[start..start + filled]);
                        block
                    },
                );
            let (codes, [red, green, blue, snow, rock, sand, forest]) = vectorised!({
                let mut weights = self.weights(&inputs);
                if let Some(clearings) = conditions.clearings.get(start..start + filled) {
                    clear(&mut weights, clearings);
                }
                self.mix(&weights)
            });
            // The ocean is decided by height alone, so that it ends exactly at the shore.
            let biome = |i: usize| {
                if inputs[0][i] < self.sea_level_m { Biome::Ocean } else { Biome::ALL[codes[i] as usize] }
            };
            out.biome.extend((0..filled).map(biome));
            out.colour.extend((0..filled).map(|i| [red[i], green[i], blue[i]]));
            out.cover.extend((0..filled).map(|i| Cover {
                snow: snow[i],
                rock: rock[i],
                sand: sand[i],
                forest: forest[i],
                ice: 0.0,
            }));
        }
        out
    }

    /// Each border takes its share of what the ones before have left, so the weights sum to one.
    #[inline(always)]
    fn weights(&self, [height, normal_y, moisture, temperature]: &[Block; 4]) -> [Block; BIOME_COUNT] {
        let mut weights = [[0.0; BLOCK]; BIOME_COUNT];
        let mut remaining = [1.0; BLOCK];
        take_below(self.sea_bed, height, &mut remaining, &mut weights[Biome::Ocean as usize]);
        take_below(self.gentle_slope, normal_y, &mut remaining, &mut weights[Biome::BareRock as usize]);
        for (band, biomes) in BANDS.iter().enumerate() {
            let mut in_band = [0.0; BLOCK];
            match self.temperature.get(band) {
                Some(&border) => take_below(border, temperature, &mut remaining, &mut in_band),
                None => in_band = remaining,
            }
            for (&border, &biome) in self.moisture[band].iter().zip(*biomes) {
                take_below(border, moisture, &mut in_band, &mut weights[biome as usize]);
            }
            let wettest = &mut weights[biomes[biomes.len() - 1] as usize];
            wettest.iter_mut().zip(in_band).for_each(|(weight, rest)| *weight += rest);
            // The beach is taken after the first band, so that snow can cover it.
            if band == 0 {
                take_below(self.beach, height, &mut remaining, &mut weights[Biome::Beach as usize]);
            }
        }
        weights
    }

    /// The code of the strongest biome on land, and the weighted traits.
    #[inline(always)]
    fn mix(&self, weights: &[Block; BIOME_COUNT]) -> (Block<u32>, [Block; 7]) {
        let mut codes = [0; BLOCK];
        for (i, code) in codes.iter_mut().enumerate() {
            // Kept in registers: in arrays they would compile to masked stores, which are slow on AMD's processors.
            let (mut leader, mut strongest) = (0, -1.0);
            for (biome, weight) in (1..).zip(&weights[1..]) {
                leader = if weight[i] > strongest { biome } else { leader };
                strongest = max(weight[i], strongest);
            }
            *code = leader;
        }
        let mut mixed = [[0.0; BLOCK]; 7];
        for (weight, traits) in weights.iter().zip(&self.traits) {
            // Most blocks hold only a few biomes.
            if weight.iter().fold(0, |bits, weight| bits | weight.to_bits()) == 0 {
                continue;
            }
            for (sums, value) in mixed.iter_mut().zip(traits) {
                sums.iter_mut().zip(weight).for_each(|(sum, weight)| *sum += weight * value);
            }
        }
        (codes, mixed)
    }
}

/// Moves a share of each forest to grassland.
#[inline(always)]
fn clear(weights: &mut [Block; BIOME_COUNT], clearings: &[f32]) {
    use Biome::*;
    let (mut shares, mut cleared) = ([0.0; BLOCK], [0.0; BLOCK]);
    shares[..clearings.len()].copy_from_slice(clearings);
    for forest in [Taiga, DeciduousForest, TemperateRainForest, TropicalSeasonalForest, TropicalRainForest] {
        for ((weight, cleared), share) in weights[forest as usize].iter_mut().zip(&mut cleared).zip(shares) {
            *cleared += *weight * share;
            *weight -= *weight * share;
        }
    }
    weights[Grassland as usize].iter_mut().zip(cleared).for_each(|(weight, cleared)| *weight += cleared);
}

/// Moves the share of `remaining` that lies below the border into `taken`.
#[inline(always)]
fn take_below(border: Border, values: &Block, remaining: &mut Block, taken: &mut Block) {
    for i in 0..BLOCK {
        let above = remaining[i] * border.share(values[i]);
        taken[i] += remaining[i] - above;
        remaining[i] = above;
    }
}
