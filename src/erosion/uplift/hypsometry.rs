//! Maps heights in model space onto the world's.
//!
//! Gain and exponent act on the land above the datum, `e` from 0 to 1, so that they leave the coast where it
//! is. The land is solved for the default exponent of 2. The map only rises, so water still runs downhill.
//!
//! ```text
//! e' = ((gain * e + toe) ^ (exponent / 2) - toe ^ (exponent / 2)) / (the same at gain * e = 1)
//! ```

use super::layout::{DATUM_M, MODEL_HEIGHT_M};
use crate::{
    noise::{
        math::{max, min, power},
        vectorised,
    },
    shape::Curve,
    world::{SourceMode, World},
};

/// Keeps the coast from being a cliff or dead level, where a power of `e` alone would make it one.
const TOE: f32 = 0.04;
/// Above this share, peaks are eased under the top.
const KNEE: f32 = 0.75;

#[derive(Debug)]
pub(super) struct Hypsometry {
    gain: f32,
    exponent: f32,
    curve: Option<Curve>,
    height_m: f32,
    /// A survey keeps its heights, even beyond the world's bottom and top.
    is_bounded: bool,
}

impl Hypsometry {
    pub(super) fn new(world: &World) -> Self {
        Self {
            gain: world.shape.gain as f32,
            exponent: world.shape.exponent as f32 / 2.0,
            curve: Curve::unless_identity(&world.shape.curve),
            height_m: world.shape.height as f32,
            is_bounded: world.source.file.is_empty() || world.source.mode != SourceMode::Survey,
        }
    }

    /// The world's metres for each metre of model space, leaving the exponent aside.
    pub(super) fn stretch(&self) -> f32 {
        self.height_m / MODEL_HEIGHT_M
    }

    /// NaN stays NaN.
    pub(super) fn apply(&self, heights: &mut [f32]) {
        vectorised!(self.redistribute(heights));
        if let Some(curve) = &self.curve {
            for height in heights.iter_mut().filter(|height| !height.is_nan()) {
                *height = curve.at(*height / self.height_m) * self.height_m;
            }
        }
    }

    /// The inverse, by bisection.
    pub(super) fn invert(&self, heights: &mut [f32]) {
        const STEPS: usize = 22;
        let (mut found, mut step_m) = (vec![0.5 * MODEL_HEIGHT_M; heights.len()], 0.5 * MODEL_HEIGHT_M);
        let mut mapped = found.clone();
        for _ in 0..STEPS {
            mapped.copy_from_slice(&found);
            self.apply(&mut mapped);
            for (found, (mapped, wanted)) in found.iter_mut().zip(mapped.iter().zip(&*heights)) {
                *found += if mapped < wanted { step_m } else { -step_m };
            }
            step_m *= 0.5;
        }
        heights.copy_from_slice(&found);
    }

    #[inline(always)]
    fn redistribute(&self, heights: &mut [f32]) {
        let (land_m, stretch) = (MODEL_HEIGHT_M - DATUM_M, self.stretch());
        let foot = power(TOE, self.exponent);
        let per_span = 1.0 / (power(1.0 + TOE, self.exponent) - foot);
        for height in heights {
            let share = self.gain * max(*height - DATUM_M, 0.0) / land_m;
            let raised = if self.exponent == 1.0 {
                share
            } else {
                (power(share + TOE, self.exponent) - foot) * per_span
            };
            let over = max(raised - KNEE, 0.0);
            let eased = min(raised, KNEE) + over / (1.0 + over / (1.0 - KNEE));
            let mapped = min((min(max(*height, 0.0), DATUM_M) + eased * land_m) * stretch, self.height_m);
            let mapped =
                if self.is_bounded { mapped } else { (min(*height, DATUM_M) + raised * land_m) * stretch };
            *height = if height.is_nan() { *height } else { mapped };
        }
    }
}
