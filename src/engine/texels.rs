//! Square pictures that are made on the processor, and the random numbers that go into them.

use glam::{Vec2, Vec3, Vec4};

use crate::noise::{derive_seed, unit_interval};

/// Four channels from 0 to 1, in rows from the top. Indices wrap around.
#[derive(Clone)]
pub(super) struct Texels {
    pub side: usize,
    pub values: Vec<Vec4>,
}

impl Texels {
    /// `side` is a power of two.
    pub fn from_fn(side: usize, mut value: impl FnMut(i32, i32) -> Vec4) -> Self {
        let values =
            (0..side * side).map(|index| value((index % side) as i32, (index / side) as i32)).collect();
        Self { side, values }
    }

    pub fn index(&self, x: i32, y: i32) -> usize {
        let mask = self.side as i32 - 1;
        (y & mask) as usize * self.side + (x & mask) as usize
    }

    pub fn at(&self, x: i32, y: i32) -> Vec4 {
        self.values[self.index(x, y)]
    }

    pub fn nearest(&self, uv: Vec2) -> Vec4 {
        let texel = (uv * self.side as f32 + 4096.0).as_ivec2();
        self.at(texel.x, texel.y)
    }

    pub fn halved(&self) -> Self {
        Self::from_fn(self.side / 2, |x, y| {
            let (x, y) = (2 * x, 2 * y);
            (self.at(x, y) + self.at(x + 1, y) + self.at(x, y + 1) + self.at(x + 1, y + 1)) / 4.0
        })
    }

    /// This picture and all its halvings as bytes, largest first.
    pub fn mip_chain(&self) -> Vec<u8> {
        let mut bytes: Vec<u8> = self
            .values
            .iter()
            .flat_map(|value| (value * 255.0 + 0.5).to_array().map(|part| part as u8))
            .collect();
        if self.side > 1 {
            bytes.extend(self.halved().mip_chain());
        }
        bytes
    }
}

/// A fixed run of random numbers.
pub(super) struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        self.0 = derive_seed(self.0, 1);
        low + (high - low) * unit_interval(self.0) as f32
    }

    /// From `-size` to `size`.
    pub fn about(&mut self, size: f32) -> f32 {
        self.between(-size, size)
    }

    pub fn direction(&mut self) -> Vec3 {
        let up = self.about(1.0);
        let level = Vec2::from_angle(self.about(std::f32::consts::PI)) * (1.0 - up * up).sqrt();
        Vec3::new(level.x, up, level.y)
    }
}
