//! The plants of a chunk, packed as instances.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::DVec3;

use super::{chunk::to_byte, lod::ChunkKey};
use crate::ecology::{Habitat, Plant, PlantKind, Storey};

/// The level whose cell decides where plants stand. Finer chunks use its plants; coarser ones
/// try the same candidates on their own ground, which gives nearly the same forest.
pub(crate) const PLANT_LEVEL: u8 = 2;
pub(crate) const COARSEST_TREE_LEVEL: u8 = 4;
/// The coarsest level keeps this share of the trees, and widens them to close the gaps.
const DISTANT_SHARE: f32 = 0.55;

/// The models of each kind, as numbered in `engine::flora`.
pub(crate) fn models_of(kind: PlantKind) -> Range<u8> {
    match kind {
        PlantKind::Conifer => 0..4,
        PlantKind::Broadleaf => 4..8,
        PlantKind::Palm => 8..10,
        PlantKind::Cactus => 10..12,
        PlantKind::Shrub => 12..14,
        PlantKind::Boulder => 14..17,
    }
}

/// Read by `PlantInstance` in plants.wgsl.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PlantInstance {
    /// x and z, in whole metres.
    whole: [i32; 2],
    y: f32,
    pub height_m: f32,
    /// Shares of 255: the rest of x and z, the turn and the tint.
    fine: [u8; 4],
    pub model: u8,
    /// The level of the chunk that it belongs to.
    level: u8,
    /// Shares of 255: how much wider than its model it is, and the snow on it.
    widening: u8,
    snow: u8,
}

impl PlantInstance {
    fn new(plant: &Plant, level: u8, widening: f32, snow: f32) -> Self {
        let models = models_of(plant.kind);
        let (x, z) = (plant.x.floor(), plant.z.floor());
        Self {
            whole: [x as i32, z as i32],
            y: plant.y,
            height_m: plant.height_m,
            fine: [(plant.x - x) as f32, (plant.z - z) as f32, plant.turn_deg / 360.0, plant.tint]
                .map(to_byte),
            model: models.start + plant.variant % models.len() as u8,
            level,
            widening: to_byte(widening),
            snow: to_byte(snow),
        }
    }

    pub fn position(&self) -> DVec3 {
        let metres = |axis: usize| f64::from(self.whole[axis]) + f64::from(self.fine[axis]) / 255.0;
        DVec3::new(metres(0), self.y.into(), metres(1))
    }
}

#[derive(Default)]
pub(crate) struct Stand {
    pub plants: Vec<PlantInstance>,
    /// The plants of each quadrant.
    pub quadrants: [Range<u32>; 4],
    pub tallest_m: f32,
}

impl Stand {
    pub fn new(key: ChunkKey, habitat: &Habitat) -> Self {
        let mut stand = Self::default();
        if !(PLANT_LEVEL..=COARSEST_TREE_LEVEL).contains(&key.level) {
            return stand;
        }
        let share = if key.level == COARSEST_TREE_LEVEL { DISTANT_SHARE } else { 1.0 };
        let mut plants = Vec::new();
        habitat.scatter(Storey::Trees, share, &mut plants);
        if key.level == PLANT_LEVEL {
            habitat.scatter(Storey::Undergrowth, 1.0, &mut plants);
        }
        let (corner, half) = (key.corner(), key.size() / 2.0);
        let quadrant_of = |plant: &Plant| {
            usize::from(plant.x >= corner.x + half) + 2 * usize::from(plant.z >= corner.y + half)
        };
        let instance = |plant: &Plant| {
            let [i, j] =
                [plant.x - corner.x, plant.z - corner.y].map(|metres| (metres / key.cell()) as usize);
            PlantInstance::new(
                plant,
                key.level,
                share.sqrt().recip() - 1.0,
                habitat.cover[j * habitat.grid.width() + i].snow,
            )
        };
        stand.plants.reserve_exact(plants.len());
        for (quadrant, range) in stand.quadrants.iter_mut().enumerate() {
            let first = stand.plants.len() as u32;
            stand.plants.extend(plants.iter().filter(|plant| quadrant_of(plant) == quadrant).map(instance));
            *range = first..stand.plants.len() as u32;
        }
        stand.tallest_m = plants.iter().map(|plant| plant.height_m).fold(0.0, f32::max);
        stand
    }
}
