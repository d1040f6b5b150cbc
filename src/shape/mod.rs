//! From noise to the height of uneroded land.
//!
//! ```text
//! domain warp → fBm → contrast → continents → island mask → gain and exponent → curve → × height
//! ```

mod additions;
mod continents;
mod curve;
mod imported;
mod island;
mod latitudes;
mod redistribution;
mod source;
mod stretch;
mod terraces;

pub(crate) use additions::Additions;
pub(crate) use curve::Curve;
pub(crate) use imported::Imported;
pub(crate) use latitudes::Latitudes;
pub(crate) use source::source_values;
pub(crate) use terraces::Terraces;

use crate::{
    noise::{DomainWarp, Fractal, Grid, Wrap, derive_seed, math::power, vectorised},
    world::{NoiseSource, World},
};
use continents::Continents;
use island::Island;
use redistribution::{Redistribution, apply_contrast};

// The purposes that each noise's seed is derived with.
const HILLS_SEED: u64 = 0;
const WARP_SEED: u64 = 1;
const CONTINENTS_SEED: u64 = 2;
const ISLAND_SEED: u64 = 3;

/// The land before erosion and terraces.
#[derive(Debug)]
pub(crate) struct Landform {
    hills: Fractal,
    /// Takes the place of the hills, with where its zero lies.
    source: Option<(NoiseSource, glam::DVec2, Wrap)>,
    /// What is eroded with the land.
    additions: Option<Additions>,
    warp: Option<DomainWarp>,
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
        let (warp, origin) = (&world.warp, world.origin.place());
        let shore = Self::shore(world);
        Self {
            hills: Fractal::new(&world.noise, derive_seed(seed, HILLS_SEED), wrap)
                .with_shifts_of(world, scale)
                .translated(origin),
            source: world.noise_source.clone().map(|source| (source, origin.into(), wrap)),
            additions: Additions::new(world, true),
            warp: (warp.strength > 0.0).then(|| {
                DomainWarp::new(
                    warp.strength * scale,
                    warp.scale * scale,
                    warp.octaves,
                    derive_seed(seed, WARP_SEED),
                    wrap,
                )
                .translated(origin)
            }),
            contrast: world.noise.contrast as f32,
            continents: Continents::new(world, derive_seed(seed, CONTINENTS_SEED), wrap),
            island: Island::new(&world.island, shore, derive_seed(seed, ISLAND_SEED), wrap),
            redistribution: Redistribution::new(world),
            curve: Curve::unless_identity(&world.shape.curve),
            height_m: world.shape.height as f32,
        }
    }

    /// About the noise value at which land meets the sea, leaving the curve aside.
    fn shore(world: &World) -> f32 {
        power(world.water.level as f32, 1.0 / world.shape.exponent as f32) / world.shape.gain as f32
    }

    /// The noise that the hills are made of, and its warp.
    pub(crate) fn hills(&self) -> (&Fractal, Option<&DomainWarp>) {
        (&self.hills, self.warp.as_ref())
    }

    /// Heights in metres, with the detail that a cell of `detail` metres can hold.
    pub(crate) fn heights(&self, grid: &Grid, detail: f64) -> Vec<f32> {
        let hills = self.own_hills(grid, detail);
        let hills = hills.unwrap_or_else(|| self.hills.fill_warped(grid, detail, self.warp.as_ref()));
        let [mut heights] = self.shape(grid, detail, [hills]);
        self.additions.iter().for_each(|additions| additions.apply(&mut heights, grid, detail));
        heights
    }

    /// From a program's own noise, if there is one.
    fn own_hills(&self, grid: &Grid, detail: f64) -> Option<Vec<f32>> {
        self.source
            .as_ref()
            .map(|(source, origin, wrap)| source::source_hills(source, grid, detail, *origin, *wrap))
    }

    /// A band of detail, in metres: the heights at the grid's cell, less those at a cell of `coarser` metres.
    pub(crate) fn band(&self, grid: &Grid, coarser: f64) -> Vec<f32> {
        let own = self.own_hills(grid, grid.cell()).zip(self.own_hills(grid, coarser)).map(Into::into);
        let hills =
            own.unwrap_or_else(|| self.hills.fill_pair(grid, [grid.cell(), coarser], self.warp.as_ref()));
        let [mut band, coarse] = self.shape(grid, coarser, hills);
        band.iter_mut().zip(coarse).for_each(|(fine, coarse)| *fine -= coarse);
        band
    }

    /// Turns the hills' noise into heights. Its `versions` are at different details, and share the continents.
    fn shape<const N: usize>(&self, grid: &Grid, detail: f64, mut versions: [Vec<f32>; N]) -> [Vec<f32>; N] {
        if self.contrast != 1.0 {
            versions.iter_mut().for_each(|values| vectorised!(apply_contrast(values, self.contrast)));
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
