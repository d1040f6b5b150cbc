//! Paints strokes and leaves on a transparent square, which repeats sideways.

use glam::{Vec2, Vec3, Vec4, vec2};

use crate::textures::Bitmap;

pub(super) const SIDE: usize = 512;

pub(super) struct Canvas(pub Bitmap);

impl Canvas {
    pub fn new() -> Self {
        Self(Bitmap::from_fn(SIDE, |_, _| Vec4::ZERO))
    }

    /// Paints from one point to another, `half_width(share)` to each side. The side is 1 long.
    pub fn stroke(&mut self, from: Vec2, to: Vec2, paint: Vec3, half_width: impl Fn(f32) -> f32) {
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

    pub fn leaf(&mut self, from: Vec2, to: Vec2, width: f32, paint: Vec3) {
        self.stroke(from, to, paint, |share| {
            width * 2.0 * (share * (1.0 - share)).sqrt() * (1.15 - 0.5 * share)
        });
    }
}

/// The unit vector at this angle, clockwise from the top of the picture.
pub(super) fn upward(angle: f32) -> Vec2 {
    vec2(angle.sin(), -angle.cos())
}
