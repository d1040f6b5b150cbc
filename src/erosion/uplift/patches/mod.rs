//! Patches: regions of one tier whose drainage is solved again, for drawn ranges and rivers or an imported raster.
//!
//! ```text
//! plan → lattice → land (as it was, and as it should be) → hollows → courses → network, outflows → laying → patch
//! ```
//!
//! The streams that cross a patch's rim keep their places and levels, so the land outside need not change.
//! Finer tiers then erode a patch as they do any other ground.

mod courses;
mod hollows;
mod land;
mod lattice;
mod laying;
mod network;
mod outflows;
mod patch;
mod plan;
mod targets;

pub(super) use land::{SourceOfLand, Visit};
pub(super) use patch::{Patch, Placed};
pub(super) use plan::Plan;
