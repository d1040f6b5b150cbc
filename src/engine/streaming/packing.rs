//! Packs shares and colours into bytes for the GPU.

use glam::Vec3;

/// Stores square roots, which gives dark colours their share of the 256 steps.
pub(crate) fn encode_colour(linear: Vec3, alpha: f32) -> [u8; 4] {
    let root = linear.max(Vec3::ZERO).map(f32::sqrt);
    [root.x, root.y, root.z, alpha].map(to_byte)
}

pub(crate) fn to_byte(share: f32) -> u8 {
    (share * 255.0 + 0.5) as u8
}
