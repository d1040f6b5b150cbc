//! The height that a flight has to stay above.

use glam::DVec2;

use crate::ecology::tallest_plant_m;
use crate::terrain::{Cancel, Cancelled, Grid, Terrain};

/// Samples from the middle of the disc to its edge.
const RADIUS_SAMPLES: usize = 6;

/// The height of the ground, or of the water on it, at each sample.
pub(super) fn surface_heights(relief: &crate::terrain::Relief) -> impl Iterator<Item = f32> {
    relief.height.iter().zip(&relief.water_level).map(|(ground, &water)| ground.max(water))
}

/// The highest that ground, water or a tree may reach within a disc.
pub(super) fn floor_m(
    terrain: &Terrain,
    centre: DVec2,
    radius_m: f64,
    cancel: &Cancel,
) -> Result<f64, Cancelled> {
    let (cell_m, side) = (radius_m / RADIUS_SAMPLES as f64, 2 * RADIUS_SAMPLES + 1);
    let relief = terrain.relief(&Grid::new((centre - radius_m).to_array(), cell_m, side, side), cancel)?;
    let is_inside = |index: usize| {
        let [i, j] = [index % side, index / side].map(|along| along.abs_diff(RADIUS_SAMPLES));
        i * i + j * j <= RADIUS_SAMPLES * (RADIUS_SAMPLES + 1)
    };
    let inside = surface_heights(&relief).enumerate().filter(|&(index, _)| is_inside(index));
    let highest_m = inside.map(|(_, height)| height).fold(f32::MIN, f32::max);
    // Crests that the cell is too coarse to show may rise by about half of it.
    Ok(f64::from(highest_m + tallest_plant_m(terrain.world())) + cell_m / 2.0)
}
