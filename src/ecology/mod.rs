//! Climate, biomes and the colours that they give the land.

mod biome;
mod climate;
mod colouring;

pub use biome::{Biome, Cover};
pub(crate) use biome::{BiomeRules, Conditions};
pub(crate) use climate::Climate;
pub(crate) use colouring::Colouring;
pub use colouring::Legend;
