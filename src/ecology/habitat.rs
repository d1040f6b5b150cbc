//! How densely plants grow on a piece of ground, and of which kind and size they are.

use super::{
    biome::{Biome, Cover},
    plant::PlantKind,
    stands::Stand,
};
use crate::{
    erosion::{Overlay, Relief},
    noise::{
        Grid,
        math::{lerp, smoothstep_over},
    },
    world::World,
};

/// The side of a candidate's square, in metres: the spacing of the densest forest.
pub(super) const SPACING_M: f64 = 6.4;
/// The cosine of the steepest slope that anything stands on: 42°.
const MIN_NORMAL_Y: f32 = 0.743;
/// How far above nearby water the ground must be, in metres.
const FREEBOARD_M: f32 = 0.6;
/// Nothing stands where finer detail would leave it this far over the ground or in it.
const MAX_UNRESOLVED_M: f32 = 0.8;
/// Nor where more than this share of the ground is cleared.
const MAX_CLEARED: f32 = 0.3;
/// How far from the mouth of a cave it must be, in metres.
const CAVE_MARGIN_M: f32 = 4.0;

/// Forest closes as `Cover::forest` crosses this range.
const FOREST_CLOSING: [f32; 2] = [0.2, 0.75];
/// How strongly a share of forest or rock nearby thickens the plants of grassland.
const GRASSLAND_TREES_PER_FOREST: f32 = 2.0;
const GRASSLAND_SHRUBS_PER_FOREST: f32 = 2.5;
const GRASSLAND_SHRUBS_PER_ROCK: f32 = 2.0;
/// Mean distances between trees. On grassland, where it is driest and where it is wettest.
const GRASSLAND_TREE_SPACING_M: [f32; 2] = [130.0, 26.0];
const SHRUBLAND_TREE_SPACING_M: f32 = 48.0;
const CACTUS_SPACING_M: f32 = 42.0;
const PALM_SPACING_M: f32 = 15.0;
const FOREST_SPACING_M: f32 = 8.2;
const RAIN_FOREST_SPACING_M: f32 = 7.4;
/// Mean distances between shrubs and boulders.
const THICKET_SPACING_M: f32 = 9.0;
const UNDERSTOREY_SPACING_M: f32 = 10.0;
const STONY_SPACING_M: f32 = 13.0;
const SPARSE_SPACING_M: f32 = 17.0;
const MEADOW_SPACING_M: f32 = 34.0;
const BARREN_SPACING_M: f32 = 60.0;
/// The shares of those that are boulders.
const TUNDRA_BOULDER_SHARE: f32 = 0.7;
const DESERT_BOULDER_SHARE: f32 = 0.35;
/// On other ground, the share of the undergrowth that is boulders is `BASE + PER_ROCK * Cover::rock`.
const BOULDER_BASE_SHARE: f32 = 0.14;
const BOULDER_SHARE_PER_ROCK: f32 = 2.0;
/// From this wetness, a desert has palms instead of cacti.
const OASIS_WETNESS: f32 = 0.5;
const TROPICAL_PALM_SHARE: f32 = 0.3;
/// The least share of conifers in temperate rain forest, and elsewhere.
const RAIN_FOREST_CONIFER_SHARE: f32 = 0.45;
const MIN_CONIFER_SHARE: f32 = 0.06;
/// Conifers take over across this range of °C from `biomes.cool_below`.
const CONIFER_OFFSETS_C: [f32; 2] = [4.0, -1.0];
/// Trees grow to full height across this range of °C from the tree line, `biomes.cold_below`.
const TREE_LINE_OFFSETS_C: [f32; 2] = [-2.0, 4.0];
/// Factors on a tree's height: at the tree line, and on the driest and wettest ground.
const TREE_LINE_SIZE: f32 = 0.45;
const DRY_SIZE: f32 = 0.72;
const WET_SIZE: f32 = 1.12;
/// The share of the first that `plants.stands` takes away.
const STAND_STUNTING: f32 = 0.8;

/// The two grids of candidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storey {
    Trees,
    Undergrowth,
}

/// The ground over a grid whose samples lie on multiples of its cell.
pub(crate) struct Habitat<'a> {
    pub(crate) world: &'a World,
    pub(crate) grid: &'a Grid,
    pub(crate) relief: &'a Relief,
    pub(crate) normal: &'a [[f32; 3]],
    pub(crate) temperature: &'a [f32],
    pub(crate) moisture: &'a [f32],
    pub(crate) biome: &'a [Biome],
    pub(crate) cover: &'a [Cover],
    /// Metres from each sample to a cave. Empty where that is not known.
    pub(crate) openings: &'a [f32],
    /// The ground is in hard steps, so only their flat tops can be stood on.
    pub(crate) stepped: bool,
}

