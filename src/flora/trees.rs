//! Procedural models of the plants that have a crown of sprays: spruces, pines, broadleaves and shrubs.
//!
//! Every model is 1 tall, so lengths here are shares of its height. Angles are radians, and colours
//! are linear albedos. The numbers inside each function are the points and curves of its shape.

use glam::{Vec3, vec3};

use super::{
    crown_light::bake_crown_light,
    model::{Model, Spray},
    shapes::{GOLDEN_ANGLE, fibonacci_sphere, outward},
    skeleton::Skeleton,
    textures::PlantTexture,
};
use crate::textures::Rng;

pub(super) const DARK_BARK: Vec3 = vec3(0.075, 0.064, 0.05);
pub(super) const GREY_BARK: Vec3 = vec3(0.095, 0.093, 0.08);
const BIRCH_BARK: Vec3 = vec3(0.25, 0.24, 0.205);
const PINE_BARK: Vec3 = vec3(0.1, 0.072, 0.05);
const PINE_NEEDLES: Vec3 = vec3(0.05, 0.078, 0.038);

struct Spruce {
    longest_bough: f32,
    /// The share of the trunk that has no boughs.
    bare_trunk: f32,
    needles: Vec3,
}

struct Broadleaf {
    crown_radii: Vec3,
    leaves: Vec3,
    bark: Vec3,
    /// How far up the crown its trunk runs before it divides, from 0 to 1.
    leader: f32,
    droop: f32,
}

const SPRUCES: [Spruce; 4] = [
    Spruce { longest_bough: 0.2, bare_trunk: 0.1, needles: vec3(0.04, 0.068, 0.026) },
    Spruce { longest_bough: 0.165, bare_trunk: 0.16, needles: vec3(0.036, 0.062, 0.03) },
    Spruce { longest_bough: 0.23, bare_trunk: 0.22, needles: vec3(0.052, 0.08, 0.026) },
    Spruce { longest_bough: 0.19, bare_trunk: 0.34, needles: vec3(0.045, 0.07, 0.028) },
];
const PINE_CROWNS: [Vec3; 2] = [vec3(0.21, 0.24, 0.21), vec3(0.18, 0.33, 0.18)];
const BROADLEAVES: [Broadleaf; 4] = [
    Broadleaf {
        crown_radii: vec3(0.35, 0.36, 0.35),
        leaves: vec3(0.064, 0.104, 0.026),
        bark: DARK_BARK,
        leader: 0.3,
        droop: 0.15,
    },
    Broadleaf {
        crown_radii: vec3(0.4, 0.33, 0.36),
        leaves: vec3(0.053, 0.092, 0.026),
        bark: DARK_BARK,
        leader: 0.1,
        droop: 0.05,
    },
    Broadleaf {
        crown_radii: vec3(0.3, 0.4, 0.3),
        leaves: vec3(0.074, 0.113, 0.028),
        bark: GREY_BARK,
        leader: 0.55,
        droop: 0.25,
    },
    Broadleaf {
        crown_radii: vec3(0.22, 0.39, 0.24),
        leaves: vec3(0.088, 0.126, 0.034),
        bark: BIRCH_BARK,
        leader: 0.8,
        droop: 0.8,
    },
];
/// The radius and the leaves of each.
const SHRUBS: [(f32, Vec3); 2] = [(0.7, vec3(0.066, 0.098, 0.03)), (0.9, vec3(0.092, 0.108, 0.05))];

/// The conifers, then the broadleaves.
pub(super) fn trees(rng: &mut Rng) -> Vec<Model> {
    let mut models = Vec::from(SPRUCES.map(|kind| spruce(rng, kind)));
    models.extend(PINE_CROWNS.map(|crown| pine(rng, crown)));
    models.extend(BROADLEAVES.map(|kind| broadleaf(rng, kind)));
    models
}

pub(super) fn shrubs(rng: &mut Rng) -> [Model; 2] {
    SHRUBS.map(|(radius, colour)| shrub(rng, radius, colour))
}

fn finished(mut model: Model) -> Model {
    model.fit_height();
    bake_crown_light(&mut model);
    model
}

/// An uneven ellipsoid, near whose surface branches end in clusters of sprays.
struct Crown {
    centre: Vec3,
    radii: Vec3,
    /// Its lowest branch ends at this y on the unit sphere.
    lowest: f32,
    clusters: u32,
    /// The count in a cluster, and the length of each.
    sprays: (u32, f32),
    /// How far they hang, and how far they spread up and down against sideways.
    droop: f32,
    depth: f32,
    texture: PlantTexture,
    colour: Vec3,
}

