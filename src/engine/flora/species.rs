//! Procedural models of the plants.
//!
//! Every model is 1 tall, so lengths here are shares of its height. Angles are radians, and colours
//! are linear albedos. The numbers inside each function are the points and curves of its shape.

use glam::{Vec3, vec3};

use super::{model::Model, textures::PlantTexture};
use crate::engine::textures::Rng;

/// In radians. Turning each branch by this spreads them most evenly (phyllotaxis).
const GOLDEN_ANGLE: f32 = 2.399_963;
pub(super) const DARK_BARK: Vec3 = vec3(0.11, 0.087, 0.064);
pub(super) const GREY_BARK: Vec3 = vec3(0.115, 0.108, 0.085);
const BIRCH_BARK: Vec3 = vec3(0.25, 0.235, 0.19);
const PINE_BARK: Vec3 = vec3(0.17, 0.1, 0.055);
const PINE_NEEDLES: Vec3 = vec3(0.046, 0.08, 0.04);
const PALM_BARK: Vec3 = vec3(0.125, 0.1, 0.07);
const YOUNG_FROND: Vec3 = vec3(0.06, 0.12, 0.022);
const OLD_FROND: Vec3 = vec3(0.13, 0.13, 0.03);
const CACTUS_SKIN: Vec3 = vec3(0.095, 0.135, 0.055);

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
}

struct Shrub {
    radius: f32,
    leaves: Vec3,
}

const SPRUCES: [Spruce; 4] = [
    Spruce { longest_bough: 0.2, bare_trunk: 0.1, needles: vec3(0.036, 0.07, 0.028) },
    Spruce { longest_bough: 0.165, bare_trunk: 0.16, needles: vec3(0.032, 0.064, 0.034) },
    Spruce { longest_bough: 0.23, bare_trunk: 0.22, needles: vec3(0.048, 0.082, 0.026) },
    Spruce { longest_bough: 0.19, bare_trunk: 0.34, needles: vec3(0.042, 0.072, 0.03) },
];
const PINE_CROWNS: [Vec3; 2] = [vec3(0.2, 0.24, 0.2), vec3(0.17, 0.33, 0.17)];
const BROADLEAVES: [Broadleaf; 4] = [
    Broadleaf { crown_radii: vec3(0.36, 0.33, 0.36), leaves: vec3(0.062, 0.112, 0.022), bark: DARK_BARK },
    Broadleaf { crown_radii: vec3(0.42, 0.3, 0.38), leaves: vec3(0.05, 0.098, 0.022), bark: DARK_BARK },
    Broadleaf { crown_radii: vec3(0.3, 0.38, 0.3), leaves: vec3(0.074, 0.122, 0.024), bark: GREY_BARK },
    Broadleaf { crown_radii: vec3(0.22, 0.38, 0.24), leaves: vec3(0.092, 0.138, 0.03), bark: BIRCH_BARK },
];
/// How far each palm's top lies to the side of its foot.
const PALM_LEANS: [f32; 2] = [0.07, 0.2];
const CACTUS_ARMS: [u32; 2] = [2, 4];
const SHRUBS: [Shrub; 2] = [
    Shrub { radius: 0.7, leaves: vec3(0.066, 0.105, 0.028) },
    Shrub { radius: 0.9, leaves: vec3(0.1, 0.118, 0.05) },
];

pub(super) fn plants(rng: &mut Rng) -> Vec<Model> {
    let mut models = Vec::new();
    models.extend(SPRUCES.map(|kind| spruce(rng, kind)));
    models.extend(PINE_CROWNS.map(|crown| pine(rng, crown)));
    models.extend(BROADLEAVES.map(|kind| broadleaf(rng, kind)));
    models.extend(PALM_LEANS.map(|lean| palm(rng, lean)));
    models.extend(CACTUS_ARMS.map(|arms| cactus(rng, arms)));
    models.extend(SHRUBS.map(|kind| shrub(rng, kind)));
    models
}

pub(super) fn outward(angle: f32) -> Vec3 {
    vec3(angle.cos(), 0.0, angle.sin())
}

/// The stubs on a conifer's trunk, up to a height.
fn add_dead_branches(model: &mut Model, rng: &mut Rng, top: f32) {
    for branch in 0..7 {
        let root = Vec3::Y * rng.between(0.06, top);
        let tip = root
            + (outward(branch as f32 * GOLDEN_ANGLE) - Vec3::Y * rng.between(0.0, 0.4))
                * rng.between(0.025, 0.07);
        model.add_tube(&[(root, 0.0014), (tip, 0.0004)], 3, PlantTexture::Bark, GREY_BARK, 0.4);
    }
}

