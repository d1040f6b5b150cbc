//! What a `Terrain` answers about its caves.

use super::{
    columns::{Columns, FOLLOWED_DETAIL_M},
    patch::{CAVE_CELL_M, CavePatch},
};
use crate::{
    erosion::{Cancel, Cancelled},
    noise::Grid,
    terrain::stages::Terrain,
};

impl Terrain {
    /// The caves under a grid; none if the world has no caves.
    pub fn cave_patch(&self, grid: &Grid, cancel: &Cancel) -> Result<Option<CavePatch>, Cancelled> {
        let Some(noise) = self.0.caves.clone() else { return Ok(None) };
        let relief = self.relief(&grid.padded(1), cancel)?;
        let smooth = self.smooth_heights(&grid.padded(1), FOLLOWED_DETAIL_M, cancel)?;
        let columns = Columns::new(self.world(), &noise, grid, &relief, &smooth);
        Ok(Some(CavePatch { grid: *grid, noise, settings: self.world().caves.clone(), columns }))
    }

    /// Whether a point is inside the ground, and not in a cave, the water or the air. In metres.
    pub fn is_solid(&self, x: f64, y: f64, z: f64) -> bool {
        let (grid, cancel) = (Grid::new([x, z], CAVE_CELL_M, 1, 1), Cancel::new());
        match self.cave_patch(&grid, &cancel) {
            Ok(Some(patch)) => patch.clearance_over(&grid, 0, y) < 0.0,
            _ => y < f64::from(self.sample(x, z, CAVE_CELL_M).height_m),
        }
    }

    /// About how far the ground's surface is from a cave at each sample, in metres. It is negative
    /// where a cave has taken the surface away, and infinite without caves.
    pub fn cave_openings(&self, grid: &Grid, cancel: &Cancel) -> Result<Vec<f32>, Cancelled> {
        Ok(self
            .cave_patch(grid, cancel)?
            .map_or_else(|| vec![f32::INFINITY; grid.len()], |patch| patch.openings()))
    }
}
