//! Rasters, meshes, plant lists and engine bundles.
//!
//! A [`Request`] is checked and turned into a [`Plan`] before any work starts. The plan then writes
//! one tile at a time, and a tile's files take their names only when all of them are complete.

pub(crate) mod atomic;
mod blocks;
mod bundle;
mod error;
mod file_set;
mod format;
mod instructions;
mod layer;
mod model;
mod output;
#[cfg(feature = "renderer")]
pub(crate) mod picture;
mod plan;
mod plants;
mod progress;
mod raster;
mod rename;
mod request;
pub(crate) mod shading;
pub(crate) mod sidecar;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use bundle::Engine;
pub(crate) use error::ExportError;
#[cfg(feature = "explorer")]
pub(crate) use format::Format;
pub(crate) use layer::Layer;
pub(crate) use plan::Plan;
pub(crate) use progress::Progress;
pub(crate) use request::{DEFAULT_SIDE, MAX_POSITION_M, Placement, Request, check_cell, default_cell_m};
#[cfg(feature = "explorer")]
pub(crate) use request::{MAX_CELL_M, MIN_CELL_M};
