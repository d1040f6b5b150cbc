//! The chunks that CDLOD has selected for one camera.

use std::sync::Arc;

use super::{chunk::Chunk, lod::LodFocus};

pub(crate) struct Selection {
    pub focus: LodFocus,
    /// Parents come before children. The drawn quadrants cover the land exactly once.
    pub chunks: Vec<SelectedChunk>,
    /// No chunk is missing or still arriving.
    pub is_settled: bool,
    /// Fine chunks were left out, to stay within `focus.max_chunks`.
    pub is_truncated: bool,
}

#[derive(Clone)]
pub(crate) struct SelectedChunk {
    pub chunk: Arc<Chunk>,
    /// An index into the selection. A root is its own parent.
    pub parent: usize,
    /// The quadrants that no child covers.
    pub drawn: [bool; 4],
    /// The least geomorph: 1 when the chunk has just arrived and has its parent's shape, falling to 0.
    pub min_morph: f32,
}
