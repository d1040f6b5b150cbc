//! Thermal erosion, which moves rock down slopes steeper than the talus angle, and soil creep, which is
//! linear hillslope diffusion. One explicit step sums both over the 8 neighbours:
//!
//! ```text
//! rise = z[n] - z        stable = talus slope * distance to n
//! z += TALUS_RATE * (rise - clamp(rise, -stable, stable)) + CREEP_RATE * rise
//! ```

use super::{
    heightfield::{Heightfield, NO_OUTLET},
    stencil::{CARDINALS, DIAGONAL, neighbour_rows},
};
use crate::noise::{
    math::{max, min},
    vectorised,
};

/// The share of the height beyond the talus slope that moves between two neighbours in a step.
const TALUS_RATE: f32 = 0.08;
/// The share of any difference in height that creeps between two neighbours in a step.
const CREEP_RATE: f32 = 0.005;

/// Runs one step. `talus_slope` is rise over run. Fallen rock counts as sediment.
pub(super) fn thermal_erosion(ground: &mut Heightfield, talus_slope: f32) {
    let (old, stable_step) = (ground.height.clone(), talus_slope * ground.cell_m);
    vectorised!(relax(ground, &old, stable_step));
}

#[inline(always)]
fn relax(ground: &mut Heightfield, old: &[f32], stable_step: f32) {
    let (side, inner) = (ground.side, ground.side - 2);
    for j in 1..=inner {
        let start = j * side + 1;
        let near = neighbour_rows(old, side, j);
        let (height, sediment) =
            (&mut ground.height[start..][..inner], &mut ground.sediment[start..][..inner]);
        let outlet = &ground.outlet[start..][..inner];
        for i in 0..inner {
            let (mut fallen, mut crept) = (0.0, 0.0);
            for (k, near) in near.iter().enumerate() {
                let rise = near[i] - height[i];
                let stable = if k < CARDINALS { stable_step } else { stable_step * DIAGONAL };
                fallen += TALUS_RATE * (rise - min(max(rise, -stable), stable));
                crept += CREEP_RATE * rise;
            }
            let moves = if outlet[i] == NO_OUTLET { 1.0 } else { 0.0 };
            height[i] += moves * (fallen + crept);
            sediment[i] = max(sediment[i] + moves * fallen, 0.0);
        }
    }
}
