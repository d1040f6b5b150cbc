//! Imported rasters of heights: from a file to a digital elevation model (DEM) that can be sampled anywhere.
//!
//! A file is decoded, its voids are filled, its steps are smoothed, and a pyramid is built over it.
//! Saved worlds depend on the bits of every stage, so none of them may change.

mod dem;
mod error;
mod file;
pub(crate) mod formats;
mod georeference;
mod header;
mod interpolation;
mod open;
mod pyramid;
mod samples;
mod steps;
#[cfg(test)]
mod tests;
mod voids;

pub(crate) use dem::Dem;
pub(crate) use error::RasterError;
pub(crate) use file::RasterFile;
pub(crate) use georeference::{Crs, FOOT_M, Georeference};
pub(crate) use header::{Header, MAX_PRJ_BYTES};
pub(crate) use samples::Raster;
