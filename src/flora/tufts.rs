//! The pictures of the tufts that grass.wgsl draws, from the side. Only grass repeats sideways.
//!
//! Red is half the brightness, and full green marks flowers. The numbers are shapes on the unit square, or radians.

use glam::{Vec2, vec2, vec3};

use super::canvas::{Canvas, upward};
use crate::textures::{Bitmap, Rng};

const FOOT: Vec2 = vec2(0.5, 1.0);

/// Paints a stalk of five joints that is darker at its foot. Returns the place and the angle at the end of each.
fn stalk(
    canvas: &mut Canvas,
    (mut point, mut angle): (Vec2, f32),
    length: f32,
    bend: f32,
    width: f32,
    tone: f32,
) -> [(Vec2, f32); 5] {
    [0.0, 1.0, 2.0, 3.0, 4.0].map(|joint: f32| {
        let next = point + upward(angle) * length / 5.0;
        let paint = vec3(tone * (0.3 + 0.42 * (1.0 - next.y)), 0.0, 0.0);
        canvas.stroke(point, next, paint, |share| width * (1.0 - 0.17 * (joint + share)));
        (point, angle) = (next, angle + bend * joint * 0.5);
        (point, angle)
    })
}

pub(super) fn grass(rng: &mut Rng) -> Bitmap {
    let mut canvas = Canvas::new();
    for blade in 0..190 {
        let (foot, length) = (
            (vec2(rng.between(0.0, 1.0), 1.0), rng.signed(0.25)),
            0.25 + 0.7 * rng.between(0.0, 1.0).powf(1.6),
        );
        let [.., (tip, _)] =
            stalk(&mut canvas, foot, length, rng.signed(0.25), 0.0055, rng.between(0.65, 1.4));
        if blade % 8 == 7 && length > 0.55 {
            canvas.stroke(tip - Vec2::X * 0.008, tip + Vec2::X * 0.008, vec3(0.5, 1.0, 0.0), |_| 0.015);
        }
    }
    canvas.0
}

pub(super) fn tussock(rng: &mut Rng) -> Bitmap {
    let mut canvas = Canvas::new();
    for _ in 0..150 {
        let angle = rng.signed(0.5) + rng.signed(0.35);
        let length = rng.between(0.45, 1.0) * 0.4 / (0.42 + angle.abs() * 0.62);
        stalk(
            &mut canvas,
            (FOOT + Vec2::X * angle * 0.09, angle),
            length,
            angle * 0.3,
            0.005,
            rng.between(0.75, 1.5),
        );
    }
    canvas.0
}

pub(super) fn fern(rng: &mut Rng) -> Bitmap {
    let mut canvas = Canvas::new();
    for frond in [0.05, -0.14, 0.25, -0.36, 0.5, -0.62, 0.8, -0.9_f32] {
        let (mut point, mut angle, tone) = (FOOT, frond * 0.75, rng.between(0.5, 1.4));
        let length = 0.47 / (0.5 + frond.abs() * 0.6);
        for along in (0..26).map(|step| step as f32 / 26.0) {
            let paint = vec3(tone * (0.16 + 0.55 * along), 0.0, 0.0);
            let next = point + upward(angle) * length / 26.0;
            canvas.stroke(point, next, paint, |_| 0.003);
            let reach = 0.13 * (1.0 - along).powf(0.7) * (along * 5.0 - 0.9).clamp(0.0, 1.0);
            for side in [-1.25, 1.25].into_iter().filter(|_| reach > 0.0) {
                canvas.leaf(
                    next,
                    next + upward(angle + side + rng.signed(0.1)) * reach,
                    0.0085,
                    paint * (1.0 + 0.2 * side),
                );
            }
            (point, angle) = (next, angle + (frond * 0.1 + frond.signum() * 0.025) * along);
        }
    }
    canvas.0
}

