//! One tile of a tier, made from the tier before.
//!
//! 1. The older streams are split, and their valley floors are drawn.
//! 2. The hillsides between them are solved.
//! 3. The gullies that drain enough become streams for the next tier.

use glam::Vec2;

use super::{
    field::{Field, Layer},
    floors::{self, Floors},
    geology::Rock,
    hillsides::Hillsides,
    landforms::{
        self,
        salt_flats::Playas,
        waterfalls::{self, Waterfall},
    },
    layout::{TILE_OVERLAP, TILE_PADDING},
    parameters::Parameters,
    provinces::{Locale, Province},
    raster::{nearest_cell, slopes},
    reach::{Reach, sort_by_water},
    splitting::Splitter,
    streams::Streams,
    survey::Surveyed,
    tributaries::Tributaries,
    valleys,
};
use crate::{
    erosion::cache::Cached,
    noise::{derive_seed, hash_cell, math::max, vectorised},
};

/// Tells the tiles' random numbers from the model's others. The tier is added to it.
const SEED_PURPOSE: u64 = 100;

pub(super) struct Tile {
    /// Over the core and the overlap.
    pub(super) field: Field,
    /// Those that it owns. Places count from the corner of its core, and may lie in its padding.
    pub(super) reaches: Vec<Reach>,
    /// How many of them came from the tier before. These are first, and sorted by water.
    pub(super) inherited: usize,
    /// Only the tier of landmarks has any. Their places count as the reaches' do.
    pub(super) waterfalls: Vec<Waterfall>,
}

impl Cached for Tile {
    fn bytes(&self) -> usize {
        self.field.bytes() + size_of_val(self.reaches.as_slice()) + size_of_val(self.waterfalls.as_slice())
    }
}

impl Tile {
    /// `field` is the tier before, refined over the padded tile. `older` are that tier's reaches there, with
    /// places in this tier's cells from the field's corner, and `is_owned` tells which are this tile's.
    pub(super) fn new(
        parameters: &Parameters,
        (tier, index): (u32, [i64; 2]),
        mut field: Field,
        locale: &Locale,
        (older, is_owned): (&[Reach], &[bool]),
        surveyed: Option<&Surveyed>,
    ) -> Self {
        let Parameters { layout, tectonics, geology, river_width, spring_km2, .. } = parameters;
        let (grid, size, cell_m) =
            (layout.grid(tier, field.window), field.window.size, layout.cell_m(tier) as f32);
        let before = field.ground(2.0 * cell_m);
        let mut rugged = field[Layer::Raised].clone();
        surveyed.inspect(|surveyed| surveyed.add_rugged(&mut rugged, &before, size[0], cell_m));
        let mut rock = geology.rock(tectonics, &grid, [&field[Layer::Uplift], &before, &rugged]);
        landforms::shape_rock(&mut rock, locale, cell_m);
        let noise = parameters.tier_noise(tier).fill(&grid);

        valleys::draw(&mut field[Layer::Valley], older, size, cell_m);
        valleys::shape(&mut rock, &field[Layer::Valley]);
        vectorised!(uphold(&mut rock.hillside, &before, size[0], cell_m));
        surveyed.inspect(|surveyed| surveyed.shape_rock(&mut rock, &before, size[0], cell_m));
        let [reaches, mut owned] =
            Splitter { parameters, hillside: &rock.hillside, size, cell_m, surveyed }.split(older, is_owned);
        Floors {
            noise: &noise,
            hillside: &rock.hillside,
            glaciated: &locale.shares[Province::Glaciated],
            size,
            cell_m,
            river_width: *river_width,
        }
        .draw(&mut field, &reaches);
        let mut hillsides = Hillsides::new(&rock, &before, size, cell_m);
        hillsides.pin(&field, &reaches, *spring_km2);
        let (mut heights, area) = hillsides.solve(&before, &noise);
        surveyed.inspect(|surveyed| surveyed.restore(&mut heights, &before, size[0]));

        sort_by_water(&mut owned);
        let inherited = owned.len();
        if tier < layout.finest_tier {
            let seed =
                hash_cell(derive_seed(parameters.seed, SEED_PURPOSE + u64::from(tier)), index[0], index[1]);
            let tributaries = Tributaries {
                field: &field,
                heights: &heights,
                hillsides: &hillsides,
                reaches: &reaches,
                rock: &rock,
                locale,
                spring_km2: *spring_km2,
                cell_m,
                seed,
            };
            let mut cells = tributaries.find();
            if let Some(surveyed) = surveyed {
                owned.extend(surveyed.take_tributaries(&mut cells, cell_m, seed));
            }
            let streams = Streams { parameters, rock: &rock, locale, cell_m, seed };
            owned.extend(streams.reaches(&cells, &Playas::default()));
        } else {
            Layer::FOR_TIERS.into_iter().for_each(|layer| field[layer].clear());
        }

        let area_km2 = |(cells, &reach): (&f32, &u32)| {
            reaches
                .get(reach as usize)
                .map_or(cells * cell_m * cell_m / 1.0e6, |reach| reach.ends[0].area_km2)
        };
        field[Layer::Area] = area.iter().zip(&hillsides.nearest_reach).map(area_km2).collect();
        field[Layer::Ruggedness] = vectorised!(ruggedness(&heights, &rock, size[0], cell_m));
        field[Layer::Rock] = heights;
        vectorised!(floors::meet_rock(&mut field, &rock.hillside, cell_m));
        let (mut waterfalls, to_core) = (Vec::new(), Vec2::splat(-(TILE_PADDING as f32)));
        if tier == layout.landmark_tier() {
            waterfalls = waterfalls::choose(parameters, &owned, locale, size, cell_m);
            waterfalls.retain(|fall| {
                !surveyed.is_some_and(|surveyed| surveyed.holds(nearest_cell(fall.place, size)))
            });
            waterfalls.iter_mut().for_each(|fall| fall.place += to_core);
        }
        Self {
            field: field.cropped(layout.core(tier, index).padded(TILE_OVERLAP)),
            reaches: owned.iter().map(|reach| reach.moved(1.0, to_core)).collect(),
            inherited,
            waterfalls,
        }
    }
}

/// Keeps rock as steep as the ground that it inherits, or gullies would cut slots in every cliff.
#[inline(always)]
fn uphold(hillside: &mut [f32], before: &[f32], width: usize, cell_m: f32) {
    for (hillside, slope) in hillside.iter_mut().zip(slopes(before, width, cell_m)) {
        *hillside = max(*hillside, slope);
    }
}

/// The geometric mean of the ground's slope and the slope that its rock could stand at.
#[inline(always)]
fn ruggedness(heights: &[f32], rock: &Rock, width: usize, cell_m: f32) -> Vec<f32> {
    let mut values = slopes(heights, width, cell_m);
    values.iter_mut().zip(&rock.hillside).for_each(|(slope, hillside)| *slope = (*slope * hillside).sqrt());
    values
}
