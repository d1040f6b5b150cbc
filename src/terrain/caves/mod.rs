//! Caves, arches and overhangs: a signed distance field, made of 3D noise, that is taken out of the ground.
//!
//! A tunnel runs where one noise is near zero and the height is near a *sheet*, a rolling surface under the
//! ground. There are two sheets, and their tunnels join where they cross. Chambers open where a third noise
//! passes the threshold, and a fourth cuts *alcoves* into cliffs.

mod columns;
mod entrance;
mod field;
pub(super) mod noise;
mod passage;
mod patch;
mod queries;

pub use entrance::Entrance;
pub(crate) use field::clearance;
pub use patch::{CAVE_CELL_M, CavePatch};
