//! Steers the continents by an imported raster or by a program's own noise: where they have land, how high its
//! valley floors lie, and how fast it rises.

use glam::DVec2;

use super::{
    frame::Frame,
    layout::{DATUM_M, MODEL_HEIGHT_M},
    parameters::Parameters,
    tectonics::{Crust, OCEAN_FLOOR_M},
};
use crate::{
    noise::{
        Fractal, Grid, Wrap, derive_seed,
        math::{lerp, max, min, power, saturate, smoothstep, smoothstep_over},
    },
    shape::Imported,
    strokes::Places,
    world::NoiseSource,
};

/// Tells the guide's random numbers from the model's others.
const SEED_PURPOSE: u64 = 301;
/// The least uplift, that of the highest ranges, and the relief within a cell of tier 0 that stands for those.
const UPLIFTS: [f32; 2] = [0.012, 0.72];
const RANGE_RELIEF_M: f32 = 1900.0;
/// The made land's base lies this far under a raster's valleys, plus this share of its relief, so that their rivers can leave.
const FLOOR_DROP_M: f32 = 20.0;
const FLOOR_DROP_SHARE: f32 = 0.3;
/// Relief is measured at this many places along each side of such a cell.
const PROBES: u8 = 4;
/// Beyond its blend, a raster's land falls to the made land's at this slope, over a distance between these.
const APRON_SLOPE: f32 = 0.012;
const MIN_APRON_M: f32 = 40_000.0;
const MAX_APRON_M: f32 = 250_000.0;
/// Its ground counts as sea between these heights over the datum. Sea at its edge runs on to the ocean, at this depth.
const SEA_M: [f32; 2] = [4.0, -12.0];
const SEA_DEPTH_M: f32 = 110.0;
/// At a distance from the raster, its edge is read through a blur and a warp of these shares of that distance.
const BLUR_SHARE: f64 = 0.25;
const WARP_SHARE: f64 = 2.0;
const WARP_WAVELENGTH_M: f64 = 60_000.0;
/// Landforms keep out of the blend, and fade in over this far beyond it.
const LANDFORM_MARGIN_M: f32 = 14_000.0;

/// A noise source's land rises by this much for a value of 1, and its sea sinks by this much for -1.
const NOISE_LAND_M: f32 = 900.0;
const NOISE_SEA_M: f32 = 700.0;
/// Its uplift is greatest at this value, and grows with this power.
const NOISE_RANGE: f32 = 0.8;
const NOISE_EXPONENT: f32 = 1.5;

impl Parameters {
    /// `grid` is the world's. Returns how much each sample must keep clear of landforms; empty stands for zeros.
    pub(super) fn steer(&self, frame: &Frame, grid: &Grid, crust: &mut Crust) -> Vec<f32> {
        if let Some(source) = &self.noise_source {
            steer_by_noise(source, frame, grid, crust);
        }
        let Some(imported) = &self.imported else { return Vec::new() };
        let warp = [0, 1].map(|axis| {
            let seed = derive_seed(derive_seed(self.seed, SEED_PURPOSE), axis);
            Fractal::plain(WARP_WAVELENGTH_M * frame.stretch, 4, seed, Wrap::default()).fill(grid)
        });
        let steer = |(i, place): (usize, DVec2)| {
            let warp = DVec2::from(warp.each_ref().map(|noise| f64::from(noise[i] - 0.5)));
            steer_by_raster(imported, frame, (place, warp), crust, i)
        };
        Places::of(grid).iter().enumerate().map(steer).collect()
    }
}

fn steer_by_noise(source: &NoiseSource, frame: &Frame, grid: &Grid, crust: &mut Crust) {
    let values = crate::shape::source_values(source, grid, frame.origin, frame.wrap);
    for (i, value) in values.into_iter().enumerate() {
        let basement_m =
            DATUM_M + if value > 0.0 { NOISE_LAND_M * value * value } else { NOISE_SEA_M * value };
        let uplift = lerp(UPLIFTS[0], UPLIFTS[1], power(saturate(value / NOISE_RANGE), NOISE_EXPONENT));
        let firmness = crust.firmness[i];
        crust.basement_m[i] = lerp(OCEAN_FLOOR_M, basement_m, firmness);
        crust.uplift[i] = firmness * firmness * uplift * smoothstep(-0.3, 0.0, value);
    }
}

fn steer_by_raster(
    imported: &Imported,
    frame: &Frame,
    (place, warp): (DVec2, DVec2),
    crust: &mut Crust,
    i: usize,
) -> f32 {
    let (cell_m, outside_m) = (frame.cell_m(0), imported.outside_m(imported.nearest_copy(place)));
    let beyond_m = ((outside_m - imported.blend_m()) / frame.stretch) as f32;
    let place = imported.nearest_copy(place) + warp * WARP_SHARE * outside_m;
    let ([low, high], side_m) = (imported.bounds(), cell_m.max(BLUR_SHARE * outside_m));
    // A square of the raster, as near as it can be. The finer one gives its relief.
    let probe = |side_m: f64| {
        let half = DVec2::splat(0.5 * side_m).min(0.5 * (high - low));
        let middle = place.max(low + half).min(high - half);
        let share = |step: u8| (2.0 * f64::from(step) + 1.0) / f64::from(PROBES) - 1.0;
        let places =
            (0..PROBES * PROBES).map(|i| middle + half * DVec2::new(share(i % PROBES), share(i / PROBES)));
        let heights = places.map(|at| imported.smooth_height_at(at, half.max_element() / 4.0) / frame.lift);
        let [lowest, highest] =
            heights.fold([f32::MAX, f32::MIN], |[low, high], height| [min(low, height), max(high, height)]);
        let relief_m = (highest - max(lowest, DATUM_M))
            * power((0.5 * cell_m / half.max_element()) as f32 + 1.0e-6, 0.5);
        (lowest, relief_m)
    };
    let (floor_m, relief_m) = if beyond_m < MAX_APRON_M { probe(side_m) } else { (DATUM_M, 0.0) };
    let edge_m = imported.smooth_height_at(place.max(low).min(high), cell_m) / frame.lift;
    let sea =
        if outside_m > 0.0 { imported.sea_at_edge(place) } else { smoothstep_over(SEA_M, edge_m - DATUM_M) };
    let land_m = max(floor_m - FLOOR_DROP_M - FLOOR_DROP_SHARE * relief_m, DATUM_M + 10.0);
    let basement_m = lerp(land_m, min(edge_m, DATUM_M - SEA_DEPTH_M), sea)
        .clamp(OCEAN_FLOOR_M + 1.0, 2.0 * MODEL_HEIGHT_M);
    let uplift = (1.0 - sea) * lerp(UPLIFTS[0], UPLIFTS[1], saturate(relief_m / RANGE_RELIEF_M));
    let apron_m = ((land_m - DATUM_M) / APRON_SLOPE).clamp(MIN_APRON_M, MAX_APRON_M);
    let weight = max(smoothstep(apron_m, 0.0, beyond_m), sea * f32::from(crust.basement_m[i] > basement_m));
    crust.basement_m[i] =
        lerp(crust.basement_m[i], lerp(OCEAN_FLOOR_M, basement_m, crust.firmness[i]), weight);
    crust.uplift[i] = lerp(crust.uplift[i], uplift * crust.firmness[i], weight);
    smoothstep(LANDFORM_MARGIN_M, 0.5 * LANDFORM_MARGIN_M, beyond_m)
}
