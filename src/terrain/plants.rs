//! The trees and rocks of a region.

use super::{stages::Terrain, surface::Surface};
use crate::{
    ecology::{Habitat, Plant, Storey},
    erosion::{Cancel, Cancelled, PLANT_CELL_M},
    noise::Grid,
};

impl Terrain {
    /// The trees, shrubs and boulders from `north_west` up to, but not on, the lines through
    /// `south_east`. Both are `[x, z]` in metres. Regions that overlap agree on what they share.
    ///
    /// The ground is made at 4 m cells in one piece, so ask for a few kilometres at a time.
    pub fn plants(
        &self,
        north_west: [f64; 2],
        south_east: [f64; 2],
        cancel: &Cancel,
    ) -> Result<Vec<Plant>, Cancelled> {
        let spans = [0, 1].map(|axis| north_west[axis]..south_east[axis]);
        let mut plants = Vec::new();
        if !self.world().has_plants() || spans.iter().any(|span| span.is_empty()) {
            return Ok(plants);
        }
        let origin = north_west.map(|metres| (metres / PLANT_CELL_M).floor() * PLANT_CELL_M);
        let [width, height] =
            [0, 1].map(|axis| ((south_east[axis] - origin[axis]) / PLANT_CELL_M).ceil() as usize + 1);
        let grid = Grid::new(origin, PLANT_CELL_M, width, height);
        let surface = self.surface(&grid, cancel)?;
        let openings = self.cave_openings(&grid, cancel)?;
        for storey in [Storey::Trees, Storey::Undergrowth] {
            self.habitat(&grid, &surface, &openings).scatter(storey, 1.0, &mut plants);
        }
        plants.retain(|plant| spans[0].contains(&plant.x) && spans[1].contains(&plant.z));
        Ok(plants)
    }

    pub(crate) fn habitat<'a>(
        &'a self,
        grid: &'a Grid,
        surface: &'a Surface,
        openings: &'a [f32],
    ) -> Habitat<'a> {
        Habitat {
            openings,
            world: self.world(),
            grid,
            relief: &surface.relief,
            normal: &surface.normal,
            temperature: &surface.temperature,
            moisture: &surface.moisture,
            biome: &surface.biome,
            cover: &surface.cover,
            stepped: self.terrace_levels().is_some(),
        }
    }
}
