//! Stencils and indices on a raster that is stored by rows.

use std::f32::consts::SQRT_2;

use glam::Vec2;

use crate::noise::math::max;

/// The eight neighbours of every inner cell of a raster, as slices: along the axes, then the diagonals.
/// Neighbours `2k` and `2k + 1` are opposite. The first inner cell is `width + 1`.
#[inline(always)]
pub(super) fn neighbours(values: &[f32], width: usize) -> [&[f32]; 8] {
    let count = values.len() - 2 * width - 2;
    let from = |start: usize| &values[start..start + count];
    let south = 2 * width;
    [from(width), from(width + 2), from(1), from(south + 1), from(0), from(south + 2), from(2), from(south)]
}

/// The slope in each inner cell, by central differences.
#[inline(always)]
pub(super) fn slopes(heights: &[f32], width: usize, cell_m: f32) -> Vec<f32> {
    let (around, mut slopes) = (neighbours(heights, width), vec![0.0; heights.len()]);
    for (i, slope) in slopes[width + 1..][..around[0].len()].iter_mut().enumerate() {
        let [east, south] = [around[1][i] - around[0][i], around[3][i] - around[2][i]];
        *slope = (east * east + south * south).sqrt() * (0.5 / cell_m);
    }
    slopes
}

/// The index of the cell nearest to a place, which may lie outside the raster.
pub(super) fn nearest_cell(place: Vec2, size: [usize; 2]) -> usize {
    let [i, j] = [0, 1].map(|axis| ((place[axis] + 0.5) as usize).min(size[axis] - 1));
    j * size[0] + i
}

/// The greatest of each cell's value and those around it, less `fall` for each cell of distance.
/// It is the two sweeps of a chamfer distance transform.
pub(super) fn spread(mut values: Vec<f32>, width: usize, fall: f32) -> Vec<f32> {
    let steps = [(1, fall), (width, fall), (width - 1, SQRT_2 * fall), (width + 1, SQRT_2 * fall)];
    for _ in 0..2 {
        for i in width + 1..values.len() {
            values[i] = steps.iter().fold(values[i], |most, (step, fall)| max(most, values[i - step] - fall));
        }
        values.reverse();
    }
    values
}
