//! Seeded noise whose bits depend only on the position, never on the request or the processor.

mod basis;
mod fractal;
mod grid;
mod lattice;
pub(crate) mod math;
mod octave;
pub(crate) mod simd;
#[cfg(test)]
mod tests;
mod volume;

pub(crate) use fractal::{DomainWarp, Fractal, coarsest_cell_for};
pub use grid::{Grid, GridError};
pub(crate) use lattice::{Wrap, derive_seed, hash_cell, to_fixed, unit_interval};
pub(crate) use simd::vectorised;
pub(crate) use volume::{Perlin3, Planes};
