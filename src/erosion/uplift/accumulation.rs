//! Flow accumulation over multiple flow directions (MFD), by Jacobi iteration.
//!
//! ```text
//! share[i → n] ∝ max(slope from i to n, 0)²
//! area[i]      = 1 + Σ share[n → i] * area[n]
//! ```

use std::f32::consts::FRAC_1_SQRT_2;

use super::raster::neighbours;
use crate::noise::{math::max, vectorised};

/// Keeps a cell with no lower neighbour from dividing by zero.
const LEAST_WEIGHT: f32 = 1.0e-12;

/// Carries `area`, in cells, `steps` cells further downhill. Water passes a cell where `passes` is 1,
/// and ends there where it is 0.
pub(super) fn accumulate(area: &mut [f32], heights: &[f32], passes: &[f32], width: usize, steps: usize) {
    let (mut per_weight, mut outflow) = (vec![0.0; area.len()], vec![0.0; area.len()]);
    vectorised!(normalise(&mut per_weight, heights, passes, width));
    for _ in 0..steps {
        vectorised!(step(area, &mut outflow, &per_weight, heights, width));
    }
}

#[inline(always)]
fn weight(drop: f32, neighbour: usize) -> f32 {
    let slope = max(drop, 0.0) * if neighbour < 4 { 1.0 } else { FRAC_1_SQRT_2 };
    slope * slope
}

/// One over the sum of each cell's weights.
#[inline(always)]
fn normalise(per_weight: &mut [f32], heights: &[f32], passes: &[f32], width: usize) {
    let around = neighbours(heights, width);
    let inner = width + 1..width + 1 + around[0].len();
    let (heights, passes) = (&heights[inner.clone()], &passes[inner.clone()]);
    for (i, per_weight) in per_weight[inner].iter_mut().enumerate() {
        let mut total = LEAST_WEIGHT;
        for (neighbour, around) in around.iter().enumerate() {
            total += weight(heights[i] - around[i], neighbour);
        }
        *per_weight = passes[i] / total;
    }
}

#[inline(always)]
fn step(area: &mut [f32], outflow: &mut [f32], per_weight: &[f32], heights: &[f32], width: usize) {
    for ((outflow, area), per_weight) in outflow.iter_mut().zip(&*area).zip(per_weight) {
        *outflow = area * per_weight;
    }
    let (around, outflows) = (neighbours(heights, width), neighbours(outflow, width));
    let inner = width + 1..width + 1 + around[0].len();
    let heights = &heights[inner.clone()];
    for (i, area) in area[inner].iter_mut().enumerate() {
        let mut total = 1.0;
        for neighbour in 0..8 {
            total += outflows[neighbour][i] * weight(around[neighbour][i] - heights[i], neighbour);
        }
        *area = total;
    }
}
