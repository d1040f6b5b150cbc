//! Soft ground. Where the rock is too soft for valleys of a tier's size, the tier keeps the ground of the one
//! before, makes it a little lumpy, and rounds it by hillslope diffusion:
//!
//! ```text
//! dz/dt = creep * ∇²z
//! ```

use super::{geology::Rock, raster::neighbours};
use crate::noise::math::{lerp, max, min, smoothstep_over};

/// A tier's own valleys count for at most this much, and grow between these values of coarseness.
const MAX_DISSECTION: f32 = 0.86;
const DISSECTION_COARSENESS: [f32; 2] = [0.0, 1.4];
/// The height of the lumps, as a share of the tier's bumps: in soft ground, and in gullied.
const LUMPINESS: [f32; 2] = [0.18, 0.8];
/// Bumps that creep does not smooth. They grow between these slopes of hillside, and these convexities.
const CRAGS: [f32; 2] = [0.35, 1.9];
const CRAG_SLOPES: [f32; 2] = [0.6, 1.1];
const CRAG_CONVEXITY: [f32; 2] = [0.7, 0.0];
/// Higher ones would dam whole valleys.
const MAX_CRAG_M: f32 = 30.0;
/// The height of ribs, in cells: this much, and this share of the hillside's slope.
const RIB_SLOPE: f32 = 0.06;
const RIB_HILLSIDE_SHARE: f32 = 0.25;
/// Creep falls from 1 to this between these values of coarseness.
const MIN_CREEP: f32 = 0.05;
const CREEP_COARSENESS: [f32; 2] = [0.6, 4.0];
const DIFFUSION_STEPS: usize = 4;
/// Streams carry off most of what creeps into a hollow, so hollows fill at this share of the rate.
const HOLLOW_SHARE: f32 = 0.3;
/// The weights of the nine-point Laplacian, which favours no direction: along an axis, and a diagonal.
const AXIAL: f32 = 1.0 / 9.0;
const DIAGONAL: f32 = 1.0 / 36.0;

pub(super) struct Soil<'a> {
    /// The ground of the tier before.
    pub(super) before: &'a [f32],
    /// The tier's noise, as a height.
    pub(super) bumps_m: &'a [f32],
    pub(super) rock: &'a Rock,
    pub(super) cell_m: f32,
    /// 0 where a stream or a floor must keep its height.
    pub(super) openness: &'a [f32],
}

impl Soil<'_> {
    #[inline(always)]
    pub(super) fn weather(&self, heights: &mut Vec<f32>, width: usize) {
        let mut creep = vec![0.0; heights.len()];
        let known = self.before.iter().zip(self.bumps_m).zip(self.rock.coarseness.iter().zip(self.openness));
        for ((height, creep), ((before, bump), (&coarseness, openness))) in
            heights.iter_mut().zip(&mut creep).zip(known)
        {
            let dissection = MAX_DISSECTION * smoothstep_over(DISSECTION_COARSENESS, coarseness);
            let lumps_m = bump * openness * lerp(LUMPINESS[0], LUMPINESS[1], dissection);
            *height = lerp(*before, *height, max(dissection, 1.0 - openness)) + lumps_m;
            *creep = lerp(1.0, MIN_CREEP, smoothstep_over(CREEP_COARSENESS, coarseness)) * openness;
        }
        let mut next = heights.clone();
        for _ in 0..DIFFUSION_STEPS {
            let around = neighbours(heights, width);
            let inner = width + 1..width + 1 + around[0].len();
            let (here, creep) = (&heights[inner.clone()], &creep[inner.clone()]);
            for (i, next) in next[inner].iter_mut().enumerate() {
                let axial = (around[0][i] + around[1][i]) + (around[2][i] + around[3][i]) - 4.0 * here[i];
                let diagonal = (around[4][i] + around[5][i]) + (around[6][i] + around[7][i]) - 4.0 * here[i];
                let bend = AXIAL * axial + DIAGONAL * diagonal;
                *next = here[i] + creep[i] * min(bend, HOLLOW_SHARE * bend);
            }
            std::mem::swap(heights, &mut next);
        }
        let rock = self.rock.ribs.iter().zip(self.rock.hillside.iter().zip(&self.rock.convexity));
        let known = rock.zip(self.bumps_m.iter().zip(self.openness));
        for (height, ((rib, (&hillside, &convexity)), (bump, openness))) in heights.iter_mut().zip(known) {
            let bareness =
                smoothstep_over(CRAG_SLOPES, hillside) * smoothstep_over(CRAG_CONVEXITY, convexity);
            let crags_m = min(max(lerp(CRAGS[0], CRAGS[1], bareness) * bump, -MAX_CRAG_M), MAX_CRAG_M);
            *height += openness * (crags_m + rib * self.cell_m * (RIB_SLOPE + RIB_HILLSIDE_SHARE * hillside));
        }
    }
}
