//! Waves straighten a coast: they cut headlands back to cliffs, and fill bays with sand.
//!
//! Both follow from *exposure*, the share of sea around a place: a half on a straight coast, more on a
//! headland, and less in a bay. Its contours are smooth lines, so cliffs cut across spurs and valleys alike.

use crate::{
    erosion::{
        overlays::Overlay,
        relief::Relief,
        uplift::{layout::DATUM_M, sites::Sites},
        window::Window,
    },
    noise::math::{b_spline, blurred, lerp, max, min, saturate, smoothstep, smoothstep_over},
    world::LandformSettings,
};

/// The passes of the blur that gives exposure. It reads as many cells on every side.
pub(crate) const BLUR_CELLS: usize = 4;
/// Ground counts as sea between these heights over the datum.
const SEA_M: [f32; 2] = [8.0, -8.0];
/// The cells inland for each unit of exposure less.
const CELLS_PER_EXPOSURE: f32 = 3.8;
/// Cliffs stand at this exposure where the land is high, and at one that no place has where it is low.
const CLIFF_EXPOSURES: [f32; 2] = [1.5, 0.3];
/// The mean height that is high enough, at the least and the greatest `landforms.sea_cliffs`.
const HIGH_LAND_M: [f32; 2] = [150.0, 10.0];
/// Waves cut less far into mountains: between these mean heights, that exposure grows by this much.
const MOUNTAIN_M: [f32; 2] = [120.0, 450.0];
const MOUNTAIN_EXPOSURE: f32 = 0.15;
/// A cliff's slope. It leaves alone all that lies more than this many cells behind its foot.
const CLIFF_SLOPE: f32 = 3.2;
const CLIFF_CELLS: f32 = 0.65;
/// Noise cuts coves and leaves stacks, up to this many cells from the smooth line.
const COVE_CELLS: f32 = 0.42;
/// The wave-cut platform lies this deep at the cliff's foot, and falls away at this slope.
const PLATFORM_DEPTH_M: f32 = 2.5;
const PLATFORM_SLOPE: f32 = 0.06;

/// A bay's beach lies at this exposure, and sand fades out between these: up its inlets, and offshore.
const BEACH_EXPOSURE: f32 = 0.34;
const INLET_EXPOSURES: [f32; 2] = [0.03, 0.14];
const OFFSHORE_EXPOSURES: [f32; 2] = [0.8, 0.5];
/// The sand is at most this thick at `landforms.beaches` = 1. It has this slope, up to a berm of this height.
const MAX_SAND_M: f32 = 16.0;
const BEACH_SLOPE: f32 = 0.02;
const BERM_M: f32 = 3.2;
/// Plants take over between these heights.
const STRAND_M: [f32; 2] = [3.3, 2.6];

/// The coast near some samples. Lengths are in model space.
pub(crate) struct Coast {
    /// The distance inland from the foot of the cliffs, in cells. Empty where there are none.
    behind_cliffs: Vec<f32>,
    /// Empty where there is no beach.
    exposure: Vec<f32>,
    cell_m: f32,
    sand_m: f32,
}

impl Coast {
    /// `ground_m` covers the sites' window and [`BLUR_CELLS`] more on every side.
    pub(crate) fn new(
        settings: &LandformSettings,
        ground_m: &[f32],
        sites: &Sites,
        cell_m: f32,
    ) -> Option<Self> {
        let sea: Vec<f32> = ground_m.iter().map(|height| smoothstep_over(SEA_M, height - DATUM_M)).collect();
        if sea.iter().all(|&share| share == 0.0) {
            return None;
        }
        let (inner, outer): (Window, Window) = (sites.window(), sites.window().padded(BLUR_CELLS));
        let smoothed = |values: &[f32]| {
            let values = blurred(values, outer.size[0], BLUR_CELLS);
            inner.cells().map(|cell| values[outer.index(cell)]).collect::<Vec<f32>>()
        };
        let land_m: Vec<f32> = ground_m.iter().map(|height| max(height - DATUM_M, 0.0)).collect();
        let (exposure, high_m) =
            (smoothed(&sea), lerp(HIGH_LAND_M[0], HIGH_LAND_M[1], settings.sea_cliffs as f32));
        let behind = |(&exposure, land_m): (&f32, f32)| {
            // The mean height of the land alone, without the sea around it.
            let mean_m = land_m / (1.05 - exposure);
            let highness = smoothstep(0.5 * high_m, high_m, mean_m);
            let resistance = MOUNTAIN_EXPOSURE * smoothstep_over(MOUNTAIN_M, mean_m);
            (lerp(CLIFF_EXPOSURES[0], CLIFF_EXPOSURES[1], highness) + resistance - exposure)
                * CELLS_PER_EXPOSURE
        };
        let mut behind_cliffs: Vec<f32> = exposure.iter().zip(smoothed(&land_m)).map(behind).collect();
        if settings.sea_cliffs == 0.0 || behind_cliffs.iter().all(|&cells| cells > CLIFF_CELLS + COVE_CELLS) {
            behind_cliffs.clear();
        }
        let smooth = sites.interpolator(b_spline);
        Some(Self {
            behind_cliffs: smooth.resample(&behind_cliffs, inner.size[0]),
            exposure: smooth.resample(if settings.beaches > 0.0 { &exposure } else { &[] }, inner.size[0]),
            cell_m,
            sand_m: MAX_SAND_M * settings.beaches as f32,
        })
    }

    /// Fills the shallows of bays. Rivers are cut afterwards, so they keep their mouths.
    pub(crate) fn lay_beaches(&self, relief: &mut Relief, patches: &[f32]) {
        let sand = relief.overlays.filled(Overlay::Beach, patches.len());
        for (i, &exposure) in self.exposure.iter().enumerate() {
            let (height_m, open) = (
                &mut relief.height[i],
                smoothstep_over(INLET_EXPOSURES, exposure) * smoothstep_over(OFFSHORE_EXPOSURES, exposure),
            );
            let rise_m = BEACH_SLOPE * (BEACH_EXPOSURE - exposure) * CELLS_PER_EXPOSURE * self.cell_m;
            let beach_m = DATUM_M + min(rise_m, BERM_M + (patches[i] - 0.5) + 0.1 * rise_m);
            let laid_m = min(max(beach_m - *height_m, 0.0), self.sand_m * open);
            *height_m += laid_m;
            relief.sediment[i] += laid_m;
            sand[i] = saturate(laid_m) * smoothstep_over(STRAND_M, *height_m - DATUM_M);
        }
    }

    /// `coves` is a noise from 0 to 1. A stream that meets a cliff falls down it.
    pub(crate) fn cut_cliffs(&self, relief: &mut Relief, coves: impl FnOnce() -> Vec<f32>) {
        if self.behind_cliffs.is_empty() {
            return;
        }
        for (i, (behind, cove)) in self.behind_cliffs.iter().zip(coves()).enumerate() {
            let cells = behind + 1.98 * COVE_CELLS * (cove - 0.5);
            if cells < CLIFF_CELLS {
                let rim = max(cells, 0.0) / CLIFF_CELLS;
                let slope = if cells < 0.0 { PLATFORM_SLOPE } else { CLIFF_SLOPE / (1.0 - rim * rim) };
                let cliff_m = DATUM_M - PLATFORM_DEPTH_M + slope * cells * self.cell_m;
                relief.remap(i, |height_m| min(height_m, cliff_m));
            }
        }
    }
}
