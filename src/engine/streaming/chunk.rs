//! One square of the quadtree, packed for drawing.
//!
//! A chunk has 65 x 65 vertices. Its last row and column are its neighbours' first, and every
//! value comes from the terrain function alone, so chunks of one LOD agree on their borders.

use std::sync::atomic::{AtomicU64, Ordering};

use glam::{DVec2, Vec2, Vec3};
use half::{f16, slice::HalfFloatSliceExt};

use super::{
    chunk_climate::pack_climate,
    chunk_mesh::{CAVE_LOD, ChunkCaves, ChunkMesh},
    chunk_plants::{COARSEST_TREE_LOD, ChunkPlants, PLANT_LOD},
    clutter::ChunkClutter,
    lod::{Bounds, CHUNK_CELLS, CHUNK_SAMPLES, ChunkKey, LodFocus, ROOT_LOD, first_cell},
    packing::{encode_colour, to_byte},
    quadrant::Quadrant,
};
use crate::{
    noise::{
        math::{max, min, smoothstep_over},
        vectorised,
    },
    terrain::{Cancel, Cancelled, Grid, Relief, Surface, Terrain},
    world::{ColourMode, World},
};

/// Distances to a cave are stored up to this.
pub(crate) const NEAR_CAVE_M: f32 = 6.0;
/// Where there is no water, its height is put at least this far below the ground.
const DRY_DEPTH_M: f32 = 2.0;
/// Water that stands this far above the sea is fresh.
pub(crate) const FRESH_ABOVE_SEA_M: f32 = 0.05;

/// The share of bare rock that holds snow on its ledges, at most.
const LEDGE_SNOW: f32 = 0.62;
/// It grows between these temperatures, relative to the snow line's, and these values of the normal's y.
const LEDGE_SNOW_C: [f32; 2] = [1.5, -4.0];
const LEDGE_SNOW_NORMAL_Y: [f32; 2] = [0.3, 0.8];

/// Indices into [`Chunk::meshes`].
pub(crate) const TERRACE_MESH: usize = 0;
pub(crate) const CAVE_MESH: usize = 1;

pub(crate) struct Chunk {
    /// Never given to another chunk.
    pub id: u64,
    pub key: ChunkKey,
    /// The heights of ground and water. Where it is dry, the water lies below the ground.
    pub heights: Vec<[f32; 2]>,
    /// Four values a vertex: the normal's x and z, the water's depth, and wetness. Caves never
    /// open on wet ground, so a negative wetness stores the distance to a cave, less `NEAR_CAVE_M`.
    pub shape: Vec<f16>,
    /// The square root of the colour under any snow, and whether the water is fresh.
    pub colour: Vec<[u8; 4]>,
    /// Shares of snow, and of rock, sand and forest in what lies under it. Ice counts as sand: both are smooth.
    pub cover: Vec<[u8; 4]>,
    /// As `pack_climate` says.
    pub climate: Vec<[u8; 4]>,
    pub quadrants: [Quadrant; 4],
    pub plants: ChunkPlants,
    pub clutter: ChunkClutter,
    /// Hard terraces, which are drawn in the place of the grid.
    pub terraces: Option<ChunkMesh>,
    pub caves: Option<ChunkCaves>,
}

