//! Builds land upward from its streams, by solving the eikonal equation `|∇z| = slope`.
//!
//! It is Jacobi iteration with an upwind stencil of eight triangles. From the lowest neighbour along an
//! axis, `a`, and the lowest along a diagonal, `b`, with `s` the rise across one cell:
//!
//! ```text
//! z = min(a + √(s² - d²), b + √2 s)        where d = clamp(a - b, 0, s / √2)
//! ```
//!
//! A step reaches one cell, so a cell depends on nothing farther away than the number of steps.

use std::f32::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::raster::neighbours;
use crate::noise::{
    math::{max, min},
    vectorised,
};

/// Lowers `heights` until no cell stands more than its `rise` above its neighbours, or it meets `lowest`.
/// A cell on the raster's edge must already be at its lowest.
pub(super) fn solve(heights: &mut Vec<f32>, lowest: &[f32], rise: &[f32], width: usize, steps: usize) {
    let mut next = heights.clone();
    for _ in 0..steps {
        vectorised!(step(heights, &mut next, lowest, rise, width));
        std::mem::swap(heights, &mut next);
    }
}

#[inline(always)]
fn step(heights: &[f32], next: &mut [f32], lowest: &[f32], rise: &[f32], width: usize) {
    let around = neighbours(heights, width);
    let inner = width + 1..width + 1 + around[0].len();
    let (heights, lowest, rise) = (&heights[inner.clone()], &lowest[inner.clone()], &rise[inner.clone()]);
    for (i, next) in next[inner].iter_mut().enumerate() {
        let axial = min(min(around[0][i], around[1][i]), min(around[2][i], around[3][i]));
        let diagonal = min(min(around[4][i], around[5][i]), min(around[6][i], around[7][i]));
        let across = min(max(axial - diagonal, 0.0), FRAC_1_SQRT_2 * rise[i]);
        let reached = min(axial + (rise[i] * rise[i] - across * across).sqrt(), diagonal + SQRT_2 * rise[i]);
        *next = max(min(heights[i], reached), lowest[i]);
    }
}
