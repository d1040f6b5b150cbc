//! Imported rasters of heights: from a file to a digital elevation model (DEM) that can be sampled anywhere.
//!
//! A file is decoded, its voids are filled, its steps are smoothed, and a pyramid is built over it.
//! Saved worlds depend on the bits of every stage, so none of them may change.

mod dem;
mod error;
pub(crate) mod formats;
mod interpolation;
mod open;
mod pyramid;
mod samples;
mod steps;
mod voids;

#[allow(unused_imports)]
pub(crate) use dem::Dem;
