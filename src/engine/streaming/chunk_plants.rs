//! The plants of a chunk, packed as instances.
//!
//! They geomorph with their ground. At the end of a chunk's range each tree has the size and the foot that it has
//! in the parent chunk. One that the parent lacks has shrunk to nothing, and one that only the parent has is whole.

use std::ops::Range;

use bevy::platform::collections::HashMap;
use bytemuck::{Pod, Zeroable};
use glam::{DVec2, DVec3, Vec3Swizzles};
use half::f16;

use super::{
    chunk_climate::pack_warmth,
    lod::ChunkKey,
    packing::{from_byte, to_byte},
};
use crate::{
    ecology::{Habitat, Plant, PlantKind, Storey},
    flora::catalogue::models_of,
    noise::math::smoothstep_over,
};

/// The LOD whose cell decides where plants stand. Finer chunks use its plants; coarser ones
/// try the same candidates on their own ground, which gives nearly the same forest.
pub(crate) const PLANT_LOD: u8 = 2;
pub(crate) const COARSEST_TREE_LOD: u8 = 4;
/// The coarsest LOD keeps this share of the trees, and widens them to close the gaps.
const DISTANT_SHARE: f32 = 0.55;

/// Trees are this much wider than their models in a closed forest, whose crowns meet, and when they are stunted.
const FOREST_WIDENING: f32 = 0.22;
const STUNTED_WIDENING: f32 = 0.65;
const STUNTED_HEIGHT_M: [f32; 2] = [20.0, 5.0];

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
    /// How much wider than its model it is, in 255ths.
    widening: u8,
    /// From `pack_warmth`.
    warmth: u8,
    /// In the parent chunk: how much higher its ground is, and its height. Then its own height's weight, 0 or 1,
    /// and the parent's widening.
    parent: [f16; 4],
}

impl PlantInstance {
    /// The plant's variant picks one of `models`.
    pub(super) fn new(plant: &Plant, models: Range<u8>, lod: u8, widening: f32, warmth: u8) -> Self {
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
            warmth,
            parent: [0.0, plant.height_m, 1.0, widening].map(f16::from_f32),
        }
    }

    /// What a tree has in common with itself at another LOD.
    fn identity(&self) -> ([i32; 2], u8) {
        (self.whole_m, self.model)
    }

    fn is_tree(&self) -> bool {
        self.model < models_of(PlantKind::Shrub).start
    }

    fn morph_into(&mut self, parent: &Self, own_weight: f32) {
        let widening = f32::from(parent.widening) / 255.0;
        self.parent =
            [parent.ground_m - self.ground_m, parent.height_m, own_weight, widening].map(f16::from_f32);
    }

    /// How many times as wide as its model it is, before the shader varies that.
    pub fn width(&self) -> f32 {
        1.0 + f32::from(self.widening) / 255.0
    }

    pub fn position(&self) -> DVec3 {
        let metres = |axis: usize| f64::from(self.whole_m[axis]) + f64::from(self.fraction_m[axis]) / 255.0;
        DVec3::new(metres(0), self.ground_m.into(), metres(1))
    }

    /// None for clutter, and for a tree that is only the parent chunk's.
    pub(super) fn unpacked(&self) -> Option<Plant> {
        let kind = *PlantKind::ALL.iter().find(|&&kind| models_of(kind).contains(&self.model))?;
        let DVec3 { x, z, .. } = self.position();
        (self.parent[2] != f16::ZERO).then(|| Plant {
            kind,
            x,
            y: self.ground_m,
            z,
            height_m: self.height_m,
            turn_deg: from_byte(self.turn) * 360.0,
            tint: from_byte(self.tint),
            variant: self.model - models_of(kind).start,
        })
    }
}