pub(super) fn heather(rng: &mut Rng) -> Bitmap {
    let mut canvas = Canvas::new();
    for _ in 0..130 {
        let aside = rng.signed(1.0);
        let (foot, length) = (
            (FOOT + Vec2::X * aside * 0.22, aside * 0.55),
            rng.between(0.35, 0.88) * (1.0 - 0.5 * aside * aside),
        );
        let joints = stalk(&mut canvas, foot, length, -aside * 0.1, 0.004, 0.6);
        for (joint, (point, angle)) in joints.into_iter().enumerate().flat_map(|joint| [joint; 3]) {
            let is_flower = joint > 2 && rng.between(0.0, 1.0) < 0.3;
            let paint = vec3(rng.between(0.6, 1.3) * (0.22 + 0.1 * joint as f32), is_flower.into(), 0.0);
            canvas.leaf(point, point + upward(angle + rng.signed(0.9)) * 0.05, 0.007, paint);
        }
    }
    canvas.0
}

pub(super) fn reeds(rng: &mut Rng) -> Bitmap {
    let mut canvas = Canvas::new();
    for reed in 0..36 {
        let (foot, tone) = ((FOOT + Vec2::X * rng.signed(0.3), rng.signed(0.1)), rng.between(0.8, 1.35));
        let joints = stalk(&mut canvas, foot, rng.between(0.5, 0.92), rng.signed(0.04), 0.006, tone);
        for &(point, angle) in &joints[..4] {
            let tip = point + upward(angle + rng.signed(0.8)) * 0.15;
            canvas.leaf(point, tip, 0.005, vec3(tone * (0.3 + 0.42 * (1.0 - tip.y)), 0.0, 0.0));
        }
        if reed % 3 == 0 {
            canvas.leaf(joints[4].0, joints[4].0 + upward(joints[4].1) * 0.07, 0.011, vec3(0.5, 1.0, 0.0));
        }
    }
    canvas.0
}

/// A low mound of broad leaves on thin stalks. Those behind and below are in shade.
pub(super) fn herbs(rng: &mut Rng) -> Bitmap {
    const STALKS: u32 = 110;
    let mut canvas = Canvas::new();
    for index in 0..STALKS {
        let (aside, front) = (rng.signed(1.0), index as f32 / STALKS as f32);
        let length = rng.between(0.2, 0.9 - 0.35 * front) * (1.0 - 0.6 * aside * aside);
        let [.., (tip, angle)] =
            stalk(&mut canvas, (FOOT + Vec2::X * aside * 0.3, aside * 0.3), length, aside * 0.05, 0.004, 0.7);
        for side in [-1.5, 1.5, 0.0] {
            let paint = vec3(rng.between(0.5, 1.4) * (0.22 + 0.55 * length), 0.0, 0.0);
            let way = upward(angle + side + rng.signed(0.6)) * vec2(1.0, 0.8);
            canvas.leaf(tip, tip + way * rng.between(0.035, 0.075), rng.between(0.008, 0.02), paint);
        }
        if index % 13 == 0 {
            canvas.stroke(tip - Vec2::X * 0.004, tip + Vec2::X * 0.004, vec3(0.5, 1.0, 0.0), |_| 0.016);
        }
    }
    canvas.0
}

/// A twiggy dwarf shrub of dry ground, with small leaves at the ends of its stems.
pub(super) fn sage(rng: &mut Rng) -> Bitmap {
    let mut canvas = Canvas::new();
    for _ in 0..46 {
        let angle = rng.signed(1.15);
        let length = rng.between(0.45, 1.0) * 0.36 / (0.45 + angle.abs() * 0.45);
        let joints =
            stalk(&mut canvas, (FOOT + Vec2::X * angle * 0.04, angle), length, -angle * 0.07, 0.007, 0.45);
        let tone = rng.between(0.7, 1.3);
        for (point, angle) in joints[2..].iter().flat_map(|&joint| [joint; 12]) {
            let foot = point + vec2(rng.signed(0.04), rng.signed(0.04));
            let paint = vec3(tone * rng.between(0.7, 1.3) * (0.25 + 0.55 * (1.0 - foot.y)), 0.0, 0.0);
            canvas.leaf(foot, foot + upward(angle * 0.5 + rng.signed(0.9)) * 0.04, 0.006, paint);
        }
    }
    canvas.0
}
