//! What the benchmarks need to see inside the plugin. `crate::bench` opens it to them.

use bevy::{math::DVec2, prelude::*};

use super::{
    camera::MarksHoles,
    streaming::{Streamer, lod::PATCH_CELLS},
};

/// Draws this camera's background magenta, and no clouds.
pub fn mark_holes(mut camera: EntityWorldMut) {
    camera.insert(MarksHoles);
}

/// How far the first camera's land reaches, in metres.
pub fn far_m(world: &World) -> Option<f64> {
    Some(world.resource::<Streamer>().selections().first()?.focus.far_m)
}

/// The cell of each patch that the first camera has selected over a point, in metres. There should be one.
pub fn cells_drawn_at(world: &World, point: DVec2) -> Vec<f64> {
    let chunks =
        world.resource::<Streamer>().selections().iter().take(1).flat_map(|selection| &selection.chunks);
    let covering = chunks.filter_map(|selected| {
        let key = selected.chunk.key;
        let patch = ((point - key.corner()) / (key.cell() * PATCH_CELLS as f64)).floor();
        let is_inside = patch.min_element() >= 0.0 && patch.max_element() <= 1.0;
        (is_inside && selected.drawn[(patch.x + 2.0 * patch.y) as usize]).then_some(key.cell())
    });
    covering.collect()
}
