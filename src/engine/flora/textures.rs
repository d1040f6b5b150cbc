//! The textures of leaves, bark and stone.
//!
//! They are drawn on the unit square, and their numbers are shapes in that unit or in radians.
//! Red is half the brightness, green and blue tilt the normal about a half, and all three are
//! multiplied by the coverage in alpha. The colour itself comes from the model.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, Vec4, vec2, vec3};

use super::{
    canvas::{Canvas, SIDE, upward},
    tufts,
};
use crate::engine::textures::{Bitmap, Pattern, Rng};

/// The layers of the texture array.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PlantTexture {
    Needles,
    Leaves,
    Frond,
    Bark,
    Ribs,
    Stone,
    NeedleTufts,
    /// The layers of the tufts follow this.
    Twigs,
}

impl PlantTexture {
    pub fn is_leafy(self) -> bool {
        matches!(self, Self::Needles | Self::Leaves | Self::Frond | Self::NeedleTufts)
    }
}

pub(super) fn plant_textures(patterns: &[Bitmap]) -> Vec<Bitmap> {
    let rng = &mut Rng::new(6);
    let (fbm, rock) = (&patterns[Pattern::Fbm as usize], &patterns[Pattern::Rock as usize]);
    let opaque = |brightness: f32, relief: Vec4| Vec4::new(brightness * 0.5, relief.x, relief.y, 1.0);
    let bark = Bitmap::from_fn(SIDE, |x, y| {
        let (plates, grain) = (patterns[Pattern::Crag as usize].at(y * 2, x * 4), fbm.at(x * 4, y * 2));
        opaque(plates.w * 1.7 + grain.z * 0.7 - 0.2, plates.lerp(grain, 0.3))
    });
    let ribs = Bitmap::from_fn(SIDE, |x, y| {
        let rib = (x as f32 / SIDE as f32 * PI * 14.0).sin().abs();
        opaque(0.35 + 0.7 * rib + 0.4 * fbm.at(x * 2, y * 2).z, Vec4::splat(0.5))
    });
    let stone = Bitmap::from_fn(SIDE, |x, y| {
        let (cracks, grain) = (rock.at(x * 2, y * 2), fbm.at(x * 2, y * 2));
        opaque(0.1 + cracks.w * 0.6 + grain.z * 0.9 + cracks.z * 0.3, grain.lerp(cracks, 0.5))
    });
    let mut textures =
        vec![needles(rng), leaves(rng), frond(rng), bark, ribs, stone, needle_tufts(rng), twigs(rng)];
    textures.extend(
        [tufts::grass, tufts::tussock, tufts::fern, tufts::heather, tufts::reeds].map(|tuft| tuft(rng)),
    );
    textures
}

/// A random brightness around the one given, and a random normal.
fn paint(rng: &mut Rng, brightness: f32, tilt: f32) -> Vec3 {
    vec3(brightness * 0.5 * rng.between(0.75, 1.25), 0.5 + rng.signed(tilt), 0.5 + rng.signed(tilt))
}

/// A bough from the bottom to the top, whose twigs are lighter at their tips.
fn needles(rng: &mut Rng) -> Bitmap {
    let mut canvas = Canvas::new();
    let mut twig = |rng: &mut Rng, root: Vec2, angle: f32, length: f32| {
        let tilt = paint(rng, 1.0, 0.25);
        canvas.stroke(root, root + upward(angle) * length, tilt * vec3(0.6, 1.0, 1.0), |_| 0.005);
        for step in 0..(length * 190.0) as u32 {
            let along = step as f32 / 190.0;
            let (foot, side) = (root + upward(angle) * along, if step % 2 == 0 { 0.75 } else { -0.75 });
            let brightness = (0.6 + 0.8 * along / length) * rng.between(0.65, 1.35);
            canvas.stroke(
                foot,
                foot + upward(angle + side + rng.signed(0.25)) * 0.017,
                tilt * vec3(brightness, 1.0, 1.0),
                |_| 0.003,
            );
        }
    };
    twig(rng, vec2(0.5, 1.0), 0.0, 0.96);
    for index in 0..26 {
        let (along, side) = (0.06 + index as f32 / 31.0, if index % 2 == 0 { 1.0 } else { -1.0 });
        let length = 0.56 * (1.0 - along).powf(0.7) * (0.5 + along * 2.5).min(1.0) * rng.between(0.75, 1.1);
        let (root, angle) = (vec2(0.5, 1.0 - along), side * rng.between(0.75, 1.05));
        twig(rng, root, angle, length);
        for fork in 1..(length * 13.0) as u32 {
            let out = fork as f32 / 13.0;
            twig(
                rng,
                root + upward(angle) * out,
                angle + if fork % 2 == 0 { 0.7 } else { -0.7 },
                (length - out) * 0.42,
            );
        }
    }
    canvas.0
}

