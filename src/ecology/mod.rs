//! Climate, biomes and the colours that they give the land.

mod biome;
mod climate;
mod colouring;
mod plants;

pub use biome::{Biome, Cover};
pub(crate) use biome::{BiomeRules, Conditions};
pub(crate) use climate::Climate;
pub(crate) use colouring::Colouring;
pub use colouring::Legend;
pub(crate) use plants::{Habitat, PLANT_CELL_M, Storey};
pub use plants::{Plant, PlantKind};
