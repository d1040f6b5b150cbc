//! From noise to the height of uneroded land.

mod continents;
mod curve;
mod island;
mod terraces;

pub(crate) use curve::Curve;
pub(crate) use terraces::Terraces;

use crate::{
    noise::{
        Fractal, Grid, Warp, Wrap, derive_seed,
        math::{max, power},
        vectorised,
    },
    world::World,
};
use continents::Continents;
use island::Island;

/// The land before erosion and terraces.
#[derive(Debug)]
pub(crate) struct Landform {
    hills: Fractal,
    warp: Option<Warp>,
    contrast: f32,
    continents: Option<Continents>,
    island: Option<Island>,
    redistribution: Redistribution,
    curve: Option<Curve>,
    height_m: f32,
}

impl Landform {
    pub(crate) fn new(world: &World) -> Self {
        let (seed, wrap, scale) = (world.seed.bits(), Wrap::new(&world.wrap), world.noise.scale);
        let warp = &world.warp;
        let shore = Self::shore(world);
        Self {
            hills: Fractal::new(&world.noise, derive_seed(seed, 0), wrap),
            warp: (warp.strength > 0.0).then(|| {
                Warp::new(warp.strength * scale, warp.scale * scale, warp.octaves, derive_seed(seed, 1), wrap)
            }),
            contrast: world.noise.contrast as f32,
            continents: Continents::new(world, derive_seed(seed, 2), wrap),
            island: Island::new(&world.island, shore, derive_seed(seed, 3), wrap),
            redistribution: Redistribution::new(world),
            curve: Curve::unless_diagonal(&world.shape.curve),
            height_m: world.shape.height as f32,
        }
    }

    /// About the noise value at which land meets the sea, leaving the curve aside.
    fn shore(world: &World) -> f32 {
        power(world.water.level as f32, 1.0 / world.shape.exponent as f32) / world.shape.gain as f32
    }

    /// The noise that the hills are made of, and its warp.
    pub(crate) fn hills(&self) -> (&Fractal, Option<&Warp>) {
        (&self.hills, self.warp.as_ref())
    }

    /// Heights in metres, with the detail that a cell of `detail` metres can hold.
    pub(crate) fn heights(&self, grid: &Grid, detail: f64) -> Vec<f32> {
        let [heights] = self.shape(grid, detail, [self.hills.fill_warped(grid, detail, self.warp.as_ref())]);
        heights
    }

    /// What the land gains between cells of `coarser` metres and the grid's own.
    pub(crate) fn band(&self, grid: &Grid, coarser: f64) -> Vec<f32> {
        let hills = self.hills.fill_pair(grid, [grid.cell(), coarser], self.warp.as_ref());
        let [mut band, coarse] = self.shape(grid, coarser, hills);
        band.iter_mut().zip(coarse).for_each(|(fine, coarse)| *fine -= coarse);
        band
    }

    /// Turns each version of the hills' noise into heights.
    fn shape<const N: usize>(&self, grid: &Grid, detail: f64, mut versions: [Vec<f32>; N]) -> [Vec<f32>; N] {
        if self.contrast != 1.0 {
            versions.iter_mut().for_each(|values| vectorised!(spread(values, self.contrast)));
        }
        if let Some(continents) = &self.continents {
            continents.apply(grid, detail, &mut versions);
        }
        versions.map(|values| self.finish(grid, values))
    }

    fn finish(&self, grid: &Grid, mut values: Vec<f32>) -> Vec<f32> {
        if let Some(island) = &self.island {
            island.apply(grid, &mut values);
        }
        let scale = if self.curve.is_some() { 1.0 } else { self.height_m };
        vectorised!(self.redistribution.apply(&mut values, scale));
        if let Some(curve) = &self.curve {
            values.iter_mut().for_each(|value| *value = curve.at(*value) * self.height_m);
        }
        values
    }
}

/// Multiplies the slope at the middle by `contrast`, and keeps 0 and 1 where they are.
#[inline(always)]
fn spread(values: &mut [f32], contrast: f32) {
    for value in values {
        let signed = 2.0 * *value - 1.0;
        *value = 0.5 + 0.5 * contrast * signed / (1.0 + (contrast * contrast - 1.0) * signed * signed).sqrt();
    }
}

/// `(e * gain) ^ exponent`. Where a gain above 1 would pass the top, the part above a knee is
/// squeezed to fit, so it keeps rising.
#[derive(Clone, Copy, Debug)]
struct Redistribution {
    gain: f32,
    exponent: f32,
    squeeze: f32,
}

impl Redistribution {
    const KNEE: f32 = 0.7;

    fn new(world: &World) -> Self {
        let (gain, exponent) = (world.shape.gain as f32, world.shape.exponent as f32);
        let top = max(power(gain, exponent), 1.0);
        Self { gain, exponent, squeeze: 1.0 / (1.0 - Self::KNEE) - 1.0 / (top - Self::KNEE) }
    }

    #[inline(always)]
    fn apply(self, values: &mut [f32], scale: f32) {
        for value in values {
            let raised = power(*value * self.gain, self.exponent);
            let over = max(raised - Self::KNEE, 0.0);
            let eased = if over > 0.0 { Self::KNEE + over / (1.0 + over * self.squeeze) } else { raised };
            *value = crate::noise::math::min(eased, 1.0) * scale;
        }
    }
}
