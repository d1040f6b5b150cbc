//! A chunk in the forms that a game's own materials, colliders and models need.

use std::{fmt, sync::Arc};

use bevy::{
    asset::RenderAssetUsages,
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
};

use super::{
    chunk::{Chunk, NEAR_CAVE_M},
    chunk_mesh::{CAVE_LOD, MeshVertex},
    chunk_plants::PLANT_LOD,
    lod::{CHUNK_CELLS, CHUNK_SAMPLES},
    messages::ChunkArea,
    packing::{decode_colour, from_byte},
};
use crate::{ecology::Plant, mesh::cave::CUT_M, terrain::Terrain, world::ColourMode};

/// One square of loaded land, from [`Ground::chunk`](super::Ground::chunk). It is cheap to clone into a task.
///
/// Its meshes count x and z from its corner, and have true heights. So they stand at [`LoadedChunk::position`].
#[derive(Clone)]
pub struct LoadedChunk {
    chunk: Arc<Chunk>,
    terrain: Terrain,
}

/// The samples of a chunk, by rows from the north-west. Its last row and column are its neighbours' first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeightField {
    /// Samples along a side.
    pub side: usize,
    /// Metres between them.
    pub cell_m: f32,
    /// Of the ground, under any water.
    pub heights_m: Vec<f32>,
    /// The height of the water's surface, where the ground is under it.
    pub water_m: Vec<Option<f32>>,
    /// Whether a cave opens the ground. [`LoadedChunk::cave_mesh`] covers every cell that has such a corner.
    pub holes: Vec<bool>,
}

impl LoadedChunk {
    /// The cell of the chunks that hold caves, in metres.
    pub const CAVE_CELL_M: f64 = (1 << CAVE_LOD) as f64;
    /// The cell of the chunks that list plants, in metres.
    pub const PLANT_CELL_M: f64 = (1 << PLANT_LOD) as f64;

    pub(super) fn new(chunk: &Arc<Chunk>, terrain: &Terrain) -> Self {
        Self { chunk: Arc::clone(chunk), terrain: terrain.clone() }
    }

    /// The square that it covers.
    pub fn area(&self) -> ChunkArea {
        self.chunk.key.into()
    }

    /// Its north-west corner at height 0, in world metres.
    pub fn position(&self) -> bevy::math::DVec3 {
        self.chunk.key.corner().extend(0.0).xzy()
    }

    /// The heights that are drawn. Each cell is split from its north-west corner to its south-east one.
    pub fn height_field(&self) -> HeightField {
        let heights = &self.chunk.heights;
        HeightField {
            side: CHUNK_SAMPLES,
            cell_m: self.cell_m(),
            heights_m: heights.iter().map(|&[ground, _]| ground).collect(),
            water_m: heights.iter().map(|&[ground, water]| (water > ground).then_some(water)).collect(),
            holes: (0..heights.len()).map(|sample| self.is_hole(sample)).collect(),
        }
    }

    /// The ground, with normals, the biomes' colours, and UVs from 0 to 1 across the chunk. Hard terraces have their
    /// walls. At [`LoadedChunk::CAVE_CELL_M`] and finer, it is open where caves are.
    pub fn mesh(&self) -> Mesh {
        let (vertices, indices): (Vec<_>, _) = match &self.chunk.terraces {
            Some(steps) => (steps.vertices.iter().map(Vertex::from).collect(), steps.indices.clone()),
            None => (self.grid_vertices(), grid_indices()),
        };
        let is_solid = |&index: &u32| {
            let cells = (vertices[index as usize].position.xz() / self.cell_m()).round().as_usizevec2();
            !self.is_hole(cells.y.min(CHUNK_CELLS) * CHUNK_SAMPLES + cells.x.min(CHUNK_CELLS))
        };
        let kept = indices.chunks_exact(3).filter(|corners| corners.iter().all(is_solid)).flatten().copied();
        self.assemble(&vertices, kept.collect())
    }

