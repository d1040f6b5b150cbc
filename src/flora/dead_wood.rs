//! Procedural models of two fallen trunks and a stump. Lengths are about metres.

use glam::{Vec3, vec3};

use super::{
    model::Model,
    shapes::outward,
    textures::PlantTexture,
    trees::{DARK_BARK, GREY_BARK},
};
use crate::textures::Rng;

pub(super) fn all(rng: &mut Rng) -> [Model; 3] {
    [log(rng, 0.24, DARK_BARK), log(rng, 0.13, GREY_BARK.lerp(DARK_BARK, 0.4)), stump(rng)]
}

fn log(rng: &mut Rng, radius: f32, bark: Vec3) -> Model {
    let mut model = Model::default();
    let shape = [
        (-4.2, 0.05),
        (-4.1, 1.3),
        (-3.5, 1.0),
        (-1.5, 0.92),
        (0.5, 0.82),
        (2.3, 0.7),
        (3.8, 0.58),
        (4.1, 0.05),
    ];
    let bend = rng.signed(0.03);
    let at = |x: f32| vec3(x, 0.6 * radius, bend * x * x);
    model.add_tube(&shape.map(|(x, share)| (at(x), share * radius)), 8, PlantTexture::Bark, bark, 0.6);
    for _ in 0..8 {
        let root = at(rng.between(-1.5, 3.6));
        let way = (vec3(0.4, 0.5, 0.0) + rng.direction()).normalize() * rng.between(0.4, 1.3);
        model.add_tube(
            &[(root, 0.04), (root + way * 0.6, 0.025), (root + way + rng.direction() * 0.15, 0.008)],
            4,
            PlantTexture::Bark,
            bark,
            0.7,
        );
    }
    model
}

fn stump(rng: &mut Rng) -> Model {
    let mut model = Model::default();
    let shape = [(-0.3, 0.55), (0.0, 0.4), (0.15, 0.3), (0.55, 0.26), (0.6, 0.01)];
    model.add_tube(&shape.map(|(y, radius)| (Vec3::Y * y, radius)), 9, PlantTexture::Bark, DARK_BARK, 0.6);
    for splinter in 0..6 {
        let root = outward(splinter as f32 * 0.9) * 0.17 + Vec3::Y * 0.45;
        model.add_tube(
            &[(root, 0.1), (root.with_y(rng.between(0.58, 0.72)), 0.06)],
            4,
            PlantTexture::Bark,
            DARK_BARK,
            0.7,
        );
    }
    model
}
