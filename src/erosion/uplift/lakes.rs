//! Digs lakes into the samples. The shore is a contour of a distance field, and the ground is made to meet
//! the water exactly there, so a lake is level and never spills.

use super::{
    field::{FAR_CELLS, Field, Layer},
    layout::DATUM_M,
    sites::{Interpolator, Sites},
};
use crate::noise::math::{lerp, max, min, smoothstep, smoothstep_over};

/// The bed falls from the shore at this slope, toward this depth.
const BED_SLOPE: f32 = 0.14;
const MAX_DEPTH_M: f32 = 45.0;
/// The bed stays this share of the way from the water down to the datum, so that no lake is taken for sea.
const MAX_DEPTH_SHARE: f32 = 0.8;
/// The ground is held above the water, and under a bank of this slope, for this many cells from the shore.
const BANK_SLOPE: f32 = 0.7;
const BANK_CELLS: f32 = 0.4 * FAR_CELLS;
const FREEBOARD_M: f32 = 0.4;
/// A lake dries up between these shares of a playa's province.
const DRYING: [f32; 2] = [0.3, 0.7];
/// Its salt thickens between these distances from the shore, which noise moves by this much.
const SALT_M: [f32; 2] = [0.0, -160.0];
const SALT_NOISE_M: f32 = 350.0;

/// The lakes around each sample.
pub(super) struct Lakes {
    /// Negative in a lake.
    pub(super) shore_m: Vec<f32>,
    level_m: Vec<f32>,
    /// How dry each would be, from 0 to 1. Empty if none is.
    dryness: Vec<f32>,
    /// The depth of a drawn valley under its lake. Empty stands for zeros.
    depth_m: Vec<f32>,
    bank_m: f32,
}

impl Lakes {
    /// None if the field has none.
    pub(super) fn new(
        field: &Field,
        sites: &Sites,
        interpolator: &Interpolator,
        playa_shares: &[f32],
        cell_m: f32,
    ) -> Option<Self> {
        field.has_lakes().then(|| Self {
            shore_m: interpolator
                .values(field, Layer::Shore)
                .iter()
                .map(|shore| shore + FAR_CELLS * cell_m)
                .collect(),
            level_m: sites.nearest(field, Layer::LakeLevel),
            dryness: playa_shares.iter().map(|&share| smoothstep_over(DRYING, share)).collect(),
            depth_m: interpolator.values(field, Layer::Depth),
            bank_m: BANK_CELLS * cell_m,
        })
    }

    /// The samples on or beside a lake, with their distance from the shore and its level.
    fn near(&self) -> impl Iterator<Item = (usize, f32, f32)> {
        let samples = self.shore_m.iter().zip(&self.level_m).enumerate();
        samples
            .map(|(i, (&shore_m, &level_m))| (i, shore_m, level_m))
            .filter(|&(_, shore_m, level_m)| shore_m < self.bank_m && level_m > 0.0)
    }

    /// 0 at a sample where a lake would be dry, and 1 where it would be full.
    pub(super) fn wetness(&self, sample: usize) -> f32 {
        self.dryness.get(sample).map_or(1.0, |dryness| 1.0 - dryness)
    }

    /// The share of salt at each sample. `patches` is a noise from 0 to 1.
    pub(super) fn salt(&self, patches: &[f32]) -> Vec<f32> {
        let mut salt = vec![0.0; self.dryness.len()];
        for (i, shore_m, _) in self.near().filter(|_| !self.dryness.is_empty()) {
            salt[i] = self.dryness[i]
                * smoothstep_over(SALT_M, shore_m + SALT_NOISE_M * max(patches[i] - 0.35, 0.0));
        }
        salt
    }

    /// 1 at the samples within a shore. Empty if there are none.
    pub(super) fn extent(&self) -> Vec<f32> {
        let mut extent = Vec::new();
        for (i, ..) in self.near().filter(|&(_, shore_m, _)| shore_m < 0.0) {
            extent.resize(self.shore_m.len(), 0.0);
            extent[i] = 1.0;
        }
        extent
    }

    pub(super) fn dig(&self, heights: &mut [f32]) {
        for (i, shore_m, level_m) in self.near() {
            heights[i] = if shore_m < 0.0 {
                let deepest_m = min(MAX_DEPTH_M, MAX_DEPTH_SHARE * (level_m - DATUM_M));
                let dug_m =
                    level_m + self.wetness(i) * deepest_m * shore_m / (deepest_m / BED_SLOPE - shore_m);
                self.depth_m
                    .get(i)
                    .map_or(dug_m, |&depth_m| min(dug_m, level_m - min(depth_m, -BANK_SLOPE * shore_m)))
            } else {
                let rim = shore_m / self.bank_m;
                let raised =
                    lerp(max(heights[i], level_m + FREEBOARD_M), heights[i], smoothstep(0.5, 1.0, rim));
                min(raised, level_m + BANK_SLOPE * shore_m / (1.0 - rim * rim))
            };
        }
    }

    /// `water` has the streams' levels, and NaN where there is none.
    pub(super) fn fill(&self, heights: &[f32], water: &mut [f32]) {
        for (i, shore_m, level_m) in self.near().filter(|&(i, ..)| self.wetness(i) > 0.0) {
            if shore_m < 0.0 {
                water[i] = level_m;
            } else if water[i].is_nan() || water[i] <= heights[i] {
                water[i] = min(level_m, heights[i]);
            }
        }
    }
}
