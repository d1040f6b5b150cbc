//! The pictures of sprays of needles, leaves and twigs, as [`textures`](super::textures) describes them.
//!
//! Each grows from the middle of the bottom edge. The numbers are shapes on the unit square, or radians.

use glam::{Vec2, Vec3, vec2, vec3};

use super::canvas::{Canvas, upward};
use crate::textures::{Bitmap, Rng};

const WOOD: Vec3 = vec3(0.16, 0.5, 0.5);
/// Shoots end within this distance of the middle, so that no leaf is cut off by the edge.
const SHOOT_RADIUS: f32 = 0.43;

/// A random brightness around the one given, and a random normal.
pub(super) fn paint(rng: &mut Rng, brightness: f32, tilt: f32) -> Vec3 {
    vec3(brightness * 0.5 * rng.between(0.75, 1.25), 0.5 + rng.signed(tilt), 0.5 + rng.signed(tilt))
}

/// How a spray branches.
struct Habit {
    /// Between the side shoots of the stem, and between theirs.
    spacings: [f32; 2],
    fork_angle: f32,
    /// The most that a shoot turns at each step.
    crookedness: f32,
}

/// One step of a shoot.
struct Step {
    from: Vec2,
    to: Vec2,
    angle: f32,
    /// 0 on the stem, 1 on its side shoots, and 2 on theirs.
    order: usize,
    /// How far along its shoot it is, from 0 to 1.
    along: f32,
}

impl Habit {
    const STEP: f32 = 0.02;

    fn steps(&self, rng: &mut Rng) -> Vec<Step> {
        let (mut steps, mut shoots) = (Vec::new(), vec![(vec2(0.5, 1.0), 0.0, 0.92, 0)]);
        while let Some((mut from, mut angle, length, order)) = shoots.pop() {
            let (count, mut side, mut to_fork) =
                ((length / Self::STEP) as u32, rng.signed(1.0).signum(), 0.07);
            for along in (0..count).map(|step| step as f32 / count as f32) {
                let to = from + upward(angle) * Self::STEP;
                if order > 0 && to.distance(Vec2::splat(0.5)) > SHOOT_RADIUS {
                    break;
                }
                steps.push(Step { from, to, angle, order, along });
                to_fork -= Self::STEP;
                if let Some(spacing) = self.spacings.get(order).filter(|_| to_fork < 0.0) {
                    let reach = (length * (1.0 - along) * 0.55 + 0.04) * rng.between(0.6, 1.15);
                    shoots.push((
                        to,
                        angle + side * self.fork_angle * rng.between(0.75, 1.2),
                        reach,
                        order + 1,
                    ));
                    (side, to_fork) = (-side, to_fork + spacing * rng.between(0.6, 1.4));
                }
                // Side shoots turn back towards the tip.
                (from, angle) = (to, angle * 0.985 + rng.signed(self.crookedness));
            }
        }
        steps
    }
}

fn wood(steps: &[Step], half_width: f32, paint: Vec3) -> Canvas {
    let mut canvas = Canvas::new();
    for step in steps {
        let width = half_width * (1.0 - 0.6 * step.along) / (1.0 + 0.6 * step.order as f32);
        canvas.stroke(step.from, step.to, paint, |_| width);
    }
    canvas
}

/// Shoots like bottle brushes, which are lighter at their tips.
pub(super) fn needles(rng: &mut Rng) -> Bitmap {
    let steps = Habit { spacings: [0.05, 0.06], fork_angle: 0.85, crookedness: 0.04 }.steps(rng);
    let mut canvas = wood(&steps, 0.005, WOOD);
    let mut shoot = Vec3::ZERO;
    for step in &steps {
        if step.along == 0.0 {
            shoot = paint(rng, 1.0, 0.3);
        }
        let brightness = 0.65 + 0.7 * step.along * step.along;
        canvas.stroke(step.from, step.to, shoot * vec3(0.6 * brightness, 1.0, 1.0), |_| 0.005);
        for _ in 0..14 {
            let (foot, aside) = (step.from.lerp(step.to, rng.between(0.0, 1.0)), rng.signed(1.1));
            let tone = shoot * vec3(brightness * rng.between(0.65, 1.4), 1.0, 1.0) + Vec3::Y * 0.12 * aside;
            canvas.stroke(foot, foot + upward(step.angle + aside) * 0.02, tone, |_| 0.0016);
        }
    }
    canvas.0
}

/// Sprays of long needles at the ends of bare shoots.
pub(super) fn needle_tufts(rng: &mut Rng) -> Bitmap {
    let steps = Habit { spacings: [0.085, 0.1], fork_angle: 0.8, crookedness: 0.1 }.steps(rng);
    let mut canvas = wood(&steps, 0.007, WOOD);
    for step in steps.iter().filter(|step| step.along > 0.7 - 0.25 * step.order as f32) {
        let tuft = paint(rng, 0.6 + 0.6 * step.along, 0.35);
        for _ in 0..24 {
            let tip = step.to + upward(step.angle + rng.signed(1.3)) * rng.between(0.035, 0.065);
            canvas.stroke(step.to, tip, tuft * vec3(rng.between(0.7, 1.3), 1.0, 1.0), |_| 0.0016);
        }
    }
    canvas.0
}

/// Two layers of leaves, the lower in the shade of the upper. Each is folded along its midrib.
pub(super) fn leaves(rng: &mut Rng) -> Bitmap {
    let steps = Habit { spacings: [0.085, 0.085], fork_angle: 0.9, crookedness: 0.13 }.steps(rng);
    let mut canvas = wood(&steps, 0.005, WOOD);
    for layer in [0.7, 1.1] {
        for step in steps.iter().filter(|step| step.order > 0 || step.along > 0.6) {
            let way = upward(step.angle + rng.signed(1.0).signum() * rng.between(0.3, 1.4));
            let (foot, length) = (step.to + way * 0.008, rng.between(0.04, 0.062));
            // Some are seen from the side.
            let width = length * rng.between(0.14, 0.32);
            let tone = paint(rng, layer * (0.85 + 0.3 * step.along), 0.42);
            canvas.leaf(foot, foot + way * length, width, tone * vec3(0.85, 1.0, 1.0));
            let half = foot + way.perp() * 0.4 * width;
            canvas.leaf(half, half + way * length * 0.9, 0.55 * width, tone * vec3(1.1, 1.15, 0.87));
        }
    }
    canvas.0
}

pub(super) fn twigs(rng: &mut Rng) -> Bitmap {
    let steps = Habit { spacings: [0.13, 0.12], fork_angle: 0.7, crookedness: 0.16 }.steps(rng);
    wood(&steps, 0.008, Vec3::splat(0.5)).0
}
