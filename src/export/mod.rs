//! Rasters, meshes, plant lists and engine bundles.
//!
//! A [`Request`] is checked and turned into a [`Plan`] before any work starts. The plan then writes
//! one tile at a time, and a tile's files take their names only when all of them are complete.

pub(crate) mod atomic;
mod blocks;
mod bundle;
mod format;
mod instructions;
mod layer;
mod model;
#[cfg(feature = "renderer")]
pub(crate) mod picture;
mod plan;
mod plants;
mod raster;
pub(crate) mod shading;
mod sidecar;
mod write;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use bundle::Engine;
pub(crate) use format::Format;
pub(crate) use layer::Layer;
#[cfg(feature = "explorer")]
pub(crate) use plan::{MAX_CELL_M, MIN_CELL_M};
pub(crate) use plan::{MAX_POSITION_M, Plan, check_cell};

use crate::terrain::{Cancel, Cancelled};

/// Samples along a side when the user names no size.
pub(crate) const DEFAULT_SIDE: u32 = 1025;

/// Metres between samples when the user names no cell: fine enough for the world's caves.
pub(crate) fn default_cell_m(world: &crate::World) -> f64 {
    if world.caves.enabled { (world.caves.tunnel_width / 3.0).log2().floor().exp2() } else { 8.0 }
}

/// What the user asked for, not yet checked.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Request {
    /// A file, or a folder when `engine` is set.
    pub(crate) path: PathBuf,
    pub(crate) placement: Placement,
    pub(crate) cell_m: f64,
    /// Samples across and down each tile.
    pub(crate) size: [u32; 2],
    pub(crate) layer: Option<Layer>,
    pub(crate) engine: Option<Engine>,
    /// Columns and rows.
    pub(crate) tiles: Option<[u32; 2]>,
    pub(crate) only_tile: Option<[u32; 2]>,
    /// What the lowest and highest integer codes mean.
    pub(crate) range: Option<[f64; 2]>,
    /// The greatest height error of a simplified mesh.
    pub(crate) simplify_m: Option<f64>,
    pub(crate) force: bool,
    /// Keep the tiles that an earlier run of the same request finished.
    pub(crate) resume: bool,
}

/// Where the region lies, as x and z in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Placement {
    /// The north-west sample.
    Origin([f64; 2]),
    /// The middle; the origin then snaps to a multiple of the cell.
    Centre([f64; 2]),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ExportError {
    #[error("{0}")]
    BadRequest(String),
    #[error("{} already exists", .0.display())]
    Exists(PathBuf),
    #[error("cannot write {}: {source}", path.display())]
    Write { path: PathBuf, source: io::Error },
    #[error("cancelled; no unfinished file was kept")]
    Cancelled,
}

impl ExportError {
    /// For `map_err`.
    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |source| Self::Write { path: path.to_owned(), source }
    }
}

impl From<Cancelled> for ExportError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// Lets another thread watch and stop an export.
#[derive(Default)]
pub(crate) struct Progress {
    pub(crate) cancel: Cancel,
    /// In samples, weighted by the effort that each takes.
    done: AtomicU64,
    total: AtomicU64,
}

impl Progress {
    /// From 0 to 1.
    pub(crate) fn share(&self) -> f32 {
        let total = self.total.load(Ordering::Relaxed).max(1);
        (self.done.load(Ordering::Relaxed) as f32 / total as f32).min(1.0)
    }

    fn advance(&self, work: usize) {
        self.done.fetch_add(work as u64, Ordering::Relaxed);
    }
}
