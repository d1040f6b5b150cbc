//! Stable cascaded shadow maps for plants. Each cascade is an orthographic view of a sphere ahead
//! of the eye. It has a fixed size and moves by whole texels, so the edges of shadows do not shimmer.

use glam::{DMat3, DVec3, Mat4, Vec3};

pub(crate) const CASCADES: usize = 2;
/// Nearest first.
const RADII_M: [f64; CASCADES] = [64.0, 640.0];
/// The share of its radius by which a sphere's centre lies ahead of the eye.
const CENTRE_AHEAD: f64 = 0.7;
/// How far outside a sphere a plant may stand and still cast into it.
const CASTER_MARGIN_M: f64 = 300.0;

/// For each cascade, its projection of offsets from the eye.
pub(super) fn shadow_from_eye(eye: DVec3, forward: Vec3, to_light: Vec3, texels: u32) -> [Mat4; CASCADES] {
    let to_light = to_light.as_dvec3();
    let right = DVec3::Y.cross(to_light).normalize();
    let light_from_world = DMat3::from_cols(right, to_light.cross(right), to_light).transpose();
    RADII_M.map(|radius| {
        let texel = 2.0 * radius / f64::from(texels.max(1));
        let centre = light_from_world * (eye + forward.as_dvec3() * radius * CENTRE_AHEAD);
        let snapped = (centre / texel).round() * texel;
        let scale = DVec3::new(1.0 / radius, 1.0 / radius, -0.5 / (radius + CASTER_MARGIN_M));
        let shift = (light_from_world * eye - snapped) * scale + DVec3::Z * 0.5;
        Mat4::from_translation(shift.as_vec3())
            * Mat4::from_scale(scale.as_vec3())
            * Mat4::from_mat3(light_from_world.as_mat3())
    })
}
