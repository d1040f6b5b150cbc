//! Erosion, rivers and lakes on an endless world.
//!
//! The rest of the crate sees only [`ErosionModel`], which [`model_for`] picks for a world. Each model has
//! a folder of its own. What models share lies beside them: cancellation, [`Relief`], windows of cells
//! and the tile cache.

mod cache;
#[cfg(test)]
mod cache_tests;
mod cancel;
mod model;
mod overlays;
mod relief;
mod uplift;
mod v1;
mod window;

use std::sync::Arc;

pub use cancel::{Cancel, Cancelled};
pub(crate) use model::{CentrePoint, ErosionModel, Landmark};
pub(crate) use overlays::{Overlay, Overlays, PLANT_CELL_M};
pub use relief::Relief;

use crate::world::{ErosionKind, World};

/// The world's erosion model, with a cache of at most `cache_bytes`. None if its land is plain noise.
pub(crate) fn model_for(world: &World, cache_bytes: usize) -> Option<Arc<dyn ErosionModel>> {
    match world.erosion.model {
        ErosionKind::Uplift => Some(Arc::new(uplift::Uplift::new(world, cache_bytes))),
        ErosionKind::Carved => {
            world.erosion.is_carving().then(|| Arc::new(v1::ErosionV1::new(world, cache_bytes)) as _)
        }
    }
}
