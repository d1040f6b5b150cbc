//! The square fields of numbers that patterns are made from.

use glam::{IVec2, Vec2, Vec4};

use super::{bitmap::Bitmap, lattice::Lattice, rng::Rng};

/// Along each side.
pub(crate) const PATTERN_TEXELS: usize = 512;
/// The standard deviations that channels are scaled to. About three of them fit either way.
const GRADIENT_DEVIATION: f32 = 0.35;
const VALUE_DEVIATION: f32 = 0.33;

/// One value for each texel of a pattern.
pub(super) type Field = Vec<f32>;

pub(super) fn field(value: impl Fn(Vec2) -> f32) -> Field {
    (0..PATTERN_TEXELS * PATTERN_TEXELS).map(|index| value(texel_uv(index))).collect()
}

pub(super) fn texel_uv(index: usize) -> Vec2 {
    Vec2::new((index % PATTERN_TEXELS) as f32, (index / PATTERN_TEXELS) as f32) / PATTERN_TEXELS as f32
}

/// Fractional Brownian motion. `counts` are the cells across each octave, and each has `gain` of
/// the amplitude of the one before.
pub(super) fn fbm(seed: u64, counts: &[i32], gain: f32) -> Field {
    let mut rng = Rng::new(seed);
    let lattices: Vec<_> = counts.iter().map(|&count| Lattice::new(IVec2::splat(count), &mut rng)).collect();
    field(|uv| lattices.iter().rev().fold(0.0, |finer, lattice| finer * gain + lattice.gradient_noise(uv)))
}

/// Scales a field to a mean of 0 and a standard deviation of `deviation`.
fn standardised(values: &[f32], deviation: f32) -> Field {
    let mean = values.iter().sum::<f32>() / values.len() as f32;
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f32>() / values.len() as f32;
    values.iter().map(|value| (value - mean) * deviation / variance.sqrt()).collect()
}

pub(super) fn pack(height: &[f32], other: &[f32]) -> Bitmap {
    let at = |x: usize, y: usize| height[y % PATTERN_TEXELS * PATTERN_TEXELS + x % PATTERN_TEXELS];
    let gradients = |index: usize| {
        let (x, y) = (index % PATTERN_TEXELS + PATTERN_TEXELS, index / PATTERN_TEXELS + PATTERN_TEXELS);
        [at(x + 1, y) - at(x - 1, y), at(x, y + 1) - at(x, y - 1)]
    };
    let gradients =
        standardised(&(0..height.len()).flat_map(gradients).collect::<Field>(), GRADIENT_DEVIATION);
    let (height, other) = (standardised(height, VALUE_DEVIATION), standardised(other, VALUE_DEVIATION));
    let texel =
        |index: usize| Vec4::new(gradients[2 * index], gradients[2 * index + 1], height[index], other[index]);
    Bitmap {
        side: PATTERN_TEXELS,
        values: (0..height.len())
            .map(|index| (texel(index) * 0.5 + 0.5).clamp(Vec4::ZERO, Vec4::ONE))
            .collect(),
    }
}

/// The mean of the square around each value.
pub(super) fn blurred(values: &[f32], radius: usize) -> Field {
    // A running box filter along rows, written out as columns. Twice over, that is both ways.
    let blur_and_turn = |values: &[f32]| {
        let mut turned = vec![0.0; values.len()];
        for (y, row) in values.chunks_exact(PATTERN_TEXELS).enumerate() {
            let at = |x: usize| row[x % PATTERN_TEXELS];
            let mut sum: f32 = (0..=2 * radius).map(at).sum();
            for x in 0..PATTERN_TEXELS {
                turned[(x + radius) % PATTERN_TEXELS * PATTERN_TEXELS + y] = sum / (2 * radius + 1) as f32;
                sum += at(x + 2 * radius + 1) - at(x);
            }
        }
        turned
    };
    blur_and_turn(&blur_and_turn(values))
}

/// Each value less that mean, which is negative in crevices.
pub(super) fn cavity(height: &[f32], radius: usize) -> Field {
    let mean = blurred(height, radius);
    standardised(&height.iter().zip(mean).map(|(height, mean)| height - mean).collect::<Field>(), 1.0)
}

/// The sum of fields, each times its weight.
pub(super) fn weighted_sum(parts: &[(&[f32], f32)]) -> Field {
    (0..PATTERN_TEXELS * PATTERN_TEXELS)
        .map(|index| parts.iter().map(|(field, weight)| field[index] * weight).sum::<f32>())
        .collect()
}
