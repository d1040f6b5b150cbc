//! The layouts of vertex and instance buffers, and the instances that only the renderer makes.

use bevy::{
    mesh::VertexBufferLayout,
    render::render_resource::{
        VertexFormat::{self, *},
        VertexStepMode,
    },
};
use bytemuck::{Pod, Zeroable};

use crate::{
    engine::streaming::{chunk_mesh::MeshVertex, chunk_plants::PlantInstance, clutter::SprayInstance},
    flora::model::ModelVertex,
};

/// A type that shaders read from a buffer. The WGSL struct of the same name has the same attributes.
pub(super) trait VertexData {
    const STEP: VertexStepMode;
    /// In the order of the fields.
    const FORMATS: &[VertexFormat];
    /// Vertices follow on from the instances that they are drawn with.
    const FIRST_LOCATION: u32 = 0;

    fn layout() -> VertexBufferLayout {
        VertexBufferLayout::from_vertex_formats(Self::STEP, Self::FORMATS.iter().copied())
            .offset_locations_by(Self::FIRST_LOCATION)
    }
}

/// cdlod.wgsl explains the fields.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct PatchInstance {
    pub corner: [f32; 2],
    pub lod: f32,
    pub min_morph: f32,
    pub corner_texels: [f32; 4],
    pub first_cell: [f32; 2],
    pub morph_range_m: [f32; 2],
    pub counterpart: [f32; 3],
    pub counterpart_shares: [f32; 2],
}

/// A chunk whose horizon map is to be baked.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct HorizonInstance {
    /// The north-west corner, in metres from the view's local origin.
    pub corner: [f32; 2],
    pub lod: u32,
    pub slot: u32,
}

impl VertexData for HorizonInstance {
    const STEP: VertexStepMode = VertexStepMode::Instance;
    const FORMATS: &[VertexFormat] = &[Float32x2, Uint32, Uint32];
}

impl VertexData for PatchInstance {
    const STEP: VertexStepMode = VertexStepMode::Instance;
    const FORMATS: &[VertexFormat] =
        &[Float32x2, Float32, Float32, Float32x4, Float32x2, Float32x2, Float32x3, Float32x2];
}

impl VertexData for MeshVertex {
    const STEP: VertexStepMode = VertexStepMode::Vertex;
    const FORMATS: &[VertexFormat] = &[Float32x3, Snorm8x4, Unorm8x4];
    const FIRST_LOCATION: u32 = PatchInstance::FORMATS.len() as u32;
}

impl VertexData for PlantInstance {
    const STEP: VertexStepMode = VertexStepMode::Instance;
    const FORMATS: &[VertexFormat] =
        &[Sint32x2, Float32, Float32, Unorm8x2, Unorm8x2, Uint8x2, Unorm8x2, Float16x4];
}

impl VertexData for ModelVertex {
    const STEP: VertexStepMode = VertexStepMode::Vertex;
    const FORMATS: &[VertexFormat] = &[Float32x3, Float32x3, Float32x2, Float32, Float32, Float32x3, Float32];
    const FIRST_LOCATION: u32 = PlantInstance::FORMATS.len() as u32;
}

impl VertexData for SprayInstance {
    const STEP: VertexStepMode = VertexStepMode::Instance;
    const FORMATS: &[VertexFormat] = &[Sint32x2, Float32, Float32];
}