/// A bare, bending trunk under a crown of flat clumps.
fn pine(rng: &mut Rng, radii: Vec3) -> Model {
    const CLUMPS: u32 = 17;
    let mut model = Model::default();
    let centre = vec3(rng.signed(0.02), 0.97 - radii.y, rng.signed(0.02));
    let trunk = [
        (Vec3::Y * -0.1, 0.019),
        (Vec3::ZERO, 0.013),
        (Vec3::Y * 0.04, 0.0105),
        (centre * vec3(-0.3, 0.55, 0.2), 0.009),
        (centre, 0.006),
        (Vec3::Y * 0.96, 0.001),
    ];
    model.add_tube(&trunk, 7, PlantTexture::Bark, PINE_BARK, 0.6);
    add_dead_branches(&mut model, rng, 0.3);
    for index in 0..CLUMPS {
        let place = centre + fibonacci_sphere(index, CLUMPS, -0.85) * radii * rng.between(0.55, 0.92);
        let root = centre.with_y(place.y - 0.05);
        model.add_tube(&[(root, 0.003), (place, 0.001)], 3, PlantTexture::Bark, PINE_BARK, 0.4);
        let radius = rng.between(0.065, 0.09);
        clump(&mut model, rng, (place, radius), (centre, radii), PlantTexture::NeedleTufts, PINE_NEEDLES);
    }
    model
}

fn spruce(rng: &mut Rng, Spruce { longest_bough, bare_trunk, needles: green }: Spruce) -> Model {
    const BOUGHS: u32 = 84;
    let mut model = Model::default();
    let trunk = [(-0.1, 0.02), (0.0, 0.014), (0.03, 0.01), (0.5, 0.007), (0.97, 0.001)];
    model.add_tube(&trunk.map(|(y, radius)| (Vec3::Y * y, radius)), 7, PlantTexture::Bark, DARK_BARK, 0.45);
    add_dead_branches(&mut model, rng, bare_trunk + 0.06);
    for bough in 0..BOUGHS {
        let up = (bough as f32 / (BOUGHS - 1) as f32).powf(0.85);
        let profile = longest_bough * ((1.0 - up).powf(0.85) * (0.7 + up * 3.0).min(1.0) + 0.09);
        let length = profile * rng.between(0.7, 1.12);
        let direction = outward(bough as f32 * GOLDEN_ANGLE + rng.signed(0.4));
        let root = Vec3::Y * (bare_trunk + 0.04 + (0.92 - bare_trunk) * up + rng.signed(0.008));
        // Low boughs point down and high ones up. All curve upwards at the tip.
        let pitch = -0.55 + 1.15 * up * up + rng.signed(0.14);
        let spine = [0.0, 0.55, 1.0]
            .map(|out: f32| root + (direction * out + Vec3::Y * (pitch * out + 0.2 * out * out)) * length);
        let half_width = (direction.cross(Vec3::Y) + Vec3::Y * rng.signed(0.35)) * length * 0.42;
        let light = |point: Vec3| {
            let out = point.with_y(0.0);
            (
                out.normalize_or(direction) + direction * 0.3 + Vec3::Y * 0.75,
                (0.15 + 0.95 * out.length() / profile) * (0.5 + 0.6 * up),
            )
        };
        model.add_strip(
            &spine,
            half_width,
            length * 0.3,
            PlantTexture::Needles,
            green * rng.between(0.8, 1.25),
            light,
        );
    }
    for direction in [Vec3::X, Vec3::Z] {
        model.add_strip(
            &[Vec3::Y * 0.88, Vec3::Y],
            direction * 0.022,
            0.0,
            PlantTexture::Needles,
            green,
            |point| (point, 1.0),
        );
    }
    model
}

/// Adds a clump of leaves, whose normals blend those of its own sphere and of the crown's ellipsoid.
fn clump(
    model: &mut Model,
    rng: &mut Rng,
    (centre, radius): (Vec3, f32),
    crown: (Vec3, Vec3),
    texture: PlantTexture,
    green: Vec3,
) {
    let green = green * rng.between(0.8, 1.22);
    for _ in 0..13 {
        let direction = rng.direction();
        let light = |point: Vec3| {
            let (in_crown, in_clump) = ((point - crown.0) / crown.1, (point - centre) / radius);
            let occlusion =
                0.02 + 0.58 * in_crown.length_squared().min(1.1) + 0.26 * in_crown.y + 0.2 * in_clump.y;
            (in_crown + in_clump * 0.6 + Vec3::Y * 0.3, occlusion)
        };
        let place = centre + direction * vec3(1.0, 0.65, 1.0) * radius * rng.between(0.45, 0.9);
        model.add_card(
            place,
            direction + rng.direction() * 0.8 + Vec3::Y * 0.3,
            radius * 0.62,
            texture,
            green,
            light,
        );
    }
}

