//! Oceans, plains and mountain ranges, on a scale far above the hills'.

use crate::{
    noise::{
        Fractal, Grid, Wrap, derive_seed,
        math::{ease, lerp, saturate, smoothstep},
        vectorised,
    },
    world::World,
};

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
        let settings = &world.continents;
        let wavelength = settings.scale * world.noise.scale;
        (settings.strength > 0.0).then(|| Self {
            land: Fractal::plain(wavelength, 3, derive_seed(seed, 0), wrap),
            ranges: Fractal::plain(0.7 * wavelength, 2, derive_seed(seed, 1), wrap),
            strength: settings.strength as f32,
            range_width: 0.001 + 0.6 * settings.mountains as f32,
        })
    }

    pub(super) fn apply(&self, grid: &Grid, detail: f64, versions: &mut [Vec<f32>]) {
        let land = self.land.fill_warped(grid, detail, None);
        let ranges = self.ranges.fill_warped(grid, detail, None);
        versions.iter_mut().for_each(|hills| vectorised!(self.combine(&land, &ranges, hills)));
    }

    #[inline(always)]
    fn combine(&self, land: &[f32], ranges: &[f32], hills: &mut [f32]) {
        for ((hill, &land), &range) in hills.iter_mut().zip(land).zip(ranges) {
            let inland = smoothstep(0.22, 0.56, land);
            // Ranges follow the lines along which their noise crosses its middle.
            let mountain = ease(1.0 - (range - 0.5).abs() / self.range_width) * inland;
            let floor = lerp(0.08, 0.36, inland);
            *hill = saturate(lerp(*hill, floor + *hill * lerp(0.2, 0.64, mountain), self.strength));
        }
    }
}
