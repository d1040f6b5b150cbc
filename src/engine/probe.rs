//! What the benchmarks need to see inside the plugin. `crate::bench` opens it to them.

use bevy::{math::DVec2, prelude::*};

use super::{
    camera::MarksHoles,
    streaming::{Streamer, lod::PATCH_CELLS},
    temporal::Temporal,
};

pub use super::render::pixel_counter::count_pixels;

/// Draws this camera's background magenta, and no clouds.
pub fn mark_holes(mut camera: EntityWorldMut) {
    camera.insert(MarksHoles);
}

/// Makes a camera take the path of the explorer's window.
pub fn make_temporal(mut camera: EntityWorldMut) {
    camera.insert(Temporal::default());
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

#[cfg(feature = "explorer")]
pub use super::offscreen::capture::plugin as add_screenshots;

/// Begins a screenshot as the explorer's key does. The thread ends with its PNG, unless the app's land was not used.
#[cfg(feature = "explorer")]
pub fn begin_screenshot(
    world: &mut World,
    view: crate::world::View,
    size: [u32; 2],
) -> std::thread::JoinHandle<Option<Vec<u8>>> {
    let shot = super::Shot { has_window_detail: true, ..super::Shot::new(view, size, *world.resource()) };
    let shown = world.resource::<super::ActiveWorld>().0.clone();
    let developer = super::capture::start(world, shot, shown.clone());
    std::thread::spawn(move || {
        let pixels = developer.develop(&crate::Cancel::new(), |_| ()).ok()??;
        crate::export::picture::encode(&pixels, &shown, &shot.notes()).ok()
    })
}
