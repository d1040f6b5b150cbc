//! A seeded random number generator, so that procedural textures and models are the same on every run.

use glam::{Vec2, Vec3};

use crate::noise::{derive_seed, unit_interval};

pub(crate) struct Rng(u64);

impl Rng {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        self.0 = derive_seed(self.0, 1);
        low + (high - low) * unit_interval(self.0) as f32
    }

    /// From `-size` to `size`.
    pub fn signed(&mut self, size: f32) -> f32 {
        self.between(-size, size)
    }

    /// Uniform on the unit sphere.
    pub fn direction(&mut self) -> Vec3 {
        let up = self.signed(1.0);
        let horizontal = Vec2::from_angle(self.signed(std::f32::consts::PI)) * (1.0 - up * up).sqrt();
        Vec3::new(horizontal.x, up, horizontal.y)
    }
}
