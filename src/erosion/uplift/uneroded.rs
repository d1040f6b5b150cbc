//! The land without its rivers: the same coasts and ranges, with noise for their relief.
//!
//! It needs no solve, so it serves grids too coarse to show a valley, and worlds whose erosion is off.
//!
//! ```text
//! height = basement + RELIEF * uplift ^ EXPONENT * (2 * noise)²
//! ```

use super::{
    layout::{Layout, noise_origin},
    parameters::Parameters,
    tectonics::{Crust, Tectonics},
};
use crate::{
    noise::{Grid, Wrap, math::power},
    shape::Landform,
    world::World,
};

/// These fit the mean height of the solved land.
const RELIEF_M: f32 = 2700.0;
const RELIEF_EXPONENT: f32 = 0.9;

#[derive(Debug)]
pub(super) struct Uneroded {
    tectonics: Tectonics,
    landform: Landform,
}

impl Uneroded {
    pub(super) fn new(world: &World, layout: Layout, stretch: f64) -> Self {
        let seed = Parameters::tectonics_seed(world);
        let mut from_model_origin = world.without_strokes();
        [from_model_origin.origin.x, from_model_origin.origin.z] = noise_origin(world);
        Self {
            tectonics: Tectonics::new(world, layout, stretch, Wrap::new(&world.wrap), seed),
            landform: Landform::new(&from_model_origin),
        }
    }

    /// Heights in model space, at a grid that counts from its origin in the world's metres, with the detail of a cell of `detail_m`.
    pub(super) fn heights(&self, grid: &Grid, detail_m: f64, steer: impl Fn(&mut Crust)) -> Vec<f32> {
        let (mut crust, (hills, warp)) = (self.tectonics.crust_at(grid), self.landform.hills());
        steer(&mut crust);
        let mut heights = hills.fill_warped(grid, detail_m, warp);
        for ((height, basement_m), &uplift) in heights.iter_mut().zip(crust.basement_m).zip(&crust.uplift) {
            *height = basement_m + RELIEF_M * power(uplift, RELIEF_EXPONENT) * 4.0 * *height * *height;
        }
        heights
    }
}
