//! Smooths away the terraces that whole numbers leave on gentle ground.
//!
//! This is constrained smoothing by alternating projections. Each pass applies the à trous filter
//! `[-1 4 10 4 -1] / 16`, which keeps the curvature of hills, and then puts every value back within half a step
//! of the file's. Rounding therefore undoes it all.

use std::borrow::Cow;

use rayon::prelude::*;

use super::samples::Raster;
use crate::noise::math::{max, min, saturate};

/// The distance between the filter's taps in each pass, in samples. It falls in waves, as in multigrid.
const STRIDES: [usize; 18] = [24, 16, 8, 4, 2, 12, 8, 6, 3, 1, 6, 4, 2, 1, 3, 2, 1, 1];
/// All passes but these last ones reflect a value at its bound instead of stopping it, which converges sooner.
const SETTLING_PASSES: usize = 3;
/// Rows that are filtered side by side. At least the reach of the widest filter.
const BAND_ROWS: usize = 64;
/// Up to this stride, sloping ground is smoothed too, where rounding shows as bands.
const WIDEST_STRIDE_ON_SLOPES: usize = 2;
/// The filter fades out between these differences among its taps. Rounding cannot explain more, so real
/// relief is left alone.
const FADE_STEPS: [f32; 2] = [1.5, 4.0];
/// How far a value may move: the most under a half that `f32` holds beside the largest whole value.
const MAX_SHIFT_STEPS: f32 = 127.0 / 256.0;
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
    let width = raster.width;
    // A band is written back only after the next one has read its rows.
    let (mut band, mut pending) = (Vec::new(), Vec::new());
    for (index, stride) in STRIDES.into_iter().enumerate() {
        let pass = Pass { stride, sea_level, reflects: index + SETTLING_PASSES < STRIDES.len() };
        let mut written = 0;
        for first_row in (0..raster.height + BAND_ROWS).step_by(BAND_ROWS) {
            band.resize(raster.height.saturating_sub(first_row).min(BAND_ROWS) * width, 0.0);
            let rows = band.par_chunks_exact_mut(width).enumerate();
            rows.for_each_init(Vec::new, |padded, (row, out)| pass.row(raster, first_row + row, padded, out));
            raster.values[written..][..pending.len()].copy_from_slice(&pending);
            written += pending.len();
            std::mem::swap(&mut band, &mut pending);
        }
    }
}

struct Pass {
    stride: usize,
    sea_level: f32,
    reflects: bool,
}

impl Pass {
    /// Beyond an edge the ground is continued by point reflection, which keeps an even slope as it is.
    fn row(&self, raster: &Raster, row: usize, padded: &mut Vec<f32>, out: &mut [f32]) {
        let (width, last_row) = (raster.width, raster.height - 1);
        let [across, down] = raster.size().map(|side| self.stride.min((side - 1) / 2));
        let rows = [-2, -1, 0, 1, 2].map(|tap| {
            let wanted = row as isize + tap * down as isize;
            let edge = wanted.clamp(0, last_row as isize);
            if wanted == edge {
                return Cow::Borrowed(raster.row(edge as usize));
            }
            let pairs = raster.row(edge as usize).iter().zip(raster.row((2 * edge - wanted) as usize));
            pairs.map(|(edge, inner)| 2.0 * edge - inner).collect()
        });
        let margin = 2 * across;
        padded.resize(width + 2 * margin, 0.0);
        self.filter(&mut padded[margin..margin + width], rows.each_ref().map(|row| &row[..]));
        let [first, last] = [margin, margin + width - 1];
        for distance in 1..=margin {
            padded[first - distance] = 2.0 * padded[first] - padded[first + distance];
            padded[last + distance] = 2.0 * padded[last] - padded[last - distance];
        }
        self.filter(out, [0, 1, 2, 3, 4].map(|tap| &padded[tap * across..]));
        self.constrain(out, raster.row(row));
    }

    fn filter(&self, out: &mut [f32], taps: [&[f32]; 5]) {
        const FADE_RATE: f32 = 1.0 / (FADE_STEPS[1] - FADE_STEPS[0]);
        let slope_weight = if self.stride <= WIDEST_STRIDE_ON_SLOPES { 0.0 } else { 1.0 };
        let [far_back, back, middle, ahead, far_ahead] = taps.map(|tap| &tap[..out.len()]);
        for index in 0..out.len() {
            let middle = middle[index];
            let (back, ahead) = (back[index] - middle, ahead[index] - middle);
            let roughness =
                (back + ahead) - 0.25 * ((far_back[index] - middle) + (far_ahead[index] - middle));
            let relief = max(roughness.abs(), slope_weight * (back.abs() + ahead.abs()));
            out[index] = middle + 0.25 * roughness * saturate((FADE_STEPS[1] - relief) * FADE_RATE);
        }
    }

    fn constrain(&self, smoothed: &mut [f32], before: &[f32]) {
        let rebound = if self.reflects { 1.0 } else { 0.0 };
        for (value, &before) in smoothed.iter_mut().zip(before) {
            let whole = nearest_whole(before);
            let (low, high) = (whole - MAX_SHIFT_STEPS, whole + MAX_SHIFT_STEPS);
            let toward_sea = 0.5 * (whole + self.sea_level);
            let low = if whole >= self.sea_level { max(low, toward_sea) } else { low };
            let high = if whole <= self.sea_level { min(high, toward_sea) } else { high };
            let bounded = min(max(*value, low), high);
            *value = min(max(bounded + rebound * (bounded - *value), low), high);
        }
    }
}
