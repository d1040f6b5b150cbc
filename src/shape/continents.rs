//! Oceans, plains and mountain ranges, on a scale far above the hills'.
//!
//! One low-frequency fBm masks land from ocean. Ranges follow the middle contour of another.
//!
//! ```text
//! e' = lerp(e, floor(land) + e * relief(land * range), strength)
//! ```

use crate::{
    noise::{
        Fractal, Grid, Wrap, derive_seed,
        math::{ease, lerp, saturate, smoothstep_over},
        vectorised,
    },
    world::World,
};

const LAND_OCTAVES: u32 = 3;
const RANGE_OCTAVES: u32 = 2;
/// The wavelength of the ranges, as a share of the continents'.
const RANGE_WAVELENGTH_SHARE: f64 = 0.7;

// The rest are values of noise, which runs from 0 to 1.
/// A range's half width is `MIN + GAIN * continents.mountains`.
const MIN_RANGE_WIDTH: f32 = 0.001;
const RANGE_WIDTH_GAIN: f32 = 0.6;
/// The land noise from open ocean to fully inland.
const COAST: [f32; 2] = [0.22, 0.56];
/// The lowest ground under the ocean, and inland.
const OCEAN_FLOOR: f32 = 0.08;
const INLAND_FLOOR: f32 = 0.36;
/// The height of the hills above that, on plains and in ranges.
const PLAIN_RELIEF: f32 = 0.2;
const RANGE_RELIEF: f32 = 0.64;

#[derive(Debug)]
pub(super) struct Continents {
    land: Fractal,
    ranges: Fractal,
    strength: f32,
    /// How far from the middle of its noise a range reaches.
    range_width: f32,
}

impl Continents {
    pub(super) fn new(world: &World, seed: u64, wrap: Wrap) -> Option<Self> {
        let (settings, origin) = (&world.continents, world.origin.place());
        let wavelength = settings.scale * world.noise.scale;
        (settings.strength > 0.0).then(|| Self {
            land: Fractal::plain(wavelength, LAND_OCTAVES, derive_seed(seed, 0), wrap).translated(origin),
            ranges: Fractal::plain(
                RANGE_WAVELENGTH_SHARE * wavelength,
                RANGE_OCTAVES,
                derive_seed(seed, 1),
                wrap,
            )
            .translated(origin),
            strength: settings.strength as f32,
            range_width: MIN_RANGE_WIDTH + RANGE_WIDTH_GAIN * settings.mountains as f32,
        })
    }

    /// `versions` hold the hills' noise over the grid, each at another detail.
    pub(super) fn apply(&self, grid: &Grid, detail: f64, versions: &mut [Vec<f32>]) {
        let land = self.land.fill_warped(grid, detail, None);
        let ranges = self.ranges.fill_warped(grid, detail, None);
        versions.iter_mut().for_each(|hills| vectorised!(self.combine(&land, &ranges, hills)));
    }

    #[inline(always)]
    fn combine(&self, land: &[f32], ranges: &[f32], hills: &mut [f32]) {
        for ((hill, &land), &range) in hills.iter_mut().zip(land).zip(ranges) {
            let inland = smoothstep_over(COAST, land);
            let mountain = ease(1.0 - (range - 0.5).abs() / self.range_width) * inland;
            let floor = lerp(OCEAN_FLOOR, INLAND_FLOOR, inland);
            *hill = saturate(lerp(
                *hill,
                floor + *hill * lerp(PLAIN_RELIEF, RANGE_RELIEF, mountain),
                self.strength,
            ));
        }
    }
}
