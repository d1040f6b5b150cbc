//! The chunk atlas: every chunk that any view has selected gets a slot in a set of large textures.

use bevy::{
    platform::collections::{HashMap, HashSet},
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup,
        render_resource::{Buffer, TextureFormat},
        renderer::RenderDevice,
    },
};

use super::{
    gpu::{Gpu, GpuTexture},
    schedule::Prepare,
};
use crate::{
    engine::{
        quality::Quality,
        schedule::TerrainStep,
        streaming::{ChunkLimit, chunk::Chunk, chunk_mesh::ChunkMesh, lod::CHUNK_SAMPLES},
        view::TerrainView,
    },
    noise::derive_seed,
};

pub(super) const SLOT_TEXELS: u32 = CHUNK_SAMPLES as u32;
pub(super) const ATLAS_COLUMNS: u32 = 48;
pub(super) const HORIZON_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
const MIN_ROWS: u32 = 4;
/// The atlas shrinks when it has this many slots more than twice what it needs.
const SHRINK_MARGIN_SLOTS: usize = 200;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        PostUpdate,
        limit_selections.run_if(resource_exists_and_changed::<RenderDevice>).before(TerrainStep::Stream),
    );
    app.sub_app_mut(RenderApp)
        .add_systems(RenderStartup, |mut commands: Commands, gpu: Gpu| {
            commands.insert_resource(ChunkAtlas::new(&gpu, 0))
        })
        .add_systems(Render, update_atlas.in_set(Prepare::Atlas));
}

/// Keeps the streamer from selecting more chunks than the largest atlas has slots.
fn limit_selections(device: Res<RenderDevice>, mut limit: ResMut<ChunkLimit>) {
    limit.0 = (max_rows(&device) * ATLAS_COLUMNS) as usize;
}

fn max_rows(device: &RenderDevice) -> u32 {
    device.limits().max_texture_dimension_2d / SLOT_TEXELS
}

#[derive(Resource)]
pub(super) struct ChunkAtlas {
    /// The first four hold the `Chunk` fields of the same names. The horizon pass draws the last.
    pub heights: GpuTexture,
    pub shape: GpuTexture,
    pub colour: GpuTexture,
    pub cover: GpuTexture,
    pub horizon: GpuTexture,
    /// By chunk id.
    slots: HashMap<u64, AtlasSlot>,
    free: Vec<u32>,
    /// Counts the frames that had a view.
    pub frame: u64,
    /// Changes whenever a chunk comes or goes.
    pub contents_hash: u64,
}

/// A chunk's place in the atlas, and its buffers.
pub(super) struct AtlasSlot {
    pub index: u32,
    /// The plants, and the same again reversed.
    pub plants: Option<Buffer>,
    /// For each of [`Chunk::meshes`].
    pub meshes: [Option<MeshBuffers>; 2],
    pub horizon: Option<HorizonBake>,
    last_used_frame: u64,
}

pub(super) struct MeshBuffers {
    pub vertices: Buffer,
    pub indices: Buffer,
}

/// What a slot's horizon map was baked from.
#[derive(Clone, Copy)]
pub(super) struct HorizonBake {
    pub light_bearing_deg: f32,
    pub quality: Quality,
    pub contents_hash: u64,
    pub frame: u64,
}

impl AtlasSlot {
    /// In texels.
    pub fn corner(&self) -> [u32; 2] {
        [self.index % ATLAS_COLUMNS * SLOT_TEXELS, self.index / ATLAS_COLUMNS * SLOT_TEXELS]
    }
}

fn update_atlas(gpu: Gpu, views: Query<&TerrainView>, mut atlas: ResMut<ChunkAtlas>) {
    if views.is_empty() {
        return;
    }
    let selections = || views.iter().map(|view| &view.state.selection);
    let selected = || selections().flat_map(|selection| &selection.chunks).map(|selected| &*selected.chunk);
    let chunks = || selected().chain(views.iter().flat_map(TerrainView::counterparts));
    // Views may share chunks, so the plain count is an upper bound.
    let mut needed = chunks().count();
    if needed > atlas.capacity() {
        needed = chunks().map(|chunk| chunk.id).collect::<HashSet<_>>().len();
    }
    let is_oversized = selections().all(|selection| selection.is_settled)
        && atlas.capacity() > 2 * needed + SHRINK_MARGIN_SLOTS;
    if needed > atlas.capacity() || is_oversized {
        *atlas = ChunkAtlas::new(&gpu, needed);
    }
    atlas.free_all_but(chunks());
    for chunk in chunks() {
        if !atlas.slots.contains_key(&chunk.id) {
            atlas.upload(&gpu, chunk);
        }
    }
}

