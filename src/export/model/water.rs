//! The surface of the sea, lakes and rivers. It runs on under the banks, which hide its edge.

use std::collections::HashMap;

use super::{part::Part, samples::Samples};
use crate::export::shading::water_colour;

/// The whole surface has the colour of water this deep.
const TINT_DEPTH_M: f32 = 25.0;

pub(super) fn surface(samples: &Samples) -> Part {
    let mut part = Part::default();
    let mut vertices = HashMap::new();
    let colour = water_colour(TINT_DEPTH_M).to_array();
    let cells_across = samples.grid.width() - 1;
    for row in 0..samples.grid.height() - 1 {
        let mut next = 0;
        while next < cells_across {
            let first = next;
            next += 1;
            let Some(levels) = cell_levels(samples, first, row) else { continue };
            // Flat water needs one quad for a whole run of cells.
            let is_flat = levels.iter().all(|&level| level == levels[0]);
            while is_flat && next < cells_across && cell_levels(samples, next, row) == Some(levels) {
                next += 1;
            }
            let corners = [(first, row), (first, row + 1), (next, row), (next, row + 1)];
            let [north_west, south_west, north_east, south_east] = std::array::from_fn(|k| {
                let ((column, row), level) = (corners[k], levels[k]);
                let add = || part.add_vertex(samples.position(column, row, level), [0.0, 1.0, 0.0], colour);
                *vertices.entry((column, row, level.to_bits())).or_insert_with(add)
            });
            part.indices.extend([north_west, south_west, north_east, north_east, south_west, south_east]);
        }
    }
    part
}

/// The water's level at the north-west, south-west, north-east and south-east of a cell; none if it is dry.
fn cell_levels(samples: &Samples, column: usize, row: usize) -> Option<[f32; 4]> {
    let corners =
        [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(east, south)| samples.at(column + east, row + south));
    let wet = corners.iter().filter(|point| point.water_level > point.height);
    let lowest = wet.map(|point| point.water_level).reduce(f32::min)?;
    Some(corners.map(|point| if point.water_level.is_nan() { lowest } else { point.water_level }))
}
