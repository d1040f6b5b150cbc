//! The index and vertex buffers that all patches, plants and grass share.

use std::ops::Range;

use bevy::{
    prelude::*,
    render::{RenderApp, RenderStartup, render_resource::Buffer},
};

use super::gpu::Gpu;
use crate::{
    engine::{
        streaming::{
            lod::PATCH_CELLS,
            quadrant::{BLOCK_CELLS, STRIDES},
        },
        view::draw_list::{GRASS_SIDE, Part},
    },
    flora::MODELS,
};

pub(super) fn plugin(app: &mut App) {
    app.sub_app_mut(RenderApp).add_systems(RenderStartup, create_meshes);
}

#[derive(Resource)]
pub(super) struct SharedMeshes {
    pub indices: Buffer,
    pub model_vertices: Buffer,
    /// Ranges of `indices`: each part of a patch at each stride, each model, and a row of grass.
    pub patches: [[Range<u32>; STRIDES.len()]; Part::ALL.len()],
    pub models: Vec<Range<u32>>,
    pub grass_row: Range<u32>,
}

fn create_meshes(mut commands: Commands, gpu: Gpu) {
    let mut indices = Vec::new();
    let mut append = |more: Vec<u32>| {
        let first = indices.len() as u32;
        indices.extend(more);
        first..indices.len() as u32
    };
    let patches = Part::ALL.map(|part| STRIDES.map(|stride| append(patch_indices(part, stride))));
    let mut vertices = Vec::new();
    let mut models = Vec::new();
    for model in MODELS.iter() {
        models.push(append(model.indices.iter().map(|index| index + vertices.len() as u32).collect()));
        vertices.extend_from_slice(&model.vertices);
    }
    let grass_row =
        append((0..GRASS_SIDE).flat_map(|tuft| [0, 1, 2, 2, 1, 3].map(|corner| tuft * 4 + corner)).collect());
    commands.insert_resource(SharedMeshes {
        indices: gpu.static_buffer("farhills shared indices", &indices),
        model_vertices: gpu.static_buffer("farhills model vertices", &vertices),
        patches,
        models,
        grass_row,
    });
}

/// The triangles of a part of a patch, numbered as `patch_vertex` in cdlod.wgsl expects.
/// Every cell is split from north-west to south-east, as `Chunk::heights_at` assumes.
fn patch_indices(part: Part, stride: usize) -> Vec<u32> {
    const SIDE: usize = PATCH_CELLS + 1;
    let at = |i: usize, j: usize| (j * SIDE + i) as u32;
    let [grid_cells, skirt_cells] = match part {
        Part::Whole => [PATCH_CELLS; 2],
        Part::Blocks => [BLOCK_CELLS, 0],
        Part::Skirts => [0, PATCH_CELLS],
    };
    let steps = |cells| (0..cells).step_by(stride).map(|from| (from, from + stride));
    let mut indices = Vec::new();
    for (north, south) in steps(grid_cells) {
        for (west, east) in steps(grid_cells) {
            indices.extend([
                at(west, north),
                at(west, south),
                at(east, south),
                at(west, north),
                at(east, south),
                at(east, north),
            ]);
        }
    }
    for (from, to) in steps(skirt_cells) {
        let last = PATCH_CELLS;
        // Each edge from left to right, as seen from outside.
        for [left, right] in [
            [at(to, 0), at(from, 0)],
            [at(from, last), at(to, last)],
            [at(0, from), at(0, to)],
            [at(last, to), at(last, from)],
        ] {
            let below = (SIDE * SIDE) as u32;
            indices.extend([left, left + below, right + below, left, right + below, right]);
        }
    }
    indices
}
