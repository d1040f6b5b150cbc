//! Caves, arches and overhangs: what 3D noise takes out of the ground.
//!
//! A tunnel runs where one noise is near zero and the height is near a sheet that rolls under the
//! ground. Two sheets cross, which joins their tunnels. Chambers open where a third noise passes
//! the threshold, and on cliffs a fourth bites into the surface.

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
