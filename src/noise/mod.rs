//! Seeded noise whose bits depend only on the position, never on the request or the processor.
//!
//! The loops are plain arithmetic without fused multiply-adds. [`vectorised!`] compiles each once
//! for every SIMD level and picks one at run time, so all levels give the same bits.

mod basis;
mod fractal;
mod grid;
mod lattice;
pub(crate) mod math;
mod octave;
#[cfg(test)]
mod tests;
mod volume;

pub(crate) use fractal::{Fractal, Warp};
pub use grid::Grid;
pub(crate) use lattice::{Wrap, derive_seed, hash_cell, to_fixed, unit_interval};
pub(crate) use volume::{Perlin3, Planes};

/// Runs an expression compiled for the best SIMD level of this processor.
/// Only what is inlined into it benefits, so the functions it calls are `#[inline(always)]`.
macro_rules! vectorised {
    ($work:expr) => {
        fearless_simd::dispatch!($crate::noise::simd_level(), _simd => $work)
    };
}
pub(crate) use vectorised;

#[cfg(test)]
thread_local! {
    pub(crate) static FORCED_LEVEL: std::cell::Cell<Option<fearless_simd::Level>> = const { std::cell::Cell::new(None) };
}

pub(crate) fn simd_level() -> fearless_simd::Level {
    #[cfg(test)]
    if let Some(level) = FORCED_LEVEL.get() {
        return level;
    }
    fearless_simd::Level::new()
}
