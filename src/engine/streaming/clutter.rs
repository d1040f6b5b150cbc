//! What is only drawn, near the camera: outcrops on bare rock, fallen wood in forests, and the spray of waterfalls.
//!
//! Each cell of the ground that plants stand on has one candidate, from a hash of its place.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Vec2};

use super::{
    chunk_climate::pack_warmth,
    chunk_plants::{PLANT_LOD, PlantInstance},
    lod::{CHUNK_CELLS, CHUNK_SAMPLES, ChunkKey},
};
use crate::{
    ecology::{Habitat, Plant, PlantKind},
    flora::catalogue::{CRAGS, DEAD_WOOD, LEDGES},
    noise::{
        Wrap, derive_seed, hash_cell,
        math::{lerp, smoothstep_over},
    },
    terrain::{Relief, current::water_fall},
};

/// "clut" in ASCII.
const SEED_PURPOSE: u64 = 0x636c_7574;
/// Outcrops stand where the share of bare rock passes this range. They gather in groups of this many cells across.
const OUTCROP_ROCK: [f32; 2] = [0.15, 0.8];
const GROUP_CELLS: i64 = 5;
/// The share of the cells that have one, on level ground and on a cliff.
const OUTCROP_SHARES: [f32; 2] = [0.1, 0.42];
const CLIFF_NORMAL_Y: [f32; 2] = [0.9, 0.65];
/// The least height, and the greatest on level ground and on a cliff.
const MIN_OUTCROP_M: f32 = 0.6;
const MAX_OUTCROP_M: [f32; 2] = [1.8, 6.5];
/// The share of a cliff's outcrops that are ledges, and how far any may turn from the contour.
const LEDGE_SHARE: f32 = 0.55;
const OUTCROP_TURN_DEG: f32 = 50.0;
/// The share of a closed forest's cells that have dead wood, and its size, which is a log's length over 8.
const DEAD_WOOD_SHARE: f32 = 0.075;
const DEAD_WOOD_SIZE_M: [f32; 2] = [0.5, 1.2];
const MIN_WOOD_NORMAL_Y: f32 = 0.82;
/// Nothing lies nearer to water or to a cave than these.
const FREEBOARD_M: f32 = 0.4;
const CAVE_MARGIN_M: f32 = 9.0;
/// Water that drops this far in a cell throws up spray. A puff's radius is the root of the drop times this, up to a limit.
const SPRAY_DROP_M: f32 = 2.4;
const SPRAY_RADIUS: f32 = 2.6;
const MAX_SPRAY_RADIUS_M: f32 = 14.0;

/// Read by `SprayInstance` in spray.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct SprayInstance {
    /// World x and z.
    pub place_m: [i32; 2],
    pub height_m: f32,
    pub radius_m: f32,
}

#[derive(Default)]
pub(crate) struct ChunkClutter {
    pub quadrants: [Vec<PlantInstance>; 4],
    pub tallest_m: f32,
    pub spray: Vec<SprayInstance>,
}

impl ChunkClutter {
    /// `with_apron` has one more sample than the habitat on every side.
    pub fn new(key: ChunkKey, habitat: &Habitat, with_apron: &Relief) -> Self {
        let mut clutter = Self::default();
        if key.lod != PLANT_LOD || habitat.stepped {
            return clutter;
        }
        let (seed, wrap) =
            (derive_seed(habitat.world.seed.bits(), SEED_PURPOSE), Wrap::new(&habitat.world.wrap));
        for (i, j) in (0..CHUNK_CELLS).flat_map(|j| (0..CHUNK_CELLS).map(move |i| (i, j))) {
            let (sample, place) =
                (j * CHUNK_SAMPLES + i, key.corner() + DVec2::new(i as f64, j as f64) * key.cell());
            if habitat.relief.water_level[sample] + FREEBOARD_M > habitat.relief.height[sample] {
                clutter.spray.extend(spray(with_apron, (j + 1) * (CHUNK_SAMPLES + 2) + i + 1, place));
                continue;
            }
            let cell = || [0, 1].map(|axis| (wrap.reduce(axis, place[axis]) / key.cell()).floor() as i64);
            if let Some(piece) = piece(habitat, seed, cell, sample, place) {
                clutter.tallest_m = clutter.tallest_m.max(piece.height_m);
                clutter.quadrants[key.quadrant_at(place)].push(piece);
            }
        }
        clutter
    }

    pub fn bytes(&self) -> usize {
        self.quadrants.iter().map(|pieces| size_of_val(&**pieces)).sum::<usize>() + size_of_val(&*self.spray)
    }
}

