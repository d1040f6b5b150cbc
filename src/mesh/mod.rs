//! Meshes for what a height field cannot hold: hard terraces and caves.

#[cfg_attr(not(feature = "renderer"), allow(dead_code, reason = "collars and daylight are for drawing"))]
pub(crate) mod cave;
#[cfg(test)]
mod cave_tests;
pub(crate) mod terrace;
