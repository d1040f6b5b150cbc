//! Triangles for what a chunk's grid cannot hold: hard terraces and caves.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use super::{
    cave::{CaveMesh, Outside},
    chunk::{PATCH_CELLS, encode_colour, first_cell},
    lod::CHUNK_CELLS,
    terrace::TerraceField,
};
use crate::terrain::{Cancel, Cancelled, CavePatch, Grid, Terrain};

/// Read by `SolidVertex` in solid.wgsl.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct SolidVertex {
    /// x and z from the chunk's corner, and the true height.
    pub position: [f32; 3],
    /// Shares of 127: the normal, and how much daylight reaches the vertex.
    normal: [i8; 4],
    /// The colour, and the least share of bare rock.
    colour: [u8; 4],
}

impl SolidVertex {
    fn new(position: Vec3, normal: Vec3, daylight: f32, colour: [f32; 3], rock: f32) -> Self {
        let normal = normal.extend(daylight).to_array().map(|share| (share * 127.0).round() as i8);
        Self { position: position.to_array(), normal, colour: encode_colour(colour.into(), rock) }
    }
}

#[derive(Default)]
pub(crate) struct Solid {
    pub vertices: Vec<SolidVertex>,
    pub indices: Vec<u32>,
    /// The indices of each quadrant.
    pub quadrants: [Range<u32>; 4],
}

/// The level whose chunks hold the caves: its cell is `CAVE_CELL_M`.
pub(crate) const CAVE_LEVEL: u8 = 1;

pub(crate) struct Caves {
    /// All in the first quadrant's range.
    pub solid: Solid,
    pub patch: CavePatch,
}

impl Caves {
    pub fn new(terrain: &Terrain, grid: &Grid, cancel: &Cancel) -> Result<Option<Self>, Cancelled> {
        let cells = grid.window(0, 0, CHUNK_CELLS, CHUNK_CELLS);
        Ok(CaveMesh::build(terrain, &cells, Outside::Collars, cancel)?.map(|mesh| {
            let vertices = mesh.vertices.iter().map(|vertex| {
                SolidVertex::new(
                    vertex.position,
                    vertex.normal,
                    vertex.daylight,
                    vertex.colour.into(),
                    vertex.cover.rock,
                )
            });
            let quadrants = [0..mesh.indices.len() as u32, 0..0, 0..0, 0..0];
            Self {
                solid: Solid { vertices: vertices.collect(), indices: mesh.indices, quadrants },
                patch: mesh.patch,
            }
        }))
    }
}

impl Solid {
    pub fn terraced(
        terrain: &Terrain,
        grid: &Grid,
        levels: &[f32],
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        const SAMPLES: usize = PATCH_CELLS + 1;
        let cell_m = grid.cell() as f32;
        let tallest_wall = levels.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f32::max);
        let mut solid = Self::default();
        for quadrant in 0..4 {
            let [i, j] = first_cell(quadrant);
            let surface =
                terrain.surface(&grid.window(i as i64, j as i64, SAMPLES, SAMPLES).padded(1), cancel)?;
            let unterraced = &surface.relief.unterraced;
            let mesh = TerraceField { unterraced, width: SAMPLES, height: SAMPLES, cell_m, levels }.mesh();
            let corner = Vec3::new(i as f32, 0.0, j as f32) * cell_m;
            let (first_vertex, first_index) = (solid.vertices.len() as u32, solid.indices.len());
            solid.vertices.extend(mesh.vertices.iter().map(|vertex| {
                SolidVertex::new(
                    corner + Vec3::from(vertex.position),
                    vertex.normal.into(),
                    1.0,
                    surface.colour[vertex.sample],
                    1.0 - vertex.normal[1].abs(),
                )
            }));
            solid.indices.extend(mesh.indices.iter().map(|index| index + first_vertex));
            solid.hang_skirts(
                first_index,
                corner,
                PATCH_CELLS as f32 * cell_m,
                2.0 * tallest_wall + 4.0 * cell_m,
            );
            solid.quadrants[quadrant] = first_index as u32..solid.indices.len() as u32;
        }
        Ok(solid)
    }

    /// Hangs a wall from every edge on a quadrant's border, since the steps of a neighbour on
    /// another level lie a little differently.
    fn hang_skirts(&mut self, first_index: usize, corner: Vec3, side: f32, depth: f32) {
        for triangle in (first_index..self.indices.len()).step_by(3) {
            for edge in 0..3 {
                let ends = [edge, (edge + 1) % 3].map(|end| self.indices[triangle + end]);
                let [a, b] = ends.map(|end| Vec3::from(self.vertices[end as usize].position) - corner);
                let on_border = |axis: usize| a[axis] == b[axis] && (a[axis] == 0.0 || a[axis] == side);
                if a.y == b.y && (on_border(0) || on_border(2)) {
                    let below = self.vertices.len() as u32;
                    for end in ends {
                        let mut vertex = self.vertices[end as usize];
                        vertex.position[1] -= depth;
                        self.vertices.push(vertex);
                    }
                    self.indices.extend([ends[1], ends[0], below, ends[1], below, below + 1]);
                }
            }
        }
    }
}
