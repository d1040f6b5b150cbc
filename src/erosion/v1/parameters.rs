//! What every stage needs to know about the world.

use super::layout::Layout;
use crate::{
    noise::{Wrap, derive_seed},
    shape::Landform,
    world::{ErosionSettings, World},
};

/// Below this strength, the land is eroded at this strength and then blended with the uneroded land.
/// Water could not run down such a blend, so it has no rivers or lakes.
pub(super) const MIN_SIMULATED_STRENGTH: f64 = 0.2;
/// Flow accumulation counts a node's rain for this many nodes downstream. An endless world needs a limit.
pub(super) const ACCUMULATION_STEPS: usize = 64;
/// The drainage area at which rivers begin when `erosion.rivers` is 1, in nodes.
const MIN_RIVER_AREA: f32 = 6.0;
/// How far rivers and lakes lie below the ground of tier 0, in nodes times the world's steepness.
const WATER_SINK: f32 = 0.012;
/// A dry sample's water level is held this far under its ground.
pub(super) const DRY_MARGIN_M: f32 = 0.02;
/// Tells erosion's random numbers from the others that come from the world's seed.
const SEED_PURPOSE: u64 = 20;

#[derive(Debug)]
pub(super) struct Parameters {
    /// The uneroded land.
    pub(super) landform: Landform,
    pub(super) settings: ErosionSettings,
    pub(super) layout: Layout,
    pub(super) seed: u64,
    pub(super) wrap: Wrap,
    /// The level of the sea.
    pub(super) sea_m: f32,
    /// The highest possible ground.
    pub(super) height_m: f32,
    /// The world's height over its scale, at most 1. Slope thresholds are multiples of it, so that they
    /// suit both flat and steep worlds.
    pub(super) steepness: f32,
}

impl Parameters {
    pub(super) fn new(world: &World) -> Self {
        let wrap = Wrap::new(&world.wrap);
        Self {
            landform: Landform::new(world),
            settings: world.erosion.clone(),
            layout: Layout::new(world.noise.scale, wrap),
            seed: derive_seed(world.seed.bits(), SEED_PURPOSE),
            wrap,
            sea_m: world.sea_level_m() as f32,
            height_m: world.shape.height as f32,
            steepness: (world.shape.height / world.noise.scale).min(1.0) as f32,
        }
    }

    /// The spacing of the nodes, which is the cell of tier 0.
    pub(super) fn node_m(&self) -> f64 {
        self.layout.cell(0)
    }

    /// The least drainage area that makes a river, in nodes. It is never above [`ACCUMULATION_STEPS`], so
    /// that a river cannot dry up because its sources are too far behind it.
    pub(super) fn river_threshold(&self) -> f32 {
        let rivers = self.settings.rivers as f32;
        if rivers > 0.0 {
            MIN_RIVER_AREA + (ACCUMULATION_STEPS as f32 - MIN_RIVER_AREA) * (1.0 - rivers) * (1.0 - rivers)
        } else {
            f32::INFINITY
        }
    }

    /// The level of a river or lake at a node whose `Node::level_m` is given, in metres.
    pub(super) fn water_level(&self, node_level_m: f32) -> f32 {
        (node_level_m - WATER_SINK * self.steepness * self.node_m() as f32).max(self.sea_m)
    }
}