impl Crown {
    fn grow(&self, model: &mut Model, skeleton: &mut Skeleton, rng: &mut Rng) {
        let (count, length) = self.sprays;
        let lobes = [(); 5].map(|()| rng.direction());
        let mut ends: Vec<_> = (0..self.clusters)
            .map(|index| {
                let way =
                    (fibonacci_sphere(index, self.clusters, self.lowest) + rng.direction() * 0.2).normalize();
                let lobe = lobes.iter().map(|lobe| lobe.dot(way)).fold(0.0, f32::max);
                way * (0.78 + 0.3 * lobe.powi(4)) * (1.0 - 0.5 * rng.between(0.0, 1.0).powi(2))
            })
            .collect();
        ends.sort_by(|a, b| b.length().total_cmp(&a.length()));
        for end in ends {
            let tip = self.centre + end * (self.radii - 0.4 * length);
            let (heading, colour) = (skeleton.reach(rng, tip), self.colour * rng.between(0.82, 1.2));
            for _ in 0..count {
                let scatter = rng.direction() * vec3(1.0, self.depth, 1.0);
                let way = (heading * 0.3 + end * 0.3 + scatter - Vec3::Y * self.droop).normalize_or(heading);
                model.add_spray(Spray {
                    root: tip + (scatter * 0.3 - heading * rng.between(0.0, 0.5)) * length,
                    reach: way * length * rng.between(0.75, 1.2),
                    facing: Vec3::Y * 0.7 + end * 0.6 + rng.direction(),
                    texture: self.texture,
                    colour: colour * rng.between(0.9, 1.1),
                });
            }
        }
    }
}

/// A flaring foot, and a stem that wanders up to `top`.
fn trunk(rng: &mut Rng, top: Vec3, wander: f32) -> Vec<Vec3> {
    let (joints, mut aside) = ((top.y / 0.075).ceil() as u32, Vec3::ZERO);
    let stem = (1..=joints).map(|joint| {
        aside = aside * 0.8 + rng.direction().with_y(0.0) * wander;
        top * joint as f32 / joints as f32 + aside
    });
    [-0.1, 0.0, 0.012, 0.032].map(|y| Vec3::Y * y).into_iter().chain(stem).collect()
}

/// The stubs on a conifer's trunk, up to a height.
fn add_dead_branches(model: &mut Model, rng: &mut Rng, trunk: &[Vec3], top: f32) {
    for branch in 0..12 {
        let y = rng.between(0.06, top);
        let Some(&[low, high]) = trunk.windows(2).find(|pair| pair[1].y > y) else { continue };
        let root = low.lerp(high, (y - low.y) / (high.y - low.y));
        let way = outward(branch as f32 * GOLDEN_ANGLE) * rng.between(0.02, 0.075);
        let tip = root + way + (rng.direction() * 0.2 - Vec3::Y * 0.3) * way.length();
        let path = [(root, 0.0012), (root + way * 0.5, 0.0007), (tip, 0.0002)];
        model.add_tube(&path, 3, PlantTexture::Bark, GREY_BARK * 0.7, 1.0);
    }
}

fn broadleaf(
    rng: &mut Rng,
    Broadleaf { crown_radii: radii, leaves, bark, leader, droop }: Broadleaf,
) -> Model {
    let mut model = Model::default();
    let (centre, base) = (Vec3::Y * (1.0 - radii.y), 1.0 - 2.0 * radii.y);
    let top = vec3(rng.signed(0.025), base + 2.0 * radii.y * leader, rng.signed(0.025));
    let mut skeleton = Skeleton::new(&trunk(rng, top, 0.007), base * 0.8);
    let crown = Crown {
        centre,
        radii,
        lowest: -0.85,
        clusters: 46,
        sprays: (13, 0.062 + 0.15 * radii.x),
        droop,
        depth: 0.7,
        texture: PlantTexture::Leaves,
        colour: leaves,
    };
    crown.grow(&mut model, &mut skeleton, rng);
    skeleton.add_to(&mut model, radii.x * 0.04, bark);
    finished(model)
}

/// A bare, bending trunk under a crown of flat clusters.
fn pine(rng: &mut Rng, radii: Vec3) -> Model {
    let mut model = Model::default();
    let top = vec3(rng.signed(0.03), 0.93, rng.signed(0.03));
    let (trunk, centre) = (trunk(rng, top, 0.004), top.with_y(1.0 - radii.y));
    let mut skeleton = Skeleton::new(&trunk, centre.y - radii.y);
    let crown = Crown {
        centre,
        radii,
        lowest: -0.85,
        clusters: 32,
        sprays: (13, 0.072),
        droop: -0.2,
        depth: 0.45,
        texture: PlantTexture::NeedleTufts,
        colour: PINE_NEEDLES,
    };
    crown.grow(&mut model, &mut skeleton, rng);
    skeleton.add_to(&mut model, 0.0105, PINE_BARK);
    add_dead_branches(&mut model, rng, &trunk, centre.y - radii.y);
    finished(model)
}

