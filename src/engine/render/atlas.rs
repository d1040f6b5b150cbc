//! The chunk atlas: every chunk that any view has selected gets a slot in a set of large textures.

use bevy::{
    platform::collections::{HashMap, HashSet},
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup,
        render_resource::{Buffer, Extent3d, Origin3d, TexelCopyTextureInfo, TextureFormat},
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
/// Of the chunks that nothing in the picture needs, a window uploads this many in a frame.
const SPARE_UPLOADS: usize = 32;
/// This LOD and coarser ones are always needed, since they cast the shadows from outside the picture.
const ALWAYS_NEEDED_LOD: u8 = 6;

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
    /// The first five hold the `Chunk` fields of the same names. The horizon pass draws the last.
    pub heights: GpuTexture,
    pub shape: GpuTexture,
    pub colour: GpuTexture,
    pub cover: GpuTexture,
    pub climate: GpuTexture,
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
    atlas.free_all_but(chunks());
    if needed > atlas.capacity() || is_oversized {
        atlas.resize(&gpu, needed);
    }
    let mut spare_uploads = SPARE_UPLOADS;
    for view in &views {
        let mut is_needed = view.list.needs_horizon.clone();
        view.list.runs().for_each(|run| is_needed[run.chunk] = true);
        let selected = view.state.selection.chunks.iter().map(|selected| &*selected.chunk).zip(is_needed);
        for (chunk, is_needed) in selected.chain(view.counterparts().map(|chunk| (chunk, true))) {
            let is_needed = is_needed || view.state.must_be_whole() || chunk.key.lod >= ALWAYS_NEEDED_LOD;
            if (is_needed || spare_uploads > 0) && atlas.get(chunk).is_none() {
                spare_uploads -= usize::from(!is_needed);
                atlas.upload(&gpu, chunk);
            }
        }
    }
}

impl ChunkAtlas {
    /// Has room for `chunks` and a third more, as far as the adapter allows.
    fn new(gpu: &Gpu, chunks: usize) -> Self {
        let rows =
            ((chunks + chunks / 3) as u32).div_ceil(ATLAS_COLUMNS).clamp(MIN_ROWS, max_rows(&gpu.device));
        let size = [ATLAS_COLUMNS * SLOT_TEXELS, rows * SLOT_TEXELS];
        Self {
            heights: gpu.data_texture("farhills height atlas", size, TextureFormat::Rg32Float),
            shape: gpu.data_texture("farhills shape atlas", size, TextureFormat::Rgba16Float),
            colour: gpu.data_texture("farhills colour atlas", size, TextureFormat::Rgba8Unorm),
            cover: gpu.data_texture("farhills cover atlas", size, TextureFormat::Rgba8Unorm),
            climate: gpu.data_texture("farhills climate atlas", size, TextureFormat::Rgba8Unorm),
            horizon: gpu.copied_target("farhills horizon atlas", size, HORIZON_FORMAT),
            slots: HashMap::default(),
            free: (0..rows * ATLAS_COLUMNS).rev().collect(),
            frame: 0,
            contents_hash: 0,
        }
    }

    /// Moves the chunks into textures of another size. They are copied on the GPU, horizon maps and all.
    fn resize(&mut self, gpu: &Gpu, chunks: usize) {
        let mut new = Self { frame: self.frame, contents_hash: self.contents_hash, ..Self::new(gpu, chunks) };
        let capacity = new.free.len() as u32;
        let taken: HashSet<_> = self.slots.values().map(|slot| slot.index).collect();
        new.free.retain(|index| !taken.contains(index));
        new.slots = std::mem::take(&mut self.slots);
        // The corners that are copied from and to, and the size. Only slots past the new end have to move.
        let mut copies = vec![([0; 2], [0; 2], self.size().min(new.size()))];
        for slot in new.slots.values_mut().filter(|slot| slot.index >= capacity) {
            let from = slot.corner();
            slot.index = new.free.pop().expect("the new atlas has room for every chunk");
            copies.push((from, slot.corner(), UVec2::splat(SLOT_TEXELS)));
        }
        fn at(texture: &GpuTexture, [x, y]: [u32; 2]) -> TexelCopyTextureInfo<'_> {
            TexelCopyTextureInfo { origin: Origin3d { x, y, z: 0 }, ..texture.texture.as_image_copy() }
        }
        gpu.submit(|encoder| {
            for (old, new) in self.textures().into_iter().zip(new.textures()) {
                for &(from, to, size) in &copies {
                    let size = Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
                    encoder.copy_texture_to_texture(at(old, from), at(new, to), size);
                }
            }
        });
        *self = new;
    }

    fn textures(&self) -> [&GpuTexture; 6] {
        [&self.heights, &self.shape, &self.colour, &self.cover, &self.climate, &self.horizon]
    }

    /// In texels.
    pub fn size(&self) -> UVec2 {
        self.heights.size()
    }

    fn capacity(&self) -> usize {
        self.slots.len() + self.free.len()
    }

    pub fn get(&self, chunk: &Chunk) -> Option<&AtlasSlot> {
        self.slots.get(&chunk.id)
    }

    /// The chunk must be one that a draw list of this frame needs, or a counterpart in view.
    pub fn slot(&self, chunk: &Chunk) -> &AtlasSlot {
        &self.slots[&chunk.id]
    }

    /// The chunk must be one that a draw list of this frame needs.
    pub fn slot_mut(&mut self, chunk: &Chunk) -> &mut AtlasSlot {
        self.slots.get_mut(&chunk.id).expect("every needed chunk has a slot")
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
        gpu.write(&self.climate, corner, size, &chunk.climate);
        self.slots.insert(chunk.id, slot);
        self.contents_hash ^= derive_seed(chunk.id, 0);
    }
}
