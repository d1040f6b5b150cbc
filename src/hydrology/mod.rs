//! Erosion, rivers and lakes on an endless world.
//!
//! ```text
//! level 0 tiles ─> routes ─> network ─┐        (each box is cached, and is a pure
//!       │                             v         function of the world and its place)
//!       └────────> level 1 tiles ─> level 2 … ─> samples, with river beds carved last
//! ```
//!
//! Tiles overlap and are blended, so they only roughly agree. Rivers and lakes must agree exactly,
//! so they come from local rules on the blended level 0, and every finer level drains into them.

mod cache;
mod cancel;
mod droplets;
mod field;
mod lakes;
mod layout;
mod network;
mod reach;
mod relief;
mod resample;
mod rivers;
mod routes;
mod simulate;
#[cfg(test)]
mod tests;
mod tile;

use std::sync::Arc;

pub use cancel::{Cancel, Cancelled};
pub use relief::Relief;

use crate::{
    noise::{
        Grid, Wrap, derive_seed,
        math::{lerp, saturate},
    },
    shape::Landform,
    world::{ErosionSettings, World},
};
use cache::Cache;
use layout::Layout;

/// Below this strength erosion is blended with the uneroded land, which water could not run down.
const FULL_STRENGTH: f64 = 0.2;

#[derive(Debug)]
pub(crate) struct Hydrology {
    landform: Arc<Landform>,
    settings: ErosionSettings,
    layout: Layout,
    cache: Cache,
    seed: u64,
    wrap: Wrap,
    sea_m: f32,
    height_m: f32,
    /// The world's height over its scale, by which thresholds of slope are sized.
    steepness: f32,
}

impl Hydrology {
    pub(crate) fn new(world: &World, landform: Arc<Landform>, cache_bytes: usize) -> Option<Self> {
        let wrap = Wrap::new(&world.wrap);
        let layout = Layout::new(world.noise.scale, wrap);
        (world.erosion.strength > 0.0).then(|| Self {
            landform,
            settings: world.erosion.clone(),
            cache: Cache::new(cache_bytes),
            seed: derive_seed(world.seed.bits(), 20),
            wrap,
            sea_m: world.sea_level_m() as f32,
            height_m: world.shape.height as f32,
            steepness: (world.shape.height / world.noise.scale).min(1.0) as f32,
            layout,
        })
    }

    /// The cell of level 0, in metres.
    pub(crate) fn coarse_cell(&self) -> f64 {
        self.layout.cell(0)
    }

    pub(crate) fn cached_bytes(&self) -> usize {
        self.cache.bytes()
    }

    /// How much of the erosion shows at a cell in metres. A grid much coarser than level 0 could
    /// not show valleys, and would need too many tiles.
    fn share(&self, cell: f64) -> f32 {
        let visible = saturate((2.0 - cell / (2.0 * self.coarse_cell())) as f32);
        visible * saturate((self.settings.strength / FULL_STRENGTH) as f32)
    }

    /// The ground with only the detail of a cell of `detail` metres, and without river beds.
    pub(crate) fn smooth_heights(
        &self,
        grid: &Grid,
        detail: f64,
        cancel: &Cancel,
    ) -> Result<Vec<f32>, Cancelled> {
        let (mut heights, share) = (self.landform.heights(grid, detail), self.share(detail));
        if share > 0.0 && self.share(grid.cell()) > 0.0 {
            let level = self.layout.level_for(detail.max(grid.cell()));
            let sites = self.layout.sites(level, grid);
            let eroded = self.field(level, sites.window().padded(2), cancel)?.interpolate(
                field::HEIGHT,
                &sites,
                resample::cubic_weights,
            );
            heights
                .iter_mut()
                .zip(eroded)
                .for_each(|(height, eroded)| *height = lerp(*height, eroded, share));
        }
        Ok(heights)
    }

    pub(crate) fn relief(&self, grid: &Grid, cancel: &Cancel) -> Result<Relief, Cancelled> {
        let share = self.share(grid.cell());
        let uneroded = || self.landform.heights(grid, grid.cell());
        if share == 0.0 || grid.is_empty() {
            return Ok(Relief::dry(uneroded()));
        }
        let level = self.layout.level_for(grid.cell());
        let mut relief = self.resample(level, grid, cancel)?;
        if level > 0 {
            let sites = self.layout.sites(0, grid);
            let nodes = self.nodes_around(&sites, cancel)?;
            let lakes = self.shape_lakes(&nodes, &sites, grid, &mut relief.height);
            self.carve_channels(&nodes, &sites, grid, &lakes, &mut relief);
        }
        if share < 1.0 {
            relief
                .height
                .iter_mut()
                .zip(uneroded())
                .for_each(|(height, plain)| *height = lerp(plain, *height, share));
            relief.water_level.fill(f32::NAN);
            relief.sediment.iter_mut().chain(&mut relief.wetness).for_each(|value| *value *= share);
        }
        relief.height.iter_mut().for_each(|height| *height = height.clamp(0.0, self.height_m));
        Ok(relief)
    }
}
