//! Keeps land loaded around entities that have no camera.

use bevy::prelude::*;

use super::lod::{Disc, ROOT_LOD};

/// Keeps the land around an entity loaded, as a server does for each player. Nothing is drawn for it.
///
/// Give it a [`WorldPosition`](crate::engine::WorldPosition) if it may be far from the origin.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct TerrainLoader {
    /// On the map: the entity's height does not matter. Chunks reach at most 1,024 of their cells, and beyond that
    /// the land is coarser.
    pub radius_m: f64,
    /// The finest cell that is loaded, rounded down to a power of two from 1 to 512.
    pub cell_m: f64,
}

impl TerrainLoader {
    /// Loads 1 m cells within a radius.
    pub fn new(radius_m: f64) -> Self {
        Self { radius_m, cell_m: 1.0 }
    }

    /// Loads nothing finer than this. Caves need 2 m, and plants 4 m.
    #[must_use]
    pub fn with_cell(self, cell_m: f64) -> Self {
        Self { cell_m, ..self }
    }

    pub(super) fn disc(&self) -> Disc {
        // Both turn NaN into 0.
        Disc { radius_m: self.radius_m.max(0.0), finest_lod: (self.cell_m.log2() as u8).min(ROOT_LOD) }
    }
}

impl Default for TerrainLoader {
    fn default() -> Self {
        Self::new(128.0)
    }
}
