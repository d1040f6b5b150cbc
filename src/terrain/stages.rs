//! The `Terrain` type, which holds a world's stages and gives its heights and water.

use std::sync::Arc;

use super::{caves::noise::CaveNoise, finishing::Finishing};
use crate::{
    ecology::{BiomeRules, Climate, Colouring, DrawnCover, LandformCover, Legend},
    erosion::{self, Cancel, Cancelled, ErosionModel, Relief},
    noise::{Fractal, Grid},
    shape::{Additions, Imported, Landform, Terraces},
    world::{World, WorldError},
};

/// With less, tiles would be evicted while the request that needs them still runs.
const MIN_CACHE_BYTES: usize = 32_000_000;
/// Dry ground up to this many cells above the sea is given the sea's level, so that a mesh finds the shore.
const SHORE_CELLS: f32 = 2.0;

/// One world's land. Clones are cheap, share their caches and can be used from any thread.
///
/// A sample's bits depend on the world, its position and the grid's cell, and on nothing else.
/// Requests run on the calling thread. On an eroded world the first fine one in a new place can
/// take half a second, so keep them off a game's main thread.
///
/// A request is worked out whole, in memory. One that is too large to allocate ends the program, as
/// a `Vec` would: cut a large region up with [`Grid::window`].
#[derive(Clone, Debug)]
pub struct Terrain(pub(super) Arc<Stages>);

#[derive(Debug)]
pub(super) struct Stages {
    world: World,
    landform: Landform,
    pub(super) erosion: Option<Arc<dyn ErosionModel>>,
    /// Kept so that the stages, and the next world's, find the raster in memory.
    _imported: Option<Imported>,
    additions: Option<Additions>,
    finishing: Option<Finishing>,
    cache_bytes: usize,
    terraces: Option<Terraces>,
    pub(super) caves: Option<Arc<CaveNoise>>,
    pub(super) climate: Climate,
    pub(super) biomes: BiomeRules,
    pub(super) landform_cover: LandformCover,
    pub(super) drawn_cover: DrawnCover,
    pub(super) colouring: Colouring,
}

impl Terrain {
    /// The default cap on the memory that erosion keeps, in bytes.
    pub const DEFAULT_CACHE_BYTES: usize = 256_000_000;

    /// Checks the world and prepares its stages. It reads any imported raster, but makes no land yet.
    pub fn new(world: World) -> Result<Self, WorldError> {
        Self::with_cache_limit(world, Self::DEFAULT_CACHE_BYTES)
    }

    /// The same, with another cap on the erosion cache. It changes the speed and never the land.
    /// A cap below 32 MB counts as that, because less would redo tiles without end.
    pub fn with_cache_limit(world: World, bytes: usize) -> Result<Self, WorldError> {
        world.validate()?;
        let imported = Imported::open(&world)?;
        Ok(Self::build(world, imported, bytes.max(MIN_CACHE_BYTES), None))
    }

    /// The terrain of another world, which keeps as much of this one's erosion as still holds.
    pub fn with_world(&self, world: World) -> Result<Self, WorldError> {
        world.validate()?;
        let imported = Imported::open(&world)?;
        let kept = self.0.erosion.clone().and_then(|model| model.reuse(self.world(), &world));
        Ok(Self::build(world, imported, self.0.cache_bytes, kept))
    }

    fn build(
        world: World,
        imported: Option<Imported>,
        cache_bytes: usize,
        kept: Option<Arc<dyn ErosionModel>>,
    ) -> Self {
        Self(Arc::new(Stages {
            erosion: kept.or_else(|| erosion::model_for(&world, cache_bytes)),
            landform: Landform::new(&world),
            _imported: imported,
            additions: Additions::new(&world, false),
            finishing: Finishing::new(&world, !world.routes_rivers()),
            cache_bytes,
            terraces: Terraces::new(&world),
            caves: CaveNoise::new(&world),
            climate: Climate::new(&world),
            biomes: BiomeRules::new(&world),
            landform_cover: LandformCover::new(&world),
            drawn_cover: DrawnCover::new(&world),
            colouring: Colouring::new(&world),
            world,
        }))
    }

    /// The memory that erosion is keeping, in bytes.
    pub fn cached_bytes(&self) -> usize {
        self.0.erosion.as_ref().map_or(0, |erosion| erosion.cached_bytes())
    }

    /// The world that this is the land of.
    pub fn world(&self) -> &World {
        &self.0.world
    }

    /// The finest cell, in metres, that is quick to make anywhere: finer ones need more erosion.
    pub fn coarse_cell(&self) -> f64 {
        self.0.erosion.as_ref().map_or(Grid::MIN_CELL_M, |erosion| erosion.coarse_cell())
    }

