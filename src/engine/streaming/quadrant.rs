//! What culling needs to know about a quarter of a chunk: its heights, its water and its geometric error.

use super::lod::{CHUNK_SAMPLES, PATCH_CELLS, first_cell};
use crate::mesh::cave::CUT_M;

/// A quadrant can be drawn with every vertex, or decimated to every 2nd, 4th or 8th.
pub(crate) const STRIDES: [usize; 4] = [1, 2, 4, 8];
/// A quadrant counts as dry or as flooded only with this much to spare, since it geomorphs into
/// its parent, whose shore lies a little differently.
const DRY_MARGIN_M: f32 = 1.0;
const FLOODED_MARGIN_M: f32 = 3.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Quadrant {
    pub lowest_ground_m: f32,
    /// Of ground or water, whichever is higher.
    pub highest_m: f32,
    pub water: Water,
    /// A cave opens in it.
    pub has_cave_mouth: bool,
    /// How far the top surface moves at each of the `STRIDES`.
    pub errors_m: [f32; 4],
}

/// How much of a quadrant is under water.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Water {
    None,
    Some,
    All,
}

impl Quadrant {
    pub(super) fn measure(heights: &[[f32; 2]], openings: &[f32], quadrant: usize) -> Self {
        const SIDE: usize = PATCH_CELLS + 1;
        let [west, north] = first_cell(quadrant);
        // Unlike `f32::min` and `max`, these compile to one instruction.
        let lesser = |a: f32, b: f32| if a < b { a } else { b };
        let greater = |a: f32, b: f32| if a > b { a } else { b };
        let mut top = [[0.0; SIDE]; SIDE];
        let (mut low, mut high, mut depths) = (f32::MAX, f32::MIN, [f32::MAX, f32::MIN]);
        for (j, row) in top.iter_mut().enumerate() {
            for (height, &[ground, water]) in
                row.iter_mut().zip(&heights[(north + j) * CHUNK_SAMPLES + west..])
            {
                *height = greater(ground, water);
                low = lesser(low, ground);
                high = greater(high, *height);
                depths = [lesser(depths[0], water - ground), greater(depths[1], water - ground)];
            }
        }
        // Each doubling drops the vertices that lie midway between those it keeps.
        let mut errors = [0.0; 4];
        for (index, &step) in STRIDES[..3].iter().enumerate() {
            let mut worst = 0.0;
            for j in (0..SIDE).step_by(step) {
                for i in (0..SIDE).step_by(step) {
                    let (across, down) = (i & step, j & step);
                    let between = (top[j - down][i - across] + top[j + down][i + across]) / 2.0;
                    worst = greater(worst, (top[j][i] - between).abs());
                }
            }
            errors[index + 1] = errors[index] * 0.5 + greater(worst, errors[index] * 0.5);
        }
        let water = match depths {
            [_, deepest] if deepest < -DRY_MARGIN_M => Water::None,
            [shallowest, _] if shallowest > FLOODED_MARGIN_M => Water::All,
            _ => Water::Some,
        };
        let mut rows = openings.chunks_exact(CHUNK_SAMPLES).skip(north).take(SIDE);
        let has_cave_mouth = rows.any(|row| row[west..][..SIDE].iter().any(|&metres| metres < CUT_M));
        Self { lowest_ground_m: low, highest_m: high, water, has_cave_mouth, errors_m: errors }
    }
}
