//! Smooth meshes of caves, by naive surface nets over their signed distance field.
//!
//! Each cube that the surface passes through gets one vertex, at the mean of the points where the field
//! crosses zero on its edges. Each edge that is crossed gets one quad.
//!
//! A block meshes the cells whose north-west sample is in its grid. It looks one sample further on
//! every side, so blocks whose grids lie side by side share their border vertices and leave no gap.

mod collar;
mod vertex;

use fast_surface_nets::{SurfaceNetsBuffer, ndshape::RuntimeShape, surface_nets};
use glam::Vec3;

use crate::terrain::{Cancel, Cancelled, CavePatch, Grid, Terrain, clearance};
use collar::COLLAR_M;
pub(crate) use collar::{CUT_M, Outside};
pub(crate) use vertex::CaveVertex;
use vertex::VertexBaker;

/// Planes meshed at once, which bounds the memory on the steepest land.
const SLAB_PLANES: i64 = 64;
/// Vertices are rounded to this many steps of a cell.
pub(crate) const STEPS_PER_CELL: f32 = 256.0;

pub(crate) struct CaveMesh {
    pub vertices: Vec<CaveVertex>,
    /// Anticlockwise as seen from the air.
    pub indices: Vec<u32>,
    /// Answers collision queries anywhere over the block.
    pub patch: CavePatch,
}

impl CaveMesh {
    /// None if the world has no caves. The mesh may be empty.
    pub fn build(
        terrain: &Terrain,
        grid: &Grid,
        outside: Outside,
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
            for triangle in net
                .indices
                .chunks_exact(3)
                .filter(|triangle| outside == Outside::Whole || triangle.iter().any(is_near_cave))
            {
                // The net's axes are x, z, y: a mirror image, so the winding is reversed.
                for vertex in triangle.iter().rev().map(|&vertex| vertex as usize) {
                    if renumbered[vertex] == u32::MAX {
                        renumbered[vertex] = vertices.len() as u32;
                        let within = crossing_centre(&sdf, net.surface_strides[vertex] as usize, strides);
                        let [i, j, plane] = net.surface_points[vertex].map(|cells| cells as f32);
                        let [x, z, y] = net.normals[vertex];
                        let position = (Vec3::new(i - 1.0, plane + bottom as f32, j - 1.0) + within) * cell;
                        vertices.push(baker.bake(position, Vec3::new(x, y, z).normalize_or(Vec3::Y)));
                    }
                    indices.push(renumbered[vertex]);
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

/// The mean of the points where the surface crosses a cube's edges, from its lowest corner.
/// The `fast_surface_nets` positions are not used: their rounding depends on their place in the block, so
/// two blocks would disagree.
fn crossing_centre(sdf: &[f32], cube: usize, strides: [usize; 3]) -> Vec3 {
    let value = |corner: usize| sdf[corner_of(cube, corner, strides)];
    let (mut sum, mut count) = (Vec3::ZERO, 0.0);
    for (corner, axis) in
        (0..24).map(|edge| (edge / 3, edge % 3)).filter(|(corner, axis)| corner >> axis & 1 == 0)
    {
        let (from, to) = (value(corner), value(corner | 1 << axis));
        if (from < 0.0) != (to < 0.0) {
            sum += Vec3::from([0, 1, 2].map(|part| (corner >> part & 1) as f32))
                + Vec3::AXES[axis] * (from / (from - to));
            count += 1.0;
        }
    }
    (sum / count * STEPS_PER_CELL).round() / STEPS_PER_CELL
}
