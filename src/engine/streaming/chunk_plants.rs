//! The plants of a chunk, packed as instances.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::DVec3;

use super::{lod::ChunkKey, packing::to_byte};
use crate::ecology::{Habitat, Plant, PlantKind, Storey};

/// The LOD whose cell decides where plants stand. Finer chunks use its plants; coarser ones
/// try the same candidates on their own ground, which gives nearly the same forest.
pub(crate) const PLANT_LOD: u8 = 2;
pub(crate) const COARSEST_TREE_LOD: u8 = 4;
/// The coarsest LOD keeps this share of the trees, and widens them to close the gaps.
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

/// Read by `PlantInstance` in plant_instance.wgsl.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PlantInstance {
    /// World x and z, rounded down.
    whole_m: [i32; 2],
    ground_m: f32,
    pub height_m: f32,
    /// The rest of x and z, in 255ths of a metre.
    fraction_m: [u8; 2],
    /// In 255ths of a whole turn about y, and of the range of tints.
    turn: u8,
    tint: u8,
    pub model: u8,
    /// The LOD of the chunk that it belongs to.
    lod: u8,
    /// In 255ths: how much wider than its model it is, and the snow on it.
    widening: u8,
    snow: u8,
}

impl PlantInstance {
    fn new(plant: &Plant, lod: u8, widening: f32, snow: f32) -> Self {
        let models = models_of(plant.kind);
        let (x, z) = (plant.x.floor(), plant.z.floor());
        Self {
            whole_m: [x as i32, z as i32],
            ground_m: plant.y,
            height_m: plant.height_m,
            fraction_m: [(plant.x - x) as f32, (plant.z - z) as f32].map(to_byte),
            turn: to_byte(plant.turn_deg / 360.0),
            tint: to_byte(plant.tint),
            model: models.start + plant.variant % models.len() as u8,
            lod,
            widening: to_byte(widening),
            snow: to_byte(snow),
        }
    }

    pub fn position(&self) -> DVec3 {
        let metres = |axis: usize| f64::from(self.whole_m[axis]) + f64::from(self.fraction_m[axis]) / 255.0;
        DVec3::new(metres(0), self.ground_m.into(), metres(1))
    }
}

#[derive(Default)]
pub(crate) struct ChunkPlants {
    pub instances: Vec<PlantInstance>,
    /// The plants of each quadrant.
    pub quadrants: [Range<u32>; 4],
    pub tallest_m: f32,
}

impl ChunkPlants {
    pub fn new(key: ChunkKey, habitat: &Habitat) -> Self {
        let mut packed = Self::default();
        if !(PLANT_LOD..=COARSEST_TREE_LOD).contains(&key.lod) {
            return packed;
        }
        let share = if key.lod == COARSEST_TREE_LOD { DISTANT_SHARE } else { 1.0 };
        let mut plants = Vec::new();
        habitat.scatter(Storey::Trees, share, &mut plants);
        if key.lod == PLANT_LOD {
            habitat.scatter(Storey::Undergrowth, 1.0, &mut plants);
        }
        let (corner, half) = (key.corner(), key.size() / 2.0);
        let quadrant_of = |plant: &Plant| {
            usize::from(plant.x >= corner.x + half) + 2 * usize::from(plant.z >= corner.y + half)
        };
        let instance = |plant: &Plant| {
            let [i, j] =
                [plant.x - corner.x, plant.z - corner.y].map(|metres| (metres / key.cell()) as u32 as usize);
            PlantInstance::new(
                plant,
                key.lod,
                share.sqrt().recip() - 1.0,
                habitat.cover[j * habitat.grid.width() + i].snow,
            )
        };
        // A counting sort by quadrant.
        let (mut counts, mut first) = ([0; 4], 0);
        plants.iter().for_each(|plant| counts[quadrant_of(plant)] += 1);
        for (range, count) in packed.quadrants.iter_mut().zip(counts) {
            *range = first..first;
            first += count;
        }
        packed.instances = vec![PlantInstance::zeroed(); plants.len()];
        for plant in &plants {
            let range = &mut packed.quadrants[quadrant_of(plant)];
            packed.instances[range.end as usize] = instance(plant);
            range.end += 1;
        }
        packed.tallest_m = plants.iter().map(|plant| plant.height_m).fold(0.0, f32::max);
        packed
    }
}
