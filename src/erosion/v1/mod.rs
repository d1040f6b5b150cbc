//! The erosion of world format version 1: noise is the height, and water cuts into it.
//!
//! **Frozen.** Saved worlds depend on every bit that this folder computes, so no constant and no order
//! of floating-point operations may change. `tests/fixtures/v1/digests.json` holds the proof. Better
//! erosion belongs in another model.
//!
//! Erosion runs on a pyramid of tiles. Each resolution is a *tier*: tier 0 is the coarsest, and each next
//! one halves the cell. A *node* is a cell of tier 0, and a *level* is always the height of some water.
//!
//! ```text
//! tier 0 tiles ─> routing ─> network ─┐      (each stage is cached, and is a pure
//!       │                             v       function of the world and its place)
//!       └─────────> tier 1 tiles ─> tier 2 … ─> samples, with river beds carved last
//! ```
//!
//! Tiles overlap and are blended, so they agree only roughly. Rivers and lakes must agree exactly, so
//! they come from local rules on the blended tier 0, and every finer tier drains into them.

// From a request to tiles.
mod field;
mod layout;
mod model;
mod parameters;
mod pyramid;

// One tile, and the processes that run on it.
mod droplets;
mod fill;
mod flow_accumulation;
mod flow_direction;
mod heightfield;
mod stencil;
mod stream_power;
mod thermal;
mod tile;
mod upsample;

// Rivers and lakes.
mod channels;
mod flood_plains;
mod lakes;
mod network;
mod reach;
mod river_distance;
mod routing;

#[cfg(test)]
mod tests;

pub(super) use model::ErosionV1;