impl Habitat<'_> {
    /// The share of candidates that grow at a sample. The numbers below are mean spacings, in metres.
    pub(super) fn chance(&self, storey: Storey, sample: usize) -> f32 {
        use Biome::*;
        let is_wet = self.relief.water_level[sample] + FREEBOARD_M > self.relief.height[sample];
        let is_near_cave = self.openings.get(sample).is_some_and(|&metres| metres < CAVE_MARGIN_M);
        let is_uneven = self.relief.overlays.at(Overlay::Unresolved, sample) > MAX_UNRESOLVED_M;
        let is_cleared = self.relief.overlays.at(Overlay::Cleared, sample) > MAX_CLEARED;
        if is_wet
            || is_near_cave
            || is_uneven
            || is_cleared
            || (self.normal[sample][1] < MIN_NORMAL_Y && !self.stepped)
        {
            return 0.0;
        }
        let (cover, biome) = (self.cover[sample], self.biome[sample]);
        let is_hot = self.temperature[sample] > self.world.biomes.hot_above as f32;
        let spaced_m = |metres: f32| (SPACING_M as f32 / metres) * (SPACING_M as f32 / metres);
        match storey {
            Storey::Trees => {
                let open_ground = match biome {
                    Grassland => spaced_m(lerp(
                        GRASSLAND_TREE_SPACING_M[0],
                        GRASSLAND_TREE_SPACING_M[1],
                        self.relief.wetness[sample].max(cover.forest * GRASSLAND_TREES_PER_FOREST).min(1.0),
                    )),
                    Shrubland => spaced_m(SHRUBLAND_TREE_SPACING_M),
                    SubtropicalDesert => spaced_m(CACTUS_SPACING_M),
                    Beach if is_hot => spaced_m(PALM_SPACING_M),
                    Ocean | Beach | Snow | Scorched | TemperateDesert | Glacier | Dunes | SaltFlat => {
                        return 0.0;
                    }
                    _ => 0.0,
                };
                let forest_spacing_m = match biome {
                    Taiga => SPACING_M as f32,
                    TemperateRainForest | TropicalRainForest => RAIN_FOREST_SPACING_M,
                    _ => FOREST_SPACING_M,
                };
                open_ground.max(smoothstep_over(FOREST_CLOSING, cover.forest) * spaced_m(forest_spacing_m))
            }
            Storey::Undergrowth => match biome {
                Ocean | Glacier | Dunes | SaltFlat => 0.0,
                Shrubland => spaced_m(THICKET_SPACING_M),
                TemperateDesert | Scorched | BareRock => spaced_m(STONY_SPACING_M),
                Tundra | SubtropicalDesert => spaced_m(SPARSE_SPACING_M),
                Grassland => spaced_m(lerp(
                    MEADOW_SPACING_M,
                    THICKET_SPACING_M,
                    (cover.forest * GRASSLAND_SHRUBS_PER_FOREST + cover.rock * GRASSLAND_SHRUBS_PER_ROCK)
                        .min(1.0),
                )),
                Beach | Snow => spaced_m(BARREN_SPACING_M),
                _ => spaced_m(UNDERSTOREY_SPACING_M),
            },
        }
    }

    /// `random` runs from 0 to 1. A tree that is like its stand comes with that.
    pub(super) fn kind(&self, storey: Storey, sample: usize, random: f32, like: Option<Stand>) -> PlantKind {
        use Biome::*;
        let (biome, temperature) = (self.biome[sample], self.temperature[sample]);
        if storey == Storey::Undergrowth {
            let boulder_share = match biome {
                Scorched | BareRock | Snow | Beach => f32::INFINITY,
                Tundra => TUNDRA_BOULDER_SHARE,
                SubtropicalDesert | TemperateDesert => DESERT_BOULDER_SHARE,
                _ => BOULDER_BASE_SHARE + BOULDER_SHARE_PER_ROCK * self.cover[sample].rock,
            };
            return if random < boulder_share { PlantKind::Boulder } else { PlantKind::Shrub };
        }
        let (cool, hot) = (self.world.biomes.cool_below as f32, self.world.biomes.hot_above as f32);
        let least_share =
            if biome == TemperateRainForest { RAIN_FOREST_CONIFER_SHARE } else { MIN_CONIFER_SHARE };
        let conifer_share =
            smoothstep_over(CONIFER_OFFSETS_C.map(|offset| cool + offset), temperature).max(least_share);
        let is_conifer = like.map_or(random <= conifer_share, |stand| {
            stand.kind_random() <= Stand::conifer_share(conifer_share)
        });
        match biome {
            SubtropicalDesert if self.relief.wetness[sample] < OASIS_WETNESS => PlantKind::Cactus,
            SubtropicalDesert | Beach => PlantKind::Palm,
            TropicalRainForest | TropicalSeasonalForest if random < TROPICAL_PALM_SHARE => PlantKind::Palm,
            _ if temperature < hot && is_conifer => PlantKind::Conifer,
            _ => PlantKind::Broadleaf,
        }
    }

    /// In metres. `random` runs from 0 to 1.
    pub(super) fn height_of(&self, kind: PlantKind, sample: usize, random: f32) -> f32 {
        let [least, greatest] = kind.heights();
        match kind {
            // The fourth power makes large boulders rare.
            PlantKind::Boulder => lerp(least, greatest, random * random * random * random),
            PlantKind::Conifer | PlantKind::Broadleaf => {
                // Trees dwindle towards the tree line, and on dry ground.
                let tree_line = self.world.biomes.cold_below as f32;
                let warmth = smoothstep_over(
                    TREE_LINE_OFFSETS_C.map(|offset| tree_line + offset),
                    self.temperature[sample],
                );
                lerp(least, greatest, random)
                    * lerp(
                        TREE_LINE_SIZE * (1.0 - STAND_STUNTING * self.world.plants.stands as f32),
                        1.0,
                        warmth,
                    )
                    * lerp(DRY_SIZE, WET_SIZE, self.moisture[sample])
            }
            _ => lerp(least, greatest, random),
        }
    }
}

/// No plant of this world is taller.
#[cfg(feature = "renderer")]
pub(crate) fn tallest_plant_m(world: &World) -> f32 {
    let is_planted = world.has_plants();
    f32::from(is_planted) * PlantKind::Conifer.heights()[1] * WET_SIZE * world.plants.size as f32
}