fn shrub(rng: &mut Rng, radius: f32, colour: Vec3) -> Model {
    let mut model = Model::default();
    let mut skeleton = Skeleton::new(&[Vec3::Y * -0.4, Vec3::Y * -0.05], -0.1);
    let crown = Crown {
        centre: Vec3::Y * 0.12,
        radii: vec3(radius, 0.85, radius),
        lowest: -0.25,
        clusters: 18,
        sprays: (11, 0.36),
        droop: 0.0,
        depth: 1.0,
        texture: PlantTexture::Leaves,
        colour,
    };
    crown.grow(&mut model, &mut skeleton, rng);
    skeleton.add_to(&mut model, 0.03, GREY_BARK);
    finished(model)
}

fn spruce(rng: &mut Rng, Spruce { longest_bough, bare_trunk, needles }: Spruce) -> Model {
    const BOUGHS: u32 = 76;
    const SPRAY_LENGTH: f32 = 0.066;
    let mut model = Model::default();
    let trunk = [(-0.1, 0.02), (0.0, 0.016), (0.012, 0.012), (0.04, 0.01), (0.5, 0.0065), (0.97, 0.0006)]
        .map(|(y, radius)| (Vec3::Y * y, radius));
    model.add_tube(&trunk, 9, PlantTexture::Bark, DARK_BARK, 1.0);
    add_dead_branches(&mut model, rng, &trunk.map(|(place, _)| place), bare_trunk + 0.1);
    for bough in 0..BOUGHS {
        let up = (bough as f32 / (BOUGHS - 1) as f32).powf(0.85);
        let profile = longest_bough * ((1.0 - up).powf(0.85) * (0.7 + up * 3.0).min(1.0) + 0.1);
        let (length, way) =
            (profile * rng.between(0.7, 1.12), outward(bough as f32 * GOLDEN_ANGLE + rng.signed(0.4)));
        let root = Vec3::Y * (bare_trunk + 0.05 + (0.9 - bare_trunk) * up + rng.signed(0.008));
        // Low boughs point down and high ones up. All curve upwards at the tip.
        let pitch = -0.62 + 1.2 * up * up + rng.signed(0.14);
        let at = |out: f32| root + (way * out + Vec3::Y * (pitch * out + 0.28 * out * out)) * length;
        if length > SPRAY_LENGTH * 1.5 {
            let limb = [(at(0.0), 0.0016), (at(0.4), 0.0011), (at(0.8), 0.0004)];
            model.add_tube(&limb, 3, PlantTexture::Bark, DARK_BARK * 0.6, 1.0);
        }
        let (size, colour) = (SPRAY_LENGTH.min(length), needles * rng.between(0.8, 1.25));
        let mut add = |root: Vec3, way: Vec3, facing: Vec3| {
            model.add_spray(Spray {
                root,
                reach: way.normalize() * size,
                facing,
                texture: PlantTexture::Needles,
                colour,
            });
        };
        let last = 1.0 - size / length;
        add(at(last), at(1.0) - at(last), Vec3::Y + rng.direction() * 0.6);
        // Sprays spread from it to each side, and every third hangs under it.
        let count = 2 + (length / SPRAY_LENGTH * 3.6) as u32;
        for spray in 0..count {
            let out = (0.12 + 0.88 * (spray as f32 + rng.between(0.0, 1.0)) / count as f32) * last;
            let aside = way.cross(Vec3::Y) * [1.0, -1.0, 0.0][spray as usize % 3];
            let hanging = if aside == Vec3::ZERO { 1.0 } else { rng.between(0.0, 0.7) - 0.5 * pitch };
            let facing = Vec3::Y * 0.6 + way * 0.5 + aside * 0.4 + rng.direction() * 0.7;
            add(at(out), way * 0.75 + aside * 0.8 - Vec3::Y * hanging + rng.direction() * 0.2, facing);
        }
    }
    for facing in [Vec3::X, Vec3::Z] {
        let (root, reach) = (Vec3::Y * 0.955, Vec3::Y * 0.045);
        model.add_spray(Spray { root, reach, facing, texture: PlantTexture::Needles, colour: needles });
    }
    finished(model)
}
