//! A square RGBA texture that is made on the CPU.

use glam::{Vec2, Vec4};

/// Four channels from 0 to 1, in rows from the top. Indices wrap around.
#[derive(Clone)]
pub(crate) struct Bitmap {
    pub side: usize,
    pub values: Vec<Vec4>,
}

impl Bitmap {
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
        // The offset, a multiple of any side, makes the cast round down for negative coordinates too.
        let texel = (uv * self.side as f32 + 4096.0).as_ivec2();
        self.at(texel.x, texel.y)
    }

    /// The next mipmap, by a box filter.
    pub fn halved(&self) -> Self {
        Self::from_fn(self.side / 2, |x, y| {
            let (x, y) = (2 * x, 2 * y);
            (self.at(x, y) + self.at(x + 1, y) + self.at(x, y + 1) + self.at(x + 1, y + 1)) / 4.0
        })
    }

    /// Every mipmap as bytes, largest first.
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
