//! Smooths away the terraces that whole numbers leave on gentle ground.
//!
//! This is constrained smoothing: an à trous filter `[1 2 1] / 4` runs from wide strides to narrow ones, and
//! after each pass every value is put back within half a step of the file's. Rounding therefore undoes it.

use super::samples::Raster;
use crate::noise::math::{max, min, saturate};

/// The distance between the filter's taps in each pass, in samples.
const STRIDES: [usize; 14] = [48, 32, 24, 16, 12, 8, 6, 4, 3, 2, 2, 1, 1, 1];
/// Up to this stride, sloping ground is smoothed too, where rounding shows as bands.
const WIDEST_STRIDE_ON_SLOPES: usize = 2;
/// Rounding explains differences of up to two steps among three taps. The filter fades out between these
/// differences, and so leaves real relief alone.
const FADE_STEPS: [f32; 2] = [2.0, 5.0];
/// How far a value may move. Short of a half, so that `f32` still rounds it back.
const MAX_SHIFT_STEPS: f32 = 0.49;
/// Beyond this, `f32` is too coarse for that margin.
const MAX_WHOLE_VALUE: f32 = 65_535.0;
/// What 8-bit values are multiplied by when they are saved with 16 bits, and then 1 for any whole numbers.
const STEPS: [f32; 3] = [257.0, 256.0, 1.0];

/// Rounds to the nearest whole number, for values up to 2²². Unlike `round`, it vectorises on any processor.
pub(super) fn nearest_whole(value: f32) -> f32 {
    const NO_FRACTION_BITS: f32 = 12_582_912.0;
    (value + NO_FRACTION_BITS) - NO_FRACTION_BITS
}

/// The step that every value is a multiple of, if there is one. `span` is the highest less the lowest.
pub(super) fn find(raster: &Raster, span: f32) -> Option<f32> {
    STEPS.into_iter().find(|&step| {
        let is_multiple =
            |&value: &f32| value.abs() <= MAX_WHOLE_VALUE && nearest_whole(value / step) * step == value;
        // Two levels alone are a mask, not a rounded slope.
        span > step && raster.values.iter().all(|value| value.is_nan() || is_multiple(value))
    })
}

/// Smooths a raster without voids, whose step is 1. No value crosses `sea_level`, so coasts stay in place.
pub(super) fn smooth(raster: &mut Raster, sea_level: f32) {
    for stride in STRIDES {
        smooth_once(raster, stride, sea_level);
    }
}

fn smooth_once(raster: &mut Raster, stride: usize, sea_level: f32) {
    let (width, height) = (raster.width, raster.height);
    // The last rows as they were before this pass.
    let mut earlier = Raster::zeroed([width, stride + 1]);
    let (mut down, mut across) = (vec![0.0; width], vec![0.0; width]);
    let is_on_slopes = stride <= WIDEST_STRIDE_ON_SLOPES;
    for row in 0..height {
        earlier.row_mut(row % (stride + 1)).copy_from_slice(raster.row(row));
        // Near an edge the taps close in on both sides, which keeps an even slope as it is.
        let reach = stride.min(row).min(height - 1 - row);
        let north = earlier.row((row - reach) % (stride + 1));
        filter(&mut down, [north, raster.row(row), raster.row(row + reach)], is_on_slopes);

        if width > 2 * stride {
            let taps = [&down[..], &down[stride..], &down[2 * stride..]];
            filter(&mut across[stride..width - stride], taps, is_on_slopes);
        }
        for column in (0..stride.min(width)).chain(width.saturating_sub(stride)..width) {
            let reach = column.min(width - 1 - column);
            let taps = [column - reach, column, column + reach].map(|tap| &down[tap..]);
            filter(&mut across[column..=column], taps, is_on_slopes);
        }

        for (value, &smoothed) in raster.row_mut(row).iter_mut().zip(&across) {
            let whole = nearest_whole(*value);
            let (low, high) = (whole - MAX_SHIFT_STEPS, whole + MAX_SHIFT_STEPS);
            let low = if whole >= sea_level { max(low, 0.5 * (whole + sea_level)) } else { low };
            let high = if whole <= sea_level { min(high, 0.5 * (whole + sea_level)) } else { high };
            *value = min(max(smoothed, low), high);
        }
    }
}

fn filter(out: &mut [f32], [before, middle, after]: [&[f32]; 3], is_on_slopes: bool) {
    const FADE_RATE: f32 = 1.0 / (FADE_STEPS[1] - FADE_STEPS[0]);
    for (((out, before), middle), after) in out.iter_mut().zip(before).zip(middle).zip(after) {
        let (back, ahead) = (before - middle, after - middle);
        let curvature = back + ahead;
        let relief = if is_on_slopes { curvature.abs() } else { back.abs() + ahead.abs() };
        *out = middle + 0.25 * curvature * saturate((FADE_STEPS[1] - relief) * FADE_RATE);
    }
}