fn piece(
    habitat: &Habitat,
    seed: u64,
    cell: impl Fn() -> [i64; 2],
    sample: usize,
    corner: DVec2,
) -> Option<PlantInstance> {
    let (cover, [east, up, south], plants) =
        (habitat.cover[sample], habitat.normal[sample], &habitat.world.plants);
    let steepness = smoothstep_over(CLIFF_NORMAL_Y, up);
    let rock_share =
        smoothstep_over(OUTCROP_ROCK, cover.rock) * lerp(OUTCROP_SHARES[0], OUTCROP_SHARES[1], steepness);
    let wood_share =
        DEAD_WOOD_SHARE * cover.forest * plants.density as f32 * f32::from(up > MIN_WOOD_NORMAL_Y);
    if rock_share + wood_share == 0.0
        || habitat.openings.get(sample).is_some_and(|&metres| metres < CAVE_MARGIN_M)
    {
        return None;
    }
    let [column, row] = cell();
    let bytes = hash_cell(seed, column, row).to_le_bytes();
    let [chance, x, z, size, turn, tint, form, _] = bytes.map(|byte| (f32::from(byte) + 0.5) / 256.0);
    let group = || {
        f32::from(
            hash_cell(!seed, (column + row / 2).div_euclid(GROUP_CELLS), row.div_euclid(GROUP_CELLS)) as u8
        ) / 128.0
    };
    let (models, height_m, turn_deg) = if chance < wood_share * plants.ground_cover as f32 {
        (DEAD_WOOD, lerp(DEAD_WOOD_SIZE_M[0], DEAD_WOOD_SIZE_M[1], size) * plants.size as f32, turn * 360.0)
    } else if rock_share > 0.0 && 1.0 - chance < rock_share * plants.ground_cover as f32 * group() {
        let greatest_m = lerp(MAX_OUTCROP_M[0], MAX_OUTCROP_M[1], steepness * cover.rock);
        let along_contour_deg =
            Vec2::new(-south, east).to_angle().to_degrees() + OUTCROP_TURN_DEG * (turn - 0.5);
        let models = if form < LEDGE_SHARE * steepness { LEDGES } else { CRAGS };
        (models, lerp(MIN_OUTCROP_M, greatest_m, size * size * size), along_contour_deg.rem_euclid(360.0))
    } else {
        return None;
    };
    let place = corner + Vec2::new(x, z).as_dvec2() * habitat.grid.cell();
    let y = habitat.relief.height[sample];
    let plant = Plant {
        kind: PlantKind::Boulder,
        x: place.x,
        y,
        z: place.y,
        height_m,
        turn_deg,
        tint,
        variant: bytes[7],
    };
    let warmth = pack_warmth(habitat.temperature[sample], habitat.world.biomes.snow_below as f32);
    Some(PlantInstance::new(&plant, models, PLANT_LOD, 0.0, warmth))
}

fn spray(with_apron: &Relief, index: usize, place: DVec2) -> Option<SprayInstance> {
    let drop_m = water_fall(&with_apron.water_level, index, CHUNK_SAMPLES + 2).length();
    (drop_m > SPRAY_DROP_M && with_apron.water_depth(index) > 0.0).then(|| SprayInstance {
        place_m: place.as_ivec2().into(),
        height_m: with_apron.water_level[index] - 0.5 * drop_m,
        radius_m: (SPRAY_RADIUS * drop_m.sqrt()).min(MAX_SPRAY_RADIUS_M),
    })
}

#[cfg(test)]
mod tests {
    use glam::Vec3Swizzles;

    use super::*;
    use crate::{Cancel, Terrain, World, engine::streaming::chunk::Chunk, terrain::PlaceKind};

    #[test]
    fn a_waterfall_has_spray_its_gorge_has_outcrops_and_no_ground_cover_leaves_only_the_spray() {
        let terrain = Terrain::new(World::default_preset()).unwrap();
        let fall =
            terrain.find_places(PlaceKind::Waterfall, [-260e3, -150e3], 1, &Cancel::new()).unwrap().remove(0);
        let fall = DVec2::new(fall.x, fall.z);
        let build = |terrain: &Terrain| {
            Chunk::build(terrain, ChunkKey::containing(PLANT_LOD, fall), &Cancel::new()).unwrap().clutter
        };
        let clutter = build(&terrain);
        assert!(
            clutter.spray.iter().any(|puff| glam::IVec2::from(puff.place_m).as_dvec2().distance(fall) < 20.0)
        );
        let outcrops: Vec<_> =
            clutter.quadrants.iter().flatten().filter(|piece| piece.model < DEAD_WOOD.start).collect();
        assert!(outcrops.len() > 10);
        for corner in outcrops.iter().map(|piece| (piece.position().xz() / 4.0).floor() * 4.0) {
            let cell = terrain.surface(&crate::Grid::new(corner.into(), 4.0, 2, 2), &Cancel::new()).unwrap();
            assert!(cell.cover[0].rock > OUTCROP_ROCK[0] && cell.relief.water_depth(0) == 0.0, "{corner}");
        }

        let mut bare = terrain.world().clone();
        bare.plants.ground_cover = 0.0;
        let bare = build(&terrain.with_world(bare).unwrap());
        assert!(bare.quadrants.iter().all(Vec::is_empty) && bare.spray.len() == clutter.spray.len());
    }
}
