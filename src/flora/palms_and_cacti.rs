//! Procedural models of palms and cacti, in the units of [`trees`](super::trees).

use glam::{Vec3, vec3};

use super::{
    model::Model,
    shapes::{GOLDEN_ANGLE, outward},
    textures::PlantTexture,
};
use crate::textures::Rng;

const PALM_BARK: Vec3 = vec3(0.1, 0.085, 0.063);
const YOUNG_FROND: Vec3 = vec3(0.06, 0.12, 0.022);
const OLD_FROND: Vec3 = vec3(0.13, 0.13, 0.03);
const CACTUS_SKIN: Vec3 = vec3(0.095, 0.135, 0.055);

/// How far each palm's top lies to the side of its foot.
const PALM_LEANS: [f32; 2] = [0.07, 0.2];
const CACTUS_ARMS: [u32; 2] = [2, 4];

pub(super) fn palms_and_cacti(rng: &mut Rng) -> Vec<Model> {
    let palms = PALM_LEANS.map(|lean| palm(rng, lean));
    palms.into_iter().chain(CACTUS_ARMS.map(|arms| cactus(rng, arms))).collect()
}

fn palm(rng: &mut Rng, lean: f32) -> Model {
    const FRONDS: u32 = 24;
    let mut model = Model::default();
    let joint = |up: f32| (vec3(lean * up * (2.0 - up), up * 0.8, 0.0), 0.012 + 0.009 * (1.0 - up).powi(4));
    model.add_tube(&[-0.12, 0.0, 0.2, 0.4, 0.6, 0.8, 1.0].map(joint), 7, PlantTexture::Bark, PALM_BARK, 0.65);
    let top = joint(1.0).0;
    for frond in 0..FRONDS {
        let age = frond as f32 / FRONDS as f32;
        let direction = outward(frond as f32 * GOLDEN_ANGLE + rng.signed(0.3));
        let (mut point, mut pitch) = (top, 1.35 - 1.75 * age + rng.signed(0.1));
        let spine = [(); 6].map(|()| {
            let here = point;
            point += (direction * pitch.cos() + Vec3::Y * pitch.sin()) * 0.06;
            pitch -= 0.3;
            here
        });
        let green = YOUNG_FROND.lerp(OLD_FROND, age.powi(3));
        let light = |point: Vec3| (direction * 0.6 + Vec3::Y, 0.4 + point.distance(top) * 3.0 - 0.3 * age);
        model.add_strip(&spine, direction.cross(Vec3::Y) * 0.055, 0.025, PlantTexture::Frond, green, light);
    }
    model
}

fn cactus(rng: &mut Rng, arms: u32) -> Model {
    let mut model = Model::default();
    let mut stem = |mut path: Vec<Vec3>, radius: f32| {
        let tip = path.pop().unwrap_or_default();
        let dome = [(1.3, 1.0), (0.55, 0.85), (0.12, 0.5), (0.0, 0.02)]
            .map(|(down, share)| (tip - Vec3::Y * down * radius, share * radius));
        let path: Vec<_> = path.into_iter().map(|point| (point, radius)).chain(dome).collect();
        model.add_tube(&path, 10, PlantTexture::Ribs, CACTUS_SKIN, 0.95);
    };
    stem(vec![Vec3::Y * -0.25, Vec3::Y * 0.4, Vec3::Y], 0.048);
    for arm in 0..arms {
        let (direction, root) = (outward(arm as f32 * 2.9 + rng.signed(0.3)), rng.between(0.28, 0.52));
        let path = [(0.0, 0.0), (0.09, 0.0), (0.145, 0.035), (0.165, 0.1), (0.17, rng.between(0.22, 0.4))];
        stem(path.map(|(out, up)| direction * out + Vec3::Y * (root + up)).to_vec(), 0.035);
    }
    model
}
