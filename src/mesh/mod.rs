//! Meshes of the land: the quadtree of chunks, hard terraces and caves.

#[cfg_attr(not(feature = "renderer"), allow(dead_code, reason = "collars and daylight are for drawing"))]
pub(crate) mod cave;
#[cfg(test)]
mod cave_tests;
#[cfg(feature = "renderer")]
pub(crate) mod chunk;
#[cfg(feature = "renderer")]
pub(crate) mod lod;
#[cfg(feature = "renderer")]
pub(crate) mod solid;
#[cfg(feature = "renderer")]
pub(crate) mod stand;
pub(crate) mod terrace;