impl Chunk {
    pub fn build(terrain: &Terrain, key: ChunkKey, cancel: &Cancel) -> Result<Self, Cancelled> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let grid = Self::grid(key);
        let with_apron = terrain.relief(&grid.padded(1), cancel)?;
        let surface = terrain.surface_of(&grid, &with_apron);
        let heights = ground_and_water(terrain, &surface.relief, key.cell() as f32);
        let shows_openings = terrain.world().caves.enabled && key.lod <= PLANT_LOD;
        let openings = if shows_openings { terrain.cave_openings(&grid, cancel)? } else { Vec::new() };
        let (colour, cover) = pack_colours(terrain.world(), &surface);
        let habitat = terrain.habitat(&grid, &surface, &openings);
        Ok(Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            key,
            shape: pack_shape(&surface, &heights, &openings),
            colour,
            cover,
            climate: pack_climate(terrain, &surface, &with_apron, key.cell() as f32),
            quadrants: std::array::from_fn(|quadrant| Quadrant::measure(&heights, &openings, quadrant)),
            plants: ChunkPlants::new(key, &habitat),
            clutter: ChunkClutter::new(key, &habitat, &with_apron),
            terraces: terrain
                .terrace_levels()
                .map(|levels| ChunkMesh::terraced(terrain, &grid, levels, cancel))
                .transpose()?,
            caves: if key.lod == CAVE_LOD { ChunkCaves::new(terrain, &grid, cancel)? } else { None },
            heights,
        })
    }

    pub fn grid(key: ChunkKey) -> Grid {
        Grid::new(key.corner().to_array(), key.cell(), CHUNK_SAMPLES, CHUNK_SAMPLES)
    }

    /// The coarsest LOD whose chunks differ between two worlds. Finer ones differ too.
    pub fn coarsest_lod_changed(old: &World, new: &World) -> Option<u8> {
        let changes = new.changes_since(old);
        // Caves move plants only by their mouths, which coarse chunks do not have.
        let but_for_caves = || World { caves: old.caves.clone(), ..new.clone() }.changes_since(old);
        if changes.heights || changes.colours {
            Some(ROOT_LOD)
        } else if changes.plants && but_for_caves().plants {
            Some(COARSEST_TREE_LOD)
        } else {
            (changes.caves && (old.caves.enabled || new.caves.enabled)).then_some(PLANT_LOD)
        }
    }

    pub fn meshes(&self) -> [Option<&ChunkMesh>; 2] {
        [self.terraces.as_ref(), self.caves.as_ref().map(|caves| &caves.mesh)]
    }

    pub fn bytes(&self) -> usize {
        let meshes = self.meshes().into_iter().flatten();
        size_of_val(&*self.heights)
            + size_of_val(&*self.shape)
            + size_of_val(&*self.colour)
            + size_of_val(&*self.cover)
            + size_of_val(&*self.climate)
            + self.clutter.bytes()
            + size_of_val(&*self.plants.instances)
            + meshes.map(|mesh| size_of_val(&*mesh.vertices) + size_of_val(&*mesh.indices)).sum::<usize>()
    }

    pub fn bounds(&self) -> Bounds {
        let low = self.quadrants.iter().map(|quadrant| quadrant.lowest_ground_m).fold(f32::MAX, f32::min);
        self.key.bounds(low, self.quadrants.iter().map(|quadrant| quadrant.highest_m).fold(low, f32::max))
    }

    pub fn quadrant_bounds(&self, quadrant: usize) -> Bounds {
        let Quadrant { lowest_ground_m: low, highest_m: high, .. } = self.quadrants[quadrant];
        let [i, j] = first_cell(quadrant);
        let corner = self.key.corner() + DVec2::new(i as f64, j as f64) * self.key.cell();
        Bounds::over(corner, self.key.size() / 2.0, low, high)
    }

    /// The child that refines a quadrant, with its bounds, if the focus wants it.
    pub fn wanted_child(&self, quadrant: usize, focus: &LodFocus) -> Option<(ChunkKey, Bounds)> {
        let child = self.key.child(quadrant)?;
        let bounds = self.quadrant_bounds(quadrant);
        focus.wants(child.lod, &bounds, 1.0).then_some((child, bounds))
    }

    /// The heights of ground and water at a point, on the triangles that are drawn.
    pub fn heights_at(&self, point: DVec2) -> Vec2 {
        let cells = ((point - self.key.corner()) / self.key.cell()).as_vec2();
        let corner = cells.floor().clamp(Vec2::ZERO, Vec2::splat(CHUNK_CELLS as f32 - 1.0));
        let share = cells - corner;
        let first = corner.y as usize * CHUNK_SAMPLES + corner.x as usize;
        let beside = if share.x > share.y { 1 } else { CHUNK_SAMPLES };
        let [a, b, c] = [0, beside, CHUNK_SAMPLES + 1].map(|offset| Vec2::from(self.heights[first + offset]));
        a + (b - a) * share.max_element() + (c - b) * share.min_element()
    }
}

