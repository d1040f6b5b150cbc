//! D8 flow directions with random weights: each cell sends all its water to one neighbour, its receiver.
//!
//! ```text
//! receiver = the neighbour n with the greatest  weight[n] * (z - z[n]) / distance to n
//! ```
//!
//! Plain D8 has equal weights, and its streams run straight along the grid.

use super::{
    heightfield::{Heightfield, NO_OUTLET},
    stencil::{CARDINALS, D8, DIAGONAL, neighbour_rows},
};
use crate::noise::{math::max, vectorised};

/// A weight is this plus four random bits: from 9 to 24.
const MIN_WEIGHT: f32 = 9.0;

/// The index of each cell's receiver on `surface`, which has no depressions. An outlet is its own receiver.
/// Each `iteration` has other weights.
pub(super) fn d8_receivers(ground: &Heightfield, surface: &[f32], iteration: u32) -> Vec<u32> {
    vectorised!(steepest_descent(ground, surface, iteration))
}

#[inline(always)]
fn steepest_descent(ground: &Heightfield, surface: &[f32], iteration: u32) -> Vec<u32> {
    let (side, inner) = (ground.side, ground.side - 2);
    let mut receiver: Vec<u32> = (0..surface.len() as u32).collect();
    let steps = D8.map(|[east, south]| (south * side as i64 + east) as u32);
    for j in 1..=inner {
        let start = j * side + 1;
        let near = neighbour_rows(surface, side, j);
        let (here, random, outlet) =
            (&surface[start..][..inner], &ground.random[start..][..inner], &ground.outlet[start..][..inner]);
        let receiver = &mut receiver[start..][..inner];
        for i in 0..inner {
            let bits = random[i].rotate_left(7 * iteration).wrapping_mul(0x9e37_79b1);
            let (mut steepest, mut step) = (0.0, 0);
            for (k, near) in near.iter().enumerate() {
                let weight = MIN_WEIGHT + ((bits >> (4 * k)) & 15).cast_signed() as f32;
                let slope = (here[i] - near[i]) * weight * if k < CARDINALS { 1.0 } else { 1.0 / DIAGONAL };
                step = if slope > steepest { steps[k] } else { step };
                steepest = max(slope, steepest);
            }
            receiver[i] = receiver[i].wrapping_add(if outlet[i] == NO_OUTLET { step } else { 0 });
        }
    }
    receiver
}
