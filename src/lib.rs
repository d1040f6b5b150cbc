//! Endless terrain as a pure function of `(world, x, z, cell)`.
//!
//! Lengths are metres; x is east, y is up and z is south.
//!
//! ```
//! use farhills::{Cancel, Grid, Terrain, World};
//!
//! let mut world = World::preset("classic")?;
//! world.set("seed", "fjord")?;
//! let terrain = Terrain::new(world)?;
//! let heights = terrain.heights(&Grid::new([0.0, 0.0], 16.0, 64, 64), &Cancel::new())?;
//! assert_eq!(heights[0], terrain.sample(0.0, 0.0, 16.0).height_m);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(hidden)]
pub mod bench;
#[doc(hidden)]
pub mod cli;
#[cfg(test)]
mod digests_v1;
pub mod ecology;
#[cfg(feature = "renderer")]
pub mod engine;
mod erosion;
#[cfg(feature = "explorer")]
mod explorer;
pub mod export;
#[cfg(feature = "renderer")]
mod film;
#[cfg(feature = "renderer")]
mod flight;
#[cfg_attr(not(feature = "renderer"), allow(dead_code, reason = "exports need only the listed plants"))]
mod flora;
mod hints;
mod import;
mod mesh;
mod noise;
mod raster;
mod shape;
mod strokes;
pub mod terrain;
#[cfg_attr(not(feature = "renderer"), allow(dead_code, reason = "exports need only bark and stone"))]
mod textures;
pub mod world;

pub use terrain::{Cancel, Cancelled, Grid, GridError, Sample, Terrain};
pub use world::{World, WorldError};
