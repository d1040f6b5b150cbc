//! The seam between a cave's mesh and the height field.
//!
//! Caves are meshed at a fixed cell size, whatever the height field's LOD. To join the two, a *collar*
//! of ground around each opening starts just above the height field and dives under it. The surfaces
//! cross, so no crack shows from any side:
//!
//! ```text
//!   height field ───────────╳╌╌╌╌ cut where it is within CUT_M of a cave
//!         collar      ╭────╯ ╰──────╮
//!                                   │ cave wall
//! ```

use crate::noise::math::{lerp, max, min, smoothstep};

/// The height field is left out where `Terrain::cave_openings` is below this, in metres.
pub(crate) const CUT_M: f32 = 1.5;
/// The collar ends this far from a cave, in metres. Less than the thinnest roof, so that sealed
/// caves need none.
pub(super) const COLLAR_M: f32 = 6.0;
/// How far the collar lies above the true ground at the cut, and at its outer edge.
const INNER_LIFT_M: f32 = 0.3;
const OUTER_LIFT_M: f32 = -0.9;
/// The distance transform counts a step along the grid as this many cells, and a diagonal step as one.
const STRAIGHT_STEP_CELLS: f32 = 0.7;

/// How much of the ground's own surface a mesh holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outside {
    /// Only collars, to go with a height field.
    Collars,
    /// All of it, as one surface with the caves.
    Whole,
}

impl Outside {
    /// How far the meshed ground lies above the true ground, `opening` from a cave. Both are in metres.
    pub(super) fn lift(self, opening: f32) -> f32 {
        match self {
            Self::Collars => lerp(INNER_LIFT_M, OUTER_LIFT_M, smoothstep(2.0 * CUT_M, COLLAR_M, opening)),
            Self::Whole => 0.0,
        }
    }
}

/// A chamfer distance transform, as far as a collar reaches: no value is left above a neighbour's plus the
/// step to it.
/// The cave noise can change faster than that, which would leave a collar too narrow.
pub(super) fn chamfer_distances(distances: &mut [f32], width: usize, cell: f32) {
    for _ in 0..(COLLAR_M / (STRAIGHT_STEP_CELLS * cell)).ceil() as usize {
        let old = distances.to_vec();
        for index in width + 1..old.len() - width - 1 {
            let nearest = |steps: [usize; 2]| {
                steps.map(|step| min(old[index - step], old[index + step])).into_iter().fold(f32::MAX, min)
            };
            let (straight, diagonal) = (nearest([1, width]), nearest([width - 1, width + 1]));
            distances[index] = min(
                old[index],
                min(max(straight, 0.0) + STRAIGHT_STEP_CELLS * cell, max(diagonal, 0.0) + cell),
            );
        }
    }
}
