//! The textures of leaves, bark and stone.
//!
//! They are drawn on the unit square, and their numbers are shapes in that unit or in radians.
//! Red is half the brightness, green and blue tilt the normal about a half, and all three are
//! multiplied by the coverage in alpha. The colour itself comes from the model.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, Vec4, vec2, vec3};

use crate::engine::textures::{Bitmap, Pattern, Rng};

const SIDE: usize = 256;

/// The layers of the texture array.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PlantTexture {
    Needles,
    Leaves,
    Frond,
    Bark,
    Ribs,
    Stone,
    #[cfg_attr(not(test), expect(dead_code, reason = "no model has it: only grass.wgsl does"))]
    Grass,
}

impl PlantTexture {
    pub fn is_leafy(self) -> bool {
        matches!(self, Self::Needles | Self::Leaves | Self::Frond)
    }
}

pub(super) fn plant_textures(patterns: &[Bitmap]) -> Vec<Bitmap> {
    let rng = &mut Rng::new(6);
    let (fbm, rock) = (&patterns[Pattern::Fbm as usize], &patterns[Pattern::Rock as usize]);
    let opaque = |brightness: f32, relief: Vec4| Vec4::new(brightness * 0.5, relief.x, relief.y, 1.0);
    let bark = Bitmap::from_fn(SIDE, |x, y| {
        let (furrows, grain) = (rock.at(x * 4, y * 2), fbm.at(x * 8, y * 2));
        opaque(furrows.z * 0.9 + grain.z * 1.1, grain)
    });
    let ribs = Bitmap::from_fn(SIDE, |x, y| {
        let rib = (x as f32 / SIDE as f32 * PI * 14.0).sin().abs();
        opaque(0.35 + 0.7 * rib + 0.4 * fbm.at(x * 2, y * 2).z, Vec4::splat(0.5))
    });
    let stone = Bitmap::from_fn(SIDE, |x, y| {
        let (cracks, grain) = (rock.at(x * 2, y * 2), fbm.at(x * 2, y * 2));
        opaque(0.1 + cracks.w * 0.6 + grain.z * 0.9 + cracks.z * 0.3, grain.lerp(cracks, 0.5))
    });
    vec![needles(rng), leaves(rng), frond(rng), bark, ribs, stone, grass(rng)]
}

struct Canvas(Bitmap);

impl Canvas {
    fn new() -> Self {
        Self(Bitmap::from_fn(SIDE, |_, _| Vec4::ZERO))
    }

    /// Paints from one point to another, `half_width(share)` to each side. The side is 1 long.
    fn stroke(&mut self, from: Vec2, to: Vec2, paint: Vec3, half_width: impl Fn(f32) -> f32) {
        let (from, to) = (from * SIDE as f32, to * SIDE as f32);
        let margin = half_width(0.0).max(half_width(0.4)) * SIDE as f32 + 1.5;
        let (least, most) = ((from.min(to) - margin).as_ivec2(), (from.max(to) + margin).as_ivec2());
        for y in least.y.max(0)..=most.y.min(SIDE as i32 - 1) {
            for x in least.x..=most.x {
                let point = vec2(x as f32, y as f32) + 0.5;
                let share = ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
                let coverage = half_width(share) * SIDE as f32 + 0.5 - point.distance(from.lerp(to, share));
                let index = self.0.index(x, y);
                self.0.values[index] = self.0.values[index].lerp(paint.extend(1.0), coverage.clamp(0.0, 1.0));
            }
        }
    }

    fn leaf(&mut self, from: Vec2, to: Vec2, width: f32, paint: Vec3) {
        self.stroke(from, to, paint, |share| {
            width * 2.0 * (share * (1.0 - share)).sqrt() * (1.15 - 0.5 * share)
        });
    }
}

/// A random brightness around the one given, and a random normal.
fn paint(rng: &mut Rng, brightness: f32, tilt: f32) -> Vec3 {
    vec3(brightness * 0.5 * rng.between(0.75, 1.25), 0.5 + rng.signed(tilt), 0.5 + rng.signed(tilt))
}

/// The unit vector at this angle, clockwise from the top of the picture.
fn upward(angle: f32) -> Vec2 {
    vec2(angle.sin(), -angle.cos())
}

/// A bough from the bottom to the top, whose twigs are lighter at their tips.
fn needles(rng: &mut Rng) -> Bitmap {
    let mut canvas = Canvas::new();
    let mut twig = |rng: &mut Rng, root: Vec2, angle: f32, length: f32| {
        let tilt = paint(rng, 1.0, 0.25);
        canvas.stroke(root, root + upward(angle) * length, tilt * vec3(0.6, 1.0, 1.0), |_| 0.007);
        for step in 0..(length * 190.0) as u32 {
            let along = step as f32 / 190.0;
            let (foot, side) = (root + upward(angle) * along, if step % 2 == 0 { 0.75 } else { -0.75 });
            let brightness = (0.75 + 0.55 * along / length) * rng.between(0.8, 1.2);
            canvas.stroke(
                foot,
                foot + upward(angle + side + rng.signed(0.25)) * 0.026,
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
        for _ in 0..(length * 48.0) as u32 {
            let out = rng.between(0.03, 1.0).sqrt();
            let foot = middle + upward(angle + rng.signed(0.13)) * length * out;
            let tip = foot + upward(angle + rng.signed(1.5)) * rng.between(0.05, 0.078);
            canvas.leaf(foot, tip, 0.02, paint(rng, 0.75 + 0.4 * out, 0.42));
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

/// Blades that repeat sideways. Full green marks the petals of flowers.
fn grass(rng: &mut Rng) -> Bitmap {
    let mut canvas = Canvas::new();
    for blade in 0..110 {
        let (mut point, mut angle) = (vec2(rng.between(0.0, 1.0), 1.0), rng.signed(0.2));
        let (step, bend) = (rng.between(0.06, 0.19), rng.signed(0.2));
        let tone = rng.between(0.75, 1.25);
        for joint in (0..5).map(|joint| joint as f32) {
            let next = point + upward(angle) * step;
            let brightness = tone * (0.3 + 0.42 * (1.0 - next.y));
            canvas.stroke(point, next, vec3(brightness, 0.0, 0.0), |share| 0.0085 - 0.0015 * (joint + share));
            (point, angle) = (next, angle + bend * joint * 0.5);
        }
        if blade % 7 == 6 && step > 0.11 {
            canvas.stroke(point - Vec2::X * 0.008, point + Vec2::X * 0.008, vec3(0.5, 1.0, 0.0), |_| 0.018);
        }
    }
    canvas.0
}
