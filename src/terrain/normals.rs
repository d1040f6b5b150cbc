//! Normals and slopes of a height field.

use crate::noise::Grid;

/// The angle of the ground from the horizontal, given its normal.
pub(crate) fn slope_degrees([east, up, south]: [f32; 3]) -> f32 {
    libm::atan2f((east * east + south * south).sqrt(), up).to_degrees()
}

/// Unit normals by central differences: `(west - east, 2 * cell, north - south)`, normalised.
/// `heights` has one more sample than the grid on every side.
pub(super) fn normals(grid: &Grid, heights: &[f32]) -> Vec<[f32; 3]> {
    let (width, up) = (grid.width(), 2.0 * grid.cell() as f32);
    let mut normals = Vec::with_capacity(grid.len());
    for j in 0..grid.height() {
        let row = |down: usize, across: usize| &heights[(j + down) * (width + 2) + across..][..width];
        let (north, west, east, south) = (row(0, 1), row(1, 0), row(1, 2), row(2, 1));
        normals.extend((0..width).map(|i| {
            let (x, z) = (west[i] - east[i], north[i] - south[i]);
            let length = (x * x + up * up + z * z).sqrt();
            [x / length, up / length, z / length]
        }));
    }
    normals
}