fn ground_and_water(terrain: &Terrain, relief: &Relief, cell: f32) -> Vec<[f32; 2]> {
    let sea = terrain.world().sea_level_m() as f32;
    let samples = relief.height.iter().zip(&relief.water_level);
    if terrain.terrace_levels().is_none() {
        let dry = |ground: f32| max(min(sea, ground), ground - DRY_DEPTH_M - cell);
        return samples
            .map(|(&ground, &water)| [ground, if water.is_nan() { dry(ground) } else { water }])
            .collect();
    }
    let vertex = |(index, (&ground, &water)): (usize, (&f32, &f32))| {
        let (i, j) = (index % CHUNK_SAMPLES, index / CHUNK_SAMPLES);
        let around = |at: usize| at.saturating_sub(1)..(at + 2).min(CHUNK_SAMPLES);
        // A terrace's wall may stand anywhere in the cell, so the water beside it is extended under it.
        let beside = || {
            around(j)
                .flat_map(|j| around(i).map(move |i| relief.water_level[j * CHUNK_SAMPLES + i]))
                .find(|&level| level < ground)
        };
        [ground, if water.is_nan() { beside().unwrap_or(sea.min(ground - DRY_DEPTH_M)) } else { water }]
    };
    samples.enumerate().map(vertex).collect()
}

fn pack_shape(surface: &Surface, heights: &[[f32; 2]], openings: &[f32]) -> Vec<f16> {
    let mut values: Vec<[f32; 4]> = (surface.normal.iter().zip(heights).zip(&surface.relief.wetness))
        .map(|((&[x, _, z], &[ground, water]), &wetness)| [x, z, water - ground, wetness])
        .collect();
    for (value, &metres) in values.iter_mut().zip(openings).filter(|(_, metres)| **metres < NEAR_CAVE_M) {
        value[3] = metres - NEAR_CAVE_M;
    }
    let mut shape = vec![f16::ZERO; values.len() * 4];
    shape.convert_from_f32_slice(values.as_flattened());
    shape
}

/// Takes the snow out of natural colours, so that the shader can lay it again with a crisp edge.
fn pack_colours(world: &World, surface: &Surface) -> (Vec<[u8; 4]>, Vec<[u8; 4]>) {
    /// This much rock is always mixed in, so that there is something under full snow.
    const UNDERLAY: f32 = 0.004;
    let is_natural = world.colour.mode == ColourMode::Blended;
    let [snow, rock] =
        [world.palette.snow, world.palette.bare_rock].map(|colour| Vec3::from(colour.to_linear()));
    let fresh_above = world.sea_level_m() as f32 + FRESH_ABOVE_SEA_M;
    let ledge_snow_c = LEDGE_SNOW_C.map(|offset| world.biomes.snow_below as f32 + offset);
    let count = surface.colour.len();
    let (mut colours, mut covers) = (vec![[0; 4]; count], vec![[0; 4]; count]);
    let (colour, cover, normal) =
        (&surface.colour[..count], &surface.cover[..count], &surface.normal[..count]);
    let (water, temperature) = (&surface.relief.water_level[..count], &surface.temperature[..count]);
    vectorised!(for (i, (packed_colour, packed_cover)) in colours.iter_mut().zip(&mut covers).enumerate() {
        let cover = cover[i];
        let (taken, underlay) =
            if is_natural & (cover.snow > 0.0) { (cover.snow, UNDERLAY) } else { (0.0, 0.0) };
        let scale = 1.0 / (1.0 - taken + underlay);
        let shares = Vec3::new(cover.rock + underlay, cover.sand + cover.ice, cover.forest) * scale;
        let on_ledges = LEDGE_SNOW
            * smoothstep_over(ledge_snow_c, temperature[i])
            * smoothstep_over(LEDGE_SNOW_NORMAL_Y, normal[i][1]);
        let fresh = if water[i] <= fresh_above { 0.0 } else { 1.0 };
        *packed_colour =
            encode_colour((Vec3::from(colour[i]) - snow * taken + rock * underlay) * scale, fresh);
        *packed_cover = [
            to_byte(cover.snow + cover.rock * on_ledges),
            to_byte(shares.x),
            to_byte(shares.y),
            to_byte(shares.z),
        ];
    });
    (colours, covers)
}
