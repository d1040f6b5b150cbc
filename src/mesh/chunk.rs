//! One square of the quadtree, packed for drawing.
//!
//! A chunk has 65 x 65 vertices. Its last row and column are its neighbours' first, and every
//! value comes from the terrain function alone, so chunks of one level agree on their borders.

use std::sync::atomic::{AtomicU64, Ordering};

use glam::{DVec2, Vec2, Vec3};
use half::{f16, slice::HalfFloatSliceExt};

use super::{
    cave::CUT_M,
    lod::{Bounds, CHUNK_CELLS, ChunkKey, Focus, ROOT_LEVEL},
    solid::{CAVE_LEVEL, Caves, Solid},
    stand::{COARSEST_TREE_LEVEL, PLANT_LEVEL, Stand},
};
use crate::{
    noise::math::smoothstep,
    terrain::{Cancel, Cancelled, Grid, Relief, Surface, Terrain},
    world::{ColourMode, World},
};

pub(crate) const CHUNK_SAMPLES: usize = CHUNK_CELLS + 1;
/// Cells along the side of a quadrant.
pub(crate) const PATCH_CELLS: usize = CHUNK_CELLS / 2;
/// A quadrant can be drawn with every vertex, or every 2nd, 4th or 8th.
pub(crate) const STRIDES: [usize; 4] = [1, 2, 4, 8];

/// Also in atlas.wgsl.
const NEAR_CAVE_M: f32 = 6.0;

pub(crate) struct Chunk {
    /// Never given to another chunk.
    pub id: u64,
    pub key: ChunkKey,
    /// The heights of ground and water. Where it is dry, the water lies below the ground.
    pub levels: Vec<[f32; 2]>,
    /// Four values a vertex: the normal's x and z, the water's depth, and wetness. No cave
    /// opens near water, so below 0 the last is the distance to a cave, less `NEAR_CAVE_M`.
    pub shape: Vec<f16>,
    /// The square root of the colour under any snow, and whether the water is fresh.
    pub colour: Vec<[u8; 4]>,
    /// Shares of snow, and of rock, sand and forest in what lies under it.
    pub cover: Vec<[u8; 4]>,
    /// North-west, north-east, south-west, south-east.
    pub quadrants: [Quadrant; 4],
    pub stand: Stand,
    /// Hard terraces, which are drawn in the place of the grid.
    pub terraces: Option<Solid>,
    pub caves: Option<Caves>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Quadrant {
    /// The lowest ground.
    pub low: f32,
    /// The lowest and the highest of the surface that is seen from the air.
    pub surface: [f32; 2],
    pub water: Water,
    /// A cave opens in it.
    pub has_hole: bool,
    /// Metres by which that surface moves at each of the `STRIDES`.
    pub errors: [f32; 4],
}

/// How much of a quadrant is under water.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Water {
    None,
    Some,
    All,
}

