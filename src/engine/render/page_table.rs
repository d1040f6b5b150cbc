//! The page table through which shaders find a point in the chunk atlas: `find_in_atlas` in atlas.wgsl.
//!
//! It has a square of pages for each LOD, centred on the view's local origin, and the squares are stacked. A page whose
//! own chunk is missing points into its nearest ancestor, so one read always finds the finest chunk.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, IVec2, UVec2, Vec2, Vec3Swizzles};

use super::atlas::{AtlasSlot, ChunkAtlas};
use crate::engine::{
    streaming::{
        chunk::Chunk,
        lod::{CHUNK_CELLS, ChunkKey, ROOT_LOD},
    },
    view::TerrainView,
};

/// Pages along each square.
pub(super) const PAGE_TABLE_SIDE: u32 = 32;
pub(super) const SQUARES_PER_STACK: u32 = ROOT_LOD as u32 + 1;
pub(super) const PAGE_TABLE_SIZE: [u32; 2] = [PAGE_TABLE_SIDE, 3 * SQUARES_PER_STACK * PAGE_TABLE_SIDE];
const SIDE: i32 = PAGE_TABLE_SIDE as i32;

/// The stacks of squares, in order.
#[derive(Clone, Copy)]
pub(super) enum Stack {
    Loaded,
    WithHorizon,
    /// The chunks that others are blended with while new land grows.
    Counterparts,
}

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Page {
    /// In texels of the atlas: its north-west corner, and its width.
    corner: [f32; 2],
    width: f32,
    /// Of the chunk that it points into.
    lod: f32,
}

impl Page {
    const EMPTY: Self = Self { corner: [0.0; 2], width: 0.0, lod: ROOT_LOD as f32 + 1.0 };
}

/// The rows of the table from the top. The last stack is left out when nothing reads it.
pub(super) fn pages(view: &TerrainView, atlas: &ChunkAtlas) -> Vec<Page> {
    let in_atlas = |chunk: &Chunk| Some((chunk.key, atlas.get(chunk)?));
    let selected = || view.state.selection.chunks.iter().filter_map(|selected| in_atlas(&selected.chunk));
    let (origin, corner) =
        (view.state.local_origin().xz(), |(key, slot): (ChunkKey, &AtlasSlot)| (key, slot.corner()));
    let mut stacks = vec![Vec::new(); Stack::Counterparts as usize + 1];
    stacks[Stack::Loaded as usize] = stack(origin, selected().map(corner));
    stacks[Stack::WithHorizon as usize] =
        stack(origin, selected().filter(|(_, slot)| slot.horizon.is_some()).map(corner));
    if view.state.blend.is_some() {
        stacks[Stack::Counterparts as usize] =
            stack(origin, view.counterparts().filter_map(in_atlas).map(corner));
    }
    stacks.concat()
}

/// Each chunk comes with the corner of its slot.
fn stack(origin: DVec2, chunks: impl Iterator<Item = (ChunkKey, [u32; 2])>) -> Vec<Page> {
    let first_keys: [IVec2; SQUARES_PER_STACK as usize] = std::array::from_fn(|lod| {
        let centre = ChunkKey::containing(lod as u8, origin);
        IVec2::new(centre.x, centre.z) - SIDE / 2
    });
    let index = |lod: usize, key: IVec2| {
        let at = key - first_keys[lod];
        (at.min_element() >= 0 && at.max_element() < SIDE)
            .then(|| ((lod as i32 * SIDE + at.y) * SIDE + at.x) as usize)
    };
    let mut pages = vec![Page::EMPTY; first_keys.len() * (SIDE * SIDE) as usize];
    for (key, corner) in chunks {
        if let Some(index) = index(key.lod.into(), IVec2::new(key.x, key.z)) {
            pages[index] = Page {
                corner: UVec2::from(corner).as_vec2().into(),
                width: CHUNK_CELLS as f32,
                lod: key.lod.into(),
            };
        }
    }
    for lod in (0..ROOT_LOD as usize).rev() {
        for key in (0..SIDE * SIDE).map(|page| first_keys[lod] + IVec2::new(page % SIDE, page / SIDE)) {
            if let (Some(own), Some(parent)) = (index(lod, key), index(lod + 1, key >> 1_i32))
                && pages[own].width == 0.0
            {
                let Page { corner, width, lod } = pages[parent];
                let corner = Vec2::from(corner) + (key & 1).as_vec2() * width / 2.0;
                pages[own] = Page { corner: corner.into(), width: width / 2.0, lod };
            }
        }
    }
    pages
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_chunks_page_points_at_its_place_in_the_nearest_ancestor() {
        let origin = DVec2::new(-640.0, 1e9);
        let [fine, coarse] = [0, 3].map(|lod| ChunkKey::containing(lod, origin));
        let pages = stack(origin, [(fine, [65, 0]), (coarse, [130, 65])].into_iter());
        let east_by = |chunks: i32| pages[(SIDE / 2 * SIDE + SIDE / 2 + chunks) as usize];
        assert_eq!(east_by(0), Page { corner: [65.0, 0.0], width: 64.0, lod: 0.0 });
        // The coarse chunk begins at x = -1024, and has cells of 8 m.
        assert_eq!(east_by(1), Page { corner: [130.0 + 56.0, 65.0], width: 8.0, lod: 3.0 });
        assert_eq!(east_by(2), Page::EMPTY);
    }
}
