//! Climate, biomes and the colours that they give the land.

mod biome;
mod classify;
mod climate;
mod colouring;
mod drawn_cover;
mod habitat;
mod landform_cover;
mod plant;
mod scatter;
mod stands;

pub use biome::{Biome, Cover};
pub(crate) use classify::{BiomeRules, Conditions};
pub(crate) use climate::Climate;
pub(crate) use colouring::Colouring;
pub use colouring::Legend;
pub(crate) use drawn_cover::{DrawnCover, gravel_colour};
#[cfg(feature = "renderer")]
pub(crate) use habitat::tallest_plant_m;
pub(crate) use habitat::{Habitat, Storey};
pub(crate) use landform_cover::LandformCover;
pub use plant::{Plant, PlantKind};
