//! Smooth meshes of caves, by naive surface nets over their signed distance field.
//!
//! Each cube that the surface passes through gets one vertex, at the mean of the points where the field
//! crosses zero on its edges. Each edge that is crossed gets one quad.
//! For exports, `manifold.rs` mends the few cubes for which one vertex is not enough.
//!
//! A block meshes the cells whose north-west sample is in its grid. It looks one sample further on
//! every side, so blocks whose grids lie side by side share their border vertices and leave no gap.

mod collar;
mod manifold;
mod vertex;

use std::collections::HashMap;

use fast_surface_nets::{SurfaceNetsBuffer, ndshape::RuntimeShape, surface_nets};
use foldhash::fast::FixedState;
use glam::{IVec3, Vec3};

use crate::terrain::{Cancel, Cancelled, CavePatch, Grid, Terrain, clearance};
use collar::COLLAR_M;
pub(crate) use collar::{CUT_M, Outside};
pub(crate) use manifold::STEPS_PER_CELL;
use manifold::{Edge, Site, Volume};
pub(crate) use vertex::CaveVertex;
use vertex::VertexBaker;

/// Planes meshed at once, which bounds the memory on the steepest land.
const SLAB_PLANES: i64 = 64;

pub(crate) struct CaveMesh {
    pub vertices: Vec<CaveVertex>,
    /// Anticlockwise as seen from the air.
    pub indices: Vec<u32>,
    /// Answers collision queries anywhere over the block.
    pub patch: CavePatch,
}

impl CaveMesh {
    /// The plain net, whose bits the fixtures of released worlds hold. None if the world has no caves. It may be empty.
    pub fn build(
        terrain: &Terrain,
        grid: &Grid,
        outside: Outside,
        cancel: &Cancel,
    ) -> Result<Option<Self>, Cancelled> {
        Self::net(terrain, grid, outside, false, cancel)
    }

    /// The whole ground and its caves, mended so that no edge has more than two triangles.
    pub fn manifold(terrain: &Terrain, grid: &Grid, cancel: &Cancel) -> Result<Option<Self>, Cancelled> {
        Self::net(terrain, grid, Outside::Whole, true, cancel)
    }

    fn net(
        terrain: &Terrain,
        grid: &Grid,
        outside: Outside,
        mends: bool,
        cancel: &Cancel,
    ) -> Result<Option<Self>, Cancelled> {
        let sampled = grid.padded(1);
        let Some(patch) = terrain.cave_patch(&sampled, cancel)? else { return Ok(None) };
        let baker = VertexBaker::new(terrain, grid, cancel)?;
        let ground: Vec<f32> = patch
            .ground()
            .iter()
            .zip(&baker.openings)
            .map(|(ground, &opening)| ground + outside.lift(opening))
            .collect();
        let (mut vertices, mut indices) = (Vec::new(), Vec::new());
        let (mut slicer, mut net) = (patch.slicer(), SurfaceNetsBuffer::default());
        let (planes, plane_len, cell) = (patch.planes(), sampled.len(), grid.cell() as f32);
        let strides = [1, plane_len, sampled.width()];
        // Of a mended mesh, by place: slabs share vertices, and the net does not number the added ones.
        let mut numbers: HashMap<IVec3, u32, FixedState> = HashMap::default();
        for bottom in planes.clone().step_by(SLAB_PLANES as usize) {
            cancel.check()?;
            let count = (planes.end() - bottom).min(SLAB_PLANES) as usize + 2;
            let (mut to_cave, mut sdf) =
                (vec![0.0; count * plane_len], Vec::with_capacity(count * plane_len));
            for (plane, distances) in (bottom..).zip(to_cave.chunks_exact_mut(plane_len)) {
                let y = plane as f64 * grid.cell();
                slicer.cave_distances(y, distances);
                let columns = distances.iter().zip(&ground);
                sdf.extend(columns.map(|(&to_cave, ground)| clearance(to_cave, ground - y as f32)));
            }
            let shape = [sampled.width(), sampled.height(), count].map(|samples| samples as u32);
            surface_nets(
                &sdf,
                &RuntimeShape::<u32, 3>::new(shape),
                [0; 3],
                shape.map(|samples| samples - 1),
                &mut net,
            );
            let mut renumbered = vec![u32::MAX; net.positions.len()];
            let is_near_cave = |&vertex: &u32| {
                let cube = net.surface_strides[vertex as usize] as usize;
                let is_wall = |corner: usize| to_cave[corner_of(cube, corner, strides)] < CUT_M;
                baker.openings[cube % plane_len] < COLLAR_M || (0..8).any(is_wall)
            };
            // The net's positions are not used: their rounding depends on their place in the block.
            // Its axes are x, z, y: a mirror image, so the winding is reversed.
            let cube_of = |vertex: u32| {
                let [x, z, y] = net.surface_points[vertex as usize].map(|cells| cells as i32);
                IVec3::new(x, y, z)
            };
            let volume = Volume { sdf: &sdf, strides };
            let vertex_numbers = 0..net.positions.len() as u32;
            let needs_mending: Vec<_> =
                vertex_numbers.map(|vertex| mends && !volume.is_simple(cube_of(vertex))).collect();
            let mut number = |site: Site, normal: Vec3| {
                let in_block = Site { cube: site.cube + IVec3::new(-1, bottom as i32, -1), ..site };
                let mut add = || {
                    let position = (in_block.cube.as_vec3() + site.within) * cell;
                    vertices.push(baker.bake(position, normal.normalize_or(Vec3::Y)));
                    vertices.len() as u32 - 1
                };
                if mends { *numbers.entry(in_block.steps()).or_insert_with(add) } else { add() }
            };
            let is_kept = |triangle: &&[u32]| outside == Outside::Whole || triangle.iter().any(is_near_cave);
            for quad in net.indices.as_chunks::<6>().0 {
                if quad.iter().any(|&vertex| needs_mending[vertex as usize]) {
                    let sites = volume.triangles_around(shared_edge(quad.map(cube_of))).into_iter().flatten();
                    indices.extend(sites.map(|site| number(site, volume.gradient(site))));
                    continue;
                }
                for &vertex in quad.chunks_exact(3).filter(is_kept).flat_map(|triangle| triangle.iter().rev())
                {
                    if renumbered[vertex as usize] == u32::MAX {
                        let (site, [x, z, y]) =
                            (volume.centre(cube_of(vertex)), net.normals[vertex as usize]);
                        renumbered[vertex as usize] =
                            number(if mends { site.inside() } else { site }, Vec3::new(x, y, z));
                    }
                    indices.push(renumbered[vertex as usize]);
                }
            }
        }
        Ok(Some(Self { vertices, indices, patch }))
    }
}

/// The index of one of a cube's corners, whose bits are its steps along x, y and z.
fn corner_of(cube: usize, corner: usize, strides: [usize; 3]) -> usize {
    cube + (0..3).map(|axis| (corner >> axis & 1) * strides[axis]).sum::<usize>()
}

/// The edge that the four cubes of a quad lie around.
fn shared_edge(cubes: [IVec3; 6]) -> Edge {
    let [low, high] = [IVec3::min, IVec3::max].map(|extreme| cubes.into_iter().fold(cubes[0], extreme));
    Edge { from: high, axis: (high - low).min_position() }
}