impl ChunkAtlas {
    /// Has room for `chunks` and a third more, as far as the adapter allows.
    fn new(gpu: &Gpu, chunks: usize) -> Self {
        let rows =
            ((chunks + chunks / 3) as u32).div_ceil(ATLAS_COLUMNS).clamp(MIN_ROWS, max_rows(&gpu.device));
        let size @ [width, height] = [ATLAS_COLUMNS * SLOT_TEXELS, rows * SLOT_TEXELS];
        Self {
            heights: gpu.data_texture("farhills height atlas", size, TextureFormat::Rg32Float),
            shape: gpu.data_texture("farhills shape atlas", size, TextureFormat::Rgba16Float),
            colour: gpu.data_texture("farhills colour atlas", size, TextureFormat::Rgba8Unorm),
            cover: gpu.data_texture("farhills cover atlas", size, TextureFormat::Rgba8Unorm),
            horizon: gpu.render_target("farhills horizon atlas", [width, height, 1], HORIZON_FORMAT),
            slots: HashMap::default(),
            free: (0..rows * ATLAS_COLUMNS).rev().collect(),
            frame: 0,
            contents_hash: 0,
        }
    }

    /// In texels.
    pub fn size(&self) -> UVec2 {
        UVec2::new(self.heights.texture.width(), self.heights.texture.height())
    }

    fn capacity(&self) -> usize {
        self.slots.len() + self.free.len()
    }

    /// The chunk must be in one of this frame's selections, or a counterpart in view.
    pub fn slot(&self, chunk: &Chunk) -> &AtlasSlot {
        &self.slots[&chunk.id]
    }

    /// The chunk must be in one of this frame's selections.
    pub fn slot_mut(&mut self, chunk: &Chunk) -> &mut AtlasSlot {
        self.slots.get_mut(&chunk.id).expect("every selected chunk has a slot")
    }

    fn free_all_but<'a>(&mut self, kept: impl Iterator<Item = &'a Chunk>) {
        self.frame += 1;
        for chunk in kept {
            self.slots.entry(chunk.id).and_modify(|slot| slot.last_used_frame = self.frame);
        }
        for (id, slot) in self.slots.extract_if(|_, slot| slot.last_used_frame != self.frame) {
            self.free.push(slot.index);
            self.contents_hash ^= derive_seed(id, 0);
        }
    }

    fn upload(&mut self, gpu: &Gpu, chunk: &Chunk) {
        let plants = &chunk.plants.instances;
        let both_ways: Vec<_> = plants.iter().chain(plants.iter().rev()).copied().collect();
        let upload_mesh = |mesh: &ChunkMesh| MeshBuffers {
            vertices: gpu.static_buffer("farhills chunk vertices", &mesh.vertices),
            indices: gpu.static_buffer("farhills chunk indices", &mesh.indices),
        };
        let slot = AtlasSlot {
            index: self.free.pop().expect("`ChunkLimit` keeps the selections within the largest atlas"),
            plants: (!plants.is_empty()).then(|| gpu.static_buffer("farhills chunk plants", &both_ways)),
            meshes: chunk.meshes().map(|mesh| mesh.filter(|mesh| !mesh.indices.is_empty()).map(upload_mesh)),
            horizon: None,
            last_used_frame: self.frame,
        };
        let (corner, size) = (slot.corner(), [SLOT_TEXELS; 2]);
        gpu.write(&self.heights, corner, size, &chunk.heights);
        gpu.write(&self.shape, corner, size, &chunk.shape);
        gpu.write(&self.colour, corner, size, &chunk.colour);
        gpu.write(&self.cover, corner, size, &chunk.cover);
        self.slots.insert(chunk.id, slot);
        self.contents_hash ^= derive_seed(chunk.id, 0);
    }
}