#[derive(Default)]
pub(crate) struct ChunkPlants {
    pub instances: Vec<PlantInstance>,
    /// The plants of each quadrant.
    pub quadrants: [Range<u32>; 4],
    /// How many at the end of each are the parent's alone, and so are needed only where the quadrant geomorphs.
    pub borrowed: [u32; 4],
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
        let (corner, quadrant_of) =
            (key.corner(), |plant: &Plant| key.quadrant_at(DVec2::new(plant.x, plant.z)));
        let instance = |plant: &Plant| {
            let [i, j] =
                [plant.x - corner.x, plant.z - corner.y].map(|metres| (metres / key.cell()) as u32 as usize);
            let sample = j * habitat.grid.width() + i;
            let stunted =
                smoothstep_over(STUNTED_HEIGHT_M, plant.height_m / habitat.world.plants.size as f32);
            let own_widening = match plant.kind {
                PlantKind::Conifer => STUNTED_WIDENING * stunted,
                PlantKind::Broadleaf => {
                    (FOREST_WIDENING + 0.5 * STUNTED_WIDENING * stunted) * habitat.cover[sample].forest
                }
                _ => 0.0,
            };
            let widening = ((1.0 + own_widening) / share.sqrt() - 1.0).min(1.0);
            let warmth = pack_warmth(habitat.temperature[sample], habitat.world.biomes.snow_below as f32);
            PlantInstance::new(plant, models_of(plant.kind), key.lod, widening, warmth)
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

    /// Matches the trees with those of the parent chunk.
    pub fn link_to_parent(&mut self, key: ChunkKey, parent: &Self) {
        if !(PLANT_LOD..COARSEST_TREE_LOD).contains(&key.lod) {
            return;
        }
        let in_parent =
            &parent.instances[as_indices(&parent.quadrants[((key.x & 1) + 2 * (key.z & 1)) as usize])];
        let mut unmatched: Vec<_> =
            in_parent.iter().filter(|tree| tree.parent[2] != f16::ZERO).map(Some).collect();
        let indices: HashMap<_, _> =
            unmatched.iter().flatten().map(|tree| tree.identity()).zip(0..).collect();
        for tree in self.instances.iter_mut().filter(|plant| plant.is_tree()) {
            let gone = PlantInstance { height_m: 0.0, ..*tree };
            let matched = indices.get(&tree.identity()).and_then(|&index: &usize| unmatched[index].take());
            tree.morph_into(matched.unwrap_or(&gone), 1.0);
        }
        let borrowed: Vec<_> = unmatched.into_iter().flatten().collect();
        let mut linked = Vec::with_capacity(self.instances.len() + borrowed.len());
        for (quadrant, range) in self.quadrants.iter_mut().enumerate() {
            let start = linked.len() as u32;
            linked.extend_from_slice(&self.instances[as_indices(range)]);
            for &tree in borrowed.iter().filter(|tree| key.quadrant_at(tree.position().xz()) == quadrant) {
                let mut borrowed = PlantInstance { lod: key.lod, ..*tree };
                borrowed.morph_into(tree, 0.0);
                linked.push(borrowed);
                self.borrowed[quadrant] += 1;
                self.tallest_m = self.tallest_m.max(tree.height_m);
            }
            *range = start..linked.len() as u32;
        }
        self.instances = linked;
    }
}

fn as_indices(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::streaming::chunk::Chunk;
    use crate::{Cancel, Terrain, World};

    #[test]
    fn fully_morphed_trees_are_those_of_the_parent_and_unmorphed_ones_the_chunks_own() {
        let terrain = Terrain::new(World::default_preset()).unwrap();
        let build = |key: ChunkKey| Chunk::build(&terrain, key, &Cancel::new()).unwrap().plants;
        let shore = DVec2::new(-264_600.0, -170_800.0);
        let mut parent = build(ChunkKey::containing(COARSEST_TREE_LOD, shore));
        for lod in (PLANT_LOD..COARSEST_TREE_LOD).rev() {
            let key = ChunkKey::containing(lod, shore);
            let (own, mut linked) = (build(key), build(key));
            linked.link_to_parent(key, &parent);
            let trees = |plants: &ChunkPlants, shape: fn(&PlantInstance) -> [f32; 2]| {
                let inside = plants
                    .instances
                    .iter()
                    .filter(|tree| tree.is_tree() && ChunkKey::containing(lod, tree.position().xz()) == key);
                inside
                    .map(|tree| (tree.identity(), shape(tree)))
                    .filter(|(_, [_, height])| *height > 0.0)
                    .collect::<HashMap<_, _>>()
            };
            let near = |tree: &PlantInstance| [tree.ground_m, tree.height_m * tree.parent[2].to_f32()];
            let (far, wanted) = (
                trees(&linked, |tree| [tree.ground_m + tree.parent[0].to_f32(), tree.parent[1].to_f32()]),
                trees(&parent, near),
            );
            assert!(wanted.len() > 100 && far.len() == wanted.len());
            assert!(
                wanted
                    .iter()
                    .all(|(tree, shape)| glam::Vec2::from(far[tree]).abs_diff_eq((*shape).into(), 0.05))
            );
            assert_eq!(trees(&linked, near), trees(&own, near));
            parent = linked;
        }
    }
}
