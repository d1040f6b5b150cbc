//! Pictures of the models from the side to straight above, which stand in for distant plants.

use std::f32::consts::FRAC_PI_2;

use glam::{Mat3, Vec2, Vec3, Vec3Swizzles, Vec4, Vec4Swizzles};

use super::model::{Model, ModelVertex};
use crate::engine::texels::Texels;

/// `IMPOSTOR_VIEWS` in plants.wgsl.
const VIEWS: usize = 5;
/// Drawn at this size, then halved.
const SIDE: usize = 256;

/// For each view: the square root of the colour with the coverage, then the normal as the camera
/// sees it with the openness. All are multiplied by the coverage.
pub(super) fn views_of(model: &Model, skins: &[Texels]) -> Vec<Texels> {
    let skins: Vec<_> = skins.iter().map(|skin| skin.halved().halved()).collect();
    let view = |view: usize| {
        let mut camera = Camera::new(model.radius, view as f32 / (VIEWS - 1) as f32 * FRAC_PI_2);
        for triangle in model.indices.chunks_exact(3) {
            let corners = [0, 1, 2].map(|corner| &model.vertices[triangle[corner] as usize]);
            camera.draw(corners, &skins[corners[0].texture[2] as usize]);
        }
        [camera.paint.halved(), camera.form.halved()]
    };
    (0..VIEWS).flat_map(view).collect()
}

/// Frames a model as `card` in plants.wgsl expects.
struct Camera {
    view_from_model: Mat3,
    half_size: Vec2,
    nearest: Vec<f32>,
    paint: Texels,
    form: Texels,
}

impl Camera {
    fn new(radius: f32, elevation: f32) -> Self {
        let blank = Texels::from_fn(SIDE, |_, _| Vec4::ZERO);
        Self {
            view_from_model: Mat3::from_rotation_x(elevation),
            half_size: Vec2::new(radius, 0.53 * elevation.cos() + radius * elevation.sin()),
            nearest: vec![f32::MIN; SIDE * SIDE],
            paint: blank.clone(),
            form: blank,
        }
    }

    /// Texels across and down, and nearness.
    fn project(&self, vertex: &ModelVertex) -> Vec3 {
        let seen = self.view_from_model * (Vec3::from(vertex.position) - Vec3::Y * 0.48);
        ((seen.xy() / self.half_size * Vec2::new(0.5, -0.5) + 0.5) * SIDE as f32).extend(seen.z)
    }

    fn draw(&mut self, corners: [&ModelVertex; 3], skin: &Texels) {
        let [a, b, c] = corners.map(|vertex| self.project(vertex));
        let area = (b - a).xy().perp_dot((c - a).xy());
        if area.abs() < 1e-3 {
            return;
        }
        let (least, most) = (a.min(b).min(c).as_uvec3(), a.max(b).max(c).as_uvec3());
        let last = SIDE as u32 - 2;
        for (y, x) in (least.y.max(1)..=most.y.min(last))
            .flat_map(|y| (least.x.max(1)..=most.x.min(last)).map(move |x| (y, x)))
        {
            let point = Vec2::new(x as f32, y as f32) + 0.5;
            let opposite = |from: Vec3, to: Vec3| (to - from).xy().perp_dot(point - from.xy()) / area;
            let weights = Vec3::new(opposite(b, c), opposite(c, a), opposite(a, b));
            let (index, nearness) = (y as usize * SIDE + x as usize, weights.dot(Vec3::new(a.z, b.z, c.z)));
            if weights.min_element() < 0.0 || nearness <= self.nearest[index] {
                continue;
            }
            let blend = |part: fn(&ModelVertex) -> Vec4| {
                (0..3).map(|corner| part(corners[corner]) * weights[corner]).sum::<Vec4>()
            };
            let texel = skin.nearest(blend(|vertex| vertex.texture.into()).xy());
            let is_buried = blend(|vertex| Vec3::from(vertex.position).extend(0.0)).y < -0.04;
            if texel.w < 0.42 || is_buried {
                continue;
            }
            let (colour, detail) = (blend(|vertex| vertex.colour.into()), texel.xyz() / texel.w);
            let normal = blend(|vertex| Vec3::from(vertex.normal).extend(0.0)).xyz()
                + Vec3::new(detail.y - 0.5, 0.0, detail.z - 0.5) * 1.4;
            self.nearest[index] = nearness;
            self.paint.values[index] = (colour.xyz() * detail.x * 2.0).map(f32::sqrt).extend(1.0);
            self.form.values[index] =
                (self.view_from_model * normal.normalize_or(Vec3::Y) * 0.5 + 0.5).extend(colour.w);
        }
    }
}
