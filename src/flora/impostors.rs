//! Bakes impostors: orthographic pictures of each model from several elevations, drawn by a small
//! barycentric rasteriser with a depth buffer. Billboards show them in place of distant models.

use std::f32::consts::FRAC_PI_2;

use glam::{Mat3, Vec2, Vec3, Vec3Swizzles, Vec4, Vec4Swizzles};

use super::model::{Model, ModelVertex};
use crate::textures::Bitmap;

/// Elevations, evenly spaced from level to straight down.
pub(crate) const IMPOSTOR_VIEWS: usize = 5;
/// A picture is centred on this share of the model's height, and from the side shows the half
/// height above and below that.
pub(crate) const IMPOSTOR_CENTRE: f32 = 0.48;
pub(crate) const IMPOSTOR_HALF_HEIGHT: f32 = 0.53;
/// As the models are drawn: the alpha test, and how far a texture tilts the normal.
pub(crate) const ALPHA_CUTOFF: f32 = 0.42;
pub(crate) const TEXTURE_BUMP: f32 = 1.4;
/// What lies further under the ground than this share of the height is left out.
const BURIED_DEPTH: f32 = 0.04;
/// Texels. Pictures are drawn at this size, then halved.
const SIDE: usize = 256;

/// A texture with about as many texels across a spray as the pictures have, or a few more.
pub(super) fn coarsened(texture: &Bitmap) -> Bitmap {
    texture.halved().halved().halved()
}

/// For each view: the square root of the colour with the coverage, then the normal as the camera
/// sees it with the ambient occlusion. All are multiplied by the coverage. `textures` are from [`coarsened`].
pub(super) fn bake_impostor(model: &Model, textures: &[Bitmap]) -> Vec<Bitmap> {
    let view = |view: usize| {
        let mut camera = Rasteriser::new(model.radius, view as f32 / (IMPOSTOR_VIEWS - 1) as f32 * FRAC_PI_2);
        for triangle in model.indices.chunks_exact(3) {
            let corners = [0, 1, 2].map(|corner| &model.vertices[triangle[corner] as usize]);
            camera.draw(corners, &textures[corners[0].layer as usize]);
        }
        [camera.albedo.halved(), camera.normals.halved()]
    };
    (0..IMPOSTOR_VIEWS).flat_map(view).collect()
}

/// Frames a model as `billboard_corner` in plant_instance.wgsl expects.
struct Rasteriser {
    view_from_model: Mat3,
    half_size: Vec2,
    depth_buffer: Vec<f32>,
    albedo: Bitmap,
    normals: Bitmap,
}

impl Rasteriser {
    fn new(radius: f32, elevation: f32) -> Self {
        let blank = Bitmap::from_fn(SIDE, |_, _| Vec4::ZERO);
        Self {
            view_from_model: Mat3::from_rotation_x(elevation),
            half_size: Vec2::new(radius, IMPOSTOR_HALF_HEIGHT * elevation.cos() + radius * elevation.sin()),
            depth_buffer: vec![f32::MIN; SIDE * SIDE],
            albedo: blank.clone(),
            normals: blank,
        }
    }

    /// Texels across and down, and a depth that is greater when nearer.
    fn project(&self, vertex: &ModelVertex) -> Vec3 {
        let seen = self.view_from_model * (Vec3::from(vertex.position) - Vec3::Y * IMPOSTOR_CENTRE);
        ((seen.xy() / self.half_size * Vec2::new(0.5, -0.5) + 0.5) * SIDE as f32).extend(seen.z)
    }

    fn draw(&mut self, corners: [&ModelVertex; 3], texture: &Bitmap) {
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
            let (index, depth) = (y as usize * SIDE + x as usize, weights.dot(Vec3::new(a.z, b.z, c.z)));
            if weights.min_element() < 0.0 || depth <= self.depth_buffer[index] {
                continue;
            }
            let blend = |part: fn(&ModelVertex) -> Vec4| {
                (0..3).map(|corner| part(corners[corner]) * weights[corner]).sum::<Vec4>()
            };
            let texel = texture.nearest(blend(|vertex| Vec2::from(vertex.uv).extend(0.0).extend(0.0)).xy());
            let is_buried = blend(|vertex| Vec3::from(vertex.position).extend(0.0)).y < -BURIED_DEPTH;
            if texel.w < ALPHA_CUTOFF || is_buried {
                continue;
            }
            let (colour, detail) =
                (blend(|vertex| Vec3::from(vertex.colour).extend(vertex.occlusion)), texel.xyz() / texel.w);
            let normal = blend(|vertex| Vec3::from(vertex.normal).extend(0.0)).xyz()
                + Vec3::new(detail.y - 0.5, 0.0, detail.z - 0.5) * TEXTURE_BUMP;
            self.depth_buffer[index] = depth;
            self.albedo.values[index] = (colour.xyz() * detail.x * 2.0).map(f32::sqrt).extend(1.0);
            self.normals.values[index] =
                (self.view_from_model * normal.normalize_or(Vec3::Y) * 0.5 + 0.5).extend(colour.w);
        }
    }
}
