//! The page table through which shaders find a point in the chunk atlas: `find_in_atlas` in atlas.wgsl.
//!
//! It has a square of entries for each LOD, centred on the view's local origin, and the squares are stacked.
//! A second stack, below the first, holds the counterparts that chunks are blended with while new land grows.

use glam::Vec3Swizzles;

use super::atlas::ChunkAtlas;
use crate::engine::{
    streaming::lod::{ChunkKey, ROOT_LOD},
    view::TerrainView,
};

/// Entries along each square.
pub(super) const PAGE_TABLE_SIDE: u32 = 32;
pub(super) const COUNTERPART_SQUARES: u32 = ROOT_LOD as u32 + 1;
pub(super) const PAGE_TABLE_SIZE: [u32; 2] = [PAGE_TABLE_SIDE, 2 * COUNTERPART_SQUARES * PAGE_TABLE_SIDE];
/// Flags in an entry, above the slot's index.
pub(super) const PAGE_LOADED: u32 = 0x10000;
pub(super) const PAGE_HAS_HORIZON: u32 = 0x20000;

pub(super) fn page_table_entries(view: &TerrainView, atlas: &ChunkAtlas) -> Vec<u32> {
    let mut entries = vec![0; (PAGE_TABLE_SIZE[0] * PAGE_TABLE_SIZE[1]) as usize];
    let selected = view.state.selection.chunks.iter().map(|selected| (0, &*selected.chunk));
    for (first_square, chunk) in selected.chain(view.counterparts().map(|chunk| (COUNTERPART_SQUARES, chunk)))
    {
        let (key, slot) = (chunk.key, atlas.slot(chunk));
        let centre = ChunkKey::containing(key.lod, view.state.local_origin().xz());
        let [x, z] =
            [key.x - centre.x, key.z - centre.z].map(|offset| (offset + PAGE_TABLE_SIDE as i32 / 2) as u32);
        // The shader clamps a point outside the square to its border. The border's entries stay
        // empty, so that such a point falls through to a coarser LOD.
        if [x, z].iter().all(|index| (1..PAGE_TABLE_SIDE - 1).contains(index)) {
            let flags = PAGE_LOADED | if slot.horizon.is_some() { PAGE_HAS_HORIZON } else { 0 };
            entries[(((first_square + u32::from(key.lod)) * PAGE_TABLE_SIDE + z) * PAGE_TABLE_SIDE + x)
                as usize] = slot.index | flags;
        }
    }
    entries
}
