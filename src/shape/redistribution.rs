//! Redistribution of noise `e`, from 0 to 1: a contrast sigmoid, and a power curve with a soft knee.
//!
//! ```text
//! contrast        s' = c * s / √(1 + (c² - 1) * s²)       where s = 2e - 1
//! redistribution  e' = (e * gain) ^ exponent
//! ```

use crate::{
    noise::math::{max, min, power},
    world::World,
};

/// Multiplies the slope at the middle by `contrast`, and keeps 0 and 1 where they are.
#[inline(always)]
pub(super) fn apply_contrast(values: &mut [f32], contrast: f32) {
    for value in values {
        let signed = 2.0 * *value - 1.0;
        *value = 0.5 + 0.5 * contrast * signed / (1.0 + (contrast * contrast - 1.0) * signed * signed).sqrt();
    }
}

/// Where a gain above 1 would pass the top, the part above the knee is compressed to fit, so that peaks
/// are not clipped flat.
#[derive(Clone, Copy, Debug)]
pub(super) struct Redistribution {
    gain: f32,
    exponent: f32,
    /// The `k` of `over / (1 + k * over)` that takes the highest possible value to 1.
    compression: f32,
}

impl Redistribution {
    /// As a share of the world's height.
    const KNEE: f32 = 0.7;

    pub(super) fn new(world: &World) -> Self {
        let (gain, exponent) = (world.shape.gain as f32, world.shape.exponent as f32);
        let top = max(power(gain, exponent), 1.0);
        Self { gain, exponent, compression: 1.0 / (1.0 - Self::KNEE) - 1.0 / (top - Self::KNEE) }
    }

    /// Also multiplies the result by `scale`.
    #[inline(always)]
    pub(super) fn apply(self, values: &mut [f32], scale: f32) {
        for value in values {
            let raised = power(*value * self.gain, self.exponent);
            let over = max(raised - Self::KNEE, 0.0);
            let eased = if over > 0.0 { Self::KNEE + over / (1.0 + over * self.compression) } else { raised };
            *value = min(eased, 1.0) * scale;
        }
    }
}