    /// The walls of the caves under it, with a collar of ground around each mouth. None if there are none, and at
    /// any cell but [`LoadedChunk::CAVE_CELL_M`].
    pub fn cave_mesh(&self) -> Option<Mesh> {
        let caves = &self.chunk.caves.as_ref().filter(|caves| !caves.mesh.indices.is_empty())?.mesh;
        Some(
            self.assemble(
                &caves.vertices.iter().map(Vertex::from).collect::<Vec<_>>(),
                caves.indices.clone(),
            ),
        )
    }

    /// The trees, shrubs and boulders that are drawn on it. There are none at any cell but
    /// [`LoadedChunk::PLANT_CELL_M`], so each plant is listed once. A plant's variant is the number of its shape.
    pub fn plants(&self) -> impl Iterator<Item = Plant> {
        let listed = if self.chunk.key.lod == PLANT_LOD { &self.chunk.plants.instances[..] } else { &[] };
        listed.iter().filter_map(|plant| plant.unpacked())
    }

    fn cell_m(&self) -> f32 {
        self.chunk.key.cell() as f32
    }

    fn is_hole(&self, sample: usize) -> bool {
        self.chunk.key.lod <= CAVE_LOD && self.chunk.shape[4 * sample + 3].to_f32() + NEAR_CAVE_M < CUT_M
    }

    fn grid_vertices(&self) -> Vec<Vertex> {
        let (chunk, world) = (&*self.chunk, self.terrain.world());
        // Natural colours are packed without their snow.
        let has_snow = f32::from(world.colour.mode == ColourMode::Blended);
        let snow = Vec3::from(world.palette.snow.to_linear());
        let vertex = |sample: usize| {
            let [x, z] =
                [sample % CHUNK_SAMPLES, sample / CHUNK_SAMPLES].map(|cells| cells as f32 * self.cell_m());
            let tilt = Vec2::from([0, 1].map(|part| chunk.shape[4 * sample + part].to_f32()));
            Vertex {
                position: Vec3::new(x, chunk.heights[sample][0], z),
                normal: Vec3::new(tilt.x, (1.0 - tilt.length_squared()).max(0.0).sqrt(), tilt.y).normalize(),
                colour: decode_colour(chunk.colour[sample])
                    .lerp(snow, from_byte(chunk.cover[sample][0]) * has_snow),
            }
        };
        (0..chunk.heights.len()).map(vertex).collect()
    }

    fn assemble(&self, vertices: &[Vertex], indices: Vec<u32>) -> Mesh {
        fn all<T>(vertices: &[Vertex], part: impl Fn(&Vertex) -> T) -> Vec<T> {
            vertices.iter().map(part).collect()
        }
        let size_m = self.chunk.key.size() as f32;
        Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, all(vertices, |vertex| vertex.position))
            .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, all(vertices, |vertex| vertex.normal))
            .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, all(vertices, |vertex| vertex.colour.extend(1.0)))
            .with_inserted_attribute(
                Mesh::ATTRIBUTE_UV_0,
                all(vertices, |vertex| vertex.position.xz() / size_m),
            )
            .with_inserted_indices(Indices::U32(indices))
    }
}

impl fmt::Debug for LoadedChunk {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("LoadedChunk").field(&self.area()).finish()
    }
}

struct Vertex {
    position: Vec3,
    normal: Vec3,
    /// In linear light.
    colour: Vec3,
}

impl From<&MeshVertex> for Vertex {
    fn from(vertex: &MeshVertex) -> Self {
        Self { position: vertex.position.into(), normal: vertex.normal(), colour: vertex.colour() }
    }
}

fn grid_indices() -> Vec<u32> {
    let (side, cells) = (CHUNK_SAMPLES as u32, CHUNK_CELLS as u32);
    let corners = (0..cells).flat_map(|row| (0..cells).map(move |column| row * side + column));
    corners.flat_map(|corner| [0, side, side + 1, 0, side + 1, 1].map(|offset| corner + offset)).collect()
}