impl Chunk {
    pub fn build(terrain: &Terrain, key: ChunkKey, cancel: &Cancel) -> Result<Self, Cancelled> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let grid = Grid::new(key.corner().to_array(), key.cell(), CHUNK_SAMPLES, CHUNK_SAMPLES);
        let surface = terrain.surface(&grid, cancel)?;
        let levels = levels(terrain, &surface.relief, key.cell() as f32);
        let shows_openings = terrain.world().caves.enabled && key.level <= PLANT_LEVEL;
        let openings = if shows_openings { terrain.cave_openings(&grid, cancel)? } else { Vec::new() };
        let (colour, cover) = pack_colours(terrain.world(), &surface);
        Ok(Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            key,
            shape: pack_shape(&surface, &levels, &openings),
            colour,
            cover,
            quadrants: std::array::from_fn(|quadrant| Quadrant::measure(&levels, &openings, quadrant)),
            stand: Stand::new(key, &terrain.habitat(&grid, &surface, &openings)),
            terraces: terrain
                .terrace_levels()
                .map(|levels| Solid::terraced(terrain, &grid, levels, cancel))
                .transpose()?,
            caves: if key.level == CAVE_LEVEL { Caves::new(terrain, &grid, cancel)? } else { None },
            levels,
        })
    }

    /// The coarsest level whose chunks differ between two worlds. Finer levels differ too.
    pub fn coarsest_level_changed(old: &World, new: &World) -> Option<u8> {
        let changes = new.changes_since(old);
        if changes.heights || changes.colours {
            Some(ROOT_LEVEL)
        } else if old.plants != new.plants {
            Some(COARSEST_TREE_LEVEL)
        } else {
            (changes.caves && (old.caves.enabled || new.caves.enabled)).then_some(PLANT_LEVEL)
        }
    }

    /// The terraces and the caves.
    pub fn solids(&self) -> [Option<&Solid>; 2] {
        [self.terraces.as_ref(), self.caves.as_ref().map(|caves| &caves.solid)]
    }

    pub fn bytes(&self) -> usize {
        let solids = self.solids().into_iter().flatten();
        size_of_val(&*self.levels)
            + size_of_val(&*self.shape)
            + size_of_val(&*self.colour)
            + size_of_val(&*self.cover)
            + size_of_val(&*self.stand.plants)
            + solids.map(|solid| size_of_val(&*solid.vertices) + size_of_val(&*solid.indices)).sum::<usize>()
    }

    pub fn bounds(&self) -> Bounds {
        let low = self.quadrants.iter().map(|quadrant| quadrant.low).fold(f32::MAX, f32::min);
        self.key.bounds(low, self.quadrants.iter().map(|quadrant| quadrant.surface[1]).fold(low, f32::max))
    }

    pub fn quadrant_bounds(&self, quadrant: usize) -> Bounds {
        let Quadrant { low, surface: [_, high], .. } = self.quadrants[quadrant];
        let [i, j] = first_cell(quadrant);
        let corner = self.key.corner() + DVec2::new(i as f64, j as f64) * self.key.cell();
        Bounds::over(corner, self.key.size() / 2.0, low, high)
    }

    /// The child that refines a quadrant, with the room it takes, if the focus wants it.
    pub fn wanted_child(&self, quadrant: usize, focus: &Focus) -> Option<(ChunkKey, Bounds)> {
        let child = self.key.child(quadrant)?;
        let bounds = self.quadrant_bounds(quadrant);
        focus.wants(child.level, &bounds, 1.0).then_some((child, bounds))
    }

    /// The heights of ground and water at a point, on the triangles that are drawn.
    pub fn levels_at(&self, point: DVec2) -> Vec2 {
        let cells = ((point - self.key.corner()) / self.key.cell()).as_vec2();
        let corner = cells.floor().clamp(Vec2::ZERO, Vec2::splat(CHUNK_CELLS as f32 - 1.0));
        let share = cells - corner;
        let first = corner.y as usize * CHUNK_SAMPLES + corner.x as usize;
        let beside = if share.x > share.y { 1 } else { CHUNK_SAMPLES };
        let [a, b, c] = [0, beside, CHUNK_SAMPLES + 1].map(|offset| Vec2::from(self.levels[first + offset]));
        a + (b - a) * share.max_element() + (c - b) * share.min_element()
    }
}

/// A quadrant's north-west cell.
pub(crate) fn first_cell(quadrant: usize) -> [usize; 2] {
    [quadrant % 2 * PATCH_CELLS, quadrant / 2 * PATCH_CELLS]
}

