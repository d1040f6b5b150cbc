//! Packs shares and colours into bytes for the GPU.

use glam::Vec3;

use crate::noise::math::saturate;

/// Stores square roots, which gives dark colours their share of the 256 steps.
#[inline(always)]
pub(crate) fn encode_colour(linear: Vec3, alpha: f32) -> [u8; 4] {
    [to_byte(linear.x.sqrt()), to_byte(linear.y.sqrt()), to_byte(linear.z.sqrt()), to_byte(alpha)]
}

#[inline(always)]
pub(crate) fn to_byte(share: f32) -> u8 {
    // Adding 2²³ rounds it into the lowest bits. That vectorises, which a cast does not.
    (saturate(share) * 255.0 + 8_388_608.0).to_bits() as u8
}
