//! Meshes of the land.

pub(crate) mod terrace;
