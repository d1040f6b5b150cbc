//! A coarse copy of the ground along one line, kept in square blocks.

use std::collections::HashMap;

use glam::DVec2;

use crate::{
    erosion::{Cancelled, Relief},
    noise::{
        Grid,
        math::{b_spline_at, blurred},
    },
    strokes::Line,
    world::Tool,
};

/// The side of a block, in cells, and the cells beyond it that blurring and interpolation read.
const BLOCK_CELLS: i64 = 16;
const APRON_CELLS: usize = 2 + BLUR_PASSES;
const SIDE: usize = BLOCK_CELLS as usize + 2 * APRON_CELLS;
const BLUR_PASSES: usize = 1;
/// The cell for smoothing, in radii, and for a profile.
const SMOOTH_CELL_RADII: f64 = 0.4;
const PROFILE_CELL_M: f64 = 32.0;
/// A longer line gets larger cells.
const MAX_LENGTH_CELLS: f64 = 4096.0;

/// Which blocks a line needs.
pub(super) struct Plan {
    pub(super) cell_m: f64,
    blocks: Vec<[i64; 2]>,
}

/// The box that holds all the ground that decides what a line does.
pub(in crate::terrain) fn surveyed_bounds(line: &Line) -> [DVec2; 2] {
    let (cell_m, margin_m) = Plan::cell_and_margin_m(line);
    line.course.bounds(margin_m + APRON_CELLS as f64 * cell_m)
}

impl Plan {
    fn cell_and_margin_m(line: &Line) -> (f64, f64) {
        let (wanted_m, margin_m) = match line.tool {
            Tool::Smooth => (SMOOTH_CELL_RADII * line.radius_m, line.reach_m()),
            Tool::River => (PROFILE_CELL_M, line.radius_m),
            _ => (PROFILE_CELL_M, 0.0),
        };
        (wanted_m.max(line.course.length_m() / MAX_LENGTH_CELLS), margin_m)
    }

    pub(super) fn new(line: &Line) -> Self {
        let (cell_m, margin_m) = Self::cell_and_margin_m(line);
        Self { cell_m, blocks: line.course.squares(DVec2::ZERO, BLOCK_CELLS as f64 * cell_m, margin_m) }
    }

    fn grid(&self, [i, j]: [i64; 2]) -> Grid {
        let side = BLOCK_CELLS as usize;
        Grid::new([0.0; 2], self.cell_m, 0, 0)
            .window(i * BLOCK_CELLS, j * BLOCK_CELLS, side, side)
            .padded(APRON_CELLS)
    }

    /// The box around each block's samples.
    pub(super) fn bounds(&self) -> impl Iterator<Item = [DVec2; 2]> {
        let corners = |grid: Grid| [0, SIDE - 1].map(|index| DVec2::new(grid.x(index), grid.z(index)));
        self.blocks.iter().map(move |&block| corners(self.grid(block)))
    }
}

#[derive(Debug)]
pub(super) struct Sheet {
    pub(super) cell_m: f64,
    /// Heights in metres: of the ground, or of fresh water over it.
    blocks: HashMap<[i64; 2], Vec<f32>>,
}

impl Sheet {
    pub(super) fn new(
        plan: &Plan,
        land: impl Fn(&Grid) -> Result<Relief, Cancelled>,
    ) -> Result<Self, Cancelled> {
        let block = |&block: &[i64; 2]| {
            let Relief { height, water_level, .. } = land(&plan.grid(block))?;
            Ok((block, height.iter().zip(water_level).map(|(ground, water)| ground.max(water)).collect()))
        };
        Ok(Self { cell_m: plan.cell_m, blocks: plan.blocks.iter().map(block).collect::<Result<_, _>>()? })
    }

    pub(super) fn blurred(mut self) -> Self {
        self.blocks.values_mut().for_each(|heights| *heights = blurred(heights, SIDE, BLUR_PASSES));
        self
    }

    /// By a cubic B-spline. None outside the blocks.
    pub(super) fn height_at(&self, place: DVec2) -> Option<f32> {
        let cells = place / self.cell_m;
        let (whole, share) = (cells.floor().as_i64vec2().to_array(), (cells - cells.floor()).as_vec2());
        let heights = self.blocks.get(&whole.map(|cell| cell.div_euclid(BLOCK_CELLS)))?;
        let [i, j] = whole.map(|cell| cell.rem_euclid(BLOCK_CELLS) as usize + APRON_CELLS - 1);
        Some(b_spline_at(&heights[j * SIDE + i..], SIDE, share.into()))
    }
}
