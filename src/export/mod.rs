//! Rasters, meshes, plant lists, map features and engine bundles.
//!
//! An [`Export`] is checked and turned into a [`Plan`] before any work starts. The plan then writes
//! one tile at a time, and a tile's files take their names only when all of them are complete.
//!
//! ```
//! use farhills::export::{Export, Layer, Progress};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("slope.png");
//! let terrain = farhills::Terrain::new(farhills::World::preset("classic")?)?;
//! let plan = Export::file(&path).layer(Layer::Slope).origin([0.0, 0.0]).cell(16.0).size([65, 65]).plan(&terrain)?;
//! assert_eq!(plan.run(&Progress::default())?, [path]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod atomic;
mod blocks;
mod builder;
mod engines;
mod error;
mod features;
mod file_set;
mod format;
mod ground;
mod layer;
mod make;
mod model;
mod output;
#[cfg(feature = "renderer")]
pub(crate) mod picture;
mod plan;
mod plants;
mod print;
mod progress;
mod raster;
mod rename;
mod request;
pub(crate) mod shading;
pub(crate) mod sidecar;
#[cfg(test)]
mod tests;
mod warnings;
mod write;

pub use builder::Export;
pub use engines::Engine;
pub use error::ExportError;
#[cfg(feature = "explorer")]
pub(crate) use format::Format;
pub use layer::Layer;
pub use plan::Plan;
pub(crate) use print::Print;
#[cfg(feature = "explorer")]
pub(crate) use print::{BASE_MM, EXAGGERATION, PRINT_SIZE_MM};
pub use progress::Progress;
#[cfg(feature = "explorer")]
pub(crate) use request::{DEFAULT_SIDE, MAX_CELL_M, MIN_CELL_M};
pub(crate) use request::{MAX_POSITION_M, check_cell};
#[cfg(any(test, feature = "explorer"))]
pub(crate) use request::{Placement, Request};
