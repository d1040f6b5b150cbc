//! Culls the land against a shadow cascade of a game's light.

use super::padded;
use crate::engine::view::{
    draw_list::{Detail, Draw, DrawList, Part, Patch, PatchKind, PlantBatch, PlantStage},
    frustum::Frustum,
    state::ViewState,
};

/// The patches that may cast into `cascade`, whose texels are `texel_m` wide.
pub(crate) fn casting_patches(view: &ViewState, cascade: &Frustum, texel_m: f32) -> Vec<Patch> {
    let mut patches = Vec::new();
    for (index, selected) in view.selection.chunks.iter().enumerate() {
        let chunk = &*selected.chunk;
        if !cascade.intersects(&padded(view, chunk, chunk.bounds())) {
            continue;
        }
        let patch = |kind, quadrant, decimation| Patch {
            kind,
            detail: Detail::Close,
            part: Part::Whole,
            blocks: 1,
            decimation,
            chunk: index,
            quadrant,
            distance_m: 0.0,
        };
        for quadrant in (0..4).filter(|&quadrant| selected.drawn[quadrant]) {
            let bounds = chunk.quadrant_bounds(quadrant);
            if cascade.intersects(&padded(view, chunk, bounds)) {
                let tolerance_m = texel_m.max(view.mesh_error_rad * bounds.distance(view.eye()) as f32);
                let errors_m = chunk.quadrants[quadrant].errors_m;
                let kind = if chunk.terraces.is_some() { PatchKind::Terraces } else { PatchKind::Ground };
                patches.push(patch(
                    kind,
                    quadrant,
                    errors_m.iter().rposition(|&error| error <= tolerance_m).unwrap_or(0),
                ));
            }
        }
        if chunk.caves.as_ref().is_some_and(|caves| !caves.mesh.indices.is_empty()) {
            patches.push(patch(PatchKind::Caves, 0, 0));
        }
    }
    patches
}

/// The trees that shade the ground, and so should shade what stands on it.
pub(crate) fn casting_trees(view: &ViewState, list: &DrawList, cascade: &Frustum) -> Vec<Draw> {
    let runs = list.shadow_casters.last().into_iter().flatten().filter(|run| {
        let chunk = &*view.selection.chunks[run.chunk].chunk;
        cascade.intersects(&padded(view, chunk, chunk.bounds()))
    });
    runs.map(|run| Draw::Plants(PlantBatch::Impostors(run.clone()), PlantStage::Depth)).collect()
}
