//! The ground without caves: a height field, whole or simplified, or hard terraces.

use super::{
    part::Part,
    samples::{Samples, position},
    simplify,
};
use crate::mesh::terrace::TerraceField;
use crate::terrain::{Cancel, Cancelled};

/// `simplify_m` is the greatest error allowed; without it every sample is a vertex.
pub(super) fn height_field(
    samples: &Samples,
    simplify_m: Option<f64>,
    cancel: &Cancel,
) -> Result<Part, Cancelled> {
    let (width, count) = (samples.grid.width(), samples.grid.len());
    let mut part = Part::default();
    let mut add_sample = |k: usize| {
        let (column, row) = (k % width, k / width);
        let point = samples.at(column, row);
        part.add_vertex(position(&samples.grid, [column, row], point.height), point.normal, point.colour)
    };
    let indices = if let Some(tolerance) = simplify_m {
        let heights: Vec<_> = (0..count).map(|k| samples.at(k % width, k / width).height).collect();
        let mut vertices = vec![None; count];
        let kept = simplify::triangulate(&heights, width, tolerance, cancel)?;
        kept.into_iter()
            .map(|k| *vertices[k as usize].get_or_insert_with(|| add_sample(k as usize)))
            .collect()
    } else {
        (0..count).for_each(|k| _ = add_sample(k));
        let cells = (0..count - width).filter(|k| k % width != width - 1);
        cells.flat_map(|k| [k, k + width, k + 1, k + 1, k + width, k + width + 1].map(|k| k as u32)).collect()
    };
    Ok(Part { indices, ..part })
}

pub(super) fn terraces(samples: &Samples, levels: &[f32]) -> Part {
    let unterraced: Vec<_> = samples.points.iter().map(|point| point.unterraced).collect();
    let (width, height, cell_m) = (samples.grid.width(), samples.grid.height(), samples.grid.cell() as f32);
    let mesh = TerraceField { unterraced: &unterraced, width, height, cell_m, levels }.mesh();
    let mut part = Part { indices: mesh.indices, ..Part::default() };
    for vertex in mesh.vertices {
        part.add_vertex(vertex.position, vertex.normal, samples.points[vertex.sample].colour);
    }
    part
}
