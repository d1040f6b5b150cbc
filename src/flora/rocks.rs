//! Procedural models of boulders and outcrops: heaps of blocks, each a box whose edges random planes have cut off.
//!
//! Lengths are shares of a model's height. All reach far under the ground, so that they can stand on a slope.

use glam::{EulerRot, Quat, Vec2, Vec3, vec3};

use super::{model::Model, textures::PlantTexture};
use crate::textures::Rng;

/// Only impostors show it. The shader multiplies it by the palette's rock.
const GREY: Vec3 = Vec3::splat(0.2);
const BOULDER_RADII: [Vec3; 3] = [vec3(0.85, 0.85, 0.7), vec3(1.2, 0.85, 0.8), vec3(1.35, 0.85, 1.15)];
/// For each crag, the count of its upright blocks and their mean radii.
const CRAGS: [(u32, Vec3); 3] =
    [(4, vec3(0.48, 0.95, 0.65)), (3, vec3(0.7, 0.85, 0.75)), (5, vec3(0.52, 0.7, 0.7))];
/// For each ledge, the count of its beds.
const LEDGES: [u32; 2] = [4, 5];
/// How sharply a vertex takes the normal of its nearest plane.
const EDGE_SHARPNESS: f32 = 12.0;

struct Block {
    centre: Vec3,
    radii: Vec3,
    /// The most that it is turned about each axis, in radians.
    turn: f32,
    /// The count of cuts, and the least share of the way to a corner that one leaves.
    cuts: (u32, f32),
    /// Along each side of each face.
    vertices: u32,
}

impl Block {
    fn add_to(self, model: &mut Model, rng: &mut Rng) {
        let turn = Quat::from_euler(
            EulerRot::YXZ,
            rng.signed(2.0 * self.turn),
            rng.signed(self.turn),
            rng.signed(self.turn),
        );
        let faces = [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z];
        let mut planes: Vec<_> =
            faces.iter().map(|&face| (face + rng.direction() * 0.3).normalize()).collect();
        planes.extend((0..self.cuts.0).map(|_| {
            let normal = rng.direction();
            normal / (normal.abs().element_sum() * rng.between(self.cuts.1, 0.88))
        }));
        for face in faces {
            let (across, down) = (vec3(face.y, face.z, face.x), vec3(face.z, face.x, face.y));
            model.add_grid([self.vertices; 2], PlantTexture::Stone, GREY, |column, row| {
                let place = Vec2::new(column as f32, row as f32) * 2.0 / (self.vertices - 1) as f32 - 1.0;
                let on_box = face + across * place.x + down * place.y;
                let point = on_box / planes.iter().map(|plane| plane.dot(on_box)).fold(0.0, f32::max);
                let normal: Vec3 = planes
                    .iter()
                    .map(|plane| plane * (EDGE_SHARPNESS * (plane.dot(point) - 1.0)).exp())
                    .sum();
                let position = self.centre + turn * (point * self.radii);
                let uv = Vec2::new(position.x + position.y * 0.7, position.z - position.y * 0.7) * 0.45;
                (position, uv, (turn * (normal / self.radii), 0.75 + 0.35 * point.y))
            });
        }
    }
}

fn model_of(rng: &mut Rng, count: u32, block: impl Fn(&mut Rng, f32) -> Block) -> Model {
    let mut model = Model::default();
    for index in 0..count {
        block(rng, (index as f32 + 0.5) / count as f32).add_to(&mut model, rng);
    }
    model
}

pub(super) fn boulders(rng: &mut Rng) -> [Model; 3] {
    BOULDER_RADII.map(|radii| {
        model_of(rng, 1, |_, _| Block {
            centre: Vec3::Y * 0.1,
            radii,
            turn: 0.25,
            cuts: (30, 0.58),
            vertices: 8,
        })
    })
}

/// The crags, then the ledges.
pub(super) fn outcrops(rng: &mut Rng) -> Vec<Model> {
    let crags = CRAGS.map(|(count, radii)| {
        model_of(rng, count, |rng, along| {
            let (size, aside) = (rng.between(0.75, 1.15), 2.0 * along - 1.0);
            let top = (1.0 - 0.7 * aside * aside) * rng.between(0.55, 1.0);
            let centre = vec3(aside * radii.x * count as f32 * 0.55, top - radii.y * size, rng.signed(0.25));
            Block { centre, radii: radii * size, turn: 0.3, cuts: (22, 0.48), vertices: 4 }
        })
    });
    let ledges = LEDGES.map(|count| {
        model_of(rng, count, |rng, up| {
            let radii = vec3(
                rng.between(1.1, 1.9) * (1.15 - 0.45 * up),
                rng.between(0.32, 0.5),
                (1.05 - 0.55 * up) * rng.between(0.8, 1.1),
            );
            let centre = vec3(rng.signed(0.7), 1.6 * up - 1.25, rng.signed(0.1));
            Block { centre, radii, turn: 0.09, cuts: (16, 0.56), vertices: 4 }
        })
    });
    crags.into_iter().chain(ledges).collect()
}
