//! Glaciers, laid over the samples. Ice fills the floors of troughs where they are cold enough.
//!
//! It has the profile of a perfectly plastic solid, with `d` the distance in from its margin:
//!
//! ```text
//! thickness = PROFILE * √d
//! ```
//!
//! The colder the peaks that feed it, the farther it flows below the snow line. Its middle reaches farthest,
//! so it ends in a tongue.

use crate::{
    erosion::{
        overlays::Overlay,
        relief::Relief,
        uplift::{
            hypsometry::Hypsometry,
            layout::{DATUM_M, model_origin},
        },
    },
    noise::{
        Grid, Wrap,
        math::{lerp, max, min, smoothstep, smoothstep_over, soft_limit, split},
        vectorised,
    },
    shape::Latitudes,
    world::World,
};

/// In √m. The thickness is eased under the limit.
const PROFILE: f32 = 3.2;
const MAX_THICKNESS_M: f32 = 70.0;
/// Keeps the slope at the margin finite.
const TOE_M: f32 = 6.0;
/// Ice laps this far over the edge of a floor.
const OVERLAP_M: f32 = 12.0;
/// For each °C that its peaks are colder than the snow line, ice flows on into air this much warmer than that,
/// up to a limit.
const FLOW_PER_C: f32 = 0.9;
const MAX_FLOW_C: f32 = 8.0;
/// It reaches a degree farther for each this many metres in from a floor's edge, up to a limit.
const INWARD_M_PER_C: f32 = 120.0;
const MAX_TONGUE_C: f32 = 1.2;
/// Each degree short of its end counts as this far in from its margin.
const SNOUT_M_PER_C: f32 = 350.0;
/// Ice needs this much of the province, and has lost this many degrees at the lesser share.
const PROVINCE_SHARES: [f32; 2] = [0.6, 0.15];
const FRINGE_C: f32 = 60.0;
/// No glacier lies this near the sea's level.
const SHORE_M: [f32; 2] = [25.0, -5.0];
/// Crevasses follow the contours of the ice: the height between two, their depth, and the share of that
/// height which one takes up. Noise bends them by up to this many.
const CREVASSE_SPACING_M: f32 = 5.5;
const CREVASSE_DEPTH_M: f32 = 5.0;
const CREVASSE_SHARE: f32 = 0.17;
const CREVASSE_WANDER: f32 = 3.0;
/// They open between these values of that noise, and show between these spacings of the samples.
const CREVASSE_NOISE: [f32; 2] = [0.47, 0.62];
const CREVASSE_SAMPLES_M: [f32; 2] = [8.0, 2.0];
/// Rubble covers the ice this far from its margin, and dirt up to this share of it this far. A single medial moraine
/// would close into rings, so the dirt lies in faint bands this far apart.
const MORAINE_M: [f32; 2] = [45.0, 10.0];
const DIRT_SHARE: f32 = 0.4;
const DIRT_M: [f32; 2] = [330.0, 0.0];
const DIRT_BAND_M: f32 = 75.0;
/// Bands show on samples finer than this.
const BAND_SAMPLES_M: [f32; 2] = [45.0, 12.0];
/// Broken ice is up to this much as blue as a crevasse, between these values of noise. Ogives, bands that lie
/// this far apart in height, move that noise by this much.
const BLUENESS: f32 = 0.22;
const BLUE_NOISE: [f32; 2] = [0.4, 0.72];
const OGIVE_SPACING_M: f32 = 14.0;
const OGIVE_SHARE: f32 = 0.2;

#[derive(Debug)]
pub(crate) struct Ice {
    latitudes: Latitudes,
    /// The world's z where a grid's is zero.
    origin_z: f64,
    snow_below_c: f32,
    lapse_per_m: f32,
    sea_level_m: f32,
}

/// The floors of the valleys at each sample, in model space.
pub(crate) struct Troughs<'a> {
    pub(crate) shares: &'a [f32],
    pub(crate) summits_m: &'a [f32],
    pub(crate) floor_m: &'a [f32],
    pub(crate) edge_m: &'a [f32],
    /// A noise from 0 to 1.
    pub(crate) patches: &'a [f32],
    pub(crate) sample_m: f32,
}

impl Ice {
    pub(crate) fn new(world: &World) -> Self {
        Self {
            latitudes: Latitudes::new(&world.climate, Wrap::new(&world.wrap)),
            origin_z: model_origin(world)[1],
            snow_below_c: world.biomes.snow_below as f32,
            lapse_per_m: world.climate.lapse as f32 / 1000.0,
            sea_level_m: world.sea_level_m() as f32,
        }
    }