/// Point `index` of `count` on a Fibonacci sphere, from its top down to a y of `lowest`.
fn fibonacci_sphere(index: u32, count: u32, lowest: f32) -> Vec3 {
    let up = 1.0 + (lowest - 1.0) * (index as f32 + 0.3) / count as f32;
    outward(index as f32 * GOLDEN_ANGLE) * (1.0 - up * up).sqrt() + Vec3::Y * up
}

fn broadleaf(rng: &mut Rng, Broadleaf { crown_radii: radii, leaves: green, bark }: Broadleaf) -> Model {
    const CLUMPS: u32 = 30;
    let mut model = Model::default();
    let centre = Vec3::Y * (0.96 - radii.y);
    let fork = vec3(rng.signed(0.02), centre.y - radii.y * 0.85, rng.signed(0.02));
    let girth = radii.x * 0.038;
    let trunk = [
        (Vec3::Y * -0.1, girth * 1.9),
        (Vec3::ZERO, girth * 1.4),
        (fork * 0.2, girth),
        (fork * vec3(0.45, 0.6, 0.75), girth * 0.92),
        (fork, girth * 0.7),
        (fork.lerp(centre, 0.5) + rng.direction() * 0.012, girth * 0.45),
        (centre + Vec3::Y * 0.15, girth * 0.1),
    ];
    model.add_tube(&trunk, 8, PlantTexture::Bark, bark, 0.6);
    for index in 0..CLUMPS {
        let place = centre + fibonacci_sphere(index, CLUMPS, -0.75) * radii * rng.between(0.52, 0.92);
        if index % 2 == 0 {
            // A limb leaves the trunk well below its clump, and rises before it spreads.
            let height = (place.y - rng.between(0.6, 1.1) * place.with_y(0.0).length())
                .clamp(fork.y * rng.between(0.65, 1.0), centre.y);
            let root = if height < fork.y {
                trunk[3].0.lerp(fork, (height / fork.y - 0.6) / 0.4)
            } else {
                fork.lerp(centre, (height - fork.y) / (centre.y - fork.y))
            };
            let [knee, elbow] = [vec3(0.15, 0.35, 0.15), vec3(0.52, 0.75, 0.52)]
                .map(|share| root + (place - root) * share + rng.direction() * 0.022);
            model.add_tube(
                &[(root, girth * 0.42), (knee, girth * 0.28), (elbow, girth * 0.19), (place, girth * 0.05)],
                4,
                PlantTexture::Bark,
                bark,
                0.58,
            );
        }
        let radius = (0.055 + radii.x * 0.17) * rng.between(0.8, 1.2);
        clump(&mut model, rng, (place, radius), (centre, radii), PlantTexture::Leaves, green);
    }
    model
}

fn shrub(rng: &mut Rng, Shrub { radius, leaves: green }: Shrub) -> Model {
    const CLUMPS: u32 = 12;
    let mut model = Model::default();
    let (centre, radii) = (Vec3::Y * 0.05, vec3(radius, 0.95, radius));
    for index in 0..CLUMPS {
        let place = centre + fibonacci_sphere(index, CLUMPS, -0.4) * radii * rng.between(0.45, 0.72);
        model.add_tube(&[(Vec3::Y * -0.4, 0.014), (place, 0.005)], 3, PlantTexture::Bark, GREY_BARK, 0.6);
        clump(&mut model, rng, (place, 0.32), (centre, radii * 0.85), PlantTexture::Leaves, green);
    }
    model
}

fn palm(rng: &mut Rng, lean: f32) -> Model {
    const FRONDS: u32 = 24;
    let mut model = Model::default();
    let joint = |up: f32| (vec3(lean * up * (2.0 - up), up * 0.8, 0.0), 0.012 + 0.009 * (1.0 - up).powi(4));
    model.add_tube(&[-0.12, 0.0, 0.2, 0.4, 0.6, 0.8, 1.0].map(joint), 7, PlantTexture::Bark, PALM_BARK, 0.85);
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
