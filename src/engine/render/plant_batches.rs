//! The buffers behind a view's batches of plants, which the shadow, mirror and main passes all draw.

use std::ops::Range;

use bevy::{
    ecs::system::SystemParam,
    prelude::*,
    render::{Render, RenderApp, render_resource::IndexFormat},
};

use super::{
    atlas::ChunkAtlas,
    gpu::{Gpu, InstanceBuffer},
    meshes::SharedMeshes,
    recorder::{Geometry, Pass},
    schedule::{Prepare, add_view_state},
};
use crate::engine::{
    streaming::chunk_plants::PlantInstance,
    view::{TerrainView, draw_list::PlantBatch, state::ViewState},
};

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_view_state::<ModelInstances>(render_app);
    render_app.add_systems(Render, write_models.in_set(Prepare::Passes));
}

#[derive(Component, Default)]
pub(super) struct ModelInstances(InstanceBuffer<PlantInstance>);

fn write_models(gpu: Gpu, mut views: Query<(&TerrainView, &mut ModelInstances)>) {
    for (view, mut models) in &mut views {
        models.0.write(&gpu, view.list.models.iter().copied());
    }
}

#[derive(SystemParam)]
pub(super) struct SharedBuffers<'w> {
    pub atlas: Res<'w, ChunkAtlas>,
    pub meshes: Res<'w, SharedMeshes>,
}

impl SharedBuffers<'_> {
    /// Returns what to draw, and its instances. `None` if it has no buffer, and so nothing to draw.
    pub fn bind_batch(
        &self,
        batch: &PlantBatch,
        view: &ViewState,
        models: &ModelInstances,
        pass: &mut Pass,
    ) -> Option<(Geometry, Range<u32>)> {
        let (indices, instances) = match batch {
            PlantBatch::Impostors(run) => {
                let slot = self.atlas.slot(&view.selection.chunks[run.chunk].chunk);
                pass.set_vertex_buffer(0, *slot.plants.as_ref()?.slice(..));
                return Some((Geometry::Vertices(0..4), run.instances.clone()));
            }
            PlantBatch::Grass { rows } | PlantBatch::Stones { rows } => {
                (self.meshes.grass_row.clone(), 0..*rows)
            }
            PlantBatch::Models { model, instances } => {
                pass.set_vertex_buffer(0, *models.0.buffer()?.slice(..));
                pass.set_vertex_buffer(1, *self.meshes.model_vertices.slice(..));
                (self.meshes.models[*model].clone(), instances.clone())
            }
        };
        pass.set_index_buffer(*self.meshes.indices.slice(..), IndexFormat::Uint32);
        Some((Geometry::Indices(indices), instances))
    }
}
