//! Cuts a grid into pieces that the threads sample one at a time.

use rayon::prelude::*;

use crate::terrain::{Cancelled, Grid, Terrain};

/// In samples.
const BLOCK_SIDE: usize = 512;
/// A strip of this many samples stays in the processor's cache.
const STRIP_SAMPLES: usize = 1 << 17;
/// With fewer rows, much of the work would go on the border of extra samples that normals need.
const LEAST_STRIP_ROWS: usize = 16;

/// A piece of a grid, with the place of its north-west sample in the whole.
pub(super) struct Block {
    pub(super) column: usize,
    pub(super) row: usize,
    pub(super) grid: Grid,
}

/// Eroded land comes from a capped cache of square tiles, so it is cut into squares and visited in
/// Morton (Z) order. Other land is cut into whole rows, which are written in one piece.
pub(super) fn cut(terrain: &Terrain, grid: &Grid) -> impl ParallelIterator<Item = Block> {
    let [across, down] = if terrain.world().erosion.strength > 0.0 {
        [grid.width(), grid.height()].map(|side| ((side + BLOCK_SIDE / 2) / BLOCK_SIDE).max(1))
    } else {
        [1, grid.height().div_ceil((STRIP_SAMPLES / grid.width()).max(LEAST_STRIP_ROWS))]
    };
    let mut numbers: Vec<_> = (0..across * down).map(|k| (k % across, k / across)).collect();
    numbers.sort_by_key(|&(i, j)| spread_bits(i) | spread_bits(j) << 1);
    let block = move |(i, j): (usize, usize)| {
        let [column, east] = [i, i + 1].map(|i| i * grid.width() / across);
        let [row, south] = [j, j + 1].map(|j| j * grid.height() / down);
        Block { column, row, grid: grid.window(column as i64, row as i64, east - column, south - row) }
    };
    // Threads take blocks in turn. With a half of the list each, they would evict each other's tiles.
    numbers.into_iter().map(block).par_bridge()
}

/// The cells between a grid's samples, in blocks that share their border samples. `make` works on them in parallel,
/// and its results come back by rows of blocks.
pub(super) fn map_cells<T: Send>(
    terrain: &Terrain,
    grid: &Grid,
    make: impl Fn(&Block) -> Result<T, Cancelled> + Sync,
) -> Result<Vec<T>, Cancelled> {
    let cells = grid.window(0, 0, grid.width() - 1, grid.height() - 1);
    let made = cut(terrain, &cells).map(|cells| {
        let grid = cells.grid.window(0, 0, cells.grid.width() + 1, cells.grid.height() + 1);
        Ok(((cells.row, cells.column), make(&Block { grid, ..cells })?))
    });
    let mut made = made.collect::<Result<Vec<_>, _>>()?;
    made.sort_unstable_by_key(|(place, _)| *place);
    Ok(made.into_iter().map(|(_, result)| result).collect())
}

/// Puts a zero after each bit, for a Morton code.
fn spread_bits(value: usize) -> usize {
    (0..16).map(|bit| (value >> bit & 1) << (2 * bit)).sum()
}
