//! What culling needs to know about a quarter of a chunk: its heights, its water and its geometric error.

use super::lod::{CHUNK_SAMPLES, PATCH_CELLS, first_cell};
use crate::mesh::cave::CUT_M;

/// A quadrant can be drawn with every vertex, or decimated to every 2nd, 4th or 8th.
pub(crate) const STRIDES: [usize; 4] = [1, 2, 4, 8];
/// A quadrant counts as dry or as flooded only with this much to spare, since it geomorphs into
/// its parent, whose shore lies a little differently.
const DRY_MARGIN_M: f32 = 1.0;
const FLOODED_MARGIN_M: f32 = 3.0;
/// A quadrant with a shore is drawn in 4 x 4 blocks of this many cells, so that only some need the water's shader.
pub(crate) const BLOCK_CELLS: usize = 8;
const BLOCKS_ACROSS: usize = PATCH_CELLS / BLOCK_CELLS;
/// The parent's shore may lie one of its own cells away.
const BLOCK_APRON_CELLS: usize = 2;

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

/// A bit for each block of a quadrant, in rows from the north-west.
pub(crate) type Blocks = u16;

/// The north-west cell of each of the blocks, counted from the quadrant's.
pub(crate) fn first_cells(blocks: Blocks) -> impl Iterator<Item = [usize; 2]> {
    (0..Blocks::BITS as usize)
        .filter(move |block| blocks >> block & 1 == 1)
        .map(|block| [block % BLOCKS_ACROSS * BLOCK_CELLS, block / BLOCKS_ACROSS * BLOCK_CELLS])
}

/// The blocks that have any water, and those of them that have no dry ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Water {
    pub wet: Blocks,
    pub flooded: Blocks,
}

impl Water {
    pub const NONE: Self = Self { wet: 0, flooded: 0 };
    pub const ALL: Self = Self { wet: Blocks::MAX, flooded: Blocks::MAX };
    /// A shore may lie anywhere.
    pub const ANY: Self = Self { wet: Blocks::MAX, flooded: 0 };

    fn measure(heights: &[[f32; 2]], [west, north]: [usize; 2]) -> Self {
        let around = |first: usize| {
            first.saturating_sub(BLOCK_APRON_CELLS)
                ..(first + BLOCK_CELLS + BLOCK_APRON_CELLS + 1).min(CHUNK_SAMPLES)
        };
        let mut blocks = Self::ALL;
        for (block, [i, j]) in first_cells(Blocks::MAX).enumerate() {
            let (mut is_dry, mut is_flooded) = (true, true);
            for row in around(north + j) {
                for [ground, water] in &heights[row * CHUNK_SAMPLES..][around(west + i)] {
                    is_dry &= water - ground < -DRY_MARGIN_M;
                    is_flooded &= water - ground > FLOODED_MARGIN_M;
                }
            }
            blocks.wet ^= Blocks::from(is_dry) << block;
            blocks.flooded ^= Blocks::from(!is_flooded) << block;
        }
        blocks
    }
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
            [_, deepest] if deepest < -DRY_MARGIN_M => Water::NONE,
            [shallowest, _] if shallowest > FLOODED_MARGIN_M => Water::ALL,
            _ => Water::measure(heights, [west, north]),
        };
        let mut rows = openings.chunks_exact(CHUNK_SAMPLES).skip(north).take(SIDE);
        let has_cave_mouth = rows.any(|row| row[west..][..SIDE].iter().any(|&metres| metres < CUT_M));
        Self { lowest_ground_m: low, highest_m: high, water, has_cave_mouth, errors_m: errors }
    }
}
