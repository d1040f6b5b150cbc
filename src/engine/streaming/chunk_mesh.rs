//! Triangles for what a chunk's grid cannot hold: hard terraces and caves.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use super::{
    lod::{CHUNK_CELLS, PATCH_CELLS, first_cell},
    packing::{decode_colour, encode_colour},
};
use crate::{
    mesh::{
        cave::{CaveMesh, Outside},
        terrace::TerraceField,
    },
    terrain::{Cancel, Cancelled, CavePatch, Grid, Terrain},
};

/// A terrace's skirt is as deep as this many of its tallest walls, and this many cells more.
const SKIRT_WALLS: f32 = 2.0;
const SKIRT_CELLS: f32 = 4.0;

/// Read by `MeshVertex` in cdlod.wgsl.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct MeshVertex {
    /// x and z from the chunk's corner, and the true height.
    pub position: [f32; 3],
    /// Signed normalised bytes: the normal, and the share of daylight that reaches the vertex.
    normal: [i8; 4],
    /// The colour, and the least share of bare rock.
    colour: [u8; 4],
}

impl MeshVertex {
    fn new(position: Vec3, normal: Vec3, daylight: f32, colour: [f32; 3], rock: f32) -> Self {
        let normal = normal.extend(daylight).to_array().map(|share| (share * 127.0).round() as i8);
        Self { position: position.to_array(), normal, colour: encode_colour(colour.into(), rock) }
    }

    pub(super) fn normal(&self) -> Vec3 {
        Vec3::from([0, 1, 2].map(|axis| f32::from(self.normal[axis]))).normalize_or(Vec3::Y)
    }

    pub(super) fn colour(&self) -> Vec3 {
        decode_colour(self.colour)
    }
}

#[derive(Default)]
pub(crate) struct ChunkMesh {
    pub vertices: Vec<MeshVertex>,
    pub indices: Vec<u32>,
    /// The indices of each quadrant.
    pub quadrants: [Range<u32>; 4],
}

/// The LOD whose chunks hold the caves: its cell is `CAVE_CELL_M`.
pub(crate) const CAVE_LOD: u8 = 1;

pub(crate) struct ChunkCaves {
    /// All in the first quadrant's range.
    pub mesh: ChunkMesh,
    pub patch: CavePatch,
}

impl ChunkCaves {
    pub fn new(terrain: &Terrain, grid: &Grid, cancel: &Cancel) -> Result<Option<Self>, Cancelled> {
        let cells = grid.window(0, 0, CHUNK_CELLS, CHUNK_CELLS);
        Ok(CaveMesh::build(terrain, &cells, Outside::Collars, cancel)?.map(|mesh| {
            let vertices = mesh.vertices.iter().map(|vertex| {
                MeshVertex::new(
                    vertex.position,
                    vertex.normal,
                    vertex.daylight,
                    vertex.colour.into(),
                    vertex.cover.rock,
                )
            });
            let quadrants = [0..mesh.indices.len() as u32, 0..0, 0..0, 0..0];
            Self {
                mesh: ChunkMesh { vertices: vertices.collect(), indices: mesh.indices, quadrants },
                patch: mesh.patch,
            }
        }))
    }
}

impl ChunkMesh {
    pub fn terraced(
        terrain: &Terrain,
        grid: &Grid,
        levels: &[f32],
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        const SAMPLES: usize = PATCH_CELLS + 1;
        let cell_m = grid.cell() as f32;
        let tallest_wall = levels.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f32::max);
        let mut mesh = Self::default();
        for quadrant in 0..4 {
            let [i, j] = first_cell(quadrant);
            let surface =
                terrain.surface(&grid.window(i as i64, j as i64, SAMPLES, SAMPLES).padded(1), cancel)?;
            let unterraced = &surface.relief.unterraced;
            let steps = TerraceField { unterraced, width: SAMPLES, height: SAMPLES, cell_m, levels }.mesh();
            let corner = Vec3::new(i as f32, 0.0, j as f32) * cell_m;
            let (first_vertex, first_index) = (mesh.vertices.len() as u32, mesh.indices.len());
            mesh.vertices.extend(steps.vertices.iter().map(|vertex| {
                MeshVertex::new(
                    corner + Vec3::from(vertex.position),
                    vertex.normal.into(),
                    1.0,
                    surface.colour[vertex.sample],
                    1.0 - vertex.normal[1].abs(),
                )
            }));
            mesh.indices.extend(steps.indices.iter().map(|index| index + first_vertex));
            mesh.add_skirts(
                first_index,
                corner,
                PATCH_CELLS as f32 * cell_m,
                SKIRT_WALLS * tallest_wall + SKIRT_CELLS * cell_m,
            );
            mesh.quadrants[quadrant] = first_index as u32..mesh.indices.len() as u32;
        }
        Ok(mesh)
    }

    /// Adds a skirt under every edge on a quadrant's border, since the steps of a neighbour on
    /// another LOD lie a little differently.
    fn add_skirts(&mut self, first_index: usize, corner: Vec3, side: f32, depth: f32) {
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
