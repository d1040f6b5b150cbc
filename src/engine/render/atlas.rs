//! The chunks on the graphics adapter: each has a slot in a set of large textures.

use bevy::platform::collections::HashMap;
use glam::Vec3Swizzles;
use wgpu::{Buffer, Texture, TextureFormat};

use super::gpu::Gpu;
use crate::{
    engine::scene::Scene,
    mesh::{
        chunk::{CHUNK_SAMPLES, Chunk},
        lod::{ChunkKey, ROOT_LEVEL},
    },
};

// These five are also in atlas.wgsl.
const SLOT_TEXELS: u32 = CHUNK_SAMPLES as u32;
const COLUMNS: u32 = 48;
const PAGE_SIDE: u32 = 32;
const PAGE_LOADED: u32 = 0x10000;
const PAGE_LIT: u32 = 0x20000;
const PAGES: [u32; 2] = [PAGE_SIDE, PAGE_SIDE * (ROOT_LEVEL as u32 + 1)];

pub(super) const LIGHT_FORMAT: TextureFormat = TextureFormat::Rgba16Float;

pub(super) struct Atlas {
    pub levels: Texture,
    pub shape: Texture,
    pub colour: Texture,
    pub cover: Texture,
    pub light: Texture,
    pub pages: Texture,
    /// By chunk id.
    tenants: HashMap<u64, Tenant>,
    free: Vec<u32>,
    frame: u64,
}

pub(super) struct Tenant {
    pub slot: u32,
    pub plants: Option<Buffer>,
    /// The vertices and indices of each of the chunk's solids.
    pub solids: [Option<[Buffer; 2]>; 2],
    lighting: Option<Lighting>,
    last_frame: u64,
}

/// What a chunk's shadows were worked out from.
#[derive(Clone, Copy)]
struct Lighting {
    /// The light's bearing and the quality.
    setting: (u32, u8),
    /// A digest of the chunks that were loaded.
    surroundings: u64,
    frame: u64,
}

impl Tenant {
    pub fn corner(&self) -> [u32; 2] {
        [self.slot % COLUMNS * SLOT_TEXELS, self.slot / COLUMNS * SLOT_TEXELS]
    }
}

impl Atlas {
    /// Has room for `chunks` and a third more, as far as the adapter allows.
    pub fn new(gpu: &Gpu, chunks: usize) -> Self {
        let most_rows = gpu.device.limits().max_texture_dimension_2d / SLOT_TEXELS;
        let rows = ((chunks + chunks / 3) as u32).div_ceil(COLUMNS).clamp(4, most_rows);
        let size @ [width, height] = [COLUMNS * SLOT_TEXELS, rows * SLOT_TEXELS];
        Self {
            levels: gpu.table(size, TextureFormat::Rg32Float),
            shape: gpu.table(size, TextureFormat::Rgba16Float),
            colour: gpu.table(size, TextureFormat::Rgba8Unorm),
            cover: gpu.table(size, TextureFormat::Rgba8Unorm),
            light: gpu.canvas([width, height, 1], LIGHT_FORMAT),
            pages: gpu.table(PAGES, TextureFormat::R32Uint),
            tenants: HashMap::default(),
            free: (0..rows * COLUMNS).rev().collect(),
            frame: 0,
        }
    }

    pub fn size(&self) -> [u32; 2] {
        [self.levels.width(), self.levels.height()]
    }

    pub fn capacity(&self) -> usize {
        self.tenants.len() + self.free.len()
    }

    /// The chunk must be in the layout that was last admitted.
    pub fn tenant(&self, chunk: &Chunk) -> &Tenant {
        &self.tenants[&chunk.id]
    }

    /// Frees the chunks that have left the layout and uploads those that are new to it.
    pub fn admit(&mut self, gpu: &Gpu, scene: &Scene) {
        self.frame += 1;
        for placed in &scene.layout.chunks {
            self.tenants.entry(placed.chunk.id).and_modify(|tenant| tenant.last_frame = self.frame);
        }
        self.free.extend(
            self.tenants
                .extract_if(|_, tenant| tenant.last_frame != self.frame)
                .map(|(_, tenant)| tenant.slot),
        );
        for chunk in scene.layout.chunks.iter().map(|placed| &placed.chunk) {
            if !self.tenants.contains_key(&chunk.id) {
                self.upload(gpu, chunk);
            }
        }
    }

