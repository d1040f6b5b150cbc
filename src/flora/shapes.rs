//! Even ways to spread branches and rays.

use glam::{Vec3, vec3};

/// In radians. Turning each branch by this spreads them most evenly (phyllotaxis).
pub(super) const GOLDEN_ANGLE: f32 = 2.399_963;

/// The level unit vector at an angle about the trunk.
pub(super) fn outward(angle: f32) -> Vec3 {
    vec3(angle.cos(), 0.0, angle.sin())
}

/// Point `index` of `count` on a Fibonacci sphere, from its top down to a y of `lowest`.
pub(super) fn fibonacci_sphere(index: u32, count: u32, lowest: f32) -> Vec3 {
    let up = 1.0 + (lowest - 1.0) * (index as f32 + 0.3) / count as f32;
    outward(index as f32 * GOLDEN_ANGLE) * (1.0 - up * up).sqrt() + Vec3::Y * up
}
