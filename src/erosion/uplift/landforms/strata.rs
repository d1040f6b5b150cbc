//! The level beds of a plateau, as a rising map of heights: hard beds stand as cliffs, soft ones lie back as
//! talus and benches, and the cap rock is nearly flat. The map only rises, so water still runs downhill.

use crate::{
    erosion::uplift::layout::DATUM_M,
    noise::{
        math::{lerp, max, min, saturate, smoothstep_over},
        vectorised,
    },
};

/// Land below this keeps its height.
pub(super) const BASE_M: f32 = DATUM_M + 170.0;
/// From the base up: each bed's thickness in the solved land and on the plateau, and its tone.
const BEDS: [(f32, f32, f32); 17] = [
    (90.0, 18.0, -0.1),
    (70.0, 75.0, -0.45),
    (5.0, 22.0, -0.8),
    (18.0, 20.0, -0.3),
    (14.0, 125.0, 0.0),
    (270.0, 26.0, 0.3),
    (80.0, 90.0, -0.5),
    (14.0, 120.0, -0.15),
    (40.0, 30.0, -0.6),
    (6.0, 32.0, -0.2),
    (36.0, 30.0, -0.7),
    (6.0, 38.0, -0.2),
    (70.0, 22.0, -0.4),
    (60.0, 70.0, -0.75),
    (13.0, 110.0, 0.85),
    (40.0, 40.0, 0.3),
    (10.0, 70.0, 0.65),
];
/// The share of its relief that the land over the last bed keeps, and its tone.
const CAP_SHARE: f32 = 0.14;
const CAP_TONE: f32 = 0.45;
/// A bed is spread over at least this many samples' spacing of height, so that its cliff does not alias.
const LEAST_THICKNESS_SAMPLES: f32 = 0.9;
/// The strata fade in between these shares of the province.
const FADE: [f32; 2] = [0.12, 0.26];

/// How much the strata count at a share of the province, from 0 to 1.
#[inline(always)]
pub(crate) fn weight(share: f32) -> f32 {
    smoothstep_over(FADE, share)
}

#[derive(Clone, Copy)]
struct Bed {
    foot_m: f32,
    per_thickness: f32,
    /// What it adds to the height, over the cap's share.
    rise_m: f32,
    /// Where its tone takes over from that of the bed below, and by how much it differs.
    tone_foot_m: f32,
    tone_step: f32,
}

/// The beds as a grid of some cell shows them.
pub(crate) struct Strata {
    beds: [Bed; BEDS.len() + 1],
    per_blend: f32,
}

impl Strata {
    pub(crate) fn at_cell(sample_m: f32) -> Self {
        let (least_m, mut foot_m, mut tone_below) = (LEAST_THICKNESS_SAMPLES * sample_m, BASE_M, 0.0);
        let beds = std::array::from_fn(|index| {
            let (solved_m, shown_m, tone) = BEDS.get(index).copied().unwrap_or((1.0, CAP_SHARE, CAP_TONE));
            let spread_m = max(solved_m, least_m);
            let bed = Bed {
                foot_m: max(foot_m - 0.5 * (spread_m - solved_m), BASE_M),
                per_thickness: 1.0 / spread_m,
                rise_m: shown_m - CAP_SHARE * solved_m,
                tone_foot_m: foot_m - 0.5 * least_m,
                tone_step: tone - tone_below,
            };
            (foot_m, tone_below) = (foot_m + solved_m, tone);
            bed
        });
        Self { beds, per_blend: 1.0 / least_m }
    }

    /// Maps solved heights onto the plateau's. NaN stays NaN.
    pub(crate) fn step(&self, heights: &mut [f32], shares: &[f32]) {
        vectorised!(for (height, &share) in heights.iter_mut().zip(shares) {
            let mut stepped = min(*height, BASE_M) + CAP_SHARE * max(*height - BASE_M, 0.0);
            for bed in &self.beds {
                stepped += bed.rise_m * saturate((*height - bed.foot_m) * bed.per_thickness);
            }
            *height = lerp(*height, stepped, weight(share));
        });
    }

    /// The tone of the bed at each solved height.
    pub(crate) fn add_tones(&self, tones: &mut [f32], heights: &[f32], shares: &[f32]) {
        vectorised!(for ((tone, height), &share) in tones.iter_mut().zip(heights).zip(shares) {
            let mut sum = 0.0;
            for bed in &self.beds {
                sum += bed.tone_step * saturate((height - bed.tone_foot_m) * self.per_blend);
            }
            *tone += sum * weight(share);
        });
    }
}
