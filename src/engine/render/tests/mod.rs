//! Holds what is stated both in Rust and in WGSL, and composes every pipeline's shaders. No adapter is needed.

mod composer;
mod constants;
#[cfg(feature = "engine")]
mod game_pipelines;
mod layouts;
mod pipelines;
