//! Packs shares and colours into bytes for the GPU.

use glam::Vec3;

use crate::noise::math::saturate;

/// Stores square roots, which gives dark colours their share of the 256 steps.
#[inline(always)]
pub(crate) fn encode_colour(linear: Vec3, alpha: f32) -> [u8; 4] {
    [to_byte(linear.x.sqrt()), to_byte(linear.y.sqrt()), to_byte(linear.z.sqrt()), to_byte(alpha)]
}

/// The linear colour.
pub(super) fn decode_colour([red, green, blue, _]: [u8; 4]) -> Vec3 {
    Vec3::from([red, green, blue].map(|code| from_byte(code).powi(2)))
}

pub(super) fn from_byte(code: u8) -> f32 {
    f32::from(code) / 255.0
}

#[inline(always)]
pub(crate) fn to_byte(share: f32) -> u8 {
    // Adding 2²³ rounds it into the lowest bits. That vectorises, which a cast does not.
    (saturate(share) * 255.0 + 8_388_608.0).to_bits() as u8
}
