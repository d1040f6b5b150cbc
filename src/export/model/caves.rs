//! The ground and its caves as one surface: blocks of surface nets, welded along their borders.

use std::collections::HashMap;

use glam::{IVec3, Vec3};
use rayon::prelude::*;

use super::{part::Part, samples::Samples};
use crate::export::error::ExportError;
use crate::export::progress::{Progress, SAMPLING_WORK};
use crate::mesh::cave::{CaveMesh, STEPS_PER_CELL};
use crate::terrain::{Cancelled, Terrain};

const BLOCK_CELLS: usize = 128;
/// A mesh of this size takes about 4 GB while it is built.
const MAX_VERTICES: usize = 30_000_000;

/// Vertices lie inside cells, not on samples, so the mesh sits half a cell to the north-west of
/// the region's outline. The meshes of neighbouring tiles still join exactly.
pub(super) fn surface(
    terrain: &Terrain,
    samples: &Samples,
    progress: &Progress,
) -> Result<Part, ExportError> {
    check_size(vertices_of_ground(samples))?;
    let grid = &samples.grid;
    let ([across, down], cell) = ([grid.width() - 1, grid.height() - 1], grid.cell() as f32);
    let mut part = Part::default();
    let mut on_borders: HashMap<IVec3, u32> = HashMap::new();
    for row in (0..down).step_by(BLOCK_CELLS) {
        let build = |column: usize| {
            let block = grid.window(
                column as i64,
                row as i64,
                BLOCK_CELLS.min(across - column),
                BLOCK_CELLS.min(down - row),
            );
            let mesh = CaveMesh::manifold(terrain, &block, &progress.cancel)?;
            progress.advance(block.len() * SAMPLING_WORK);
            Ok((column, mesh))
        };
        let blocks: Result<Vec<_>, Cancelled> =
            (0..across).into_par_iter().step_by(BLOCK_CELLS).map(build).collect();
        for (column, mesh) in blocks?.into_iter().filter_map(|(column, mesh)| Some((column, mesh?))) {
            let corner = Vec3::new(column as f32, 0.0, row as f32);
            let numbered = mesh.vertices.iter().map(|vertex| {
                let steps = (vertex.position / cell * STEPS_PER_CELL).round();
                let cells = steps / STEPS_PER_CELL;
                let mut add = || {
                    part.add_vertex(
                        ((cells + corner) * cell).into(),
                        vertex.normal.into(),
                        vertex.colour.into(),
                    )
                };
                let is_inner = cells.x.min(cells.z) > 0.0 && cells.x.max(cells.z) < (BLOCK_CELLS - 1) as f32;
                if is_inner {
                    add()
                } else {
                    *on_borders.entry((steps + corner * STEPS_PER_CELL).as_ivec3()).or_insert_with(add)
                }
            });
            let numbers: Vec<_> = numbered.collect();
            let triangles = mesh
                .indices
                .as_chunks()
                .0
                .iter()
                .map(|corners: &[u32; 3]| corners.map(|index| numbers[index as usize]));
            part.indices.extend(triangles.filter(|[a, b, c]| a != b && b != c && c != a).flatten());
        }
        check_size(part.positions.len())?;
    }
    Ok(part)
}

/// An estimate: there is one for each cube that the ground passes through, so steep land has many a sample.
fn vertices_of_ground(samples: &Samples) -> usize {
    let (width, cell) = (samples.grid.width(), samples.grid.cell() as f32);
    let cubes = |k: usize| {
        let height = |east, south| samples.at(k % width + east, k / width + south).height;
        let rise = (height(1, 0) - height(0, 0)).abs() + (height(0, 1) - height(0, 0)).abs();
        1 + (rise / cell) as usize
    };
    (0..samples.grid.len()).map(cubes).sum()
}

fn check_size(vertices: usize) -> Result<(), ExportError> {
    if vertices <= MAX_VERTICES {
        return Ok(());
    }
    Err(ExportError::BadRequest(format!(
        "a mesh with caves has at most {MAX_VERTICES} vertices, and this land is too steep or too hollow for that; use a smaller size, with tiles"
    )))
}
