//! A plant's triangles, and the parts that they are put together from.

use std::f32::consts::TAU;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec3Swizzles};

use super::textures::PlantTexture;

/// The middle of a crown keeps this much of the sky's light.
pub(super) const MIN_OCCLUSION: f32 = 0.05;
/// Bark repeats this many times for each circumference of a limb's length.
const BARK_REPEATS: f32 = 0.7;
/// Keeps texture coordinates off the border, where filtering would wrap around.
const UV_INSET: f32 = 0.01;

pub(crate) const TWIG_ALBEDO: [f32; 3] = [0.13, 0.108, 0.088];
/// A bare crown keeps this share of the shade that its leaves would cast.
pub(crate) const BARE_SHADE: f32 = 0.45;

/// Read by `ModelVertex` in plant_instance.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ModelVertex {
    pub position: [f32; 3],
    pub normal: [f32; 3],
    pub uv: [f32; 2],
    /// A `PlantTexture`.
    pub layer: f32,
    /// 1 for leaves, 0 for wood and stone.
    pub leafiness: f32,
    pub colour: [f32; 3],
    /// Ambient occlusion: 1 is none.
    pub occlusion: f32,
}

/// Stands on the origin and is 1 tall.
#[derive(Clone, Default)]
pub(crate) struct Model {
    pub vertices: Vec<ModelVertex>,
    pub indices: Vec<u32>,
    /// The farthest that it reaches from its axis.
    pub radius: f32,
}

/// A vertex's normal and its ambient occlusion.
pub(super) type Lighting = (Vec3, f32);

/// A square card with a picture that grows from the middle of one edge.
pub(super) struct Spray {
    pub root: Vec3,
    /// From there to the opposite edge.
    pub reach: Vec3,
    /// Roughly its normal.
    pub facing: Vec3,
    pub texture: PlantTexture,
    pub colour: Vec3,
}

impl Model {
    /// The same tree in winter, as `model_vertex` in plants.wgsl makes it.
    pub(super) fn bare(&self) -> Self {
        let mut bare = self.clone();
        for vertex in &mut bare.vertices {
            vertex.occlusion = 1.0 - BARE_SHADE * (1.0 - vertex.occlusion);
            if vertex.leafiness > 0.0 {
                (vertex.layer, vertex.colour) = ((PlantTexture::Twigs as u8).into(), TWIG_ALBEDO);
            }
        }
        bare
    }

    /// Stretches it until it is 1 tall.
    pub(super) fn fit_height(&mut self) {
        let height = self.vertices.iter().map(|vertex| vertex.position[1]).fold(0.0, f32::max);
        self.vertices.iter_mut().for_each(|vertex| vertex.position[1] /= height);
    }

    /// Adds a grid of `columns` x `rows` vertices. `vertex` gives each one's position, texture
    /// coordinates and lighting.
    pub(super) fn add_grid(
        &mut self,
        [columns, rows]: [u32; 2],
        texture: PlantTexture,
        colour: Vec3,
        mut vertex: impl FnMut(u32, u32) -> (Vec3, Vec2, Lighting),
    ) {
        let first = self.vertices.len() as u32;
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let (position, uv, (normal, occlusion)) = vertex(column, row);
            self.radius = self.radius.max(position.xz().length());
            self.vertices.push(ModelVertex {
                position: position.to_array(),
                normal: normal.normalize_or(Vec3::Y).to_array(),
                uv: uv.to_array(),
                layer: f32::from(texture as u8),
                leafiness: f32::from(texture.is_leafy()),
                colour: colour.to_array(),
                occlusion: occlusion.clamp(MIN_OCCLUSION, 1.0),
            });
            if row > 0 && column > 0 {
                let here = first + row * columns + column;
                let above = here - columns;
                self.indices.extend([above - 1, here - 1, here, above - 1, here, above]);
            }
        }
    }

    /// Adds a tube, for a trunk or a branch, through points that each have a radius.
    pub(super) fn add_tube(
        &mut self,
        path: &[(Vec3, f32)],
        sides: u32,
        texture: PlantTexture,
        colour: Vec3,
        occlusion: f32,
    ) {
        let girth = path.iter().map(|&(_, radius)| radius).fold(0.0, f32::max) * TAU;
        let mut along = 0.0;
        self.add_grid([sides + 1, path.len() as u32], texture, colour, |side, joint| {
            let joint = joint as usize;
            let (before, (centre, radius)) = (path[joint.saturating_sub(1)].0, path[joint]);
            along += if side == 0 { before.distance(centre) / girth } else { 0.0 };
            let axis = (path[(joint + 1).min(path.len() - 1)].0 - before).normalize();
            // Any direction will do that no limb runs along.
            let across = Vec3::new(0.6, 0.05, 0.8).reject_from(axis).normalize();
            let share = side as f32 / sides as f32;
            let (sine, cosine) = (share * TAU).sin_cos();
            let normal = across * cosine + axis.cross(across) * sine;
            (centre + normal * radius, Vec2::new(share, along * BARK_REPEATS), (normal, occlusion))
        });
    }

    /// Adds a frond: a strip along `spine`, `half_width` wide to each side, whose edges
    /// hang by `droop`.
    pub(super) fn add_strip(
        &mut self,
        spine: &[Vec3],
        half_width: Vec3,
        droop: f32,
        texture: PlantTexture,
        colour: Vec3,
        light: impl Fn(Vec3) -> Lighting,
    ) {
        self.add_grid([3, spine.len() as u32], texture, colour, |column, row| {
            let side = column as f32 - 1.0;
            let position = spine[row as usize] + half_width * side - Vec3::Y * droop * side.abs();
            let uv = Vec2::new(
                0.5 + (0.5 - UV_INSET) * side,
                1.0 - UV_INSET - (1.0 - 2.0 * UV_INSET) * row as f32 / (spine.len() - 1) as f32,
            );
            (position, uv, light(position))
        });
    }

    pub(super) fn add_spray(&mut self, Spray { root, reach, facing, texture, colour }: Spray) {
        let across = reach.cross(facing).normalize_or(Vec3::X) * reach.length();
        self.add_grid([2, 2], texture, colour, |column, row| {
            let corner = Vec2::new(column as f32 - 0.5, row as f32 - 0.5);
            let position = root + across * corner.x + reach * (0.5 - corner.y);
            (position, 0.5 + corner * (1.0 - 2.0 * UV_INSET), (across.cross(reach), 1.0))
        });
    }
}
