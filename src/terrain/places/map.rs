//! Square maps of the land, and the sizes that a search scales by.

use glam::DVec2;

use crate::{
    erosion::{Cancel, Cancelled},
    noise::Grid,
    terrain::{stages::Terrain, surface::Surface},
    world::World,
};

/// The `noise.scale` and `shape.height` for which the search's lengths are stated.
const USUAL_SCALE_M: f64 = 16_000.0;
const USUAL_HEIGHT_M: f64 = 6000.0;

/// How many times larger than usual a world's land is.
#[derive(Clone, Copy)]
pub(super) struct Proportions {
    pub(super) across: f64,
    pub(super) up: f32,
}

impl Proportions {
    pub(super) fn of(world: &World) -> Self {
        Self { across: world.noise.scale / USUAL_SCALE_M, up: (world.shape.height / USUAL_HEIGHT_M) as f32 }
    }
}

pub(super) struct Map {
    pub(super) grid: Grid,
    pub(super) surface: Surface,
    pub(super) sea_level_m: f32,
}

impl Map {
    /// It has `radius` samples on every side of the one at `centre`.
    pub(super) fn around(
        terrain: &Terrain,
        centre: DVec2,
        cell: f64,
        radius: usize,
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        Self::of(terrain, Grid::new(centre.into(), cell, 1, 1).padded(radius), cancel)
    }

    pub(super) fn of(terrain: &Terrain, grid: Grid, cancel: &Cancel) -> Result<Self, Cancelled> {
        Ok(Self {
            surface: terrain.surface(&grid, cancel)?,
            grid,
            sea_level_m: terrain.world().sea_level_m() as f32,
        })
    }

    pub(super) fn place(&self, sample: usize) -> DVec2 {
        DVec2::new(self.grid.x(sample % self.grid.width()), self.grid.z(sample / self.grid.width()))
    }

    /// The samples that lie at least `margin` from the edge.
    pub(super) fn inner(&self, margin: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let side = self.grid.width();
        (margin..side - margin).flat_map(move |j| (margin..side - margin).map(move |i| j * side + i))
    }

    /// The square of samples around an inner one.
    pub(super) fn near(&self, sample: usize, radius: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let side = self.grid.width();
        (0..=2 * radius)
            .flat_map(move |j| (0..=2 * radius).map(move |i| sample - radius * (side + 1) + j * side + i))
    }

    /// The height of the ground, or of the water on it.
    pub(super) fn top_m(&self, sample: usize) -> f32 {
        self.surface.relief.height[sample] + self.surface.relief.water_depth(sample)
    }

    /// The same at the sample nearest to a place, which is held within the map.
    pub(super) fn top_at(&self, place: DVec2) -> f32 {
        let last = self.grid.width() - 1;
        let [i, j] = ((place - DVec2::from(self.grid.origin())) / self.grid.cell() + 0.5)
            .to_array()
            .map(|at| (at as usize).min(last));
        self.top_m(j * self.grid.width() + i)
    }

    /// The lowest and the highest top of some samples.
    pub(super) fn range_m(&self, samples: impl Iterator<Item = usize>) -> [f32; 2] {
        samples
            .map(|i| self.top_m(i))
            .fold([f32::MAX, f32::MIN], |[low, high], top| [low.min(top), high.max(top)])
    }

    pub(super) fn is_sea(&self, sample: usize) -> bool {
        self.top_m(sample) <= self.sea_level_m + SEA_TOLERANCE_M
            && self.surface.relief.height[sample] < self.sea_level_m
    }

    pub(super) fn is_fresh_water(&self, sample: usize) -> bool {
        self.surface.relief.water_depth(sample) > 0.0 && !self.is_sea(sample)
    }

    /// The way from a sample toward the middle of those near it that are of some sort.
    pub(super) fn toward(
        &self,
        sample: usize,
        radius: usize,
        weight: impl Fn(usize) -> f32,
    ) -> Option<DVec2> {
        let pull = |other: usize| (self.place(other) - self.place(sample)) * f64::from(weight(other));
        self.near(sample, radius).map(pull).sum::<DVec2>().try_normalize()
    }
}

/// Covers the rounding of a depth that is added to its ground again.
const SEA_TOLERANCE_M: f32 = 0.01;

/// The item with the greatest score, and that score. The first wins a tie.
pub(super) fn best<T>(
    items: impl IntoIterator<Item = T>,
    score: impl Fn(&T) -> Option<f32>,
) -> Option<(T, f32)> {
    let scored = items.into_iter().filter_map(|item| score(&item).map(|score| (item, score)));
    scored.reduce(|best, next| if next.1 > best.1 { next } else { best })
}
