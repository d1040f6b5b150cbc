//! Where trees, shrubs and boulders stand.
//!
//! Each layer is a jittered grid over the whole world, with one candidate in every square. A
//! candidate's place and luck come from its square's hash, and the ground under it decides
//! whether it grows, so it is the same whichever region asks.

use super::{Biome, Cover};
use crate::{
    erosion::Relief,
    noise::{
        Grid, Wrap, derive_seed, hash_cell,
        math::{lerp, smoothstep},
    },
    world::World,
};

/// The cell of the ground that decides where plants stand, in metres.
pub(crate) const PLANT_CELL_M: f64 = 4.0;
/// The side of a candidate's square, in metres: the spacing of the densest forest.
const SPACING_M: f64 = 6.4;
/// The share of its square that a candidate may stand in. The rest keeps neighbours apart.
const JITTER: f64 = 0.75;
/// The cosine of the steepest slope that anything stands on: 42°.
const STEEPEST: f32 = 0.743;
/// How far above nearby water the ground must be, in metres.
const FREEBOARD_M: f32 = 0.6;

/// How far from the mouth of a cave it must be, in metres.
const CAVE_MARGIN_M: f32 = 4.0;

/// What stands on the ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PlantKind {
    /// Spruce, fir or pine.
    Conifer,
    /// A tree with a round crown.
    Broadleaf,
    /// A palm.
    Palm,
    /// A tall cactus.
    Cactus,
    /// A bush.
    Shrub,
    /// A loose rock.
    Boulder,
}

impl PlantKind {
    /// Its name in files, such as `conifer`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Conifer => "conifer",
            Self::Broadleaf => "broadleaf",
            Self::Palm => "palm",
            Self::Cactus => "cactus",
            Self::Shrub => "shrub",
            Self::Boulder => "boulder",
        }
    }

    /// The least and the greatest height, in metres.
    fn heights(self) -> [f32; 2] {
        match self {
            Self::Conifer => [13.0, 31.0],
            Self::Broadleaf => [11.0, 23.0],
            Self::Palm => [9.0, 18.0],
            Self::Cactus => [2.5, 7.5],
            Self::Shrub => [0.9, 2.8],
            Self::Boulder => [0.4, 3.4],
        }
    }
}

/// One tree, shrub or boulder.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plant {
    /// What it is.
    pub kind: PlantKind,
    /// Metres east.
    pub x: f64,
    /// The ground's height under it, in metres.
    pub y: f32,
    /// Metres south.
    pub z: f64,
    /// How tall it is, in metres.
    pub height_m: f32,
    /// Its turn about the vertical, in degrees.
    pub turn_deg: f32,
    /// From 0 for the darkest and coolest of its kind to 1 for the lightest and warmest.
    pub tint: f32,
    /// A random number that picks among the shapes of its kind.
    pub variant: u8,
}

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

/// One direction of the grid of candidates. In a wrapping world a whole number fits the period.
struct Axis {
    spacing: f64,
    squares_per_period: Option<i64>,
}

impl Axis {
    fn new(period: Option<f64>) -> Self {
        let squares = period.map(|period| (period / SPACING_M).round());
        let spacing = period.zip(squares).map_or(SPACING_M, |(period, squares)| period / squares);
        Self { spacing, squares_per_period: squares.map(|squares| squares as i64) }
    }

    /// The squares that touch a span, each with the number that its hash is made from.
    fn squares(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, i64)> {
        let squares = (from / self.spacing).floor() as i64..=(to / self.spacing).floor() as i64;
        squares.map(|square| {
            (square as f64, self.squares_per_period.map_or(square, |count| square.rem_euclid(count)))
        })
    }

    fn place(&self, square: f64, luck: f32) -> f64 {
        (square + 0.5 + (f64::from(luck) - 0.5) * JITTER) * self.spacing
    }
}

impl Habitat<'_> {
    /// Adds the plants from the grid's north-west sample up to, but not on, its last row and
    /// column. `share` below 1 keeps only that share of them, for distant views.
    pub(crate) fn scatter(&self, storey: Storey, share: f32, plants: &mut Vec<Plant>) {
        let settings = &self.world.plants;
        let density = settings.density as f32 * share;
        if density <= 0.0 {
            return;
        }
        let seed = derive_seed(self.world.seed.bits(), 0x706c_616e + storey as u64);
        let wrap = Wrap::new(&self.world.wrap);
        let (across, down) = (Axis::new(wrap.period(0)), Axis::new(wrap.period(1)));
        let (grid, width) = (self.grid, self.grid.width());
        let [west, north] = grid.origin();
        let (east, south) = (grid.x(width - 1), grid.z(grid.height() - 1));
        let chances: Vec<f32> = (0..grid.len()).map(|sample| self.chance(storey, sample) * density).collect();
        let best = chances.iter().copied().fold(0.0, f32::max);
        if best <= 0.0 {
            return;
        }
        let columns: Vec<_> = across.squares(west, east).collect();
        let per_cell = 1.0 / grid.cell();
        for (row, row_number) in down.squares(north, south) {
            for &(column, column_number) in &columns {
                let bits = hash_cell(seed, column_number, row_number);
                let luck = f32::from((bits >> 48) as u16) / 65536.0;
                let byte = |index: u32| f32::from((bits >> (8 * index)) as u8) / 255.0;
                let (x, z) = (across.place(column, byte(0)), down.place(row, byte(1)));
                if luck >= best || !(west..east).contains(&x) || !(north..south).contains(&z) {
                    continue;
                }
                let (i, j) = ((x - west) * per_cell, (z - north) * per_cell);
                let first = (j as usize).min(grid.height() - 2) * width + (i as usize).min(width - 2);
                let corners = [first, first + 1, first + width, first + width + 1];
                if corners.iter().any(|&corner| luck >= chances[corner]) {
                    continue;
                }
                let heights @ [a, b, c, d] = corners.map(|corner| self.relief.height[corner]);
                if self.stepped && heights != [a; 4] {
                    continue;
                }
                let (right, below) = ((i - (i as usize) as f64) as f32, (j - (j as usize) as f64) as f32);
                let kind = self.kind(storey, first, byte(2));
                plants.push(Plant {
                    kind,
                    x,
                    y: lerp(lerp(a, b, right), lerp(c, d, right), below),
                    z,
                    height_m: self.height_of(kind, first, byte(3)) * settings.size as f32,
                    turn_deg: byte(4) * 358.6,
                    tint: byte(5),
                    variant: (bits >> 48) as u8,
                });
            }
        }
    }

    /// The share of candidates that grow at a sample. Spacings are in metres.
    fn chance(&self, storey: Storey, sample: usize) -> f32 {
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

    fn kind(&self, storey: Storey, sample: usize, luck: f32) -> PlantKind {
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

    fn height_of(&self, kind: PlantKind, sample: usize, luck: f32) -> f32 {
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
