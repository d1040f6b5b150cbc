//! The uplift model: noise says how fast the rock rises, rivers come first, and the land is built upward
//! from them. Every slope then ends in a stream.
//!
//! ```text
//! plates → tectonics → continent (tier 0, solved whole) → tile (tiers 1 and on) → model (the samples)
//! ```
//!
//! A tier has a raster of heights, and its streams as curves. Each finer tier keeps the streams of the one
//! before, solves the hillsides between them again, and adds the tributaries that it finds there.
//!
//! All of it is solved in *model space*, the size that the land has at the default preset's scale and
//! height. Scale, height, exponent and water level only map that space onto the world.

mod accumulation;
mod centre_lines;
mod channels;
mod continent;
mod detail;
mod digest;
mod drainage;
mod eikonal;
mod field;
mod finish;
mod floors;
mod frame;
mod geology;
mod guide;
mod hardness;
mod hillsides;
mod hypsometry;
mod lakes;
mod landforms;
mod layout;
mod model;
mod parameters;
mod patches;
mod patching;
mod plates;
mod provinces;
mod pyramid;
mod rain;
mod raster;
mod reach;
mod sampler;
mod segment;
mod sites;
mod splitting;
mod streams;
mod survey;
mod tectonics;
mod tile;
mod traced;
mod tributaries;
mod uneroded;
mod valleys;
mod weathering;

pub(super) use model::Uplift;