    fn upload(&mut self, gpu: &Gpu, chunk: &Chunk) {
        let plants = &chunk.stand.plants;
        let tenant = Tenant {
            slot: self.free.pop().unwrap_or_default(),
            plants: (!plants.is_empty())
                .then(|| gpu.buffer(&plants.iter().chain(plants.iter().rev()).copied().collect::<Vec<_>>())),
            solids: chunk
                .solids()
                .map(|solid| solid.map(|solid| [gpu.buffer(&solid.vertices), gpu.buffer(&solid.indices)])),
            lighting: None,
            last_frame: self.frame,
        };
        let (corner, size) = (tenant.corner(), [SLOT_TEXELS; 2]);
        gpu.write(&self.levels, corner, size, &chunk.levels);
        gpu.write(&self.shape, corner, size, &chunk.shape);
        gpu.write(&self.colour, corner, size, &chunk.colour);
        gpu.write(&self.cover, corner, size, &chunk.cover);
        self.tenants.insert(chunk.id, tenant);
    }

    /// Picks the chunks whose shadows are worked out in this frame, as instances for
    /// horizon.wgsl: all in view that have none for this light, and a few that were lit before
    /// their neighbours came.
    pub fn choose_relights(&mut self, scene: &Scene, light_bearing: f32) -> Vec<[f32; 4]> {
        /// While chunks keep coming, shadows are refreshed once in this many frames.
        const PATIENCE: u64 = 120;
        let layout = &scene.layout;
        let surroundings = layout
            .chunks
            .iter()
            .fold(0, |digest, placed| digest ^ crate::noise::derive_seed(placed.chunk.id, 0));
        let now = Lighting {
            setting: (light_bearing.to_bits(), scene.quality as u8),
            surroundings,
            frame: self.frame,
        };
        let mut spare = if scene.is_still { usize::MAX } else { scene.quality.budget().relights };
        let mut chosen = Vec::new();
        for (placed, _) in layout.chunks.iter().zip(&scene.list.is_seen).filter(|(_, is_seen)| **is_seen) {
            let Some(tenant) = self.tenants.get_mut(&placed.chunk.id) else { continue };
            if let Some(then) = tenant.lighting.filter(|then| then.setting == now.setting) {
                let is_due = layout.settled || now.frame - then.frame > PATIENCE;
                if then.surroundings == surroundings || !is_due || spare == 0 {
                    continue;
                }
                spare -= 1;
            }
            tenant.lighting = Some(now);
            let corner = (placed.chunk.key.corner() - scene.anchor().xz()).as_vec2();
            chosen.push([corner.x, corner.y, placed.chunk.key.level.into(), tenant.slot as f32]);
        }
        chosen
    }

    /// Writes the table that `locate` in atlas.wgsl reads.
    pub fn write_pages(&self, gpu: &Gpu, scene: &Scene) {
        let mut pages = vec![0; (PAGES[0] * PAGES[1]) as usize];
        for chunk in scene.layout.chunks.iter().map(|placed| &placed.chunk) {
            let (key, tenant) = (chunk.key, self.tenant(chunk));
            let centre = ChunkKey::containing(key.level, scene.anchor().xz());
            let [x, z] =
                [key.x - centre.x, key.z - centre.z].map(|offset| (offset + PAGE_SIDE as i32 / 2) as u32);
            // The rim stays empty: it answers for everything beyond.
            if [x, z].iter().all(|index| (1..PAGE_SIDE - 1).contains(index)) {
                let flags = PAGE_LOADED | if tenant.lighting.is_some() { PAGE_LIT } else { 0 };
                pages[((u32::from(key.level) * PAGE_SIDE + z) * PAGE_SIDE + x) as usize] =
                    tenant.slot | flags;
            }
        }
        gpu.write(&self.pages, [0, 0], PAGES, &pages);
    }
}