    /// Streams run on beneath the ice, unseen.
    pub(crate) fn lay(&self, relief: &mut Relief, grid: &Grid, troughs: &Troughs, hypsometry: &Hypsometry) {
        let Troughs { shares, summits_m, floor_m, edge_m, patches, sample_m } = *troughs;
        if shares.is_empty() || summits_m.is_empty() || edge_m.iter().all(|&edge| edge >= OVERLAP_M) {
            return;
        }
        let mut world_m = floor_m.to_vec();
        let mut peaks_m: Vec<f32> = summits_m.iter().map(|summit| DATUM_M + summit).collect();
        hypsometry.apply(&mut world_m);
        hypsometry.apply(&mut peaks_m);
        let mut margins_m = vec![0.0; grid.len()];
        vectorised!(self.measure(&mut margins_m, grid, troughs, [&world_m, &peaks_m]));
        for (i, &margin_m) in
            margins_m.iter().enumerate().filter(|(i, margin_m)| **margin_m > 0.0 && shares[*i] > 0.0)
        {
            cover(relief, i, floor_m[i], margin_m, patches[i], sample_m);
        }
    }

    /// How far inside a glacier each sample lies. The heights of its floor and of its peaks are the world's.
    #[inline(always)]
    fn measure(
        &self,
        margins_m: &mut [f32],
        grid: &Grid,
        troughs: &Troughs,
        [floor_m, peaks_m]: [&[f32]; 2],
    ) {
        let (&Self { snow_below_c, lapse_per_m, sea_level_m, .. }, width) = (self, grid.width());
        for (j, margins_m) in margins_m.chunks_exact_mut(width).enumerate() {
            let at_sea_c = self.latitudes.mean_temperature(grid.z(j) + self.origin_z) as f32;
            let frost_c = |height_m: f32| snow_below_c - at_sea_c + lapse_per_m * (height_m - sea_level_m);
            let [floor_m, peaks_m, edge_m, shares] =
                [floor_m, peaks_m, troughs.edge_m, troughs.shares].map(|values| &values[j * width..]);
            let samples = floor_m.iter().zip(peaks_m).zip(edge_m.iter().zip(shares));
            for (margin_m, ((&floor_m, &peak_m), (&edge_m, &share))) in margins_m.iter_mut().zip(samples) {
                let inward_m = OVERLAP_M - edge_m;
                let fringe = max(
                    smoothstep_over(PROVINCE_SHARES, share),
                    smoothstep_over(SHORE_M, floor_m - sea_level_m),
                );
                let cold_c = frost_c(floor_m)
                    + soft_limit(FLOW_PER_C * frost_c(peak_m), MAX_FLOW_C)
                    + soft_limit(inward_m / INWARD_M_PER_C, MAX_TONGUE_C)
                    - FRINGE_C * fringe;
                *margin_m = min(inward_m, cold_c * SNOUT_M_PER_C);
            }
        }
    }
}

/// Puts ice on a sample that lies `margin_m` inside a glacier.
fn cover(relief: &mut Relief, i: usize, floor_m: f32, margin_m: f32, patch: f32, sample_m: f32) {
    let thickness_m = soft_limit(PROFILE * ((margin_m + TOE_M).sqrt() - TOE_M.sqrt()), MAX_THICKNESS_M);
    let from_line = |lines: f32| (split(lines).1 - 0.5).abs();
    let rubble = smoothstep_over(MORAINE_M, margin_m * (0.5 + patch));
    let crevasse = smoothstep(
        CREVASSE_SHARE,
        0.0,
        from_line((floor_m + thickness_m) / CREVASSE_SPACING_M + CREVASSE_WANDER * patch),
    ) * smoothstep_over(CREVASSE_NOISE, patch)
        * smoothstep_over(CREVASSE_SAMPLES_M, sample_m)
        * (1.0 - rubble);
    let (surface_m, bed_m) = (floor_m + thickness_m - CREVASSE_DEPTH_M * crevasse, relief.height[i]);
    // The ice fills a stream's bed by degrees, so that its margin has no step.
    let height_m = max(bed_m, lerp(bed_m, surface_m, smoothstep(0.0, TOE_M, thickness_m)));
    let share = smoothstep(0.0, TOE_M, height_m - bed_m);
    let banding = smoothstep_over(BAND_SAMPLES_M, sample_m);
    let band = lerp(0.5, 2.0 * from_line(margin_m / DIRT_BAND_M + 0.5 * patch), banding);
    let dirt = DIRT_SHARE * smoothstep_over(DIRT_M, margin_m) * (0.25 + 0.75 * band);
    let ogive = 2.0 * from_line(surface_m / OGIVE_SPACING_M + patch) * banding;
    let blueness = max(crevasse, BLUENESS * smoothstep_over(BLUE_NOISE, patch + OGIVE_SHARE * (ogive - 0.5)));
    let count = relief.height.len();
    relief.height[i] = height_m;
    relief.wetness[i] *= 1.0 - share;
    relief.overlays.filled(Overlay::Ice, count)[i] = share;
    relief.overlays.filled(Overlay::Tone, count)[i] = share * lerp(blueness, -1.0, max(rubble, dirt));
}
