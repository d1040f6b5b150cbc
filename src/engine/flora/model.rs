//! A plant's triangles, and the parts that they are put together from.

use std::f32::consts::TAU;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};

use super::leaves::Skin;

/// Read by `ModelVertex` in plants.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(in crate::engine) struct ModelVertex {
    pub position: [f32; 3],
    pub normal: [f32; 3],
    /// The texture's coordinates and layer, and 1 for leaves.
    pub texture: [f32; 4],
    /// The colour, and how open to the sky the vertex is.
    pub colour: [f32; 4],
}

/// Stands on the origin and is 1 tall.
#[derive(Default)]
pub(in crate::engine) struct Model {
    pub vertices: Vec<ModelVertex>,
    pub indices: Vec<u32>,
    /// The farthest that it reaches from its axis.
    pub radius: f32,
}

/// How a vertex is lit: the way it faces, and how open to the sky it is.
pub(super) type Lighting = (Vec3, f32);

impl Model {
    /// Adds a grid of `columns` x `rows` vertices. `vertex` gives each one's position, texture
    /// coordinates and lighting.
    pub(super) fn sheet(
        &mut self,
        [columns, rows]: [u32; 2],
        skin: Skin,
        colour: Vec3,
        mut vertex: impl FnMut(u32, u32) -> (Vec3, Vec2, Lighting),
    ) {
        let first = self.vertices.len() as u32;
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let (position, uv, (normal, open)) = vertex(column, row);
            self.radius = self.radius.max(position.xz().length());
            self.vertices.push(ModelVertex {
                position: position.to_array(),
                normal: normal.normalize_or(Vec3::Y).to_array(),
                texture: Vec4::new(uv.x, uv.y, skin as u8 as f32, f32::from(skin.is_leafy())).to_array(),
                colour: colour.extend(open.clamp(0.05, 1.0)).to_array(),
            });
            if row > 0 && column > 0 {
                let here = first + row * columns + column;
                let above = here - columns;
                self.indices.extend([above - 1, here - 1, here, above - 1, here, above]);
            }
        }
    }

    /// Adds a trunk or a branch through points that each have a radius.
    pub(super) fn limb(&mut self, path: &[(Vec3, f32)], sides: u32, skin: Skin, colour: Vec3, open: f32) {
        let girth = path[0].1 * TAU;
        let mut along = 0.0;
        self.sheet([sides + 1, path.len() as u32], skin, colour, |side, joint| {
            let joint = joint as usize;
            let (before, (centre, radius)) = (path[joint.saturating_sub(1)].0, path[joint]);
            along += if side == 0 { before.distance(centre) / girth } else { 0.0 };
            let axis = (path[(joint + 1).min(path.len() - 1)].0 - before).normalize();
            let across = Vec3::new(0.6, 0.05, 0.8).reject_from(axis).normalize();
            let share = side as f32 / sides as f32;
            let (sine, cosine) = (share * TAU).sin_cos();
            let normal = across * cosine + axis.cross(across) * sine;
            (centre + normal * radius, Vec2::new(share, along * 0.6), (normal, open))
        });
    }

    /// Adds a bough or a frond: a strip along `spine`, `wing` wide to each side, whose edges
    /// hang by `droop`.
    pub(super) fn bough(
        &mut self,
        spine: &[Vec3],
        wing: Vec3,
        droop: f32,
        skin: Skin,
        colour: Vec3,
        light: impl Fn(Vec3) -> Lighting,
    ) {
        self.sheet([3, spine.len() as u32], skin, colour, |column, row| {
            let side = column as f32 - 1.0;
            let position = spine[row as usize] + wing * side - Vec3::Y * droop * side.abs();
            let uv = Vec2::new(0.5 + 0.49 * side, 0.99 - 0.98 * row as f32 / (spine.len() - 1) as f32);
            (position, uv, light(position))
        });
    }

    /// Adds a square spray of leaves.
    pub(super) fn spray(
        &mut self,
        centre: Vec3,
        facing: Vec3,
        radius: f32,
        skin: Skin,
        colour: Vec3,
        light: impl Fn(Vec3) -> Lighting,
    ) {
        let (across, up) = facing.normalize_or(Vec3::Y).any_orthonormal_pair();
        self.sheet([2, 2], skin, colour, |column, row| {
            let corner = Vec2::new(column as f32, row as f32) * 2.0 - 1.0;
            let position = centre + (across * corner.x + up * corner.y) * radius;
            (position, 0.5 + corner * 0.49, light(position))
        });
    }
}
