//! Where the cells of the tiers lie in the world.

use glam::DVec2;

use super::layout::{Layout, MODEL_HEIGHT_M, MODEL_SCALE_M, model_origin};
use crate::{
    erosion::window::Window,
    noise::{Grid, Wrap},
    world::World,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Frame {
    pub(super) layout: Layout,
    /// Where in the world the zero of model space lies.
    pub(super) origin: DVec2,
    /// The world's metres for each metre of model space: across, and upward before gain and exponent.
    pub(super) stretch: f64,
    pub(super) lift: f32,
    /// How the world repeats.
    pub(super) wrap: Wrap,
}

impl Frame {
    pub(super) fn new(world: &World) -> Self {
        Self {
            layout: Layout::new(world),
            origin: model_origin(world).into(),
            stretch: world.noise.scale / MODEL_SCALE_M,
            lift: world.shape.height as f32 / MODEL_HEIGHT_M,
            wrap: Wrap::new(&world.wrap),
        }
    }

    /// In the world's metres.
    pub(super) fn cell_m(&self, tier: u32) -> f64 {
        self.layout.cell_m(tier) * self.stretch
    }

    /// A window's cells, as places in the world.
    pub(super) fn grid(&self, tier: u32, Window { corner: [i, j], size: [width, height] }: Window) -> Grid {
        Grid::new(self.origin.into(), self.cell_m(tier), 0, 0).window(i, j, width, height)
    }

    /// Where in the world a place is that lies `offset` cells from a cell.
    pub(super) fn place(&self, tier: u32, cell: [i64; 2], offset: glam::Vec2) -> DVec2 {
        (DVec2::from(cell.map(|along| along as f64)) + offset.as_dvec2()) * self.cell_m(tier) + self.origin
    }

    /// The inverse: a place's offset from a cell, in cells.
    pub(super) fn offset(&self, tier: u32, cell: [i64; 2], place: DVec2) -> glam::Vec2 {
        ((place - self.origin) / self.cell_m(tier) - DVec2::from(cell.map(|along| along as f64))).as_vec2()
    }

    /// The cells that cover a box of the world.
    pub(super) fn window(&self, tier: u32, bounds: [DVec2; 2]) -> Window {
        let [low, high] =
            bounds.map(|place| ((place - self.origin) / self.cell_m(tier)).floor().as_i64vec2());
        Window { corner: low.into(), size: (high - low + 2).to_array().map(|cells| cells as usize) }
    }

    /// The coarsest tier whose cell is at most `cell_m` of the world. None if even the finest is coarser.
    pub(super) fn tier_under(&self, cell_m: f64) -> Option<u32> {
        (0..=self.layout.finest_tier).find(|&tier| self.cell_m(tier) <= cell_m)
    }
}
