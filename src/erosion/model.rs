//! The interface between the terrain function and an erosion model.

use std::{any::Any, fmt::Debug, panic::RefUnwindSafe, sync::Arc};

use glam::{DVec2, Vec2};

use super::{
    cancel::{Cancel, Cancelled},
    relief::Relief,
};
use crate::{noise::Grid, world::World};

/// A landform whose place a model knows without a search of its heights. Lengths are the world's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Landmark {
    pub(crate) place: DVec2,
    /// A waterfall's drop, or a volcano's rise.
    pub(crate) rise_m: f32,
    /// The width of the river, or of the crater.
    pub(crate) width_m: f32,
    /// The way that the water runs.
    pub(crate) heading: Option<Vec2>,
}

/// A point on the centre line of a stream or a road. Lengths are the world's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CentrePoint {
    pub(crate) place: DVec2,
    pub(crate) width_m: f32,
    /// The area that drains through it, or 0 where that is not known.
    pub(crate) area_m2: f32,
}

/// Makes one world's ground and fresh water. Terraces, the sea, climate and caves are applied afterwards.
///
/// Every result is a pure function of the world, the sample's position and the cell. It must not depend
/// on the rest of the grid, on earlier requests or on what is cached.
///
/// The bounds keep the auto traits of the public `Terrain`, which holds a model.
pub(crate) trait ErosionModel: Any + Debug + Send + Sync + RefUnwindSafe {
    /// The ground with its rivers and lakes. The caller fills in `Relief::unterraced`.
    fn relief(&self, grid: &Grid, cancel: &Cancel) -> Result<Relief, Cancelled>;

    /// Heights in metres with only the detail of a cell of `detail_m`, and no river beds. Caves follow them.
    fn smooth_heights(&self, grid: &Grid, detail_m: f64, cancel: &Cancel) -> Result<Vec<f32>, Cancelled>;

    /// Approximate heights in metres that are quick to make over a wide area, for choosing a view.
    fn preview_heights(&self, grid: &Grid) -> Vec<f32>;

    /// The volcanoes whose summits lie in or near a grid.
    fn volcanoes(&self, _grid: &Grid, _cancel: &Cancel) -> Result<Vec<Landmark>, Cancelled> {
        Ok(Vec::new())
    }

    /// The sheer waterfalls in or near a grid.
    fn waterfalls(&self, _grid: &Grid, _cancel: &Cancel) -> Result<Vec<Landmark>, Cancelled> {
        Ok(Vec::new())
    }

    /// The streams with water in or near a grid, in short pieces that run downstream. They go on through lakes
    /// and under ice. Some may be too narrow for the grid to show.
    fn streams(&self, grid: &Grid, cancel: &Cancel) -> Result<Vec<Vec<CentrePoint>>, Cancelled>;

    /// The coarsest cell, in metres, that shows a large river. None if the world has no rivers.
    fn river_cell(&self) -> Option<f64>;

    /// The finest cell, in metres, that is quick to make anywhere.
    fn coarse_cell(&self) -> f64;

    /// The memory that the model's cache holds.
    fn cached_bytes(&self) -> usize;

    /// The boxes of the world beyond which its land has the same bits as that of `old`, whose world differs only in
    /// its strokes. Each holds at cells under the size that comes with it. None if that is not known.
    fn spread_of_strokes(&self, old: &dyn ErosionModel) -> Option<Vec<(f64, [DVec2; 2])>> {
        std::ptr::addr_eq(self, old).then(Vec::new)
    }

    /// Of all that strokes can change in the erosion that a grid reads.
    fn digest(&self, _grid: &Grid, _cancel: &Cancel) -> Result<u64, Cancelled> {
        Ok(0)
    }

    /// A model for `new` that keeps the work done for `old`, which is this model's world.
    /// None if the change of settings leaves nothing worth keeping.
    fn reuse(self: Arc<Self>, old: &World, new: &World) -> Option<Arc<dyn ErosionModel>>;
}
