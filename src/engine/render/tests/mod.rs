//! Holds what is stated both in Rust and in WGSL, and composes every pipeline's shaders. No adapter is needed.

mod composer;
mod constants;
mod layouts;
mod pipelines;
