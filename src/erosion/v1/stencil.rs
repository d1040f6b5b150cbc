//! The eight neighbours of a cell (the D8 neighbourhood), and finite differences over them.

use crate::noise::math::max;

/// Steps east and south. The first [`CARDINALS`] share an edge with the cell, and the rest a corner.
/// Opposite directions differ in their last bit.
pub(super) const D8: [[i64; 2]; 8] = [[-1, 0], [1, 0], [0, -1], [0, 1], [-1, -1], [1, 1], [1, -1], [-1, 1]];
pub(super) const CARDINALS: usize = 4;
/// The distance to a diagonal neighbour, in cells.
pub(super) const DIAGONAL: f32 = std::f32::consts::SQRT_2;

/// For each direction of [`D8`], the neighbours of row `j`'s cells, leaving out its first and last cell.
#[inline(always)]
pub(super) fn neighbour_rows(values: &[f32], side: usize, j: usize) -> [&[f32]; 8] {
    let [north, row, south] = [&values[(j - 1) * side..], &values[j * side..], &values[(j + 1) * side..]];
    let inner = side - 2;
    [
        &row[..inner],
        &row[2..][..inner],
        &north[1..][..inner],
        &south[1..][..inner],
        &north[..inner],
        &south[2..][..inner],
        &north[2..][..inner],
        &south[..inner],
    ]
}

/// The gradient's magnitude at each cell, as rise over run, by central differences; 0 on the border.
pub(super) fn slopes(height: &[f32], side: usize, cell_m: f32) -> Vec<f32> {
    let mut slopes = vec![0.0; height.len()];
    for j in 1..side - 1 {
        let [west, east, north, south, ..] = neighbour_rows(height, side, j);
        for (i, slope) in slopes[j * side + 1..][..side - 2].iter_mut().enumerate() {
            let (x, z) = (east[i] - west[i], south[i] - north[i]);
            *slope = (x * x + z * z).sqrt() * (0.5 / cell_m);
        }
    }
    slopes
}

/// How far each cell stands above the mean of its four neighbours, in metres; 0 in hollows and on the
/// border. It is proportional to the negative Laplacian.
pub(super) fn convexity(height: &[f32], side: usize) -> Vec<f32> {
    let mut convexity = vec![0.0; height.len()];
    for j in 1..side - 1 {
        let [west, east, north, south, ..] = neighbour_rows(height, side, j);
        let here = &height[j * side + 1..][..side - 2];
        for (i, rise) in convexity[j * side + 1..][..side - 2].iter_mut().enumerate() {
            *rise = max(here[i] - 0.25 * (west[i] + east[i] + north[i] + south[i]), 0.0);
        }
    }
    convexity
}
