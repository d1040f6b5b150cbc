//! Procedural textures, made on the CPU.

mod bitmap;
mod cloud_noise;
pub(crate) mod field;
mod ground_patterns;
mod lattice;
mod patterns;
mod rng;
mod washes;

pub(crate) use bitmap::Bitmap;
#[cfg(feature = "renderer")]
pub(crate) use cloud_noise::{CLOUD_NOISE_TEXELS, cloud_noise};
pub(crate) use patterns::{Pattern, patterns};
pub(crate) use rng::Rng;
