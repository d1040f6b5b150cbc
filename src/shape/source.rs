//! Samples a program's own noise.

use glam::DVec2;

use crate::{
    noise::{
        Grid, Wrap,
        math::{b_spline_at, lerp, smoothstep},
    },
    strokes::Places,
    world::NoiseSource,
};

/// In a world that repeats, the noise fades into its own next period over this share of one.
const SEAM_SHARE: f32 = 0.15;

/// From 0 to 1, as the hills' own noise is, with the detail that a cell of `detail_m` holds.
pub(super) fn source_hills(
    source: &NoiseSource,
    grid: &Grid,
    detail_m: f64,
    origin: DVec2,
    wrap: Wrap,
) -> Vec<f32> {
    let hills =
        |grid: &Grid| source_values(source, grid, origin, wrap).into_iter().map(|value| 0.5 + 0.5 * value);
    if detail_m <= grid.cell() || grid.is_empty() {
        return hills(grid).collect();
    }
    let [first, last] = grid.bounds().map(|place| (place / detail_m).floor().as_i64vec2());
    let [width, height] = (last - first + 4).to_array().map(|cells| cells as usize);
    let coarse: Vec<f32> =
        hills(&Grid::new([0.0; 2], detail_m, 0, 0).window(first.x - 1, first.y - 1, width, height)).collect();
    let smooth = |place: DVec2| {
        let cells = place / detail_m;
        let cell = cells.floor().as_i64vec2() - first;
        b_spline_at(
            &coarse[cell.y as usize * width + cell.x as usize..],
            width,
            (cells - cells.floor()).as_vec2().into(),
        )
    };
    Places::of(grid).iter().map(smooth).collect()
}

/// From -1 to 1. The source's zero lies at `origin`.
pub(crate) fn source_values(source: &NoiseSource, grid: &Grid, origin: DVec2, wrap: Wrap) -> Vec<f32> {
    let Places(axes) = Places::of(grid);
    let places = Places(
        [0, 1].map(|axis| axes[axis].iter().map(|&at| wrap.reduce(axis, at - origin[axis])).collect()),
    );
    let periods = DVec2::from([0, 1].map(|axis| wrap.period(axis).unwrap_or(0.0)));
    let shifted = |shift: DVec2| source.values(places.iter().map(|place| (place - shift).into()));
    let faded = |axis: usize, near: Vec<f32>, far: &dyn Fn() -> Vec<f32>| {
        if periods[axis] == 0.0 {
            return near;
        }
        let share = |place: DVec2| smoothstep(0.5 - SEAM_SHARE, 0.5, (place[axis] / periods[axis]) as f32);
        near.into_iter()
            .zip(far())
            .zip(places.iter())
            .map(|((near, far), place)| lerp(near, far, share(place)))
            .collect()
    };
    let row = |south_m: f64| {
        faded(0, shifted(DVec2::new(0.0, south_m)), &|| shifted(DVec2::new(periods.x, south_m)))
    };
    faded(1, row(0.0), &|| row(periods.y))
}
