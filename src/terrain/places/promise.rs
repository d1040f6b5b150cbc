//! The coarse survey, and what it says of each block. It needs only the continents, so it is quick.

use std::collections::{HashMap, hash_map::Entry};

use glam::DVec2;

use super::{
    kind::PlaceKind,
    map::{Map, Proportions},
};
use crate::{
    ecology::Biome,
    erosion::{Cancel, Cancelled, Overlay},
    noise::Grid,
    terrain::stages::Terrain,
};

/// The side of a block at the usual scale, and in samples of the survey.
const BLOCK_M: f64 = 16_000.0;
const BLOCK_SAMPLES: usize = 4;
/// The survey is made in squares of this many blocks a side.
const SQUARE_BLOCKS: i64 = 4;

/// At the usual height: the relief that promises a peak, a canyon and a sea cliff, and the most striking.
const PEAK_RELIEF_M: f32 = 450.0;
const CANYON_RELIEF_M: f32 = 250.0;
const CLIFF_RELIEF_M: f32 = 60.0;
const STRIKING_RELIEF_M: f32 = 2000.0;
/// At the usual scale, the least area of a river whose mouth is a place.
pub(super) const MIN_MOUTH_AREA_M2: f64 = 2.0e8;
/// The survey misses the peaks, so ice may lie where it is this much over the snow line.
const GLACIER_MARGIN_C: f32 = 1.0;

/// A block's column and row. Block zero is centred on zero.
pub(super) type Block = [i64; 2];

pub(super) struct Survey<'a> {
    terrain: &'a Terrain,
    squares: HashMap<[i64; 2], Map>,
    pub(super) block_m: f64,
}

impl<'a> Survey<'a> {
    pub(super) fn new(terrain: &'a Terrain) -> Self {
        Self { terrain, squares: HashMap::new(), block_m: BLOCK_M * Proportions::of(terrain.world()).across }
    }

    pub(super) fn centre(&self, block: Block) -> DVec2 {
        DVec2::from(block.map(|along| along as f64)) * self.block_m
    }

    /// The blocks within `reach` blocks of a place, nearest first, each with the least distance to it in metres.
    pub(super) fn blocks_near(&self, place: DVec2, reach: i64) -> Vec<(Block, f64)> {
        let [i, j] = (place / self.block_m).round().to_array().map(|along| along as i64);
        let around =
            (j - reach..=j + reach).flat_map(|row| (i - reach..=i + reach).map(move |column| [column, row]));
        let distance = |block: Block| {
            ((self.centre(block) - place).abs() - 0.5 * self.block_m).max(DVec2::ZERO).length()
        };
        let mut blocks: Vec<_> = around.map(|block| (block, distance(block))).collect();
        blocks.retain(|(_, metres)| *metres <= reach as f64 * self.block_m);
        blocks.sort_by(|a, b| a.1.total_cmp(&b.1));
        blocks
    }

    /// How striking a place of this kind would be in a block, from 0 to about 1. None if it has none.
    pub(super) fn promise(
        &mut self,
        kind: PlaceKind,
        block: Block,
        cancel: &Cancel,
    ) -> Result<Option<f32>, Cancelled> {
        let (world, square) = (self.terrain.world(), block.map(|along| along.div_euclid(SQUARE_BLOCKS)));
        let first = self.centre(square.map(|along| along * SQUARE_BLOCKS)) - 0.5 * self.block_m;
        let side = SQUARE_BLOCKS as usize * BLOCK_SAMPLES + 1;
        let map = match self.squares.entry(square) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let grid = Grid::new(first.into(), self.block_m / BLOCK_SAMPLES as f64, side, side);
                entry.insert(Map::of(self.terrain, grid, cancel)?)
            }
        };
        let [i, j] =
            block.map(|along| along.rem_euclid(SQUARE_BLOCKS) as usize * BLOCK_SAMPLES + BLOCK_SAMPLES / 2);
        let (samples, surface) = (map.near(j * side + i, BLOCK_SAMPLES / 2), &map.surface);
        let share = |is_so: &dyn Fn(usize) -> bool| {
            samples.clone().filter(|&i| is_so(i)).count() as f32 / samples.clone().count() as f32
        };
        let overlaid =
            |overlay: Overlay, least: f32| share(&|i| surface.relief.overlays.at(overlay, i) > least);
        let (Proportions { across, up }, [low, high]) =
            (Proportions::of(world), map.range_m(samples.clone()));
        let (relief_m, sea) = ((high - low) / up, share(&|i| map.is_sea(i)));
        let (bold, is_coast) = ((relief_m / STRIKING_RELIEF_M).min(1.0), sea > 0.0 && sea < 1.0);
        let (is_likely, promise) = match kind {
            PlaceKind::Peak => (relief_m > PEAK_RELIEF_M, 0.8 * bold),
            PlaceKind::Waterfall => (relief_m > CLIFF_RELIEF_M, 0.6 * bold),
            PlaceKind::Lake => (sea < 1.0, 0.15 + bold),
            PlaceKind::RiverMouth => {
                let least_m2 = (MIN_MOUTH_AREA_M2 * across * across) as f32;
                (is_coast && share(&|i| surface.relief.flow[i] > least_m2) > 0.0, 0.2 + bold)
            }
            PlaceKind::Canyon => {
                (overlaid(Overlay::Sandstone, 0.9) > 0.5 && relief_m > CANYON_RELIEF_M, 1.9 * bold)
            }
            PlaceKind::Glacier => {
                let cold =
                    share(&|i| surface.temperature[i] < world.biomes.snow_below as f32 + GLACIER_MARGIN_C);
                (cold > 0.0 && relief_m > PEAK_RELIEF_M, 1.1 * bold * (1.0 - 0.5 * cold))
            }
            PlaceKind::Dunes => {
                let sand = share(&|i| surface.biome[i] == Biome::Dunes);
                (sand > 0.2, 0.75 * sand)
            }
            PlaceKind::Volcano => (overlaid(Overlay::Basalt, 0.4) > 0.0, 1.0),
            PlaceKind::SeaCliff => (is_coast && relief_m > CLIFF_RELIEF_M, 0.35 + bold * (0.2 + sea)),
            PlaceKind::Cave => (sea < 0.5, 0.0),
        };
        Ok(is_likely.then_some(promise))
    }
}
