//! Stretches the land about a place.

use super::Landform;
use crate::world::{ErosionKind, World};

impl World {
    /// Sets `origin` so that this world's scale and lacunarity stretch the land of `old` about a place,
    /// which is `[x, z]` in metres. What lies there stays there.
    pub fn stretch_about(&mut self, pivot: [f64; 2], old: &World) {
        // The uplift model's finest relief is not warped.
        let is_warped = old.erosion.model == ErosionKind::Carved && old.validate().is_ok();
        let warp = is_warped.then(|| Landform::new(old).warp).flatten();
        let displacement = warp.map_or([0.0; 2], |warp| warp.displacement_at(pivot));
        self.origin = old.origin.stretched_about(pivot, displacement, &old.noise, &self.noise);
    }
}