    /// The height of the ground at each sample, in metres.
    pub fn heights(&self, grid: &Grid, cancel: &Cancel) -> Result<Vec<f32>, Cancelled> {
        cancel.check()?;
        if self.0.finishing.is_some() || self.0.additions.is_some() {
            return Ok(self.relief(grid, cancel)?.height);
        }
        let mut heights = match &self.0.erosion {
            Some(erosion) => erosion.relief(grid, cancel)?.height,
            None => self.0.landform.heights(grid, grid.cell()),
        };
        if let Some(terraces) = &self.0.terraces {
            heights.iter_mut().for_each(|height| *height = terraces.apply(*height));
        }
        Ok(heights)
    }

    /// The ground and the water on it.
    pub fn relief(&self, grid: &Grid, cancel: &Cancel) -> Result<Relief, Cancelled> {
        let mut relief = self.unfinished(grid, cancel)?;
        if let Some(finishing) = &self.0.finishing {
            finishing.apply(grid, &mut relief, &|grid| self.unfinished(grid, cancel))?;
        }
        let sea = self.world().sea_level_m() as f32;
        let shore = sea + SHORE_CELLS * grid.cell() as f32;
        for (level, &height) in relief.water_level.iter_mut().zip(&relief.height) {
            *level = if height < sea || (height < shore && level.is_nan()) { level.max(sea) } else { *level };
        }
        Ok(relief)
    }

    /// Without the sea, and without the strokes that act on finished ground.
    fn unfinished(&self, grid: &Grid, cancel: &Cancel) -> Result<Relief, Cancelled> {
        cancel.check()?;
        let mut relief = match &self.0.erosion {
            Some(erosion) => erosion.relief(grid, cancel)?,
            None => Relief::dry(self.0.landform.heights(grid, grid.cell())),
        };
        if let Some(additions) = &self.0.additions {
            let mut heights = relief.height.clone();
            additions.apply(&mut heights, grid, grid.cell());
            heights.into_iter().enumerate().for_each(|(i, height)| relief.regrade(i, height));
        }
        relief.unterraced = relief.height.clone();
        if let Some(terraces) = &self.0.terraces {
            terrace(terraces, &mut relief);
        }
        Ok(relief)
    }

    /// The unterraced ground with only the detail of a cell of `detail` metres, on a finer grid.
    pub(super) fn smooth_heights(
        &self,
        grid: &Grid,
        detail: f64,
        cancel: &Cancel,
    ) -> Result<Vec<f32>, Cancelled> {
        let mut heights = match &self.0.erosion {
            Some(erosion) => erosion.smooth_heights(grid, detail, cancel)?,
            None => self.0.landform.heights(grid, detail),
        };
        self.0.additions.iter().for_each(|additions| additions.apply(&mut heights, grid, detail));
        Ok(heights)
    }

    /// Approximate heights in metres, which are quick to make over a wide area.
    pub(super) fn preview_heights(&self, grid: &Grid) -> Vec<f32> {
        let mut heights = match &self.0.erosion {
            Some(erosion) => erosion.preview_heights(grid),
            None => self.0.landform.heights(grid, grid.cell()),
        };
        self.0.additions.iter().for_each(|additions| additions.apply(&mut heights, grid, grid.cell()));
        heights
    }

    /// With hard terraces, the heights of their flat tops in metres, rising from 0. A wall stands
    /// wherever [`Relief::unterraced`] crosses one of them.
    pub fn terrace_levels(&self) -> Option<&[f32]> {
        self.0.terraces.as_ref().filter(|terraces| terraces.is_hard()).map(Terraces::treads)
    }

    /// What the colours of the world's colour mode mean.
    pub fn legend(&self) -> Legend {
        self.0.colouring.legend()
    }

    /// The noise before shaping, from 0 to 1, as the sum of its first 1, 2, 3, … octaves.
    /// The difference between two neighbours is one octave's part.
    pub fn octave_sums(&self, grid: &Grid) -> Vec<Vec<f32>> {
        let (hills, warp) = self.0.landform.hills();
        let fill = |first: Fractal| first.fill_warped(grid, grid.cell(), warp);
        hills.partial_sums().map(fill).collect()
    }
}

/// Terraces the ground and the water. Water is raised a little, so that it has some depth on a flat tread.
fn terrace(terraces: &Terraces, relief: &mut Relief) {
    const LEAST_DEPTH_M: f32 = 0.5;
    for (height, level) in relief.height.iter_mut().zip(&mut relief.water_level) {
        let is_wet = *level > *height;
        *height = terraces.apply(*height);
        if !level.is_nan() {
            let surface = terraces.apply(*level) + LEAST_DEPTH_M;
            *level = if is_wet || surface < *height { surface } else { f32::NAN };
        }
    }
}
