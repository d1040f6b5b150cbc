//! Depression filling by the Planchon-Darboux method.
//!
//! The surface `w` starts at the base level on outlets and very high elsewhere. It is then lowered toward
//! the ground `z` until nothing moves:
//!
//! ```text
//! w = max(z, min over the 8 neighbours n of (w[n] + ε * distance to n))
//! ```
//!
//! That is more work than a priority flood, but whole rows are done in SIMD, so it is quicker.

use super::{
    heightfield::{Heightfield, NO_OUTLET},
    stencil::{DIAGONAL, neighbour_rows},
};
use crate::noise::{
    math::{max, min},
    vectorised,
};

/// The lowest surface, on or above the ground, that falls all the way to an outlet. In metres.
pub(super) fn fill_depressions(ground: &Heightfield) -> Vec<f32> {
    let mut surface = ground.outlet.clone();
    vectorised!(planchon_darboux(ground, &mut surface));
    surface
}

/// Raises the ground to `surface`, and counts what is added as sediment.
pub(super) fn deposit_up_to(ground: &mut Heightfield, surface: &[f32]) {
    for (i, surface) in surface.iter().enumerate() {
        let depth = if ground.outlet[i] == NO_OUTLET { surface - ground.height[i] } else { 0.0 };
        ground.height[i] += depth;
        ground.sediment[i] += depth;
    }
}

/// Sweeps south and north in turn, over the rows that changed or have a neighbour that did.
#[inline(always)]
fn planchon_darboux(ground: &Heightfield, surface: &mut [f32]) {
    let (side, inner) = (ground.side, ground.side - 2);
    let floor: Vec<f32> = ground
        .height
        .iter()
        .zip(&ground.outlet)
        .map(|(&height, &outlet)| if outlet == NO_OUTLET { height } else { outlet })
        .collect();
    let mut dirty_rows = vec![true; side];
    let mut lowered = vec![0.0; inner];
    let mut southward = true;
    while dirty_rows[1..=inner].contains(&true) {
        for step in 0..inner {
            let j = if southward { 1 + step } else { inner - step };
            if !std::mem::take(&mut dirty_rows[j]) {
                continue;
            }
            let start = j * side + 1;
            let near = neighbour_rows(surface, side, j);
            let (old, floor, epsilon) =
                (&surface[start..][..inner], &floor[start..][..inner], &ground.min_drop[start..][..inner]);
            let (lowered, mut changed_bits) = (&mut lowered[..inner], 0);
            for i in 0..inner {
                let cardinal = min(min(near[0][i], near[1][i]), min(near[2][i], near[3][i])) + epsilon[i];
                let diagonal =
                    min(min(near[4][i], near[5][i]), min(near[6][i], near[7][i])) + epsilon[i] * DIAGONAL;
                lowered[i] = min(old[i], max(floor[i], min(cardinal, diagonal)));
                changed_bits |= lowered[i].to_bits() ^ old[i].to_bits();
            }
            if changed_bits != 0 {
                surface[start..][..inner].copy_from_slice(lowered);
                dirty_rows[j - 1..=j + 1].fill(true);
            }
        }
        southward = !southward;
    }
}
