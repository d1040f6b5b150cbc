//! River incision by the stream power law, `dz/dt = -K * A^m * S^n`, with m = 1/2 and n = 1.
//!
//! `K` is the erodibility, `A` the drainage area and `S` the slope to the receiver. One step is solved
//! implicitly from the outlets upstream, as in FastScape (Braun and Willett, 2013):
//!
//! ```text
//! z' = base + (z - base) * L / (L + K * (√A - HILLSLOPE_OFFSET))
//! ```
//!
//! `base` is just above the receiver's new height, and `L` the distance to it in cells. Where the step
//! that remains is steeper than a threshold slope, part of it slides away, which leaves sharp ridges.

use super::{
    flow_accumulation::FlowGraph,
    heightfield::{Heightfield, NO_OUTLET},
    stencil::DIAGONAL,
};
use crate::noise::{
    math::{max, min},
    vectorised,
};

/// Streams that drain more cells than this cut no faster, so the area beyond a tile matters little.
const MAX_AREA_CELLS: f32 = 400.0;
/// Taken from √A, with A in cells, so that ridges (A = 1) are cut far less than streams.
const HILLSLOPE_OFFSET: f32 = 0.7;
/// The share of the height above the threshold slope that is left after a landslide.
const LANDSLIDE_REMAINDER: f32 = 0.5;
/// The share by which the softest rock is more erodible than the mean.
const ERODIBILITY_VARIATION: f32 = 0.5;
/// The share by which the softest rock's threshold slope is less than the mean.
const THRESHOLD_VARIATION: f32 = 0.3;
/// A cell is cut no lower than this many of its least drops above its receiver.
const BASE_DROPS: f32 = 2.0;

/// How the ground stands up to water and to its own weight.
pub(super) struct Rock {
    /// `K` times the time step, with lengths in cells.
    pub(super) erodibility: f32,
    /// The steepest stable slope, as rise over run.
    pub(super) threshold_slope: f32,
    /// From -1 to 1 in each cell, so that slopes differ.
    pub(super) softness: Vec<f32>,
}

/// Runs one step. The filled `surface` is lowered with the ground, so that it drains without another fill.
pub(super) fn incise(ground: &mut Heightfield, flow: &FlowGraph, rock: &Rock, surface: &mut [f32]) {
    let mut coefficients = vec![[0.0; 2]; ground.height.len()];
    vectorised!(find_coefficients(ground, flow, rock, &mut coefficients));
    for &cell in flow.order.iter().rev() {
        let (cell, receiver) = (cell as usize, flow.receiver[cell as usize] as usize);
        let ([retained_share, stable_step], min_drop) = (coefficients[cell], ground.min_drop[cell]);
        let outlet = ground.outlet[receiver];
        let receiver_height = if outlet == NO_OUTLET { ground.height[receiver] } else { outlet };
        let (base, old) = (receiver_height + BASE_DROPS * min_drop, ground.height[cell]);
        let step = (old - base) * retained_share;
        let height = min(old, base + min(step, stable_step + LANDSLIDE_REMAINDER * (step - stable_step)));
        ground.height[cell] = height;
        surface[cell] = max(height, surface[receiver] + min_drop);
    }
}

/// For each cell, the share of its height above `base` that it retains, and its highest stable step in
/// metres. Neither depends on the order of the cells, so this part is SIMD.
#[inline(always)]
fn find_coefficients(ground: &Heightfield, flow: &FlowGraph, rock: &Rock, out: &mut [[f32; 2]]) {
    let count = out.len();
    let (receiver, area, softness) = (&flow.receiver[..count], &flow.area[..count], &rock.softness[..count]);
    for cell in 0..count {
        let offset = receiver[cell].abs_diff(cell as u32);
        let length = if offset == 1 || offset == ground.side as u32 { 1.0 } else { DIAGONAL };
        let area_term = min(area[cell], MAX_AREA_CELLS).sqrt() - HILLSLOPE_OFFSET;
        let erodibility = rock.erodibility * (1.0 + ERODIBILITY_VARIATION * softness[cell]);
        let threshold_slope = rock.threshold_slope * (1.0 - THRESHOLD_VARIATION * softness[cell]);
        out[cell] = [length / (length + erodibility * area_term), threshold_slope * ground.cell_m * length];
    }
}
