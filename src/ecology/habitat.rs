//! How densely plants grow on a piece of ground, and of which kind and size they are.

use super::{
    biome::{Biome, Cover},
    plant::PlantKind,
};
use crate::{
    erosion::Relief,
    noise::{
        Grid,
        math::{lerp, smoothstep},
    },
    world::World,
};

/// The cell of the ground that decides where plants stand, in metres.
pub(crate) const PLANT_CELL_M: f64 = 4.0;
/// The side of a candidate's square, in metres: the spacing of the densest forest.
pub(super) const SPACING_M: f64 = 6.4;
/// The cosine of the steepest slope that anything stands on: 42°.
const STEEPEST: f32 = 0.743;
/// How far above nearby water the ground must be, in metres.
const FREEBOARD_M: f32 = 0.6;
/// How far from the mouth of a cave it must be, in metres.
const CAVE_MARGIN_M: f32 = 4.0;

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
    /// The share of candidates that grow at a sample. Spacings are in metres.
    pub(super) fn chance(&self, storey: Storey, sample: usize) -> f32 {
        use Biome::*;
        let is_wet = self.relief.water_level[sample] + FREEBOARD_M > self.relief.height[sample];
        let is_hollow = self.openings.get(sample).is_some_and(|&metres| metres < CAVE_MARGIN_M);
        if is_wet || is_hollow || (self.normal[sample][1] < STEEPEST && !self.stepped) {
            return 0.0;
        }
        let (cover, biome) = (self.cover[sample], self.biome[sample]);
        let is_hot = self.temperature[sample] > self.world.biomes.hot_above as f32;
        let spaced = |metres: f32| (SPACING_M as f32 / metres) * (SPACING_M as f32 / metres);
        match storey {
            Storey::Trees => {
                let open_ground = match biome {
                    Grassland => spaced(lerp(
                        130.0,
                        26.0,
                        self.relief.wetness[sample].max(cover.forest * 2.0).min(1.0),
                    )),
                    Shrubland => spaced(48.0),
                    SubtropicalDesert => spaced(42.0),
                    Beach if is_hot => spaced(15.0),
                    Ocean | Beach | Snow | Scorched | TemperateDesert => return 0.0,
                    _ => 0.0,
                };
                let closed_forest = match biome {
                    Taiga => SPACING_M as f32,
                    TemperateRainForest | TropicalRainForest => 7.4,
                    _ => 8.2,
                };
                open_ground.max(smoothstep(0.2, 0.75, cover.forest) * spaced(closed_forest))
            }
            Storey::Undergrowth => match biome {
                Ocean => 0.0,
                Shrubland => spaced(9.0),
                TemperateDesert | Scorched | BareRock => spaced(13.0),
                Tundra | SubtropicalDesert => spaced(17.0),
                Grassland => spaced(lerp(34.0, 9.0, (cover.forest * 2.5 + cover.rock * 2.0).min(1.0))),
                Beach | Snow => spaced(60.0),
                _ => spaced(10.0),
            },
        }
    }

    pub(super) fn kind(&self, storey: Storey, sample: usize, luck: f32) -> PlantKind {
        use Biome::*;
        let (biome, temperature) = (self.biome[sample], self.temperature[sample]);
        if storey == Storey::Undergrowth {
            let stony = match biome {
                Scorched | BareRock | Snow | Beach => 2.0,
                Tundra => 0.7,
                SubtropicalDesert | TemperateDesert => 0.35,
                _ => 0.14 + 2.0 * self.cover[sample].rock,
            };
            return if luck < stony { PlantKind::Boulder } else { PlantKind::Shrub };
        }
        let (cool, hot) = (self.world.biomes.cool_below as f32, self.world.biomes.hot_above as f32);
        let rainy = if biome == TemperateRainForest { 0.45 } else { 0.06 };
        match biome {
            SubtropicalDesert if self.relief.wetness[sample] < 0.5 => PlantKind::Cactus,
            SubtropicalDesert | Beach => PlantKind::Palm,
            TropicalRainForest | TropicalSeasonalForest if luck < 0.3 => PlantKind::Palm,
            _ if temperature < hot && luck <= smoothstep(cool + 4.0, cool - 1.0, temperature).max(rainy) => {
                PlantKind::Conifer
            }
            _ => PlantKind::Broadleaf,
        }
    }

    pub(super) fn height_of(&self, kind: PlantKind, sample: usize, luck: f32) -> f32 {
        let [least, greatest] = kind.heights();
        match kind {
            PlantKind::Boulder => lerp(least, greatest, luck * luck * luck * luck),
            PlantKind::Conifer | PlantKind::Broadleaf => {
                // Trees dwindle towards the tree line, and on dry ground.
                let tree_line = self.world.biomes.cold_below as f32;
                let warmth = smoothstep(tree_line - 2.0, tree_line + 4.0, self.temperature[sample]);
                lerp(least, greatest, luck)
                    * lerp(0.45, 1.0, warmth)
                    * lerp(0.72, 1.12, self.moisture[sample])
            }
            _ => lerp(least, greatest, luck),
        }
    }
}
