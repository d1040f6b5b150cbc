//! Arithmetic that vectorises, and gives the same bits on every platform.

/// Unlike `f32::min`, this needs no NaN handling, so it is one instruction.
#[inline(always)]
pub(crate) fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(crate) fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Holds `value` within 0 to 1. NaN becomes 0.
#[inline(always)]
pub(crate) fn saturate(value: f32) -> f32 {
    min(max(value, 0.0), 1.0)
}

#[inline(always)]
pub(crate) fn lerp(from: f32, to: f32, share: f32) -> f32 {
    from + (to - from) * share
}

/// Smoothstep from 0 to 1: `3t² - 2t³`.
#[inline(always)]
pub(crate) fn ease(share: f32) -> f32 {
    let t = saturate(share);
    t * t * (3.0 - 2.0 * t)
}

/// From 0 at `from` to 1 at `to`, which may be the lesser.
#[inline(always)]
pub(crate) fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    ease((value - from) * (1.0 / (to - from)))
}

/// [`smoothstep`] with its two edges as one value.
#[inline(always)]
pub(crate) fn smoothstep_over([from, to]: [f32; 2], value: f32) -> f32 {
    smoothstep(from, to, value)
}

/// Scrambles a number, in a way that vectorises. The high bits are the best.
#[inline(always)]
pub(crate) fn scramble(value: u32) -> u32 {
    let bits = value.wrapping_mul(0x9e37_79b1);
    (bits ^ (bits >> 15)).wrapping_mul(0x85eb_ca77)
}

/// `value` where it is small, eased so that it never reaches `limit` either way.
#[inline(always)]
pub(crate) fn soft_limit(value: f32, limit: f32) -> f32 {
    let share = value / limit;
    value / (1.0 + share * share).sqrt()
}

/// Perlin's fade curve, or smootherstep: `6t⁵ - 15t⁴ + 10t³`.
#[inline(always)]
pub(crate) fn quintic(t: f32) -> f32 {
    t * t * t * (t * (t * 6.0 - 15.0) + 10.0)
}

/// 1.5 * 2²³. Adding it pushes a number's fraction out of the mantissa, which rounds it.
const ROUNDER: f32 = 12_582_912.0;

/// The whole and fractional parts of a number within ±2²². A cast would not vectorise.
#[inline(always)]
pub(crate) fn split(value: f32) -> (i32, f32) {
    let shifted = value + ROUNDER;
    let nearest = shifted.to_bits().wrapping_sub(ROUNDER.to_bits()).cast_signed();
    let rest = value - (shifted - ROUNDER);
    if rest < 0.0 { (nearest.wrapping_sub(1), rest + 1.0) } else { (nearest, rest) }
}

/// `base` to a positive power, within a few millionths. A base near or below 0 gives nearly 0.
///
/// It is `exp2(exponent * log2(base))`, with the atanh series for the logarithm and Taylor's for `exp`.
#[inline(always)]
pub(crate) fn power(base: f32, exponent: f32) -> f32 {
    use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};
    // Writes the base as 2^twos times a mantissa near 1, where the series is short.
    let bits = max(base, 1.0e-30).to_bits().cast_signed();
    let twos = bits.wrapping_sub(FRAC_1_SQRT_2.to_bits().cast_signed()) >> 23;
    let mantissa = f32::from_bits(bits.wrapping_sub(twos << 23).cast_unsigned());
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let s2 = s * s;
    let ln = s * (2.0 + s2 * (2.0 / 3.0 + s2 * (2.0 / 5.0 + s2 * (2.0 / 7.0))));
    let (whole, rest) = split(max((twos as f32 + ln * LOG2_E) * exponent, -100.0) + 0.5);
    let x = (rest - 0.5) * LN_2;
    let exp = 1.0
        + x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x * (1.0 / 120.0 + x * (1.0 / 720.0))))));
    exp * f32::from_bits((whole.wrapping_add(127) << 23).cast_unsigned())
}

/// `atan2(y, x)` in turns, from -0.5 to 0.5, within about a hundred-thousandth.
///
/// It is the series of the arctangent, after the angle has been brought under an eighth of a turn and halved.
#[inline(always)]
pub(crate) fn turns(y: f32, x: f32) -> f32 {
    let (near, far) = (min(x.abs(), y.abs()), max(x.abs(), y.abs()));
    let t = near / (far + (x * x + y * y).sqrt() + f32::MIN_POSITIVE);
    let t2 = t * t;
    let octant =
        t * (1.0 - t2 * (1.0 / 3.0 - t2 * (1.0 / 5.0 - t2 * (1.0 / 7.0)))) * std::f32::consts::FRAC_1_PI;
    let quadrant = if y.abs() > x.abs() { 0.25 - octant } else { octant };
    (if x < 0.0 { 0.5 - quadrant } else { quadrant }).copysign(y)
}

/// The weights of four cells in a row for a place between the middle two, by the cubic B-spline.
/// Its curvature is continuous, so no lattice shows when it is magnified.
pub(crate) fn b_spline(t: f32) -> [f32; 4] {
    let s = 1.0 - t;
    [s * s * s, 4.0 + t * t * (3.0 * t - 6.0), 4.0 + s * s * (3.0 * s - 6.0), t * t * t].map(|w| w / 6.0)
}

/// A binomial blur of a raster. Each pass adds half a cell² of variance, and spoils one more cell round the edge.
pub(crate) fn blurred(values: &[f32], width: usize, passes: usize) -> Vec<f32> {
    let (mut values, mut next) = (values.to_vec(), values.to_vec());
    for step in [1, width].into_iter().cycle().take(2 * passes) {
        let triples = values.iter().zip(&values[step..]).zip(&values[2 * step..]);
        for (next, ((before, here), after)) in next[step..].iter_mut().zip(triples) {
            *next = 0.25 * (before + after) + 0.5 * here;
        }
        std::mem::swap(&mut values, &mut next);
    }
    values
}

/// The B-spline over the 4 x 4 cells that a raster's slice begins with, at `shares` of the way across their middle.
pub(crate) fn b_spline_at(cells: &[f32], width: usize, shares: [f32; 2]) -> f32 {
    let [across, down] = shares.map(b_spline);
    let row = |row: usize| (0..4).map(|tap| across[tap] * cells[row * width + tap]).sum::<f32>();
    (0..4).map(|tap| down[tap] * row(tap)).sum()
}
