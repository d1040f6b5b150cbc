//! A 360° panorama: the six faces of a cube map, resampled to an equirectangular picture.

use std::f32::consts::{PI, TAU};

use glam::{EulerRot, Quat, UVec2, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::readback::PIXEL_BYTES;
use crate::world::View;

/// The yaw from the view's heading, and the pitch, of each face.
const FACES_DEG: [[f32; 2]; 6] =
    [[0.0, 0.0], [90.0, 0.0], [180.0, 0.0], [270.0, 0.0], [0.0, 90.0], [0.0, -90.0]];
/// Faces overlap a little, so that interpolation never reaches an edge.
const FACE_FOV_DEG: f32 = 92.0;
const MIN_FACE_SIDE_PX: u32 = 64;

/// The middle of a face then has as many pixels to a degree as the panorama.
pub(super) fn face_side_px(size: UVec2) -> u32 {
    ((size.x.max(2 * size.y) as f32 / PI) as u32).max(MIN_FACE_SIDE_PX)
}

/// A panorama is level and sharp, whatever the view's pitch, roll and blur.
pub(super) fn face_views(view: &View) -> [View; 6] {
    let level = View { fov: FACE_FOV_DEG.into(), roll: 0.0, blur: 0.0, ..*view };
    FACES_DEG.map(|[yaw, pitch]| View { yaw: view.yaw + f64::from(yaw), pitch: pitch.into(), ..level })
}

pub(super) fn stitch(faces: &[Vec<u8>], size: UVec2) -> Vec<u8> {
    let side = face_side_px(size) as usize;
    let focal_length_px = side as f32 / 2.0 / (FACE_FOV_DEG / 2.0).to_radians().tan();
    let face_from_view = FACES_DEG.map(|[yaw, pitch]| {
        Quat::from_euler(EulerRot::YXZ, -yaw.to_radians(), pitch.to_radians(), 0.0).inverse()
    });
    let mut pixels = vec![0; size.element_product() as usize * PIXEL_BYTES];
    pixels.par_chunks_exact_mut(PIXEL_BYTES).enumerate().for_each(|(index, pixel)| {
        let centre = UVec2::new(index as u32 % size.x, index as u32 / size.x).as_vec2() + 0.5;
        let [yaw, down] = ((centre / size.as_vec2() - 0.5) * Vec2::new(TAU, PI)).to_array();
        let ray = Vec3::new(yaw.sin() * down.cos(), -down.sin(), -yaw.cos() * down.cos());
        let rays = face_from_view.iter().map(|&rotation| rotation * ray).zip(faces);
        if let Some((ray, face)) = rays.min_by(|a, b| a.0.z.total_cmp(&b.0.z)) {
            let at = ray.xy() * Vec2::new(1.0, -1.0) * focal_length_px / -ray.z + (side - 1) as f32 / 2.0;
            pixel.copy_from_slice(&bilinear(face, side, at));
        }
    });
    pixels
}

fn bilinear(face: &[u8], side: usize, at: Vec2) -> [u8; PIXEL_BYTES] {
    let corner = at.floor().clamp(Vec2::ZERO, Vec2::splat(side as f32 - 2.0));
    let (share, first) = (at - corner, corner.y as usize * side + corner.x as usize);
    let [a, b, c, d] = [0, 1, side, side + 1].map(|offset| {
        Vec3::from_array([0, 1, 2].map(|part| face[(first + offset) * PIXEL_BYTES + part].into()))
    });
    a.lerp(b, share.x).lerp(c.lerp(d, share.x), share.y).round().to_array().map(|value| value as u8)
}