impl Quadrant {
    fn measure(levels: &[[f32; 2]], openings: &[f32], quadrant: usize) -> Self {
        const SIDE: usize = PATCH_CELLS + 1;
        let [west, north] = first_cell(quadrant);
        let lesser = |a: f32, b: f32| if a < b { a } else { b };
        let greater = |a: f32, b: f32| if a > b { a } else { b };
        let mut top = [[0.0; SIDE]; SIDE];
        let (mut low, mut surface, mut depths) = (f32::MAX, [f32::MAX, f32::MIN], [f32::MAX, f32::MIN]);
        for (j, row) in top.iter_mut().enumerate() {
            for (height, &[ground, water]) in
                row.iter_mut().zip(&levels[(north + j) * CHUNK_SAMPLES + west..])
            {
                *height = greater(ground, water);
                low = lesser(low, ground);
                surface = [lesser(surface[0], *height), greater(surface[1], *height)];
                depths = [lesser(depths[0], water - ground), greater(depths[1], water - ground)];
            }
        }
        // Each doubling drops the vertices that lie midway between those it keeps.
        let mut errors = [0.0; 4];
        for (index, &step) in STRIDES[..3].iter().enumerate() {
            let mut worst = 0.0;
            for j in (0..SIDE).step_by(step) {
                for i in (0..SIDE).step_by(step) {
                    let (across, down) = (i & step, j & step);
                    let between = (top[j - down][i - across] + top[j + down][i + across]) / 2.0;
                    worst = greater(worst, (top[j][i] - between).abs());
                }
            }
            errors[index + 1] = errors[index] * 0.5 + greater(worst, errors[index] * 0.5);
        }
        // The margins leave room for the parent's shore, which this one morphs into.
        let water = match depths {
            [_, deepest] if deepest < -1.0 => Water::None,
            [shallowest, _] if shallowest > 3.0 => Water::All,
            _ => Water::Some,
        };
        let mut rows = openings.chunks_exact(CHUNK_SAMPLES).skip(north).take(SIDE);
        let has_hole = rows.any(|row| row[west..][..SIDE].iter().any(|&metres| metres < CUT_M));
        Self { low, surface, water, has_hole, errors }
    }
}

fn levels(terrain: &Terrain, relief: &Relief, cell: f32) -> Vec<[f32; 2]> {
    let sea = terrain.world().sea_level_m() as f32;
    let is_stepped = terrain.terrace_levels().is_some();
    let level = |(index, (&ground, &water)): (usize, (&f32, &f32))| {
        let (i, j) = (index % CHUNK_SAMPLES, index / CHUNK_SAMPLES);
        let around = |at: usize| at.saturating_sub(1)..(at + 2).min(CHUNK_SAMPLES);
        // Water runs on level into the wall of a terrace, which may stand anywhere in the cell.
        let beside = || {
            around(j)
                .flat_map(|j| around(i).map(move |i| relief.water_level[j * CHUNK_SAMPLES + i]))
                .find(|&level| level < ground)
        };
        let water = if water.is_nan() && is_stepped { beside().unwrap_or(water) } else { water };
        let dry = if is_stepped { sea.min(ground - 2.0) } else { sea.min(ground).max(ground - 2.0 - cell) };
        [ground, if water.is_nan() { dry } else { water }]
    };
    relief.height.iter().zip(&relief.water_level).enumerate().map(level).collect()
}

fn pack_shape(surface: &Surface, levels: &[[f32; 2]], openings: &[f32]) -> Vec<f16> {
    let mut values: Vec<[f32; 4]> = (surface.normal.iter().zip(levels).zip(&surface.relief.wetness))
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
    let fresh_above = world.sea_level_m() as f32 + 0.05;
    let samples = surface.colour.iter().zip(&surface.cover).zip(&surface.relief.water_level).enumerate();
    let freezing = world.biomes.snow_below as f32;
    samples
        .map(|(index, ((&colour, cover), &water))| {
            let (mut colour, mut shares) =
                (Vec3::from(colour), Vec3::new(cover.rock, cover.sand, cover.forest));
            if is_natural && cover.snow > 0.0 {
                let scale = 1.0 / (1.0 - cover.snow + UNDERLAY);
                colour = (colour - snow * cover.snow + rock * UNDERLAY) * scale;
                shares = (shares + Vec3::X * UNDERLAY) * scale;
            }
            // Where it is cold enough, snow also clings to the ledges of rock faces.
            let clinging = 0.62
                * smoothstep(freezing + 1.5, freezing - 4.0, surface.temperature[index])
                * smoothstep(0.3, 0.8, surface.normal[index][1]);
            let fresh = if water.is_nan() || water > fresh_above { 1.0 } else { 0.0 };
            (
                encode_colour(colour, fresh),
                [cover.snow + cover.rock * clinging, shares.x, shares.y, shares.z].map(to_byte),
            )
        })
        .unzip()
}

/// Stores square roots, which gives dark colours their share of the 256 steps.
pub(crate) fn encode_colour(linear: Vec3, alpha: f32) -> [u8; 4] {
    let root = linear.max(Vec3::ZERO).map(f32::sqrt);
    [root.x, root.y, root.z, alpha].map(to_byte)
}

pub(crate) fn to_byte(share: f32) -> u8 {
    (share * 255.0 + 0.5) as u8
}
