//! A copy of the heights around the camera, as nested grids: a clipmap.
//!
//! A drag is aimed at this copy. Aimed at land that rises under it, its line would creep towards the camera.

use bevy::math::DVec2;

use super::sight::reach_m;

/// Each grid has this many cells from its centre to a side.
const HALF_CELLS: usize = 64;
const SIDE: usize = 2 * HALF_CELLS + 1;

pub(crate) struct FrozenLand {
    centre: DVec2,
    /// The finest first.
    grids: Vec<HeightGrid>,
}

struct HeightGrid {
    cell_m: f64,
    /// Of the ground, and of the ground or its water, by rows. NaN where no land was loaded.
    heights_m: Vec<DVec2>,
}

impl FrozenLand {
    /// `centre` is the camera's x and z.
    pub(crate) fn new(
        centre: DVec2,
        altitude_m: f64,
        heights_at: impl Fn(DVec2) -> Option<[f64; 2]>,
    ) -> Self {
        let grid = |cell_m: f64| {
            let height = |index: usize| {
                let cells = DVec2::new((index % SIDE) as f64, (index / SIDE) as f64) - HALF_CELLS as f64;
                heights_at(centre + cells * cell_m).map_or(DVec2::NAN, DVec2::from)
            };
            HeightGrid { cell_m, heights_m: (0..SIDE * SIDE).map(height).collect() }
        };
        let [finest_m, coarsest_m] =
            [altitude_m, reach_m(altitude_m)].map(|metres| (metres / HALF_CELLS as f64).max(1.0));
        let cells =
            std::iter::successors(Some(finest_m), |&cell_m| (cell_m < coarsest_m).then_some(2.0 * cell_m));
        Self { centre, grids: cells.map(grid).collect() }
    }

    /// The heights of the ground, and of the ground or its water.
    pub(crate) fn heights_at(&self, place: DVec2) -> Option<[f64; 2]> {
        let offset = place - self.centre;
        let (grid, cells) =
            self.grids.iter().map(|grid| (grid, offset / grid.cell_m + HALF_CELLS as f64)).find(
                |(_, cells)| cells.cmpge(DVec2::ZERO).all() && cells.max_element() < (SIDE - 1) as f64,
            )?;
        let (first, share) = (cells.y as usize * SIDE + cells.x as usize, cells.fract());
        let row = |first: usize| grid.heights_m[first].lerp(grid.heights_m[first + 1], share.x);
        Some(row(first).lerp(row(first + SIDE), share.y))
            .filter(|heights| heights.is_finite())
            .map(Into::into)
    }
}
