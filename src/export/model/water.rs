//! The surface of the sea, lakes and rivers. It runs on under the banks, which hide its edge.

use std::collections::HashMap;

use super::part::{Material, Part};
use super::samples::position;
use crate::export::blocks::{self, Block};
use crate::export::shading::water_colour;
use crate::terrain::{Cancel, Cancelled, Grid, Relief, Terrain};

pub(super) const MATERIAL: Material =
    Material { name: "Water", base_colour: [1.0, 1.0, 1.0, 0.8], roughness: 0.08, picture: None };
/// The whole surface has the colour of water this deep.
const TINT_DEPTH_M: f32 = 25.0;

pub(super) fn surface(terrain: &Terrain, area: &Grid, cancel: &Cancel) -> Result<Part, Cancelled> {
    let mut whole = Part::default();
    blocks::map_cells(terrain, area, |block| of_block(terrain, block, cancel))?
        .into_iter()
        .for_each(|part| whole.append(part));
    Ok(whole)
}

/// Wet cells side by side in one row. Flat water needs only one for a whole stretch.
struct Run {
    row: usize,
    /// The columns of its first and last samples.
    ends: [usize; 2],
    /// At the north-west, south-west, north-east and south-east.
    levels: [f32; 4],
}

impl Run {
    fn is_flat(&self) -> bool {
        self.levels.iter().all(|&level| level == self.levels[0])
    }
}

/// `relief` has one more sample than the grid on every side.
fn runs(grid: &Grid, relief: &Relief) -> Vec<Run> {
    let (mut runs, stride): (Vec<Run>, _) = (Vec::new(), grid.width() + 2);
    for (column, row) in
        (0..grid.height() - 1).flat_map(|row| (0..grid.width() - 1).map(move |column| (column, row)))
    {
        let corners = [0, stride, 1, stride + 1].map(|step| (row + 1) * stride + column + 1 + step);
        let Some(levels) = cell_levels(relief, corners) else { continue };
        match runs.last_mut() {
            Some(run) if (run.row, run.ends[1], run.levels) == (row, column, levels) && run.is_flat() => {
                run.ends[1] += 1
            }
            _ => runs.push(Run { row, ends: [column, column + 1], levels }),
        }
    }
    runs
}

/// A run has a vertex wherever one of the rows beside it has, or cracks would sparkle along their border.
fn of_block(terrain: &Terrain, block: &Block, cancel: &Cancel) -> Result<Part, Cancelled> {
    let (grid, padded) = (&block.grid, block.grid.padded(1));
    let relief = terrain.relief(&padded, cancel)?;
    let runs = runs(grid, &relief);
    // The rows of other blocks and tiles are unknown.
    let mut is_vertex: Vec<_> =
        (0..grid.height()).map(|row| vec![row == 0 || row == grid.height() - 1; grid.width()]).collect();
    for Run { row, ends, .. } in &runs {
        is_vertex[*row..=row + 1]
            .iter_mut()
            .for_each(|line| ends.iter().for_each(|&column| line[column] = true));
    }
    let (mut part, mut numbers) = (Part::default(), HashMap::new());
    let colour = water_colour(TINT_DEPTH_M).to_array();
    for run in &runs {
        let [north, south] = [0, 1].map(|side| {
            let row = run.row + side;
            let vertex = |column: usize| {
                let level = run.levels[side + 2 * usize::from(column == run.ends[1])];
                *numbers.entry((column, row, level.to_bits(), run.is_flat())).or_insert_with(|| {
                    // Flat water is still, even beside a river's mouth.
                    let current = terrain.current(&relief, &padded, (row + 1) * padded.width() + column + 1);
                    part.velocities.push(if run.is_flat() { [0.0; 2] } else { current.into() });
                    part.add_vertex(
                        position(grid, [block.column + column, block.row + row], level),
                        [0.0, 1.0, 0.0],
                        colour,
                    )
                })
            };
            (run.ends[0]..=run.ends[1])
                .filter(|&column| is_vertex[row][column])
                .map(vertex)
                .collect::<Vec<_>>()
        });
        part.indices.extend(north.windows(2).flat_map(|pair| [pair[0], south[0], pair[1]]));
        part.indices.extend(south.windows(2).flat_map(|pair| [north[north.len() - 1], pair[0], pair[1]]));
    }
    Ok(part)
}

/// The water's level at the four corners of a cell; none if it is dry.
pub(in crate::export) fn cell_levels(relief: &Relief, corners: [usize; 4]) -> Option<[f32; 4]> {
    let wet = corners.iter().filter(|&&k| relief.water_depth(k) > 0.0);
    let lowest = wet.map(|&k| relief.water_level[k]).reduce(f32::min)?;
    Some(corners.map(|k| if relief.water_level[k].is_nan() { lowest } else { relief.water_level[k] }))
}