fn leaves(rng: &mut Rng) -> Bitmap {
    let mut canvas = Canvas::new();
    let middle = Vec2::splat(0.5);
    for twig in 0..15 {
        let angle = twig as f32 / 15.0 * TAU + rng.signed(0.2);
        let length = rng.between(0.24, 0.41);
        canvas.stroke(middle, middle + upward(angle) * length, vec3(0.2, 0.5, 0.5), |_| 0.002);
        for _ in 0..(length * 95.0) as u32 {
            let out = rng.between(0.03, 1.0).sqrt();
            let foot = middle + upward(angle + rng.signed(0.17)) * length * out;
            let tip = foot + upward(angle + rng.signed(1.5)) * rng.between(0.036, 0.058);
            canvas.leaf(foot, tip, 0.014, paint(rng, 0.6 + 0.6 * out, 0.45));
        }
    }
    canvas.0
}

fn frond(rng: &mut Rng) -> Bitmap {
    let mut canvas = Canvas::new();
    for index in 0..84 {
        let (along, side) = (0.1 + index as f32 / 100.0, if index % 2 == 0 { 1.0 } else { -1.0 });
        let reach = 0.48 * (along * 2.7).sin().sqrt() * rng.between(0.88, 1.0);
        let foot = vec2(0.5, 1.0 - along);
        canvas.leaf(foot, foot + vec2(side * reach, -0.06 + rng.signed(0.012)), 0.009, paint(rng, 1.0, 0.2));
    }
    canvas.stroke(vec2(0.5, 1.0), vec2(0.5, 0.03), vec3(0.75, 0.5, 0.5), |share| 0.018 - 0.013 * share);
    canvas.0
}

/// Sprays of long needles.
fn needle_tufts(rng: &mut Rng) -> Bitmap {
    let mut canvas = Canvas::new();
    for _ in 0..60 {
        let (angle, out) = (rng.signed(PI), rng.between(0.02, 1.0).sqrt());
        let (centre, tuft) = (0.5 + upward(angle) * 0.39 * out, paint(rng, 0.75 + 0.4 * out, 0.35));
        for _ in 0..22 {
            let tip = centre + upward(angle + rng.signed(2.0)) * rng.between(0.04, 0.085);
            canvas.stroke(centre, tip, tuft * vec3(rng.between(0.8, 1.2), 1.0, 1.0), |_| 0.003);
        }
    }
    canvas.0
}

fn twigs(rng: &mut Rng) -> Bitmap {
    let mut canvas = Canvas::new();
    let mut growing: Vec<_> =
        (0..6).map(|twig| (Vec2::splat(0.5), twig as f32 + rng.signed(0.3), 0.17)).collect();
    while let Some((root, angle, length)) = growing.pop() {
        let tip: Vec2 = root + upward(angle) * length;
        canvas.stroke(root, tip, paint(rng, 1.0, 0.3), |_| 0.001 + 0.018 * length);
        if length > 0.07 {
            growing.extend(
                [-0.45, 0.45]
                    .map(|fork| (tip, angle + fork + rng.signed(0.3), length * rng.between(0.6, 0.78))),
            );
        }
    }
    canvas.0
}
