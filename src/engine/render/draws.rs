//! The buffers behind the draws of a view's main list, which every pass that issues that list binds.

use std::ops::Range;

use bevy::{
    prelude::*,
    render::{
        Render, RenderApp,
        render_resource::{CachedRenderPipelineId, IndexFormat},
    },
};

use super::{
    atlas::ChunkAtlas,
    gpu::{Gpu, InstanceBuffer},
    plant_batches::{ModelInstances, SharedBuffers},
    recorder::{Geometry, Pass},
    schedule::{Prepare, add_view_state},
    vertices::PatchInstance,
};
use crate::engine::{
    streaming::{
        clutter::SprayInstance,
        lod::{PATCH_CELLS, first_cell},
        quadrant::first_cells,
    },
    view::{
        TerrainView,
        draw_list::{Draw, Patch, SPRAY_PUFFS},
        state::ViewState,
    },
};

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    add_view_state::<DrawInstances>(render_app);
    render_app.add_systems(Render, write_instances.in_set(Prepare::Passes));
}

#[derive(Component, Default)]
pub(super) struct DrawInstances {
    patches: InstanceBuffer<PatchInstance>,
    spray: InstanceBuffer<SprayInstance>,
}

impl DrawInstances {
    /// Every chunk that the patches read is in the atlas.
    pub fn write_patches(&mut self, gpu: &Gpu, patches: &[Patch], view: &ViewState, atlas: &ChunkAtlas) {
        self.patches.write(gpu, patches.iter().flat_map(|patch| patch_instances(patch, view, atlas)));
    }
}

fn write_instances(gpu: Gpu, atlas: Res<ChunkAtlas>, mut views: Query<(&TerrainView, &mut DrawInstances)>) {
    for (TerrainView { state, list }, mut instances) in &mut views {
        instances.write_patches(&gpu, &list.patches, state, &atlas);
        instances.spray.write(&gpu, list.spray.iter().copied());
    }
}

fn patch_instances(
    patch: &Patch,
    view: &ViewState,
    atlas: &ChunkAtlas,
) -> impl Iterator<Item = PatchInstance> + use<> {
    let (instance, [west, north]) = (patch_instance(patch, view, atlas), first_cell(patch.quadrant));
    first_cells(patch.blocks).map(move |[i, j]| PatchInstance {
        first_cell: [west + i, north + j].map(|cell| cell as f32),
        ..instance
    })
}

/// Without its first cell.
fn patch_instance(patch: &Patch, view: &ViewState, atlas: &ChunkAtlas) -> PatchInstance {
    let selected = &view.selection.chunks[patch.chunk];
    let key = selected.chunk.key;
    let own = atlas.slot(&selected.chunk).corner();
    let parent = atlas.slot(&view.selection.chunks[selected.parent].chunk).corner();
    let in_parent = |axis: usize, index: i32| parent[axis] + (index & 1) as u32 * PATCH_CELLS as u32;
    let is_root = selected.parent == patch.chunk;
    let (counterpart, counterpart_shares) =
        view.counterpart(patch.chunk).map_or(default(), |(other, share)| {
            let slot = atlas.slot(other);
            let texel = UVec2::from(slot.corner()).as_dvec2()
                + (key.corner() - other.key.corner()) / other.key.cell();
            let horizon_share = view
                .blend
                .as_ref()
                .filter(|_| slot.horizon.is_some())
                .map_or(0.0, |blend| blend.horizon_share);
            (texel.extend(key.cell() / other.key.cell()).as_vec3().into(), [share, horizon_share])
        });
    PatchInstance {
        counterpart,
        counterpart_shares,
        corner: view.local_corner(key).into(),
        lod: key.lod.into(),
        min_morph: if is_root { 0.0 } else { selected.min_morph },
        corner_texels: [own[0], own[1], in_parent(0, key.x), in_parent(1, key.z)].map(|texel| texel as f32),
        first_cell: default(),
        morph_range_m: view.selection.focus.morph_range(key.lod).map(|metres| metres as f32),
    }
}

/// All that a view's draws read.
#[derive(Clone, Copy)]
pub(super) struct DrawBuffers<'a> {
    pub view: &'a ViewState,
    pub instances: &'a DrawInstances,
    pub models: &'a ModelInstances,
    pub shared: &'a SharedBuffers<'a>,
}

impl DrawBuffers<'_> {
    /// Does nothing for a draw that has no buffer, and so nothing to draw.
    pub fn issue(self, pass: &mut Pass, pipeline: CachedRenderPipelineId, draw: &Draw) {
        if let Some((geometry, instances)) = self.bind(draw, pass) {
            pass.issue(pipeline, geometry, instances);
        }
    }

    fn bind(self, draw: &Draw, pass: &mut Pass) -> Option<(Geometry, Range<u32>)> {
        let Self { view, instances: buffers, models, shared } = self;
        let (slot, meshes) =
            (|chunk: usize| shared.atlas.slot(&view.selection.chunks[chunk].chunk), &shared.meshes);
        let (index_buffer, indices, instances) = match draw {
            Draw::Background(_) | Draw::Clouds => return Some((Geometry::FULLSCREEN, 0..1)),
            Draw::Plants(batch, _) => return shared.bind_batch(batch, view, models, pass),
            Draw::Spray => {
                pass.set_vertex_buffer(0, *buffers.spray.buffer()?.slice(..));
                let first = meshes.grass_row.start;
                (&meshes.indices, first..first + 6 * SPRAY_PUFFS, 0..buffers.spray.len() as u32)
            }
            Draw::Patches { first, instances } => {
                pass.set_vertex_buffer(0, *buffers.patches.buffer()?.slice(..));
                match first.kind.mesh() {
                    None => (
                        &meshes.indices,
                        meshes.patches[first.part as usize][first.decimation].clone(),
                        instances.clone(),
                    ),
                    Some(mesh) => {
                        let mesh = slot(first.chunk).meshes[mesh].as_ref()?;
                        pass.set_vertex_buffer(1, *mesh.vertices.slice(..));
                        (&mesh.indices, first.mesh_indices(&view.selection)?, instances.clone())
                    }
                }
            }
        };
        pass.set_index_buffer(*index_buffer.slice(..), IndexFormat::Uint32);
        Some((Geometry::Indices(indices), instances))
    }
}
